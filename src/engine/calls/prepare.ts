// Gets calls ready for the kernels, and makes vectors of what those return. All it knows of a function is in its record.
import { holdsCurrentRow, isOffset } from "../../../plan/frames.js";
import { argumentsWithoutNulls, recordOf } from "../../../plan/functions/calls.js";
import { frameKey } from "../../../plan/identity.js";
import type { Column, OrderKey } from "../../../plan/logical.js";
import type { PlannedCall } from "../../../plan/physical/nodes.js";
import { remember } from "../../../plan/remember.js";
import { type DataType, isExactNumber, scaleOf } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import type { Boxed, KernelCall, RangeKey, RowSet } from "../kernels/call.js";
import type { Allocator } from "../runtime/allocator.js";
import { ready, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { buildingVector } from "../vector/build.js";
import { compactVector } from "../vector/compact.js";
import { allOf, whereTrue } from "../vector/masks.js";
import { takeCodedRows } from "../vector/move.js";
import { rangeOf } from "../vector/range.js";
import { codeFormat, FLOAT64, type Format, isWide, newStorage, wideFormat } from "../vector/storage.js";
import { type Values, type Vector, valuesOf, vectorOf } from "../vector/vector.js";
import { combinedSurrogate, comparableSurrogate, jointSurrogates, type Surrogate, surrogateOf } from "./surrogates.js";

export interface PreparedCall {
  readonly kernelCall: KernelCall;
  /** What the codes of each argument stand for, if the function reads values of any type. */
  readonly surrogates: readonly Surrogate[];
  /** How the kernel's results are stored. */
  readonly format: Format;
  /** Makes the column from those results. Every row must have one. */
  readonly finish: (results: Values) => Work<Vector>;
}

export const newResults = (memory: Allocator, { kernelCall, format }: PreparedCall, length: number): Values => ({
  length,
  storage: newStorage(memory, format, length),
  valid: kernelCall.nullable ? memory.bytes(length) : null,
});

/** Ranks, counts and indexes are all below this. */
const MOST_ROWS = 2 ** 31;

/** V8 stores an array that has held only numbers in another way, and may later convert all of it in one long step. */
const noCells = (): Cell[] => [null].slice(1);

function* vectorOfCells(runtime: Runtime, type: DataType, { cells }: Boxed, indexes: Values): Work<Vector> {
  const all = compactVector(yield* buildingVector(type, cells.length, (index) => cells[index]));
  return yield* takeCodedRows(runtime, all, indexes);
}

/** What a call needs that takes a pass over its columns. */
interface Inputs {
  readonly surrogates: readonly Surrogate[];
  readonly valueIds: Values | undefined;
  readonly seen: RowSet;
  readonly counted: RowSet;
  /** Undefined unless it is a sum or mean of exact numbers. */
  readonly largestSum: number | undefined;
}

const ALL_ROWS: RowSet = { key: "all", mask: null };

const idsOf = (columns: readonly Column[]): string => columns.reduce((ids, { id }) => `${ids},${id}`, "");

type FixedKeys = Readonly<Record<"ofFrame" | "ofArguments", string>>;

/** A live query prepares one call on every change, so the keys that do not depend on its rows are put together once. */
const fixedKeys = new WeakMap<PlannedCall, FixedKeys>();

function fixedKeysOf(call: PlannedCall): FixedKeys {
  const { reads, compares } = recordOf(call.fn);
  const ofArguments = `${idsOf(call.args)} ${idsOf(call.distinctBy ?? [])} ${reads} ${compares} `;
  return { ofFrame: call.frame ? frameKey(call.frame) : "", ofArguments };
}

/** Prepares the calls of one operator, doing what they have in common once. */
export class CallPreparer {
  readonly #runtime: Runtime;
  readonly #vectorOf: (column: Column) => Vector;
  readonly #orderKey: OrderKey | undefined;
  readonly #resumes: boolean;
  #known: Map<string, unknown> | undefined;

  /** `resumes`: the calls go on from the state of other rows, so these rows do not tell how large a sum gets. */
  constructor(runtime: Runtime, vectorOf: (column: Column) => Vector, orderKey?: OrderKey, resumes = false) {
    this.#resumes = resumes;
    this.#runtime = runtime;
    this.#vectorOf = vectorOf;
    this.#orderKey = orderKey;
  }

  *#once<Value>(key: string, compute: () => Work<Value>): Work<Value> {
    this.#known ??= new Map();
    if (!this.#known.has(key)) this.#known.set(key, yield* compute());
    return this.#known.get(key) as Value;
  }

  *#surrogatesOf({ fn, args }: PlannedCall): Work<Surrogate[]> {
    const { gives, compares } = recordOf(fn);
    if (gives === "eitherInput" && args.length > 1)
      return yield* jointSurrogates(this.#runtime, args.map(this.#vectorOf));
    if (compares === "equality" && args.length > 1)
      return [yield* combinedSurrogate(this.#runtime, args.map(this.#vectorOf))];
    const surrogates: Surrogate[] = [];
    for (const [index, arg] of args.entries()) {
      const vector = this.#vectorOf(arg);
      if (compares === "nothing" || index < args.length - 1) surrogates.push(surrogateOf(this.#runtime, vector));
      else
        surrogates.push(
          yield* this.#once(`${compares} ${arg.id}`, () =>
            comparableSurrogate(this.#runtime, vector, compares === "order"),
          ),
        );
    }
    return surrogates;
  }

  *#valueIdsOf(columns: readonly Column[]): Work<Values> {
    const combine = (): Work<Surrogate> => combinedSurrogate(this.#runtime, columns.map(this.#vectorOf));
    return (yield* this.#once(`ids ${idsOf(columns)}`, combine)).values;
  }

  #withNulls(columns: readonly Column[]): Column[] {
    return columns.filter((column) => this.#vectorOf(column).valid !== null);
  }

  /** The rows that pass the filter and have a value in all the given columns. */
  *#rowsWith(filter: Column | null, nullable: readonly Column[]): Work<RowSet> {
    const runtime = this.#runtime;
    if (!filter && nullable.length === 0) return ALL_ROWS;
    const key = `rows ${filter?.id} ${idsOf(nullable)}`;
    const passing =
      filter && (yield* this.#once(`true ${filter.id}`, () => whereTrue(runtime, this.#vectorOf(filter))));
    const masks = [passing, ...nullable.map((column) => this.#vectorOf(column).valid)];
    return { key, mask: yield* this.#once(key, () => allOf(runtime, masks)) };
  }

  /** No sum of an exact column's values is larger than this in size. */
  *#largestSum(column: Column): Work<number> {
    const vector = this.#vectorOf(column);
    if (this.#resumes || isWide(vector.storage)) return Infinity;
    const { min, max } = yield* this.#once(`range ${column.id}`, () => rangeOf(this.#runtime, vector));
    return Math.max(-min, max) * vector.length;
  }

  /** A column that may hold nulls often has none, and then its sum or maximum needs no mask either. */
  #canBeNull({ fn, args, column, filter, frame, minPeriods, user }: PlannedCall): boolean {
    if (!column.nullable || user || minPeriods > 0) return column.nullable;
    const present = args.map((arg) => ({ ...arg, nullable: this.#vectorOf(arg).valid !== null }));
    const canBeEmpty =
      filter !== null || (frame ? !holdsCurrentRow(frame) : args.some((arg) => this.#vectorOf(arg).length === 0));
    return recordOf(fn).result(present, canBeEmpty, user as never).nullable;
  }

  #rangeKeyOf({ frame, decay }: PlannedCall): RangeKey | null {
    const hasOffset = frame?.unit === "range" && (isOffset(frame.start) || isOffset(frame.end));
    if (!(hasOffset || decay?.halfLife) || !this.#orderKey) return null;
    const { column, descending } = this.#orderKey;
    return { ...valuesOf(this.#vectorOf(column)), type: column.type, descending };
  }

  *prepare(call: PlannedCall): Work<PreparedCall> {
    const { fn, filter, minPeriods, args } = call;
    const { gives, reads } = recordOf(fn);
    const surrogates = reads === "values" ? yield* this.#surrogatesOf(call) : [];
    const skipping = this.#withNulls(argumentsWithoutNulls(call));
    // A stream prepares its calls on every push, so the usual case makes no generator.
    const seen = filter || skipping.length > 0 ? yield* this.#rowsWith(filter, skipping) : ALL_ROWS;
    const counted = minPeriods > 0 ? yield* this.#rowsWith(filter, this.#withNulls(args)) : seen;
    const isExactSum = (gives === "sum" || gives === "mean") && isExactNumber(args[0].type);
    const largestSum = isExactSum ? yield* this.#largestSum(args[0]) : undefined;
    const valueIds = call.distinctBy && (yield* this.#valueIdsOf(call.distinctBy));
    return this.#assemble(call, { surrogates, valueIds, seen, counted, largestSum });
  }

  #assemble(call: PlannedCall, { surrogates, valueIds, seen, counted, largestSum }: Inputs): PreparedCall {
    const runtime = this.#runtime;
    const { fn, strategy, parameter, separator, column, frame, minPeriods, args, user } = call;
    const { type } = column;
    const { gives, reads } = recordOf(fn);
    const { ofFrame, ofArguments } = remember(fixedKeys, call, () => fixedKeysOf(call));
    const extraDigits = largestSum === undefined ? 0 : scaleOf(type) - scaleOf(args[0].type);
    // A decimal's mean must be divided exactly.
    const isWideSum =
      largestSum !== undefined &&
      (largestSum > Number.MAX_SAFE_INTEGER || (type.kind === "decimal" && gives === "mean"));
    const boxed: Boxed | null =
      gives === "cells"
        ? {
            args: args.map((arg, index) => ({ type: arg.type, cellOf: surrogates[index].cellOf })),
            user,
            cells: noCells(),
          }
        : null;
    const kernelCall: KernelCall = {
      id: column.id,
      fn,
      strategy,
      parameter,
      separator,
      minPeriods,
      nullable: this.#canBeNull(call),
      seen,
      frame,
      boxed,
      args:
        reads === "numbers" ? args.map((arg) => valuesOf(this.#vectorOf(arg))) : surrogates.map(({ values }) => values),
      valueIds,
      counted,
      decay: call.decay,
      rangeKey: this.#rangeKeyOf(call),
      frameKey: ofFrame,
      valuesKey: ofArguments + seen.key,
      isExactSum: largestSum !== undefined,
      wideSum: isWideSum ? { input: args[0].type, result: type } : null,
    };
    if (boxed)
      return {
        kernelCall,
        surrogates,
        format: codeFormat(MOST_ROWS),
        finish: (indexes) => vectorOfCells(runtime, type, boxed, indexes),
      };
    if (gives === "input" || gives === "eitherInput") {
      const [{ values, format = values.storage, restore }] = surrogates;
      return { kernelCall, surrogates, format, finish: restore };
    }
    const needsWide =
      type.kind !== "int" && type.kind !== "double" && (largestSum ?? 0) * 10 ** extraDigits > Number.MAX_SAFE_INTEGER;
    const format = gives === "count" ? codeFormat(MOST_ROWS) : needsWide ? wideFormat(type) : FLOAT64;
    return { kernelCall, surrogates, format, finish: (results) => ready(vectorOf(type, results)) };
  }
}
