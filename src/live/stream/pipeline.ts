// Chooses a stage for each step of a plan, and refuses what a stream cannot give.
import { fail } from "../../../plan/errors.js";
import { formatName } from "../../../plan/format.js";
import type { AggregateStep, ComputeStep, Plan, Step, TopStep, WindowStep } from "../../../plan/logical.js";
import { goesRowByRow } from "../../../plan/steps.js";
import { LiveCall } from "../call.js";
import type { LiveQuery } from "../query.js";
import { type RowByRow, rowByRow } from "../row-by-row.js";
import { cellIndex, type Row } from "../rows.js";
import { rankCallOf } from "../view/order.js";
import { aggregateStage } from "./aggregate.js";
import type { Stage } from "./stage.js";
import { WindowStage } from "./window.js";

const refuse = (what: string, reason: string): never =>
  fail("UNSUPPORTED", `streamRows() cannot run ${what}: ${reason}. liveView() runs any query.`);

function windowStage(input: Stage, step: WindowStep): Stage {
  const calls = step.calls.map((call) => LiveCall.overWindow(call, input.layout, step.orderBy));
  const nameOf = ({ planned }: LiveCall): string => `the window of ${formatName(planned.column.name)}`;
  const [key] = step.orderBy;
  if (key?.column.id !== input.time.id || key.descending) {
    const time = formatName(input.time.name);
    refuse(nameOf(calls[0]), `it must be ordered by the time ${time} ascending, or any future row could change it`);
  }
  const endless = calls.find(({ reach }) => reach.after.distance === Infinity);
  if (endless) refuse(nameOf(endless), "it reads to its partition's end, so it needs the whole future");
  return new WindowStage(input, step, calls);
}

function topStage(input: Stage, step: TopStep): Stage {
  const { partitionBy, orderBy, count } = step;
  const ranks = windowStage(input, { kind: "window", partitionBy, orderBy, calls: [rankCallOf(step)] });
  return {
    layout: ranks.layout,
    time: ranks.time,
    frontierBy: (keys) => ranks.frontierBy(keys),
    push: (rows) => ranks.push(rows).filter(({ cells }) => (cells[input.layout.length] as number) <= count),
  };
}

function bucketOf({ time }: Stage, { steps }: Plan, { keys }: AggregateStep): ComputeStep {
  const isBucket = (step: Step): step is ComputeStep => {
    if (step.kind !== "compute" || cellIndex(keys, step.column) < 0 || step.expression.kind !== "scalar") return false;
    const { fn, args } = step.expression;
    const [first, ...settings] = args;
    const isOfTime = first?.kind === "column" && first.id === time.id;
    return BUCKETS.includes(fn) && isOfTime && settings.every(({ kind }) => kind === "literal");
  };
  const reason = `its keys must include a timeBucket of ${formatName(time.name)}, or a group needs the whole future`;
  return steps.find(isBucket) ?? refuse("this groupBy", reason);
}

/** These never go back as time goes on. */
const BUCKETS: readonly string[] = ["timeBucket", "dateTrunc"];

function rowStage(input: Stage, { layout, run }: RowByRow, repeats: boolean): Stage {
  return {
    layout,
    time: input.time,
    frontierBy: (keys) => input.frontierBy(keys),
    push(rows) {
      const out: Row[] = [];
      run(rows, (origin, cells) => {
        const { place } = rows[origin];
        out.push({ place: repeats ? [place, out.length].flat() : place, cells });
      });
      return out;
    },
  };
}

/** Why a step that is no window and no groupBy cannot go row by row, if it cannot. */
function objectionTo(query: LiveQuery, step: Step): [what: string, reason: string] | undefined {
  if (goesRowByRow(step) || step.kind === "unpivot") return undefined;
  if (step.kind === "join" || step.kind === "asOfJoin") {
    if (!query.isFixed(step.other)) return ["a join with the stream itself", "any future row could match"];
    if (step.kind === "asOfJoin" || (step.how !== "right" && step.how !== "full")) return undefined;
    return [`a ${step.how} join`, "only the whole future tells which rows have no match"];
  }
  if (step.kind === "limit") return ["limit()", "rows leave as they become final, so leave the loop in its place"];
  if (step.kind === "sort" || step.kind === "top") return ["orderBy()", "it needs the whole future"];
  return [step.kind === "mapGroups" ? "groupBy().apply()" : `${step.kind}()`, "it needs the whole input"];
}

/** `source` stands for the stream's rows, and is the first of the stages. */
export function stagesOf(query: LiveQuery, source: Stage): Stage[] {
  const { plan } = query;
  if (plan.source !== query.input.source) refuse("this query", "it must start from the stream's own frame");
  const stages = [source];
  for (let position = 0; position < plan.steps.length; position++) {
    const [step, input] = [plan.steps[position], stages[stages.length - 1]];
    if (step.kind === "window") stages.push(windowStage(input, step));
    else if (step.kind === "top" && !step.sorted) stages.push(topStage(input, step));
    else if (step.kind === "aggregate") stages.push(aggregateStage(input, step, bucketOf(input, plan, step)));
    else {
      const objection = objectionTo(query, step);
      if (objection) refuse(...objection);
      const together = rowByRow(plan, position, input.layout);
      stages.push(rowStage(input, together, step.kind === "join" || step.kind === "unpivot"));
      position += together.steps.length - 1;
    }
  }
  return stages;
}
