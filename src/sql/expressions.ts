import { match } from "ts-pattern";
import { fail } from "../../plan/errors.js";
import { canFail, isLazy } from "../../plan/functions/failure.js";
import type { Column, Expression } from "../../plan/logical.js";
import type { DataType } from "../../plan/types.js";
import type { Cell } from "../../plan/values/cell.js";
import { formatCell } from "../../plan/values/text.js";
import type { Cost, Dialect } from "./dialect.js";
import { type Layers, LONG } from "./layers.js";
import { castAs, choose } from "./text.js";

/** What the steps of one plan are written with. */
export interface Writer {
  readonly dialect: Dialect;
  readonly layers: Layers;
  /** The calls so far that are worse than n log n. */
  readonly costs: Cost[];
  column(column: Column): string;
}

const LONGEST = 10_000_000;

export function literalSql(value: Cell, type: DataType, dialect: Dialect): string {
  if (value === null) return castAs("NULL", dialect.type(type));
  if (type.kind === "list") {
    const items = (value as Cell[]).map((item) => literalSql(item, type.element, dialect)).join(", ");
    return castAs(dialect.name === "Spark" ? `array(${items})` : `ARRAY[${items}]`, dialect.type(type));
  }
  const text = formatCell(value, type);
  if (type.kind === "string") return dialect.string(text);
  if (type.kind === "double") return dialect.double(text);
  if (type.kind === "decimal") return castAs(`'${text}'`, dialect.type(type));
  if (type.kind === "date" || type.kind === "timestamp") return `${dialect.type(type)} '${text}'`;
  return text.startsWith("-") ? `(${text})` : text.toUpperCase();
}

/** PostgreSQL refuses strings of two different collations that meet, so where several may, all get the same one. */
export function inOneCollation(args: readonly string[], nodes: readonly Expression[], dialect: Dialect): string[] {
  const suffixes = nodes.map(({ kind, type }) => (kind === "literal" ? "" : dialect.collation(type)));
  const meet = suffixes.filter(Boolean).length > 1;
  return args.map((sql, index) => (meet && suffixes[index] ? `(${sql}${suffixes[index]})` : sql));
}

/** `guarded`: only some rows evaluate it, so a part that can fail must stay where it is. */
export function expressionSql(expression: Expression, writer: Writer, guarded = false): string {
  const { dialect, layers } = writer;
  if (expression.kind === "column") return writer.column(expression);
  if (expression.kind === "literal") return literalSql(expression.value, expression.type, dialect);
  const parts = expression.args.map((arg, index) => {
    const isGuarded = guarded || (index > 0 && isLazy(expression));
    const sql = expressionSql(arg, writer, isGuarded);
    // Many spellings repeat an argument, which would double the text at each level.
    return sql.length > LONG && arg.kind !== "literal" && !(isGuarded && canFail(arg)) ? layers.add(sql) : sql;
  });
  const args = inOneCollation(parts, expression.args, dialect);
  const sql = match(expression)
    .with({ kind: "scalar" }, (node) => dialect.scalars[node.fn](args, node))
    .with({ kind: "case" }, () => choose(...args))
    .with({ kind: "cast" }, ({ args: [{ type: from }], type }) =>
      from.kind === "null" ? literalSql(null, type, dialect) : dialect.cast(args[0], from, type),
    )
    .exhaustive();
  if (sql.length > LONGEST) fail("LIMIT_EXCEEDED", "An expression is too long as SQL. Split it with withColumn().");
  return sql;
}
