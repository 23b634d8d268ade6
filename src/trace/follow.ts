// Follows a value back through the steps of a replayed plan.
import { match, P } from "ts-pattern";
import type { TraceJson } from "../../plan/explain/trace-tree.js";
import { columnList, counted } from "../../plan/explain/words.js";
import { formatName } from "../../plan/format.js";
import type { Column, ComputeStep, Expression, FilterStep, Import, StepOf } from "../../plan/logical.js";
import { remember } from "../../plan/remember.js";
import { columnsIn, uniqueColumns } from "../../plan/traverse.js";
import { typeName } from "../../plan/types.js";
import type { Cell } from "../../plan/values/cell.js";
import { reportedValue } from "../../plan/values/reported.js";
import { beforeDistinct } from "./distinct.js";
import { fillingInWords, type GapFilling } from "./gap-filling.js";
import { groupFinding } from "./group.js";
import { valueText } from "./listing.js";
import { matchFinding } from "./match.js";
import { type Finding, type Place, TracedPlan } from "./place.js";
import type { Entry, Replay } from "./replay.js";
import { windowFinding } from "./window.js";

const computed = (expression: string, inputs: readonly Place[]): Finding => ({ kind: "compute", expression, inputs });

const ofExpression = (place: Place, expression: Expression): Finding =>
  computed(
    place.plan.wording.expression(expression),
    uniqueColumns(columnsIn(expression)).map((column) => ({ ...place, column })),
  );

/** Leaves out a cast that the user did not write. A join may pass on the cast alone, which is then followed as it is. */
function beforeCast(place: Place): Place {
  const { plan, position, column } = place;
  const given = plan.wording.uncast(column);
  return plan.replay.stages[position].rows.has(given) ? { ...place, column: given } : place;
}

const isColumn =
  ({ id }: Column) =>
  ({ column }: { readonly column: Column }): boolean =>
    column.id === id;

function joinInWords(step: StepOf<"join" | "asOfJoin">, { wording }: TracedPlan): string {
  const keys = (pairs: readonly { left: Column }[]): string =>
    columnList(pairs.map(({ left }) => wording.column(left)));
  if (step.kind === "asOfJoin")
    return `as-of join (${step.direction}) on ${keys([step.on])}${step.by.length > 0 ? ` by ${keys(step.by)}` : ""}`;
  const parts = [
    step.on.length > 0 && `on ${keys(step.on)}`,
    step.where && `where ${wording.expression(step.where.condition)}`,
  ];
  return parts.some(Boolean) ? [`${step.how} join`, ...parts].filter(Boolean).join(" ") : "cross join";
}

/** A row's matches leave a join together. */
function countMatches({ origin }: Entry, row: number, rowCount: number): number {
  let [start, end] = [row, row + 1];
  while (start > 0 && origin?.(start - 1) === origin?.(row)) start--;
  while (end < rowCount && origin?.(end) === origin?.(row)) end++;
  return end - start;
}

/** `step` gives a column of the result of `fillGaps`: the input's value, or else a step of the key or a null. */
function beforeFilling(
  { plan, position: at, row: given }: Place,
  step: ComputeStep,
  { repeat, position }: GapFilling,
): Finding | Place {
  let [stage, row] = [plan.replay.stages[at], given];
  for (let { entry } = stage; entry && entry.position > position; { entry } = stage)
    [stage, row] = [entry.before, entry.origin?.(row) as number];
  const origin = stage.entry?.origin?.(row) as number;
  if (stage.rows.cell(repeat.index, row) !== plan.replay.stages[position].rows.cell(repeat.ownIndex, origin))
    return { ...computed(fillingInWords(repeat), []), details: ["This row was added to fill a gap."] };
  // Each column but the key is `when(isOwnRow, input)`, and so is a key that needed no conversion.
  const column = step.column.name === repeat.filling.name ? repeat.filling : columnsIn(step.expression)[1];
  return { plan, position, column, row: origin };
}

export class Tracer {
  readonly #mostRows: number;
  readonly #plans = new Map<Replay, TracedPlan>();
  /** Steps by plan, column and row, so that a value which is used twice is followed once. */
  readonly #steps = new Map<TracedPlan, Map<string, TraceJson>>();
  /** Each filter that was crossed, with the first row that crossed it. */
  readonly #filters = new Map<FilterStep, Place>();

  constructor(mostRows: number) {
    this.#mostRows = mostRows;
  }

  #resultOf(replay: Replay, column: Column, row: number): Place {
    const plan = remember(this.#plans, replay, () => new TracedPlan(replay, this.#mostRows));
    return { plan, position: replay.plan.steps.length, column, row };
  }

