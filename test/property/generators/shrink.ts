// Smaller queries, the largest cuts first. Some are malformed, and the caller leaves those out.
import type { Column, Expression, Query, Stage } from "../../reference/query.js";

const withoutOne = <Item>(items: readonly Item[]): Item[][] => items.map((_, index) => items.toSpliced(index, 1));

function* withOneShrunk<Item>(items: readonly Item[], shrink: (item: Item) => Iterable<Item>): Generator<Item[]> {
  for (const [index, item] of items.entries()) for (const smaller of shrink(item)) yield items.with(index, smaller);
}

function* smallerExpressions(expression: Expression): Generator<Expression> {
  if (expression.kind === "column" || expression.kind === "literal") return;
  yield* expression.args;
  for (const args of withOneShrunk(expression.args, smallerExpressions)) yield { ...expression, args };
  if (expression.kind === "scalar") return;
  const { filter, window } = expression;
  if (filter) yield { ...expression, filter: undefined };
  if (!window) return;
  const simpler = [
    ...(["exclude", "minPeriods", "frame"] as const)
      .filter((part) => window[part])
      .map((part) => ({ [part]: undefined })),
    ...withoutOne(window.partitionBy).map((partitionBy) => ({ partitionBy })),
    ...withoutOne(window.orderBy).map((orderBy) => ({ orderBy })),
  ];
  for (const change of simpler) yield { ...expression, window: { ...window, ...change } };
}

function* smallerStages(stage: Stage): Generator<Stage> {
  if ("other" in stage) for (const other of smallerQueries(stage.other)) yield { ...stage, other };
  if ("condition" in stage) for (const condition of smallerExpressions(stage.condition)) yield { ...stage, condition };
  if ("names" in stage) for (const names of withoutOne(stage.names)) yield { ...stage, names };
  if (stage.verb === "orderBy") for (const keys of withoutOne(stage.keys)) yield { ...stage, keys };
  if (!("columns" in stage)) return;
  for (const columns of withoutOne(stage.columns)) yield { ...stage, columns };
  for (const [index, [name, expression]] of stage.columns.entries()) {
    for (const smaller of smallerExpressions(expression))
      yield { ...stage, columns: stage.columns.with(index, [name, smaller]) };
  }
}

function* withFewerRows(table: readonly Column[]): Generator<Column[]> {
  const rowCount = table[0].values.length;
  for (let size = rowCount; size > 0; size >>= 1) {
    for (let start = 0; start < rowCount; start += size) {
      yield table.map((column) => ({ ...column, values: column.values.toSpliced(start, size) }));
    }
  }
}

export function* smallerQueries({ table, stages }: Query): Generator<Query> {
  for (let count = 1; count < stages.length - 1; count++) yield { table, stages: stages.slice(0, count) };
  // Without the filter before it, `fillGaps` could list steps for ever.
  if (!stages.some(({ verb }) => verb === "fillGaps")) {
    for (const fewer of withoutOne(stages)) yield { table, stages: fewer };
    for (const smaller of withOneShrunk(stages, smallerStages)) yield { table, stages: smaller };
  }
  for (const fewer of withFewerRows(table)) yield { table: fewer, stages };
  if (table.length > 1) for (const fewer of withoutOne(table)) yield { table: fewer, stages };
}
