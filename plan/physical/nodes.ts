import type { StrategyName } from "../functions/strategies.js";
import type { AggregateStep, AsOfJoinStep, Frame, Plan, SortStep, Step, WindowCall, WindowKeys } from "../logical.js";

/** A call with the algorithm that will compute it. Over a group or a whole partition, it has no frame. */
export interface PlannedCall extends WindowCall {
  readonly strategy: StrategyName;
  /** The query's own frame, where `frame` is a smaller one with the same results. */
  readonly writtenFrame?: Frame | null;
}

type WithCalls<Fields> = Omit<Fields, "calls"> & { readonly calls: readonly PlannedCall[] };

/** Rows grouped by hash on `partitionBy` and, within each group, ordered by `orderBy`. It outlives filters. */
export interface Ordering extends WindowKeys {
  readonly id: number;
  /** Only `sort` counts as one: `group` has no order keys, and `presorted` rows arrive in order. */
  readonly method: "sort" | "group" | "presorted";
}

/** How an operator reads an ordering. */
export interface OrderingUse {
  readonly ordering: Ordering;
  /** How many of the ordering's leading order keys are partition keys here. */
  readonly partitionKeys: number;
  /** How many of the keys after those are order keys here. Ties on them go back to input order. */
  readonly orderKeys: number;
  readonly reversed: boolean;
}

type PlainStep = Exclude<Step, { kind: "window" | "aggregate" | "sort" | "join" | "asOfJoin" | "union" }>;

export type Operation =
  | PlainStep
  | (Extract<Step, { kind: "join" | "union" }> & { readonly otherPlan: PhysicalPlan })
  | (AsOfJoinStep & { readonly otherPlan: PhysicalPlan; readonly use: OrderingUse })
  /** With `mayTally`, rows whose keys turn out to have few values are counted and not sorted. */
  | { readonly kind: "order"; readonly ordering: Ordering; readonly mayTally?: boolean }
  | WithCalls<AggregateStep>
  | WithCalls<WindowKeys & { readonly kind: "window"; readonly use: OrderingUse }>
  /** Whole-partition aggregates: one value per group, copied to its rows. With `staysByGroup`, expressions look it up. */
  | WithCalls<WindowKeys & { readonly kind: "broadcast"; readonly staysByGroup?: boolean }>
  /** Moves the rows into an ordering. */
  | (SortStep & { readonly use: OrderingUse });

export interface Operator {
  readonly operation: Operation;
  /** The columns and orderings that nothing later uses. */
  readonly lastUseOf: { readonly columns: readonly number[]; readonly orderings: readonly number[] };
  /** A later operator groups the same rows by the same keys, so the grouping is kept for it. */
  readonly keepsGrouping: boolean;
}

export interface PhysicalPlan extends Pick<Plan, "source" | "scan" | "output"> {
  readonly operators: readonly Operator[];
}

/** The plan, and those of the frames that it joins or unites with. */
export const plansWithin = (plan: PhysicalPlan): PhysicalPlan[] => [
  plan,
  ...plan.operators.flatMap(({ operation }) => ("otherPlan" in operation ? plansWithin(operation.otherPlan) : [])),
];

export const isSort = ({ operation }: Operator): boolean =>
  operation.kind === "order" && operation.ordering.method === "sort";

export const countSorts = (plan: PhysicalPlan): number =>
  plansWithin(plan).flatMap(({ operators }) => operators.filter(isSort)).length;
