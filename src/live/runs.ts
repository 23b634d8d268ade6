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
import { CARRIED_PER_CALL, Tile } from "../engine/kernels/tile.js";
import { TIED } from "../engine/loops/sizes.js";
import { viewAs } from "../engine/runtime/arrays.js";
import type { Work } from "../engine/runtime/job.js";
import type { Runtime } from "../engine/runtime/runtime.js";
import type { Scratch } from "../engine/runtime/scratch.js";
import { reached } from "../engine/tuning.js";
import { numberAt } from "../engine/vector/storage.js";
import type { Values, Vector } from "../engine/vector/vector.js";
import { cellsOfVector, vectorOfRows } from "./batch.js";
import type { LiveReach } from "./reach.js";
import { type Compare, cellIndex, cellsAt, type Layout, type Row } from "./rows.js";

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

const [PARTITION_LEVEL, PEER_LEVEL] = [0, 1];

const arePeers = (a: Cell, b: Cell): boolean => a === b || (a !== null && b !== null && compareCells(a, b) === 0);

/** The runs' rows stand one after another, each run after the witnesses of its checkpoint. */
class Evaluation {
  readonly rows: Row[] = [];
  readonly #runtime: Runtime;
  readonly #subject: Subject;
  readonly #runs: readonly Run[];
  readonly #starts: number[] = [];
  readonly #levels: Uint8Array;
  readonly #vectors = new Map<number, Vector>();

  constructor(runtime: Runtime, subject: Subject, runs: readonly Run[]) {
    this.#runtime = runtime;
    this.#subject = subject;
    this.#runs = runs;
    for (const { rows, checkpoint } of runs) {
      if (checkpoint) this.rows.push(...checkpoint.witnesses);
      this.#starts.push(this.rows.length);
      for (let at = 0; at < rows.length; at++) this.rows.push(rows[at]);
    }
    this.#levels = this.#findLevels();
  }

  #findLevels(): Uint8Array {
    const { planned, layout, orderBy, compareKeys } = this.#subject;
    const levels = this.#runtime.filledBytes(this.rows.length, TIED);
    const ignoresPeers = planned.frame?.unit === "rows" && planned.frame.exclude === null;
    for (const { column } of ignoresPeers ? [] : orderBy) {
      const keys = cellsAt(this.rows, cellIndex(layout, column));
      for (let at = 1; at < keys.length; at++) if (!arePeers(keys[at - 1], keys[at])) levels[at] = PEER_LEVEL;
    }
    for (const [index, { rows, previous }] of this.#runs.entries()) {
      if (rows.length === 0) continue;
      levels[this.#starts[index]] = !previous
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
      const vector = vectorOfRows(runtime, this.rows, cellIndex(this.#subject.layout, column), column);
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

  /** A row from `first` up to `end` that `number` stands for. If there is none, the state does not use the number. */
  #witness({ storage, valid }: Values, number: number, first: number, end: number): Row {
    let at = end - 1;
    while (at > first && (valid?.[at] === 0 || !Object.is(numberAt(storage, at), number))) at--;
    reached("live-witness");
    return { place: null, cells: this.rows[at].cells };
  }

  /** Where the tile from `start` ends: at `end`, or for the sake of a checkpoint after `spacing` rows and their peers. */
  #tileEnd(start: number, end: number, spacing: number): number {
    let at = Math.min(start + spacing, end);
    while (at < end && this.#subject.reach.after.peers && this.#levels[at] === TIED) at++;
    return at;
  }

  run(scratch: Scratch, call: KernelCall, results: Values, spacing: number): void {
    const { isWhole, reach } = this.#subject;
    const resumes = reach.earlier === "state";
    const positions = { order: null, levels: this.#levels, partitionLevel: PARTITION_LEVEL, peerLevel: PEER_LEVEL };
    const standIns = resumes ? this.#standInsOf(call) : [];
    const state = scratch.floats(CARRIED_PER_CALL);
    const stateBits = viewAs<Int32Array>(Int32Array, state);
    let stored = 0;
    for (const [index, run] of this.#runs.entries()) {
      const first = this.#starts[index];
      const last = first + run.rows.length;
      const firstWitness = first - (run.checkpoint?.witnesses.length ?? 0);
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
          const witnesses = standIns.map(([place, values]) => this.#witness(values, state[place], firstWitness, end));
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

export function* evaluateRuns(runtime: Runtime, subject: Subject, runs: readonly Run[], spacing: number): Work<Cell[]> {
  const count = subject.isWhole ? runs.length : runs.reduce((total, { from, to }) => total + to - from, 0);
  const longest = runs.reduce((most, { rows }) => Math.max(most, rows.length), 0);
  const evaluation = new Evaluation(runtime, subject, runs);
  const resumes = subject.reach.earlier === "state";
  const preparer = new CallPreparer(runtime, evaluation.vectorOf, subject.orderBy[0], resumes);
  const prepared = yield* preparer.prepare(subject.planned);
  const results = newResults(runtime, prepared, count);
  const large = runtime.largeScratch(tileBytes(longest, 1));
  const scratch = runtime.scratchIn(large);
  scratch.briefly(() => evaluation.run(scratch, prepared.kernelCall, results, spacing));
  runtime.free(large);
  return cellsOfVector(yield* prepared.finish(results));
}
