// Chooses a whole-column method for a scalar function, where one gives exactly the row-by-row answer.
import type { Cast, Scalar } from "../../../plan/logical.js";
import { isExactNumber, scaleOf } from "../../../plan/types.js";
import { powerOfTen } from "../../../plan/values/exact.js";
import { performInChunks, type Work } from "../threads/job.js";
import { reached } from "../tuning.js";
import { bothValid, type Mask } from "../vector/masks.js";
import { blank, bytes } from "../vector/memory.js";
import type { Vector } from "../vector/vector.js";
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
  const limit = isExactNumber(type)
    ? Math.min(2 ** 53, type.kind === "decimal" ? powerOfTen(type.precision) : Infinity)
    : Infinity;
  const out = { values: blank.floats(rows), trouble: bytes(1, rows) };
  const operands = args.map(({ values }) => values);
  yield* performInChunks(calculate, { fn, operands, needed: bothValid(valid, active), limit, out }, rows);
  reached(out.trouble[0] ? "scalar-columnar-refused" : "scalar-columnar");
  return out.trouble[0] ? undefined : { type, values: out.values, valid, pool: null };
}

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

export function* onWholeColumns(
  node: Scalar | Cast,
  args: readonly Operand[],
  rows: number,
  active: Mask,
): Work<Vector | undefined> {
  const allColumns = args.every(({ constant }) => !constant);
  const bare = args.every(({ pool, constant, valid }) => pool === null && !(constant && valid));
  if (node.kind === "cast")
    return allColumns && bare && isRelabelling(node) ? { ...args[0], type: node.type } : undefined;
  const { fn } = node;
  if (allColumns && (fn === "isNull" || fn === "isNotNull")) return nullTest(node, args[0], rows);
  if (allColumns && (fn === "and" || fn === "or")) return connective(node, args, rows);
  return bare && isColumnar(fn) && scalesAgree(node) ? yield* calculated(node, fn, args, rows, active) : undefined;
}
