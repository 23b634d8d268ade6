// Runs the batch kernels on runs of held rows, and saves and resumes the states that they carry.
import { recordOf } from "../../plan/functions/calls.js";
import type { Column, OrderKey } from "../../plan/logical.js";
import type { PlannedCall } from "../../plan/physical/nodes.js";
import { remember } from "../../plan/remember.js";
import { type Cell, compareCells } from "../../plan/values/cell.js";
import { CallPreparer, newResults } from "../engine/calls/prepare.js";
import { sliceNumbers, storeResults, tileBytes } from "../engine/calls/results.js";
import type { KernelCall } from "../engine/kernels/call.js";
import { runKernel } from "../engine/kernels/index.js";
import { CARRIED_STAND_INS } from "../engine/kernels/navigation.js";
import { CARRIED_PER_CALL, type Positions, Tile } from "../engine/kernels/tile.js";
import { TIED } from "../engine/loops/sizes.js";
import { viewAs } from "../engine/runtime/arrays.js";
import type { Work } from "../engine/runtime/job.js";
import type { Runtime } from "../engine/runtime/runtime.js";
import type { Scratch } from "../engine/runtime/scratch.js";
import { reached, tuning } from "../engine/tuning.js";
import { countOf } from "../engine/vector/blocks.js";
import { pickNumbers } from "../engine/vector/move.js";
import { numberAt } from "../engine/vector/storage.js";
import type { Values, Vector } from "../engine/vector/vector.js";
import { cellsOfVector, vectorOfHeld } from "./batch.js";
import type { LiveReach } from "./reach.js";
import { type Compare, cellIndex, copyNumbersAt, type Layout, type Row } from "./rows.js";

/** A running kernel's state after the first `position` rows of a partition. */
export interface Checkpoint {
  readonly position: number;
  /** Its bits as whole numbers, since a plain array is far quicker to make than a typed one. */
  readonly state: readonly number[];
  /** Stand-in numbers differ from one evaluation to the next, so a row is kept for each that the state holds. */
  readonly witnesses: readonly Row[];
  /** The state of a user's function. */
  readonly boxed: { readonly state: unknown } | undefined;
  readonly previous: Checkpoint | undefined;
}

/** Consecutive rows of one partition, of which those from `from` up to `to` need results. */
export interface Run {
  readonly rows: readonly Row[];
  readonly previous: Row | undefined;
  readonly rowsBefore: number;
  readonly from: number;
  readonly to: number;
  checkpoint: Checkpoint | undefined;
}

interface Subject {
  readonly planned: PlannedCall;
  readonly layout: Layout;
  readonly orderBy: readonly OrderKey[];
  readonly compareKeys: Compare;
  readonly reach: LiveReach;
  readonly isWhole: boolean;
}

export interface RunOptions {
  /** Each run is left with its newest checkpoint, and those before it about this many rows apart. */
  readonly spacing: number;
  /** Does the work of `copyNumbersAt` for the rows of one run. It is for a caller that holds them by column too. */
  readonly copyNumbers?: (run: number, index: number, target: Float64Array, start: number) => boolean;
}

const [PARTITION_LEVEL, PEER_LEVEL] = [0, 1];

const arePeers = (a: Cell, b: Cell): boolean => a === b || (a !== null && b !== null && compareCells(a, b) === 0);

const NO_ROWS: readonly Row[] = [];
const witnessesOf = ({ checkpoint }: Run): readonly Row[] => checkpoint?.witnesses ?? NO_ROWS;

/** The runs' rows stand one after another, each run after the witnesses of its checkpoint. */
class Evaluation {
  readonly #runtime: Runtime;
  readonly #subject: Subject;
  readonly #runs: readonly Run[];
  readonly #starts: number[] = [];
  readonly #length: number;
  readonly #copyRun: NonNullable<RunOptions["copyNumbers"]>;
  readonly #levels: Uint8Array;
  readonly #vectors = new Map<number, Vector>();

  constructor(runtime: Runtime, subject: Subject, runs: readonly Run[], { copyNumbers }: RunOptions) {
    this.#runtime = runtime;
    this.#subject = subject;
    this.#runs = runs;
    this.#copyRun = copyNumbers ?? ((run, index, target, start) => copyNumbersAt(runs[run].rows, index, target, start));
    let length = 0;
    for (const run of runs) {
      length += witnessesOf(run).length;
      this.#starts.push(length);
      length += run.rows.length;
    }
    this.#length = length;
    this.#levels = this.#findLevels();
  }

