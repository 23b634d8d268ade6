import { join, union } from "../../plan/analyzer/combining.js";
import { aggregate, checkGroupKeys, distinct, mapGroups } from "../../plan/analyzer/grouping.js";
import { drop, filter, limit, orderBy, rename, scan, select, withColumns } from "../../plan/analyzer/verbs.js";
import type { JoinType, Plan } from "../../plan/logical.js";
import { parseSchema } from "../../plan/types.js";
import { tableFromColumns, tableFromRows } from "../engine/rows/from-values.js";
import { memorySource, registerSource } from "../engine/source.js";
import type { Table } from "../engine/table.js";
import { expressionOf, keysOf, namedOf, sortKeysOf } from "./arguments.js";
import { conditionOf } from "./builders/modifiers.js";
import { unwrap } from "./handles.js";
import { Query } from "./query.js";
import type { UntypedRow } from "./types/schema.js";

export const planOf = (frame: unknown): Plan => unwrap(frame, "frame", "This method");
export const frameOf = <Row>(plan: Plan): DataFrame<Row> => new DataFrame<Row>(plan);
const ofTable = (table: Table, label: string): DataFrame =>
  frameOf(scan(registerSource(memorySource(table, label)), table.fields));
export const fromRows = (rows: Iterable<object>, options?: { schema?: object }): DataFrame =>
  ofTable(tableFromRows(rows, options?.schema && parseSchema(options.schema)), "rows");
export const fromColumns = (columns: Record<string, unknown>, options?: { schema?: object }): DataFrame =>
  ofTable(tableFromColumns(columns, options?.schema && parseSchema(options.schema)), "columns");

export class DataFrame<Row = UntypedRow> extends Query<Row> {
  select(...items: unknown[]): DataFrame {
    return frameOf(select(planOf(this), keysOf(items, "select()")));
  }
  withColumn(name: string, e: unknown): DataFrame {
    return frameOf(withColumns(planOf(this), [[name, expressionOf(e, "withColumn()")]], "withColumn"));
  }
  withColumns(columns: object): DataFrame {
    return frameOf(withColumns(planOf(this), namedOf(columns, "withColumns()"), "withColumns"));
  }
  withColumnRenamed(from: string, to: string): DataFrame {
    return frameOf(rename(planOf(this), from, to));
  }
  drop(...names: string[]): DataFrame {
    return frameOf(drop(planOf(this), names));
  }
  where(e: unknown): DataFrame {
    return frameOf(filter(planOf(this), conditionOf(e, "where()"), "where"));
  }
  filter(e: unknown): DataFrame {
    return frameOf(filter(planOf(this), conditionOf(e, "filter()"), "filter"));
  }
  qualify(e: unknown): DataFrame {
    return frameOf(filter(planOf(this), conditionOf(e, "qualify()"), "qualify"));
  }
  orderBy(...keys: unknown[]): DataFrame {
    return frameOf(orderBy(planOf(this), sortKeysOf(keys, "orderBy()")));
  }
  limit(n: number): DataFrame {
    return frameOf(limit(planOf(this), n));
  }
  distinct(): DataFrame {
    return frameOf(distinct(planOf(this)));
  }
  union(other: DataFrame): DataFrame {
    return frameOf(union(planOf(this), planOf(other)));
  }
  join(other: DataFrame, { on, how = "inner" }: { on: string[]; how?: JoinType }): DataFrame {
    return frameOf(join(planOf(this), planOf(other), on, how));
  }
  agg(columns: object): DataFrame {
    return this.groupBy().agg(columns);
  }
  pipe<Result>(f: (frame: this) => Result): Result {
    return f(this);
  }
  groupBy(...values: unknown[]) {
    const [plan, keys] = [planOf(this), keysOf(values, "groupBy()")];
    checkGroupKeys(plan, keys);
    return {
      agg: (columns: object): DataFrame => frameOf(aggregate(plan, keys, namedOf(columns, "agg()"))),
      apply: (map: (rows: UntypedRow[]) => unknown, { schema }: { schema: object }): DataFrame =>
        frameOf(mapGroups(plan, keys, map, parseSchema(schema))),
    };
  }
}
