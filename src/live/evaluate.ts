// Runs the batch kernels on runs of held rows, and saves and resumes the states that they carry.
import { recordOf } from "../../plan/functions/calls.js";
import type { Cell } from "../../plan/values/cell.js";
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
import { reached, tuning } from "../engine/tuning.js";
import { countOf } from "../engine/vector/blocks.js";
import { pickNumbers } from "../engine/vector/move.js";
import { numberAt } from "../engine/vector/storage.js";
import type { Values } from "../engine/vector/vector.js";
import { cellsOfVector } from "./batch.js";
import type { Row } from "./rows.js";

import { type Checkpoint, type Run, RunInput, type RunOptions, type Subject, witnessesOf } from "./runs.js";

class Evaluation {
  readonly #subject: Subject;
  readonly #runs: readonly Run[];
  readonly #input: RunInput;

  constructor(subject: Subject, runs: readonly Run[], input: RunInput) {
    this.#subject = subject;
    this.#runs = runs;
    this.#input = input;
  }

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

  /**
   * Where the tile from `start` ends: at `end`, or for the sake of a checkpoint after `spacing` rows and their peers.
   * Far from the end they may lie farther apart, since a change there evaluates all later rows anyway.
   */
  #tileEnd(start: number, end: number, spacing: number): number {
    let at = Math.min(start + Math.max(spacing, (end - start) >> 2), end);
    while (at < end && this.#subject.reach.after.peers && this.#input.levels[at] === TIED) at++;
    return at;
  }

  /** The positions that need results, in a tile of the runs from `first` up to `end`. */
  #wanted(scratch: Scratch, first: number, end: number, size: number): Int32Array {
    const wanted = scratch.ints(size);
    let count = 0;
    for (let run = first; run < end; run++) {
      const offset = this.#input.starts[run] - this.#input.starts[first];
      for (let at = this.#runs[run].from; at < this.#runs[run].to; at++) wanted[count++] = offset + at;
    }
    return wanted.subarray(0, count);
  }

  /** Runs that owe nothing to earlier rows share tiles, each as a partition. */
  runTogether(scratch: Scratch, call: KernelCall, results: Values): void {
    const startOf = (run: number): number => this.#input.starts[run] ?? this.#input.length;
    let stored = 0;
    for (let first = 0, last = 1; first < this.#runs.length; first = last++) {
      while (last < this.#runs.length && startOf(last + 1) - startOf(first) <= tuning.tileRows) last++;
      if (last - first > 1) reached("live-shared-tile");
      const [start, end] = [startOf(first), startOf(last)];
      const span = { start, from: start, to: end, end, rowsBefore: 0, rowsAfter: 0 };
      scratch.briefly(() => {
        const state = scratch.floats(CARRIED_PER_CALL).fill(0);
        const all = runKernel(new Tile(scratch, this.#input.positions, span, state), call);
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
    const positions = this.#input.positions;
    const standIns = resumes ? this.#standInsOf(call) : [];
    const state = scratch.floats(CARRIED_PER_CALL);
    const stateBits = viewAs<Int32Array>(Int32Array, state);
    let stored = 0;
    for (const [index, run] of this.#runs.entries()) {
      const first = this.#input.starts[index];
      const last = first + run.size;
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
            return at < first
              ? given[at - firstWitness]
              : { place: null, cells: run.source.at(run.start + at - first).cells };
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
  const longest = runs.reduce((most, { size }) => Math.max(most, size), 0);
  const input = new RunInput(runtime, subject, runs, options);
  const evaluation = new Evaluation(subject, runs, input);
  const resumes = subject.reach.earlier === "state";
  const preparer = new CallPreparer(runtime, input.vectorOf, subject.orderBy[0], resumes);
  const prepared = yield* preparer.prepare(subject.planned);
  const results = newResults(runtime, prepared, count);
  const large = runtime.largeScratch(tileBytes(longest, 1));
  const scratch = runtime.scratchIn(large);
  const call = prepared.kernelCall;
  // A shared tile evaluates the margins' frames too, which are cut short. No user's function or overflow may meet those.
  const sharesTiles = runs.length > 1 && !subject.reach.earlier && (subject.isWhole || !(call.boxed || call.wideSum));
  if (sharesTiles) evaluation.runTogether(scratch, call, results);
  else scratch.briefly(() => evaluation.runEach(scratch, call, results, options.spacing));
  runtime.free(large);
  return cellsOfVector(yield* prepared.finish(results));
}
