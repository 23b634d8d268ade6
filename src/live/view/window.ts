// Window functions. A change makes a range of rows stale for each call, and only those are evaluated again.
import type { WindowStep } from "../../../plan/logical.js";
import { columnsOf } from "../../../plan/traverse.js";
import type { Cell } from "../../../plan/values/cell.js";
import { tuning } from "../../engine/tuning.js";
import { LiveCall } from "../call.js";
import { type Row, sameCell } from "../rows.js";
import type { Run } from "../runs.js";
import { type Entry, note, type Partition, Partitions, type Touch } from "./partitions.js";
import { COSTS, type Shape, type Stage, type Undo } from "./stage.js";

type Range = [from: number, to: number];

/** The rows whose results the touches can change. A row that reads ahead is changed by what comes after it. */
function staleRanges(call: LiveCall, { rows }: Partition, touches: readonly Touch[]): Range[] {
  const { reach, ruler } = call;
  const seen = touches.filter(({ entry, old }) => !old || call.seesDifference(old, entry.cells));
  const ahead = { ...reach.after, countsOwn: undefined };
  const ranges: Range[] = [];
  for (let first = 0, last = 0; first < seen.length && ranges.at(-1)?.[1] !== rows.length; first = ++last) {
    while (last + 1 < seen.length && seen[last + 1].from <= seen[last].to) last++;
    const from = ruler.start(rows, ahead, seen[first].entry, seen[first].from);
    const end = reach.earlier ? Infinity : ruler.end(rows, reach.before, seen[last].entry, seen[last].to);
    const [to, before] = [Math.min(end, rows.length), ranges.at(-1)];
    if (before && from <= before[1]) before[1] = Math.max(before[1], to);
    else ranges.push([from, to]);
  }
  return ranges;
}

function costOf({ reach: { before, after, earlier } }: LiveCall, isPartitioned: boolean): string {
  if (before.distance + after.distance === Infinity) return isPartitioned ? COSTS.partition : COSTS.table;
  return earlier ? `${COSTS.rest}; at its end, ${COSTS.few}` : COSTS.few;
}

/** Checkpoints past `position` hold no longer. */
export function checkpointUpTo({ notes }: Partition, call: number, position: number): Run["checkpoint"] {
  let checkpoint = notes.checkpoints[call];
  while (checkpoint && checkpoint.position > position) checkpoint = checkpoint.previous;
  return checkpoint;
}

export function noteCheckpoint(partition: Partition, call: number, checkpoint: Run["checkpoint"], undo: Undo): void {
  if (checkpoint === partition.notes.checkpoints[call]) return;
  note(partition, { checkpoints: Object.assign([...partition.notes.checkpoints], { [call]: checkpoint }) }, undo);
}

/** Puts each of `cells` into its row, and leaves there what the row had. So doing it again takes it back. */
function swapCells(rows: readonly Row[], index: number, cells: Cell[]): void {
  for (let at = 0; at < rows.length; at++) {
    const own = rows[at].cells;
    const old = own[index];
    own[index] = cells[at];
    cells[at] = old;
  }
}

/** Brings the results of the call with this `number` up to date, and gives the rows in which they changed. */
function refresh(call: LiveCall, number: number, touched: ReadonlyMap<Partition, Touch[]>, undo: Undo): Entry[] {
  const runs: Run[] = [];
  const owners: Partition[] = [];
  for (const [partition, touches] of touched) {
    for (const [from, to] of staleRanges(call, partition, touches)) {
      const checkpoint = checkpointUpTo(partition, number, from);
      if (from === to) noteCheckpoint(partition, number, checkpoint, undo);
      else {
        runs.push(call.runOver(partition.rows, from, to, checkpoint));
        owners.push(partition);
      }
    }
  }
  const results = call.evaluate(runs, tuning.liveRows);
  const [index, { type }] = [call.layout.length + number, call.planned.column];
  const [entries, cells] = [[] as Entry[], [] as Cell[]];
  let next = 0;
  for (const [at, { rows, from, to, checkpoint }] of runs.entries()) {
    noteCheckpoint(owners[at], number, checkpoint, undo);
    for (let row = from; row < to; row++) {
      const cell = results[call.isWhole ? at : next++];
      if (sameCell(rows[row].cells[index], cell, type)) continue;
      entries.push(rows[row] as Entry);
      cells.push(cell);
    }
  }
  swapCells(entries, index, cells);
  undo.push(() => swapCells(entries, index, cells));
  return entries;
}

export function windowStage(input: Shape, step: WindowStep): Stage {
  const calls = step.calls.map((call) => LiveCall.overWindow(call, input.layout, step.orderBy));
  const partitions = new Partitions(input, step, calls.length);
  return {
    layout: [...input.layout, ...columnsOf(step.calls)],
    comparePlaces: input.comparePlaces,
    costs: calls.map((call) => costOf(call, step.partitionBy.length > 0)),
    push(delta, undo) {
      const given: Entry[] = [];
      const touched = partitions.apply(delta, undo, given);
      const { round } = partitions;
      const changed: Entry[] = [];
      for (const [number, call] of calls.entries()) {
        for (const entry of refresh(call, number, touched, undo)) {
          if (entry.round !== round) changed.push(entry);
          entry.round = round;
        }
      }
      return { rows: changed.concat(given), gone: delta.gone };
    },
  };
}