  /** `asked` is the filter that only finds the row. */
  async trace(replay: Replay, column: Column, asked: FilterStep): Promise<TraceJson> {
    const step = await this.#follow(this.#resultOf(replay, column, 0));
    const keptBy: TraceJson[] = [];
    // Following a condition can cross more filters, which this loop then reaches too.
    for (const [filter, place] of this.#filters) {
      if (filter === asked || filter.isInternal || !place.plan.readsWindow(filter.condition)) continue;
      keptBy.push(await this.#stepOf(ofExpression(place, filter.condition), true, filter.condition));
    }
    return keptBy.length > 0 ? { ...step, keptBy } : step;
  }

  async #stepOf({ inputs, picked, ...finding }: Finding, cell: Cell, typed: Expression): Promise<TraceJson> {
    const followed: TraceJson[] = [];
    for (const input of inputs) followed.push(await this.#follow(input));
    return {
      details: [],
      notes: [],
      ...finding,
      value: reportedValue(cell, typed.type),
      shown: valueText(cell, typed),
      inputs: followed,
      ...(picked && { picked: await this.#follow(picked) }),
    };
  }

  async #follow(start: Place): Promise<TraceJson> {
    let place = beforeCast(start);
    for (;;) {
      const { plan, position, column, row } = place;
      const known = remember(this.#steps, plan, () => new Map<string, TraceJson>());
      const key = `${column.id} ${plan.replay.stages[position].entry?.position} ${row}`;
      if (known.has(key)) return known.get(key) as TraceJson;
      const found = await this.#stepBack(place);
      if (!("kind" in found)) {
        place = beforeCast(found);
        continue;
      }
      const named = { ...(!column.generated && { column: column.name }), ...found };
      const step = await this.#stepOf(named, plan.replay.stages[position].rows.cell(column, row), column);
      known.set(key, step);
      return step;
    }
  }

  /** What made the value, or else an earlier place that has the same value. */
  async #stepBack(place: Place): Promise<Finding | Place> {
    const { plan, column, row } = place;
    const { entry } = plan.replay.stages[place.position];
    const position = plan.definitions.get(column.id) ?? -1;
    const step = plan.replay.plan.steps[position];
    if (position > (entry?.position ?? -1)) {
      const filling = plan.gapFillings.get(step);
      if (filling && filling.position < position && step.kind === "compute") return beforeFilling(place, step, filling);
      if (step.kind === "compute") return ofExpression({ ...place, position }, step.expression);
      if (step.kind === "window") return windowFinding({ ...place, position }, step);
    }
    if (entry) return this.#cross({ ...place, position: entry.position }, entry);
    const { scan, source } = plan.replay.plan;
    const { name } = scan.find(({ id }) => id === column.id) as Column;
    return {
      kind: "source",
      expression: formatName(name),
      inputs: [],
      details: [`Source: ${source.label}, row ${row} (from 0)`],
    };
  }

  /** Goes back over the step that made a stage. `place` has that step's position, and a row of its result. */
  async #cross(place: Place, entry: Entry): Promise<Finding | Place> {
    const { plan, position, column, row } = place;
    const result = plan.replay.stages[position + 1].rows;
    const origin = entry.origin?.(row) ?? null;
    const before = (earlier: Column): Place => ({ ...place, column: earlier, row: origin as number });
    const inOther = ({ from }: Import): Place | undefined => {
      const other = entry.other?.origin(row) ?? null;
      return other === null ? undefined : this.#resultOf(entry.other?.replay as Replay, from, other);
    };
    const isOwn = plan.definitions.get(column.id) === position;
    return match(entry.step)
      .returnType<Finding | Place | Promise<Finding>>()
      .with({ kind: P.union("sort", "limit") }, () => before(column))
      .with({ kind: "filter" }, (step) => {
        if (step.ofDistinct?.result.id === column.id) return beforeDistinct(before(column), step.ofDistinct);
        remember(this.#filters, step, () => before(column));
        return before(column);
      })
      .with({ kind: "top" }, ({ fn }) => (isOwn ? computed(`${fn}()`, []) : before(column)))
      .with({ kind: P.union("aggregate", "groupingSets", "mapGroups") }, (step) => groupFinding(place, step))
      .with({ kind: P.union("join", "asOfJoin") }, (step): Finding | Place => {
        if (!isOwn && origin !== null) return before(column);
        const partner = isOwn ? inOther(step.imports.find(isColumn(column)) as Import) : undefined;
        const matches = partner && origin !== null ? countMatches(entry, row, result.count) : 0;
        return {
          kind: "join",
          expression: joinInWords(step, plan),
          inputs: partner ? [partner] : [],
          details: partner ? [] : [`No row of the ${isOwn ? "second" : "first"} frame matches.`],
          notes:
            matches > 1
              ? [`The first frame's row has ${counted(matches, "matching row")}, so the join repeats it.`]
              : [],
        };
      })
      .with({ kind: "match" }, (step) => (isOwn ? matchFinding(place, step, entry) : before(column)))
      .with({ kind: "union" }, ({ columns }) => {
        const united = columns.find(isColumn(column)) as (typeof columns)[number];
        const source = inOther(united) ?? before(united.left);
        const given = source.plan.wording.uncast(source.column);
        if (given === source.column) return source;
        return computed(`${source.plan.nameOf(given)} as ${typeName(column.type)} in union()`, [source]);
      })
      .with({ kind: "unpivot" }, ({ inputs, label }) => {
        if (!isOwn) return before(column);
        const input = inputs.find(({ name }) => name === result.cell(label, row)) as (typeof inputs)[number];
        return computed(`unpivot(${formatName(input.name)})`, column.id === label.id ? [] : [before(input.column)]);
      })
      .with({ kind: "explode" }, ({ list, element }) => {
        if (!isOwn) return before(column);
        const exploded = `explode(${plan.nameOf(list)})`;
        return computed(column.id === element.id ? exploded : `position in ${exploded}`, [before(list)]);
      })
      .with({ kind: "repeat" }, (step) => (isOwn ? computed(fillingInWords(step), []) : before(column)))
      .exhaustive();
  }
}
