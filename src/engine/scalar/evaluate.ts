import { canFail } from "../../../plan/functions/failure.js";
import type { Case, Cast, Column, Expression, Scalar } from "../../../plan/logical.js";
import { rowFunction } from "../../../plan/scalar/index.js";
import type { Cell } from "../../../plan/values/cell.js";
import type { Work } from "../threads/job.js";
import { reached } from "../tuning.js";
import { buildVector, constantVector } from "../vector/build.js";
import type { Mask } from "../vector/masks.js";
import { blank } from "../vector/memory.js";
import { cellAt, type Vector } from "../vector/vector.js";
import { type Operand, onWholeColumns } from "./columnar.js";

const cellOf = (operand: Operand, row: number): Cell => cellAt(operand, operand.constant ? 0 : row);

/** What a lazy function's next argument is for: rows where this one is not false, not true, or null. */
type Undecided = "unlessFalse" | "unlessTrue" | "whenTrue" | "whenNull";

/**
 * Evaluates expressions a column at a time. `active` marks the rows whose result will be used: a guarded branch is
 * computed for all rows where that is quicker, but can fail only on its own.
 */
export class Evaluator {
  readonly #vectorOf: (column: Column) => Vector;
  readonly #rows: number;

  constructor(vectorOf: (column: Column) => Vector, rows: number) {
    this.#vectorOf = vectorOf;
    this.#rows = rows;
  }

  *vector(expression: Expression): Work<Vector> {
    if (expression.kind === "literal") return constantVector(expression.type, expression.value, this.#rows);
    return yield* this.#evaluate(expression, null);
  }

  *#evaluate(node: Expression, active: Mask): Work<Operand> {
    if (node.kind === "column") return this.#vectorOf(node);
    if (node.kind === "literal") return { ...constantVector(node.type, node.value, 1), constant: true };
    if (node.kind === "case" || (node.kind === "scalar" && node.fn === "coalesce"))
      return yield* this.#choose(node, active);
    const args: Operand[] = [];
    for (const arg of node.args) {
      const guarded =
        args.length === 1 && node.kind === "scalar" && (node.fn === "and" || node.fn === "or") && canFail(arg);
      args.push(
        yield* this.#evaluate(
          arg,
          guarded ? this.#narrow(active, args[0], node.fn === "and" ? "unlessFalse" : "unlessTrue") : active,
        ),
      );
    }
    return (yield* onWholeColumns(node, args, this.#rows, active)) ?? this.#rowByRow(node, args, active);
  }

  #narrow(active: Mask, { values, valid, constant }: Operand, keep: Undecided): Uint8Array {
    const [onNull, onTrue, onFalse] = {
      unlessFalse: [1, 1, 0],
      unlessTrue: [1, 0, 1],
      whenTrue: [0, 1, 0],
      whenNull: [1, 0, 0],
    }[keep];
    const mask = blank.bytes(this.#rows);
    const step = constant ? 0 : -1;
    for (let row = 0; row < mask.length; row++) {
      const kept = valid !== null && valid[row & step] === 0 ? onNull : values[row & step] !== 0 ? onTrue : onFalse;
      mask[row] = active === null ? kept : kept & active[row];
    }
    return mask;
  }

  /** `case` and `coalesce`: each row takes the last value that is evaluated for it. */
  *#choose(node: Case | Scalar, active: Mask): Work<Vector> {
    const rows = this.#rows;
    const choices = new Int32Array(rows);
    const options: Operand[] = [];
    let open = active;
    for (let index = 0; index < node.args.length; index++) {
      const condition =
        node.kind === "case" && index + 1 < node.args.length ? yield* this.#evaluate(node.args[index++], open) : null;
      const chosen = condition ? this.#narrow(open, condition, "whenTrue") : open;
      const value = yield* this.#evaluate(node.args[index], chosen);
      const choice = options.push(value) - 1;
      if (choice > 0 && chosen)
        for (let row = 0; row < rows; row++) choices[row] = Math.max(choices[row], choice * chosen[row]);
      if (index + 1 < node.args.length)
        open = condition ? this.#narrow(open, condition, "unlessTrue") : this.#narrow(open, value, "whenNull");
    }
    if (options.some(({ pool }) => pool !== null)) {
      return buildVector(node.type, rows, (row) => (active?.[row] === 0 ? null : cellOf(options[choices[row]], row)));
    }
    const values = blank.floats(rows);
    const valid = node.nullable ? blank.bytes(rows) : null;
    for (let row = 0; row < rows; row++) {
      const option = options[choices[row]];
      const at = option.constant ? 0 : row;
      values[row] = option.values[at];
      if (valid !== null) valid[row] = option.valid === null ? 1 : option.valid[at];
    }
    return { type: node.type, values, valid, pool: null };
  }

  #rowByRow(node: Scalar | Cast, args: readonly Operand[], active: Mask): Vector {
    const apply = rowFunction(node);
    const cells = args.map((arg) => (arg.constant ? cellAt(arg, 0) : null));
    const varying = args.flatMap((arg, index) => (arg.constant ? [] : [index]));
    const compute = (row: number): Cell => {
      for (let i = 0; i < varying.length; i++) cells[varying[i]] = cellAt(args[varying[i]], row);
      return apply(cells);
    };
    const only = varying.length === 1 ? args[varying[0]] : undefined;
    const cellFor = only?.pool && only.pool.length < this.#rows ? oncePerEntry(only, compute) : compute;
    return buildVector(
      node.type,
      this.#rows,
      active === null ? cellFor : (row) => (active[row] === 0 ? null : cellFor(row)),
    );
  }
}

/** A function of one pooled column is computed once for each distinct string. */
function oncePerEntry({ values, valid, pool }: Vector, compute: (row: number) => Cell): (row: number) => Cell {
  reached("scalar-per-entry");
  const known = new Array<Cell | undefined>(pool?.length ?? 0).fill(undefined);
  return (row) => {
    if (valid !== null && valid[row] === 0) return compute(row);
    const entry = values[row] | 0;
    if (known[entry] === undefined) known[entry] = compute(row);
    return known[entry];
  };
}
