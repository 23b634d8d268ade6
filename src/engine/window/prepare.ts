// Gets calls ready for the kernels, which see only numbers, and makes vectors of what they return.

import { holdsCurrentRow } from "../../../plan/frames.js";
import { CALL_SIGNATURES } from "../../../plan/functions/call-signatures.js";
import type { FunctionName } from "../../../plan/functions/names.js";
import { frameKey } from "../../../plan/identity.js";
import type { Call, Column, OrderKey, WindowCall } from "../../../plan/logical.js";
import { remember } from "../../../plan/remember.js";
import { rangeOf } from "../group/grouping.js";
import { withDistinctPool, withOrderedPool } from "../sort/ordinals.js";
import type { Work } from "../threads/job.js";
import { buildVector, concatVectors } from "../vector/build.js";
import { bothValid, type Mask, whereTrue } from "../vector/masks.js";
import { cellAt, type Numbers, sliceVector, type Vector } from "../vector/vector.js";
import type { KernelCall, RangeKey } from "./tile.js";

export interface PreparedCall {
  readonly kernelCall: KernelCall;
  readonly finish: (result: Numbers) => Vector;
}

/** These skip nulls only when asked to. */
const SEES_NULLS: readonly FunctionName[] = ["lag", "lead", "first", "last", "nthValue", "apply", "userAggregate"];
const COMPARES: readonly FunctionName[] = ["min", "max", "minBy", "maxBy", "mode", "collectSet"];

const shifts = (fn: FunctionName): boolean => fn === "lag" || fn === "lead";

/** Prepares the calls of one operator, doing what they have in common once. */
export class CallPreparer {
  readonly #vectorOf: (column: Column) => Vector;
  readonly #orderKey: OrderKey | undefined;
  readonly #known = new Map<string, unknown>();

  constructor(vectorOf: (column: Column) => Vector, orderKey?: OrderKey) {
    this.#vectorOf = vectorOf;
    this.#orderKey = orderKey;
  }

  #once<Value>(key: string, compute: () => Value): Value {
    return remember(this.#known, key, compute) as Value;
  }

  #argumentsOf({ fn, args }: Call): Vector[] {
    const vectors = args.map(this.#vectorOf);
    if (fn === "countDistinct") return [withDistinctPool(vectors[0])];
    if (COMPARES.includes(fn)) {
      const key = args[args.length - 1];
      return vectors.with(
        -1,
        this.#once(`ordered ${key.id}`, () => withOrderedPool(this.#vectorOf(key))),
      );
    }
    if (!shifts(fn) || vectors.length === 1 || vectors.every(({ pool }) => pool === null)) return vectors;
    // A value and its default end up in one column, so they need one pool.
    const both = concatVectors(args[0].type, vectors);
    const rows = vectors[0].values.length;
    return [sliceVector(both, 0, rows), sliceVector(both, rows, 2 * rows)];
  }

