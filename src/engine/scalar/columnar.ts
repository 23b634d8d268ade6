// Chooses a whole-column method for a scalar function, where one gives exactly the row-by-row answer.
import { canFail } from "../../../plan/functions/failure.js";
import type { Cast, Scalar } from "../../../plan/logical.js";
import { rowFunction } from "../../../plan/scalar/index.js";
import { isExactNumber, scaleOf } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { bareLimitOf } from "../../../plan/values/exact.js";
import { performInChunks, type Work } from "../threads/job.js";
import { reached } from "../tuning.js";
import { buildVector } from "../vector/build.js";
import { bothValid, type Mask } from "../vector/masks.js";
import { blank, bytes } from "../vector/memory.js";
import { translated } from "../vector/move.js";
import { cellAt, type Vector } from "../vector/vector.js";
import { type ColumnarName, calculate, isColumnar } from "./numeric.js";

/** A constant has a single entry, whatever the number of rows. */
export interface Operand extends Vector {
  readonly constant?: true;
}

/** Whether the digits of both sides can be combined as they are stored. */
function scalesAgree({ fn, args, type }: Scalar): boolean {
  if (type.kind !== "decimal") return true;
  const [left, right] = args.map((arg) => scaleOf(arg.type));
  return fn === "mul"
    ? left + right === type.scale
    : fn !== "div" && fn !== "tryDiv" && left === right && left === type.scale;
}

function* calculated(
  node: Scalar,
  fn: ColumnarName,
  args: readonly Operand[],
  rows: number,
  active: Mask,
): Work<Vector | undefined> {
  const { type } = node;
  const valid = bothValid(args[0].valid, args[1].valid);
  const limit = isExactNumber(type) ? bareLimitOf(type) : Infinity;
  const out = { values: blank.floats(rows), trouble: bytes(1, rows) };
  const operands = args.map(({ values }) => values);
  yield* performInChunks(calculate, { fn, operands, needed: bothValid(valid, active), limit, out }, rows);
  reached(out.trouble[0] ? "scalar-columnar-refused" : "scalar-columnar");
  return out.trouble[0] ? undefined : { type, values: out.values, valid, pool: null };
}

const isNullTest = (node: Scalar | Cast): boolean =>
  node.kind === "scalar" && (node.fn === "isNull" || node.fn === "isNotNull");

function nullTest({ fn, type }: Scalar, { valid }: Vector, rows: number): Vector {
  const values = blank.floats(rows);
  const flip = fn === "isNull" ? 1 : 0;
  for (let row = 0; row < rows; row++) values[row] = (valid === null ? 1 : valid[row]) ^ flip;
  return { type, values, valid: null, pool: null };
}

/** Three-valued logic: one side decides when it is false for `and`, or true for `or`. */
function connective({ fn, type }: Scalar, [a, b]: readonly Vector[], rows: number): Vector {
  const values = blank.floats(rows);
  const valid = a.valid || b.valid ? blank.bytes(rows) : null;
  const decisive = fn === "or" ? 1 : 0;
  for (let row = 0; row < rows; row++) {
    const hasA = a.valid === null ? 1 : a.valid[row];
    const hasB = b.valid === null ? 1 : b.valid[row];
    const decided = (hasA & +(a.values[row] === decisive)) | (hasB & +(b.values[row] === decisive));
    values[row] = decided ^ decisive ^ 1;
    if (valid !== null) valid[row] = decided | (hasA & hasB);
  }
  return { type, values, valid, pool: null };
}

/** Casts that change no stored number. */
function isRelabelling({ args: [{ type: from }], type: to }: Cast): boolean {
  if (from.kind === "decimal")
    return to.kind === "decimal" && to.scale === from.scale && to.precision >= from.precision;
  const isWhole = from.kind === "int" || from.kind === "bigint" || from.kind === "boolean";
  const fitsDecimal = to.kind === "decimal" && to.scale === 0 && to.precision >= 16;
  return isWhole && (to.kind === "int" || to.kind === "bigint" || to.kind === "double" || fitsDecimal);
}

/** A function of one pooled column and constants, computed for each entry of the pool. It must not fail on an unused one. */
function* throughPool(node: Scalar | Cast, args: readonly Operand[], rows: number): Work<Vector | undefined> {
  const [input, ...others] = args.filter(({ constant }) => !constant);
  const pool = input?.pool;
  if (!pool || others.length > 0 || pool.length > rows || canFail(node)) return undefined;
  const apply = rowFunction(node);
  const resultFor = (cell: Cell): Cell => apply(args.map((arg) => (arg.constant ? cellAt(arg, 0) : cell)));
  const table = buildVector(node.type, pool.length, (entry) => resultFor(pool[entry]));
  if (table.valid !== null || (input.valid !== null && resultFor(null) !== null)) return undefined;
  reached("scalar-through-pool");
  return { ...table, values: yield* translated(input, table.values), valid: input.valid };
}

export function* onWholeColumns(
  node: Scalar | Cast,
  args: readonly Operand[],
  rows: number,
  active: Mask,
): Work<Vector | undefined> {
  const allColumns = args.every(({ constant }) => !constant);
  const bare = args.every(({ pool, constant, valid }) => pool === null && !(constant && valid));
  if (args.some(({ pool, constant }) => pool !== null && !constant) && !isNullTest(node))
    return yield* throughPool(node, args, rows);
  if (node.kind === "cast")
    return allColumns && bare && isRelabelling(node) ? { ...args[0], type: node.type } : undefined;
  const { fn } = node;
  if (allColumns && isNullTest(node)) return nullTest(node, args[0], rows);
  if (allColumns && (fn === "and" || fn === "or")) return connective(node, args, rows);
  return bare && isColumnar(fn) && scalesAgree(node) ? yield* calculated(node, fn, args, rows, active) : undefined;
}