  #copyNumbers(index: number, target: Float64Array): boolean {
    return this.#runs.every((run, at) => {
      const [witnesses, start] = [witnessesOf(run), this.#starts[at]];
      return (
        copyNumbersAt(witnesses, index, target, start - witnesses.length) && this.#copyRun(at, index, target, start)
      );
    });
  }

  #cellsAt(index: number): Cell[] {
    const cells = new Array<Cell>(this.#length);
    let next = 0;
    for (const run of this.#runs) {
      for (const witness of witnessesOf(run)) cells[next++] = witness.cells[index];
      for (let at = 0; at < run.rows.length; at++) cells[next++] = run.rows[at].cells[index];
    }
    return cells;
  }

  #findLevels(): Uint8Array {
    const { planned, layout, orderBy, compareKeys } = this.#subject;
    const levels = this.#runtime.filledBytes(this.#length, TIED);
    const ignoresPeers = planned.frame?.unit === "rows" && planned.frame.exclude === null;
    for (const { column } of ignoresPeers ? [] : orderBy) {
      const [index, numbers] = [cellIndex(layout, column), this.#runtime.floats(this.#length)];
      const keys = this.#copyNumbers(index, numbers) ? numbers : this.#cellsAt(index);
      for (let at = 1; at < keys.length; at++) if (!arePeers(keys[at - 1], keys[at])) levels[at] = PEER_LEVEL;
    }
    for (const [index, { rows, previous }] of this.#runs.entries()) {
      if (rows.length === 0) continue;
      levels[this.#starts[index]] =
        !previous || !this.#subject.reach.earlier
          ? PARTITION_LEVEL
          : compareKeys(previous, rows[0]) === 0
            ? TIED
            : PEER_LEVEL;
    }
    return levels;
  }

  /** Kernels carry less for a column with no mask, so one that may hold nulls always gets one. */
  readonly vectorOf = (column: Column): Vector =>
    remember(this.#vectors, column.id, () => {
      const runtime = this.#runtime;
      const index = cellIndex(this.#subject.layout, column);
      const copyNumbers = (target: Float64Array): boolean => this.#copyNumbers(index, target);
      const vector = vectorOfHeld(runtime, column.type, this.#length, copyNumbers, () => this.#cellsAt(index));
      return column.nullable && !vector.valid ? { ...vector, valid: runtime.filledBytes(vector.length, 1) } : vector;
    });

  /** Each place in the state that holds a stand-in, and the argument that it is one of. */
  #standInsOf({ fn, args }: KernelCall): [place: number, values: Values][] {
    if (recordOf(fn).gives !== "input") return [];
    return [
      [CARRIED_STAND_INS.value, args[0]],
      [CARRIED_STAND_INS.key, args[args.length - 1]],
    ];
  }

  /** The position from `first` up to `end` of a row that `number` stands for. If there is none, the state does not use the number. */
  #witness({ storage, valid }: Values, number: number, first: number, end: number): number {
    let at = end - 1;
    while (at > first && (valid?.[at] === 0 || !Object.is(numberAt(storage, at), number))) at--;
    reached("live-witness");
    return at;
  }

  /** Where the tile from `start` ends: at `end`, or for the sake of a checkpoint after `spacing` rows and their peers. */
  #tileEnd(start: number, end: number, spacing: number): number {
    let at = Math.min(start + spacing, end);
    while (at < end && this.#subject.reach.after.peers && this.#levels[at] === TIED) at++;
    return at;
  }

  get #positions(): Positions {
    return { order: null, levels: this.#levels, partitionLevel: PARTITION_LEVEL, peerLevel: PEER_LEVEL };
  }

  /** The positions that need results, in a tile of the runs from `first` up to `end`. */
  #wanted(scratch: Scratch, first: number, end: number, size: number): Int32Array {
    const wanted = scratch.ints(size);
    let count = 0;
    for (let run = first; run < end; run++) {
      const offset = this.#starts[run] - this.#starts[first];
      for (let at = this.#runs[run].from; at < this.#runs[run].to; at++) wanted[count++] = offset + at;
    }
    return wanted.subarray(0, count);
  }

  /** Runs that owe nothing to earlier rows share tiles, each as a partition. That also evaluates their margins. */
  runTogether(scratch: Scratch, call: KernelCall, results: Values): void {
    const startOf = (run: number): number => this.#starts[run] ?? this.#length;
    let stored = 0;
    for (let first = 0, last = 1; first < this.#runs.length; first = last++) {
      while (last < this.#runs.length && startOf(last + 1) - startOf(first) <= tuning.tileRows) last++;
      if (last - first > 1) reached("live-shared-tile");
      const [start, end] = [startOf(first), startOf(last)];
      const span = { start, from: start, to: end, end, rowsBefore: 0, rowsAfter: 0 };
      scratch.briefly(() => {
        const state = scratch.floats(CARRIED_PER_CALL).fill(0);
        const all = runKernel(new Tile(scratch, this.#positions, span, state), call);
        const numbers = this.#subject.isWhole
          ? sliceNumbers(all, 0, last - first)
          : pickNumbers(scratch, all, this.#wanted(scratch, first, last, end - start));
        storeResults(scratch, numbers, stored, results);
        stored += countOf(numbers);
      });
    }
  }

  runEach(scratch: Scratch, call: KernelCall, results: Values, spacing: number): void {
    const { isWhole, reach } = this.#subject;
    const resumes = reach.earlier === "state";
    const positions = this.#positions;
    const standIns = resumes ? this.#standInsOf(call) : [];
    const state = scratch.floats(CARRIED_PER_CALL);
    const stateBits = viewAs<Int32Array>(Int32Array, state);
    let stored = 0;
    for (const [index, run] of this.#runs.entries()) {
      const first = this.#starts[index];
      const last = first + run.rows.length;
      const given = witnessesOf(run);
      const firstWitness = first - given.length;
      const carried = { current: run.checkpoint?.boxed };
      const ownCall = call.boxed && resumes ? { ...call, boxed: { ...call.boxed, carried } } : call;
      if (run.checkpoint) {
        stateBits.set(run.checkpoint.state);
        for (const [at, [place, { storage }]] of standIns.entries())
          state[place] = numberAt(storage, firstWitness + at) as number;
      } else state.fill(0);
      let start = first;
      do {
        const end = resumes ? this.#tileEnd(start, last, spacing) : last;
        const [from, to] = [run.from, run.to].map((at) => Math.min(Math.max(first + at, start), end));
        const span = { start, from, to, end, rowsBefore: run.rowsBefore + start - first, rowsAfter: 0 };
        scratch.briefly(() => {
          const numbers = runKernel(new Tile(scratch, positions, span, state), ownCall);
          const [low, high] = isWhole ? [0, 1] : [from - start, to - start];
          if (high > low) storeResults(scratch, sliceNumbers(numbers, low, high), stored, results);
          stored += high - low;
        });
        if (resumes) {
          const witnesses = standIns.map(([place, values]): Row => {
            const at = this.#witness(values, state[place], firstWitness, end);
            return at < first ? given[at - firstWitness] : { place: null, cells: run.rows[at - first].cells };
          });
          const [position, previous] = [run.rowsBefore + end - first, worthKeeping(run.checkpoint, spacing)];
          run.checkpoint = { position, state: listOf(stateBits), witnesses, boxed: carried.current, previous };
        }
        start = end;
      } while (start < last);
    }
  }
}

function listOf(numbers: Int32Array): number[] {
  const list = new Array<number>(numbers.length);
  for (let at = 0; at < list.length; at++) list[at] = numbers[at];
  return list;
}

/** A checkpoint that is close to the one before it was only kept for being the newest. */
function worthKeeping(checkpoint: Checkpoint | undefined, spacing: number): Checkpoint | undefined {
  if (!checkpoint) return undefined;
  return checkpoint.position - (checkpoint.previous?.position ?? 0) >= spacing ? checkpoint : checkpoint.previous;
}

export function* evaluateRuns(
  runtime: Runtime,
  subject: Subject,
  runs: readonly Run[],
  options: RunOptions,
): Work<readonly Cell[]> {
  const count = subject.isWhole ? runs.length : runs.reduce((total, { from, to }) => total + to - from, 0);
  const longest = runs.reduce((most, { rows }) => Math.max(most, rows.length), 0);
  const evaluation = new Evaluation(runtime, subject, runs, options);
  const resumes = subject.reach.earlier === "state";
  const preparer = new CallPreparer(runtime, evaluation.vectorOf, subject.orderBy[0], resumes);
  const prepared = yield* preparer.prepare(subject.planned);
  const results = newResults(runtime, prepared, count);
  const large = runtime.largeScratch(tileBytes(longest, 1));
  const scratch = runtime.scratchIn(large);
  const call = prepared.kernelCall;
  // A margin's frame is cut short. A user's function must not see that, and its sum might overflow.
  const sharesTiles = runs.length > 1 && !subject.reach.earlier && (subject.isWhole || !(call.boxed || call.wideSum));
  if (sharesTiles) evaluation.runTogether(scratch, call, results);
  else scratch.briefly(() => evaluation.runEach(scratch, call, results, options.spacing));
  runtime.free(large);
  return cellsOfVector(yield* prepared.finish(results));
}
