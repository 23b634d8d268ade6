// Functions that hand out a frame's values. Their cost is the size of what they hand out.
import type { Cell } from "../../../../plan/values/cell.js";
import { addMember, deleteMember, nextMember } from "../../loops/rank-set.js";
import type { Boxed, Frames, Kernel, KernelCall, Tile } from "../tile.js";
import { CellResults, cellReader } from "./boxed.js";
import { markedRows } from "./counts.js";
import { type Multiset, rankValues, slide } from "./multiset.js";
import { emptyRankSet } from "./quantiles.js";

/** Gives what `read` makes of each seen row of a frame. */
export function frameLister<Value>(
  tile: Tile,
  { seen }: KernelCall,
  { pieces }: Frames,
  read: (position: number) => Value,
): (frame: number) => Value[] {
  const { before, positions } = markedRows(tile, seen);
  return (frame) => {
    const values: Value[] = [];
    for (const { start, end } of pieces)
      for (let i = before[start[frame]]; i < before[end[frame]]; i++) values.push(read(positions[i]));
    return values;
  };
}

export const collectList: Kernel = (tile, call, frames) =>
  new CellResults(tile, call, frames()).setAll(frameLister(tile, call, frames(), cellReader(tile, call, 0)));

/** Slides a set of ranks, so a wide frame of few distinct values stays cheap. */
export const collectSet: Kernel = (tile, call, frames) => {
  const { ranks, values } = rankValues(tile, call, true);
  const [{ type, pool }] = (call.boxed as Boxed).args;
  const results = new CellResults(tile, call, frames());
  const counts = new Int32Array(values.length);
  const members = emptyRankSet(tile.scratch, values.length);
  let size = 0;
  const change = (start: number, end: number, by: number): void => {
    for (let i = start; i < end; i++) {
      if (ranks[i] < 0) continue;
      counts[ranks[i]] += by;
      if (counts[ranks[i]] !== (by > 0 ? 1 : 0)) continue;
      size += by;
      if (by > 0) addMember(members, ranks[i]);
      else deleteMember(members, ranks[i]);
    }
  };
  const list = (): Cell[] => {
    const cells: Cell[] = [];
    for (let rank = -1; cells.length < size; ) {
      rank = nextMember(members, rank + 1);
      cells.push(pool ? pool[values[rank]] : type.kind === "boolean" ? values[rank] !== 0 : values[rank] + 0);
    }
    return cells;
  };
  const set: Multiset = {
    add: (start, end) => change(start, end, 1),
    remove: (start, end) => change(start, end, -1),
    emit: (frame) => results.set(frame, list),
  };
  slide(frames(), set);
  return results;
};
