import type { Column, OrderKey } from "../../plan/logical.js";
import type { PlannedCall } from "../../plan/physical/nodes.js";
import { remember } from "../../plan/remember.js";
import { type Cell, compareCells } from "../../plan/values/cell.js";
import type { Positions } from "../engine/kernels/tile.js";
import { TIED } from "../engine/loops/sizes.js";
import type { Runtime } from "../engine/runtime/runtime.js";
import type { Vector } from "../engine/vector/vector.js";
import { vectorOfHeld } from "./batch.js";
import type { LiveReach } from "./reach.js";
import { type Compare, cellIndex, copyNumbersAt, type Layout, type Row, type Sequence } from "./rows.js";
import type { Ruler } from "./ruler.js";

/** A running kernel's state after the first `position` rows of a partition. */
export interface Checkpoint {
  readonly position: number;
  /** It holds while this many rows stay as they are, and gives the results after them. Frames that lag make that more rows. */
  readonly serves: number;
  /** Its bits as whole numbers, since a plain array is far quicker to make than a typed one. */
  readonly state: readonly number[];
  /** Stand-in numbers differ from one evaluation to the next, so a row is kept for each that the state holds. */
  readonly witnesses: readonly Row[];
  /** The state of a user's function. */
  readonly boxed: { readonly state: unknown } | undefined;
  readonly previous: Checkpoint | undefined;
}

/** The newest of a chain of checkpoints that holds for the results from `position` on. */
export function checkpointServing(newest: Checkpoint | undefined, position: number): Checkpoint | undefined {
  let checkpoint = newest;
  while (checkpoint && checkpoint.serves > position) checkpoint = checkpoint.previous;
  return checkpoint;
}

/** Consecutive rows of one partition, of which those from `from` up to `to` need results. */
export interface Run {
  /** It has `size` rows of these, from `start` on. */
  readonly source: Sequence;
  readonly start: number;
  readonly size: number;
  readonly previous: Row | undefined;
  readonly rowsBefore: number;
  readonly from: number;
  readonly to: number;
  checkpoint: Checkpoint | undefined;
}

/** The call that is evaluated. */
export interface Subject {
  readonly planned: PlannedCall;
  readonly layout: Layout;
  readonly orderBy: readonly OrderKey[];
  readonly compareKeys: Compare;
  readonly reach: LiveReach;
  readonly ruler: Ruler;
  readonly isWhole: boolean;
}

export interface RunOptions {
  /** Each run is left with its newest checkpoint, and those before it at least this many rows apart. */
  readonly spacing: number;
  /** Does the work of `copyNumbersAt` for the rows of one run. It is for a caller that holds them by column too. */
  readonly copyNumbers?: (run: number, index: number, target: Float64Array, start: number) => boolean;
}

const [PARTITION_LEVEL, PEER_LEVEL] = [0, 1];

const arePeers = (a: Cell, b: Cell): boolean => a === b || (a !== null && b !== null && compareCells(a, b) === 0);

const rowsOf = ({ source, start, size }: Run): Row[] => source.slice(start, start + size);

const NO_ROWS: readonly Row[] = [];
export const witnessesOf = ({ checkpoint }: Run): readonly Row[] => checkpoint?.witnesses ?? NO_ROWS;

/** The runs' rows stand one after another, each run after the witnesses of its checkpoint. */
export class RunInput {
  readonly #runtime: Runtime;
  readonly #subject: Subject;
  readonly #runs: readonly Run[];
  /** The position of each run's first row. */
  readonly starts: number[] = [];
  readonly length: number;
  readonly #copyRun: NonNullable<RunOptions["copyNumbers"]>;
  readonly levels: Uint8Array;
  readonly #vectors = new Map<number, Vector>();

  constructor(runtime: Runtime, subject: Subject, runs: readonly Run[], { copyNumbers }: RunOptions) {
    this.#runtime = runtime;
    this.#subject = subject;
    this.#runs = runs;
    this.#copyRun =
      copyNumbers ?? ((run, index, target, start) => copyNumbersAt(rowsOf(runs[run]), index, target, start));
    let length = 0;
    for (const run of runs) {
      length += witnessesOf(run).length;
      this.starts.push(length);
      length += run.size;
    }
    this.length = length;
    this.levels = this.#findLevels();
  }

  #copyNumbers(index: number, target: Float64Array): boolean {
    return this.#runs.every((run, at) => {
      const [witnesses, start] = [witnessesOf(run), this.starts[at]];
      return (
        copyNumbersAt(witnesses, index, target, start - witnesses.length) && this.#copyRun(at, index, target, start)
      );
    });
  }

  #cellsAt(index: number): Cell[] {
    const cells = new Array<Cell>(this.length);
    let next = 0;
    for (const run of this.#runs) {
      for (const witness of witnessesOf(run)) cells[next++] = witness.cells[index];
      for (const row of rowsOf(run)) cells[next++] = row.cells[index];
    }
    return cells;
  }

  #findLevels(): Uint8Array {
    const { planned, layout, orderBy, compareKeys } = this.#subject;
    const levels = this.#runtime.filledBytes(this.length, TIED);
    const ignoresPeers = planned.frame?.unit === "rows" && planned.frame.exclude === null;
    for (const { column } of ignoresPeers ? [] : orderBy) {
      const [index, numbers] = [cellIndex(layout, column), this.#runtime.floats(this.length)];
      const keys = this.#copyNumbers(index, numbers) ? numbers : this.#cellsAt(index);
      for (let at = 1; at < keys.length; at++) if (!arePeers(keys[at - 1], keys[at])) levels[at] = PEER_LEVEL;
    }
    for (const [index, { source, start, size, previous }] of this.#runs.entries()) {
      if (size === 0) continue;
      levels[this.starts[index]] =
        !previous || !this.#subject.reach.earlier
          ? PARTITION_LEVEL
          : compareKeys(previous, source.at(start)) === 0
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
      const vector = vectorOfHeld(runtime, column.type, this.length, copyNumbers, () => this.#cellsAt(index));
      return column.nullable && !vector.valid ? { ...vector, valid: runtime.filledBytes(vector.length, 1) } : vector;
    });

  get positions(): Positions {
    return { order: null, levels: this.levels, partitionLevel: PARTITION_LEVEL, peerLevel: PEER_LEVEL };
  }
}
