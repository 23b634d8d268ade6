// Window functions. A change makes a range of rows stale for each call, and only those are evaluated again.
import type { WindowStep } from "../../../plan/logical.js";
import { columnsOf, readBy } from "../../../plan/traverse.js";
import type { Cell } from "../../../plan/values/cell.js";
import { tuning } from "../../engine/tuning.js";
import { LiveCall } from "../call.js";
import { cellIndex, type Row } from "../rows.js";
import type { Run, RunOptions } from "../runs.js";
import type { CellList } from "./lines.js";
import { type Entry, note, type Partition, Partitions, type Touch } from "./partitions.js";
import { COSTS, type Patch, type Shape, type Stage, type Undo } from "./stage.js";
import { Renewal, WindowTable } from "./window-table.js";

type Range = [from: number, to: number];

/** The rows whose results the touches can change. A row that reads ahead is changed by what comes after it. */
function staleRanges(call: LiveCall, { rows }: Partition, touches: readonly Touch[]): Range[] {
  const { reach, ruler } = call;
  const isSeen = ({ entry, old }: Touch): boolean => !old || call.seesDifference(old, entry.cells);
  const seen = touches.every(isSeen) ? touches : touches.filter(isSeen);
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

type Touched = ReadonlyMap<Partition, Touch[]>;

/** A call's results for some runs, one after another, and the lines of each run's rows. */
interface Fresh {
  readonly runs: readonly Run[];
  readonly lines: readonly number[][];
  readonly results: readonly Cell[];
}

function linesOf(rows: readonly Row[]): number[] {
  const lines = new Array<number>(rows.length);
  for (let at = 0; at < lines.length; at++) lines[at] = (rows[at] as Entry).line;
  return lines;
}

/** Evaluates the call with this `number` on the rows that the touches made stale. */
function evaluateStale(call: LiveCall, number: number, table: WindowTable, touched: Touched, undo: Undo): Fresh {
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
  const lines = runs.map(({ rows }) => linesOf(rows));
  const copyNumbers: RunOptions["copyNumbers"] = (run, index, target, start) =>
    (table.inputs.get(index) as CellList).copyNumbers(lines[run], target, start);
  const results = call.evaluate(runs, { spacing: tuning.liveRows, copyNumbers });
  for (const [at, { checkpoint }] of runs.entries()) noteCheckpoint(owners[at], number, checkpoint, undo);
  return { runs, lines, results };
}

/** Stores a call's results, and gives the lines in which they changed, apart from those of new rows. */
function store({ runs, lines, results }: Fresh, call: LiveCall, renewal: Renewal): number[] {
  let next = 0;
  for (const [at, { from, to }] of runs.entries()) {
    renewal.store(lines[at], from, to, results, next, call.isWhole ? 0 : 1);
    next += call.isWhole ? 1 : to - from;
  }
  return renewal.changed;
}

/** The entries on the `changed` lines that are not yet handed on in this `round`, each once. */
function othersAmong(table: WindowTable, changed: readonly number[][], round: number): Entry[] {
  const others: Entry[] = [];
  for (const lines of changed) {
    for (const line of lines) {
      const entry = table.entryAt(line);
      if (entry.round !== round) others.push(entry);
      entry.round = round;
    }
  }
  return others;
}

/** The last stage of a view gives patches. */
export function windowStage(input: Shape, step: WindowStep, isLast: boolean): Stage {
  const calls = step.calls.map((call) => LiveCall.overWindow(call, input.layout, step.orderBy));
  const partitions = new Partitions(input, step);
  const width = input.layout.length;
  const read = readBy({ ...step, partitionBy: [] }).map((column) => cellIndex(input.layout, column));
  const table = new WindowTable(width, read, calls.length);
  return {
    layout: [...input.layout, ...columnsOf(step.calls)],
    comparePlaces: input.comparePlaces,
    costs: calls.map((call) => costOf(call, step.partitionBy.length > 0)),
    push(delta, undo) {
      const touches: Touch[] = [];
      const touched = partitions.apply(delta, undo, touches);
      table.follow(touches, undo);
      const given = touches.filter(({ isPresent }) => isPresent).map(({ entry }) => entry);
      const fresh = calls.map((call, number) => evaluateStale(call, number, table, touched, undo));
      // Nothing can fail after the last stage's calls, so it need not keep the old results.
      const changed = calls.map((call, number) =>
        store(fresh[number], call, new Renewal(table, number, call.planned.column.type, isLast ? undefined : undo)),
      );
      const whole = isLast ? given : othersAmong(table, changed, partitions.round).concat(given);
      const rows = whole.map((entry) => table.rowOf(entry));
      if (!isLast) return { rows, gone: delta.gone };
      const patches = changed.map(
        (lines, number): Patch => ({ index: width + number, lines, ids: table.ids, cells: table.results[number] }),
      );
      return { rows, gone: delta.gone, patches };
    },
  };
}
