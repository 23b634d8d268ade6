// An as-of join in SQL: the two sides are stacked and sorted together, and each left row takes the values of the right
// row before or after it. That is one sort, where a join on an inequality would pair all rows of a key.
import { difference } from "../../plan/analyzer/distances.js";
import { Recipe } from "../../plan/analyzer/recipe.js";
import { nearestValue } from "../../plan/analyzer/series.js";
import { literal } from "../../plan/functions/coercion.js";
import type { AsOfJoinStep, Column, Expression, Plan, Step } from "../../plan/logical.js";
import { StepWriter } from "../../plan/step-writer.js";
import { literalOf, onlyIf, type Syntax, scalar } from "../../plan/syntax.js";
import { BOOLEAN, DOUBLE, decimal, MAX_PRECISION, scaleOf } from "../../plan/types.js";

/** A column of two stacked plans, and its value on each side. */
export interface Stacked {
  readonly column: Column;
  readonly left: Expression;
  readonly from: Expression;
}

const nullLike = ({ type }: Column): Expression => literal(null, type);
const isPresent = (value: Syntax): Syntax => scalar("isNotNull", value);

/** The columns to stack, and the steps that then leave the left rows with `kept` and the join's imports. */
export function asUnionAndFill(plan: Plan, join: AsOfJoinStep, kept: readonly Column[]): [Stacked[], readonly Step[]] {
  const { by, on, imports, direction, exact, tolerance } = join;
  const writer = new StepWriter({ ...plan, steps: [] });
  const recipe = new Recipe(writer, "asOfJoin()");
  const stacked: Stacked[] = [];
  const stack = (name: string, left: Expression, from: Expression): Syntax => {
    const column = writer.newColumn({ type: left.type, nullable: left.nullable || from.nullable }, name);
    stacked.push({ column, left, from });
    return recipe.read(column);
  };
  const isRight = stack("is_right", literal(false, BOOLEAN), literal(true, BOOLEAN));
  const isLeft = scalar("not", isRight);
  const [key, ...partitionBy] = [on, ...by].map(({ left, right }) => stack(left.name, left, right));
  const values = imports.map(({ column, from }) => stack(column.name, nullLike(column), from));
  const hasKeys = [key, ...partitionBy].map(isPresent).reduce((all, one) => scalar("and", all, one));
  writer.add({ kind: "filter", condition: recipe.expression(scalar("or", isLeft, hasKeys)) });

  const { type } = on.left;
  const ways = direction === "nearest" ? (["backward", "forward"] as const) : [direction];
  const candidates = ways.map((way) => {
    // Of equal keys, "nearest" takes the one behind, so its two searches can then share an order.
    const rightFirst = way === "backward" ? exact : !exact || direction === "nearest";
    const orderBy = [
      { key, descending: false, nullsFirst: true },
      { key: isRight, descending: rightFirst, nullsFirst: !rightFirst },
    ];
    const ofRightRow = (value: Syntax): Syntax =>
      nearestValue({ partitionBy, orderBy }, value, way === "backward" ? "last" : "first");
    const found = recipe.define("matched_key", ofRightRow(onlyIf(isRight, key)));
    const gap = scalar("abs", difference(key, found, type));
    return {
      // Equal infinities are no distance apart.
      gap: recipe.define("gap", type.kind === "double" ? onlyIf(scalar("eq", key, found), literalOf(0), gap) : gap),
      // A fill would pass over the matched row's null, to an older value.
      values: values.map((value, index) =>
        imports[index].from.nullable
          ? onlyIf(ofRightRow(onlyIf(isRight, isPresent(value))), ofRightRow(value))
          : ofRightRow(value),
      ),
    };
  });
  const unit = type.kind === "double" ? DOUBLE : decimal(MAX_PRECISION, type.kind === "timestamp" ? 6 : scaleOf(type));
  const isClose = (gap: Syntax): Syntax =>
    tolerance === Infinity ? isPresent(gap) : scalar("le", gap, literal(tolerance, unit));
  const [first, second] = candidates;
  const secondWins =
    second &&
    scalar("and", isClose(second.gap), scalar("coalesce", scalar("lt", second.gap, first.gap), literalOf(true)));
  for (const [index, { column }] of imports.entries()) {
    const ofFirst = onlyIf(isClose(first.gap), first.values[index]);
    const expression = recipe.expression(second ? onlyIf(secondWins, second.values[index], ofFirst) : ofFirst);
    writer.add({ kind: "compute", column, expression });
  }
  writer.add({ kind: "filter", condition: recipe.expression(isLeft) });
  const carried = kept.map((column) => ({ column, left: column, from: nullLike(column) }));
  return [[...stacked, ...carried], writer.finish().steps];
}
