import { type DataFrame, Window } from "mullion";

export type Sale = { store: string; day: Date; sales: number; tip: number | null };
export declare const df: DataFrame<Sale>;
export declare const untyped: DataFrame;
export const w = Window.partitionBy("store").orderBy("day");

/** Identity, which tells `any` and `unknown` from other types, and a plain object from an intersection. */
type Same<A, B> = (<T>() => T extends A ? 1 : 2) extends <T>() => T extends B ? 1 : 2 ? true : false;
type Verdict<Got, Wanted> = Same<Got, Wanted> extends true ? [] : [got: Got];

/** `rowOf(frame).is<Row>()` and `.y<Type>()` compile only if the row, or its column `y`, is exactly that. */
export declare function rowOf<Row>(frame: DataFrame<Row>): {
  is<Wanted>(...verdict: Verdict<Row, Wanted>): void;
  y<Wanted>(...verdict: Verdict<Row["y" & keyof Row], Wanted>): void;
};
export declare function typeOf<Got>(value: Got): { is<Wanted>(...verdict: Verdict<Got, Wanted>): void };
