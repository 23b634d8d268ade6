import { match } from "ts-pattern";
import type { Column } from "../../../plan/logical.js";
import type { Operation, Operator, PhysicalPlan } from "../../../plan/physical/nodes.js";
import { columnsOf } from "../../../plan/traverse.js";
import { matchRows } from "../group/join.js";
import { pickTop } from "../group/top.js";
import { Evaluator } from "../scalar/evaluate.js";
import { sortKeysOf } from "../sort/ordinals.js";
import type { Table } from "../table.js";
import type { Work } from "../threads/job.js";
import { outsideArena } from "../vector/arena.js";
import { concatVectors } from "../vector/build.js";
import { rowsIn, whereTrue } from "../vector/masks.js";
import { takeRows, takeRowsOrNull } from "../vector/move.js";
import type { Vector } from "../vector/vector.js";
import { Batch } from "./batch.js";
import { runAggregate, runBroadcast, runMapGroups } from "./grouped.js";
import { buildOrdering, runWindow, sortedRowNumbers } from "./ordered.js";

export interface Execution {
  /** The loaded data of each plan's scan. */
  readonly tables: ReadonlyMap<PhysicalPlan, Table>;
  /** Called before each operator; what it returns is called after it. */
  readonly observe?: (operator: Operator, batch: Batch) => () => void;
}

interface Context extends Execution {
  /** The batches of the joins and unions that are waiting for their other frame. */
  readonly waiting: readonly Batch[];
}

interface MemoryReuse {
  /** Runs a query in an arena of its own. */
  host<Result>(work: Work<Result>): Work<Result>;
  /** Takes back the running query's arrays that none of these batches holds. */
  keepOnly(batches: readonly Batch[]): void;
}

let memoryReuse: MemoryReuse | undefined;

export function useMemoryReuse(accelerator: MemoryReuse): void {
  memoryReuse = accelerator;
}

type Of<Kind> = Extract<Operation, { kind: Kind }>;

class OperatorRun {
  readonly #batch: Batch;
  readonly #operator: Operator;
  readonly #context: Context;

  constructor(batch: Batch, operator: Operator, context: Context) {
    this.#batch = batch;
    this.#operator = operator;
    this.#context = context;
  }

  run(): Work {
    const batch = this.#batch;
    const { operation, keepsGrouping } = this.#operator;
    return match(operation)
      .with({ kind: "compute" }, (step) => this.#compute(step))
      .with({ kind: "filter" }, (step) => this.#filter(step))
      .with({ kind: "limit" }, (step) => this.#limit(step))
      .with({ kind: "order" }, ({ ordering }) => buildOrdering(batch, ordering, keepsGrouping))
      .with({ kind: "window" }, (step) => runWindow(batch, step))
      .with({ kind: "broadcast" }, (step) => runBroadcast(batch, step, keepsGrouping))
      .with({ kind: "sort" }, (step) => this.#sort(step))
      .with({ kind: "top" }, (step) => this.#top(step))
      .with({ kind: "aggregate" }, (step) => runAggregate(batch, step))
      .with({ kind: "mapGroups" }, (step) => runMapGroups(batch, step))
      .with({ kind: "join" }, (step) => this.#join(step))
      .with({ kind: "union" }, (step) => this.#union(step))
      .exhaustive();
  }

  /** Dead columns go first, so that they are not copied. */
  *#take(rows: Int32Array, how: Parameters<Batch["take"]>[1]): Work {
    this.#batch.forget(this.#operator.lastUseOf);
    if (how !== "filter" || rows.length < this.#batch.rowCount) yield* this.#batch.take(rows, how);
  }

  get #evaluator(): Evaluator {
    return new Evaluator(this.#batch.vectorOf, this.#batch.rowCount);
  }

  *#compute({ column, expression }: Of<"compute">): Work {
    this.#batch.define([column], [yield* this.#evaluator.vector(expression)]);
  }

  *#filter({ condition }: Of<"filter">): Work {
    yield* this.#take(rowsIn(whereTrue(yield* this.#evaluator.vector(condition))), "filter");
  }

  *#limit({ count }: Of<"limit">): Work {
    if (count < this.#batch.rowCount)
      yield* this.#take(
        new Int32Array(count).map((_, row) => row),
        "filter",
      );
  }

  *#sort(step: Of<"sort">): Work {
    yield* this.#take(yield* sortedRowNumbers(this.#batch, step), "reorder");
  }

  *#top(step: Of<"top">): Work {
    const batch = this.#batch;
    const { grouping } = yield* batch.partitionBy(step.partitionBy, false);
    const keys = yield* sortKeysOf(batch.vectorOf, step.orderBy);
    const { rows, ranks } = yield* pickTop(grouping, keys, step);
    yield* this.#take(rows, step.sorted ? "reorder" : "filter");
    batch.define([step.column], [{ type: step.column.type, values: ranks, valid: null, pool: null }]);
  }

  *#join({ how, on, imports, otherPlan }: Of<"join">): Work {
    const batch = this.#batch;
    const other = yield* executeToBatch(otherPlan, this.#context);
    const pairs = yield* matchRows(
      on.map(({ left }) => batch.vectorOf(left)),
      on.map(({ right }) => other.vectorOf(right)),
      how,
    );
    if (pairs.left) yield* this.#take(pairs.left, pairs.hasNulls ? "outer" : "reorder");
    if (imports.length === 0) return;
    batch.define(
      columnsOf(imports),
      yield* (pairs.hasNulls ? takeRowsOrNull : takeRows)(
        imports.map(({ from }) => other.vectorOf(from)),
        pairs.right,
      ),
    );
  }

  *#union({ columns, otherPlan }: Of<"union">): Work {
    const batch = this.#batch;
    const other = yield* executeToBatch(otherPlan, this.#context);
    const vectors = columns.map(({ column, left, from }) =>
      concatVectors(column.type, [batch.vectorOf(left), other.vectorOf(from)]),
    );
    batch.replace(batch.rowCount + other.rowCount, columnsOf(columns), vectors);
  }
}

function* executeToBatch(plan: PhysicalPlan, outer: Context): Work<Batch> {
  const { fields, vectors, rowCount } = outer.tables.get(plan) as Table;
  const batch = new Batch(rowCount);
  const byName = new Map(fields.map(({ name }, index) => [name, vectors[index]]));
  batch.define(
    plan.scan,
    plan.scan.map(({ name }: Column) => byName.get(name) as Vector),
  );
  const context = { ...outer, waiting: [...outer.waiting, batch] };
  for (const operator of plan.operators) {
    const done = outer.observe?.(operator, batch);
    yield* new OperatorRun(batch, operator, context).run();
    if (done) outsideArena(done);
    batch.forget(operator.lastUseOf);
    memoryReuse?.keepOnly(context.waiting);
    yield;
  }
  return batch;
}

export function* execute(plan: PhysicalPlan, execution: Execution): Work<Table> {
  const work = executeToBatch(plan, { ...execution, waiting: [] });
  return (yield* memoryReuse?.host(work) ?? work).toTable(plan.output);
}
