// The stages that hold no rows.
import type { UnionStep } from "../../../plan/logical.js";
import { columnsOf } from "../../../plan/traverse.js";
import type { RowByRow } from "../row-by-row.js";
import { type Compare, cellIndex, type Place } from "../rows.js";
import { allOf, COSTS, type Delta, type Id, type LiveRow, type Shape, type Stage, setEntry } from "./stage.js";

/** For steps that keep a row or drop it. */
export const rowStage = ({ comparePlaces }: Shape, { layout, run }: RowByRow): Stage => ({
  layout,
  comparePlaces,
  costs: [COSTS.few],
  push(delta) {
    const [rows, gone] = [[] as LiveRow[], [...delta.gone]];
    let next = 0;
    const dropUpTo = (end: number): void => {
      while (next < end) gone.push(delta.rows[next++].id);
    };
    run(delta.rows, (origin, cells) => {
      dropUpTo(origin);
      const { id, place } = delta.rows[next++];
      rows.push({ id, place, cells });
    });
    dropUpTo(delta.rows.length);
    return { rows, gone };
  },
});

/** A place in the input, and a number that tells apart what is made of it. */
export type Numbered = readonly [place: Place, number: number];

export const byPlaceThenNumber =
  ({ comparePlaces }: Shape): Compare<Place> =>
  (a, b) =>
    comparePlaces((a as Numbered)[0], (b as Numbered)[0]) || (a as Numbered)[1] - (b as Numbered)[1];

/** For a step that makes several rows of each. It holds only how many. */
export function repeatingStage(input: Shape, { layout, run }: RowByRow): Stage {
  const counts = new Map<Id, number>();
  return {
    layout,
    comparePlaces: byPlaceThenNumber(input),
    costs: [COSTS.few],
    push(delta, undo) {
      const [rows, gone, made] = [[] as LiveRow[], [] as Id[], delta.rows.map(() => 0)];
      run(delta.rows, (origin, cells) => {
        const [{ id, place }, number] = [delta.rows[origin], made[origin]++];
        rows.push({ id: `${id}/${number}`, place: [place, number], cells });
      });
      const recount = (id: Id, count: number): void => {
        for (let number = count; number < (counts.get(id) ?? 0); number++) gone.push(`${id}/${number}`);
        setEntry(counts, id, count || undefined, undo);
      };
      for (const id of delta.gone) recount(id, 0);
      for (const [at, { id }] of delta.rows.entries()) recount(id, made[at]);
      return { rows, gone };
    },
  };
}

export function unionStage(first: Shape, second: Shape, { columns }: UnionStep): Stage {
  const indexes = [
    columns.map(({ left }) => cellIndex(first.layout, left)),
    columns.map(({ from }) => cellIndex(second.layout, from)),
  ];
  const ofSide = ({ rows, gone }: Delta, side: number): Delta => ({
    rows: rows.map(({ id, place, cells }) => ({
      id: `${id}/${side}`,
      place: [place, side],
      cells: indexes[side].map((index) => cells[index]),
    })),
    gone: gone.map((id) => `${id}/${side}`),
  });
  return {
    layout: columnsOf(columns),
    comparePlaces(a, b) {
      const [[place, side], [otherPlace, otherSide]] = [a, b] as Numbered[];
      return side - otherSide || (side === 0 ? first : second).comparePlaces(place, otherPlace);
    },
    costs: [COSTS.few],
    push: (delta, _undo, other) => allOf([delta, other].map(ofSide)),
  };
}
