// Things that are correct, and that surprise people all the same.

import { formatExpression } from "../format.js";
import { CALL_SIGNATURES } from "../functions/call-signatures.js";
import type { JoinStep, Plan, Step, WindowCall } from "../logical.js";
import { listNames } from "../suggest.js";

const namesOf = (calls: readonly WindowCall[]): string =>
  listNames(calls.map(({ column }) => formatExpression(column)));

function defaultFrameNotes(steps: readonly Step[]): string[] {
  const calls = steps
    .flatMap((step) => (step.kind === "window" ? step.calls : []))
    .filter(({ frame }) => frame?.implicit && frame.unit === "range");
  const aggregates = calls.filter(({ fn }) => CALL_SIGNATURES[fn].family === "aggregate");
  const lasts = calls.filter(({ fn, ignoreNulls }) => fn === "last" && !ignoreNulls);
  return [
    aggregates.length > 0 &&
      `${namesOf(aggregates)}: the default frame is a RANGE, so rows that tie on the order keys are taken together and get the same result. To go row by row, use .rowsBetween(Window.unboundedPreceding, 0).`,
    lasts.length > 0 &&
      `${namesOf(lasts)}: the default frame ends at the current row's ties, so last() is not the partition's last value. For that, use .rowsBetween(Window.unboundedPreceding, Window.unboundedFollowing).`,
  ].filter((note) => note !== false);
}

function selfJoinNotes(plan: Plan, join: JoinStep, position: number): string[] {
  if (join.other.source !== plan.source) return [];
  const aggregates = [plan.steps.slice(0, position), join.other.steps].flatMap((steps) =>
    steps.filter((step) => step.kind === "aggregate"),
  );
  const [{ keys, calls } = { keys: [], calls: [] }] = aggregates;
  const joinsOnKeys = keys.every(({ name }) => join.on.some(({ left }) => left.name === name));
  if (aggregates.length !== 1 || keys.length === 0 || calls.length === 0 || !joinsOnKeys) return [];
  const window = `Window.partitionBy(${keys.map(({ name }) => JSON.stringify(name)).join(", ")})`;
  return [
    `This frame is joined to its own aggregate. ${calls[0].user ? "The function" : `${calls[0].fn}()`}.over(${window}) gives each row its group's value with no join, and keeps rows whose key is null.`,
  ];
}

export function notesOn(plan: Plan): string[] {
  const ofOthers = plan.steps.flatMap((step, position) => [
    ...(step.kind === "join" ? selfJoinNotes(plan, step, position) : []),
    ...("other" in step ? notesOn(step.other) : []),
  ]);
  return [...new Set([...defaultFrameNotes(plan.steps), ...ofOthers])];
}