  /** The rows that pass the filter and have a value in all the given columns. */
  #maskOf(filter: Column | null, columns: readonly Column[]): [key: string, mask: Mask] {
    const nullable = columns.filter((column) => this.#vectorOf(column).valid !== null);
    const key = `mask ${filter?.id} ${nullable.map(({ id }) => id)}`;
    const build = (): Mask =>
      nullable.reduce<Mask>(
        (mask, column) => bothValid(mask, this.#vectorOf(column).valid),
        filter && whereTrue(this.#vectorOf(filter)),
      );
    return [key, this.#once(key, build)];
  }

  /** Whether a sum or average of exact numbers could leave the safe integers, or must be divided exactly. */
  *#needsWideSum({ fn, args: [arg] }: Call, hopeful: boolean): Work<boolean> {
    if ((fn !== "sum" && fn !== "avg") || arg.type.kind === "double") return false;
    const vector = this.#vectorOf(arg);
    if (vector.pool !== null || (fn === "avg" && arg.type.kind === "decimal")) return true;
    if (hopeful) return false;
    const key = `range ${arg.id}`;
    if (!this.#known.has(key)) this.#known.set(key, yield* rangeOf(vector));
    const [min, max] = this.#known.get(key) as number[];
    if (Math.max(-min, max) * vector.values.length <= Number.MAX_SAFE_INTEGER) return false;
    return this.#once(`magnitude ${arg.id}`, () => totalMagnitude(vector)) > Number.MAX_SAFE_INTEGER;
  }

  /** A column that may hold nulls often has none, and then its sum or maximum needs no mask either. */
  #canBeNull({ fn, args, column, filter, frame, minPeriods = 0, user }: Call & Partial<WindowCall>): boolean {
    if (!column.nullable || user || minPeriods > 0) return column.nullable;
    const present = args.map((arg) => ({ ...arg, nullable: this.#vectorOf(arg).valid !== null }));
    const canBeEmpty =
      filter !== null ||
      (frame ? !holdsCurrentRow(frame) : args.some((arg) => this.#vectorOf(arg).values.length === 0));
    return CALL_SIGNATURES[fn].result(present, canBeEmpty, user as never).nullable;
  }

  #rangeKeyOf({ frame }: Partial<WindowCall>): RangeKey | null {
    const hasOffset =
      frame?.unit === "range" && [frame.start, frame.end].some(({ kind }) => kind === "offset" || kind === "interval");
    return hasOffset && this.#orderKey
      ? { ...this.#vectorOf(this.#orderKey.column), descending: this.#orderKey.descending }
      : null;
  }

  /** Without a `frame`, an aggregate covers a whole group. `hopeful`: the caller will itself notice a sum that is too large. */
  *prepare(call: Call & Partial<WindowCall>, hopeful = false): Work<PreparedCall> {
    const { fn, parameter, column, filter, frame = null, minPeriods = 0 } = call;
    const vectors = this.#argumentsOf(call);
    const mustHaveValue =
      fn === "minBy" || fn === "maxBy" ? call.args.slice(1) : shifts(fn) ? call.args.slice(0, 1) : call.args;
    const [seenKey, seen] = this.#maskOf(filter, SEES_NULLS.includes(fn) && !call.ignoreNulls ? [] : mustHaveValue);
    const onCells =
      fn === "collectList" || fn === "collectSet" || call.user !== null || (yield* this.#needsWideSum(call, hopeful));
    const boxed = onCells
      ? { args: vectors.map(({ type, pool }) => ({ type, pool })), result: column, user: call.user, cells: [] }
      : null;
    const frames = frame ? frameKey(frame) : "";
    const valuesKey = `${call.args.map(({ id }) => id)} ${COMPARES.includes(fn) && vectors[0].pool !== null} ${seenKey}`;
    const kernelCall: KernelCall = {
      ...{ fn, parameter, minPeriods, nullable: this.#canBeNull(call), seen, frame, boxed, valuesKey },
      args: fn === "count" ? [] : vectors.map(({ values, valid }) => ({ values, valid })),
      counted: minPeriods > 0 ? this.#maskOf(filter, call.args)[1] : null,
      rangeKey: this.#rangeKeyOf(call),
      frameKey: frames,
      inputKey: `${frames} ${valuesKey}`,
    };
    const { type } = column;
    // These give one of their input's values, as its code.
    const picksAValue = SEES_NULLS.includes(fn) || COMPARES.includes(fn);
    const finish = ({ values, valid }: Numbers): Vector => {
      if (!boxed) return { type, values, valid, pool: picksAValue ? vectors[0].pool : null };
      const indexed = { type, values, valid, pool: boxed.cells };
      return buildVector(type, values.length, (row) => cellAt(indexed, row));
    };
    return { kernelCall, finish };
  }

  *prepareAll(calls: readonly (Call & Partial<WindowCall>)[]): Work<PreparedCall[]> {
    const prepared: PreparedCall[] = [];
    for (const call of calls) prepared.push(yield* this.prepare(call));
    return prepared;
  }
}

function totalMagnitude({ values, valid }: Numbers): number {
  let total = 0;
  for (let row = 0; row < values.length; row++) if (valid === null || valid[row] !== 0) total += Math.abs(values[row]);
  return total;
}
