import { hasClockUnits, toInterval } from "../../../plan/analyzer/offsets.js";
import { fail } from "../../../plan/errors.js";
import { decimal, type Field, isNumeric, isTemporal, MAX_PRECISION, scaleOf, typeName } from "../../../plan/types.js";
import { MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import type { Exact } from "../../../plan/values/cell.js";
import { toCell } from "../../../plan/values/convert.js";
import { addExact, multiplyExact } from "../../../plan/values/exact.js";
import { isRecord } from "../../dsl/arguments.js";
import { refuseArgument } from "../../dsl/handles.js";

/** In the time column's stored unit. */
function amountOf({ type }: Field, lateness: unknown): Exact | undefined {
  if (lateness === undefined || lateness === 0) return 0;
  if (isRecord(lateness) && isTemporal(type)) {
    const { months, days, micros } = toInterval(lateness as never);
    if (months !== 0 || days < 0 || micros < 0) return undefined;
    if (type.kind === "date") return hasClockUnits(lateness as never) ? undefined : days;
    return addExact(multiplyExact(days, MICROS_PER_DAY), micros);
  }
  if (type.kind === "timestamp" || (typeof lateness !== "bigint" && !Number.isFinite(lateness))) return undefined;
  if (type.kind === "double") return Number(lateness);
  const amount = type.kind === "decimal" || typeof lateness === "bigint" ? lateness : Math.floor(lateness as number);
  return toCell(amount, decimal(MAX_PRECISION, scaleOf(type))) as Exact | undefined;
}

/** Gives the oldest time that is not late, from the newest time that has come. */
export function oldestAllowed(time: Field, lateness: unknown): (newest: Exact) => Exact {
  const { name, type } = time;
  if (!isNumeric(type) && !isTemporal(type)) {
    const problem = `The time of streamRows() must be a number, date or timestamp`;
    fail("TYPE_MISMATCH", `${problem}, but ${JSON.stringify(name)} is ${typeName(type)}.`);
  }
  const amount = amountOf(time, lateness);
  if (amount === undefined || amount < 0) {
    const example = type.kind === "date" ? "{ days: 2 }" : "{ seconds: 5 }";
    const wanted = isTemporal(type) ? `a fixed interval from 0, such as ${example},` : "a number from 0";
    refuseArgument("streamRows()", `${wanted} as the lateness of a ${typeName(type)} column`, lateness);
  }
  if (type.kind === "double") return (newest) => (newest as number) - (amount as number);
  return amount === 0 ? (newest) => newest : (newest) => addExact(newest, -amount);
}
