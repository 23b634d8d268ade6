// Between instants and a zone's wall clock, by the same rules on every engine.
import { fixedOffsetOf } from "../../../plan/values/time-zone.js";
import type { Dialect } from "../dialect.js";
import { castAs, choose } from "../text.js";

export const plusMicros = (sql: string, micros: string, { name }: Dialect): string =>
  name === "Spark"
    ? `timestamp_micros(unix_micros(${sql}) + ${micros})`
    : `(${sql} + ${name === "DuckDB" ? `to_microseconds(${castAs(micros, "BIGINT")})` : castAs(`(${micros}) || ' microseconds'`, "INTERVAL")})`;

export const epochMicros = (sql: string, { name }: Dialect): string =>
  name === "PostgreSQL"
    ? castAs(`extract(EPOCH FROM ${sql}) * 1000000`, "BIGINT")
    : `${name === "Spark" ? "unix_micros" : "epoch_us"}(${sql})`;

/** A fixed offset is added by hand, since PostgreSQL would read its sign the other way round. */
export function wallClockSql(sql: string, zone: string | undefined, dialect: Dialect, back = false): string {
  const offset = fixedOffsetOf(zone ?? "UTC");
  if (offset === undefined) return dialect.wallClock(sql, dialect.string(zone as string), back);
  return offset === 0 ? sql : plusMicros(sql, `(${(back ? -1000 : 1000) * offset})`, dialect);
}

type Shift = (sql: string, back?: boolean) => string;

/** As `instantAt`. Of a repeated time, DuckDB and PostgreSQL would take the later instant. */
export function instantBy(shift: Shift, wallClock: string, dialect: Dialect, from?: string): string {
  const dayBefore = dialect.name === "Spark" ? undefined : `(${wallClock} - INTERVAL '24 hours')`;
  const cases = [from, dayBefore].flatMap((near) => {
    if (near === undefined) return [];
    const withItsOffset = `(${wallClock} - (${shift(near)} - ${near}))`;
    return [`${shift(withItsOffset)} = ${wallClock}`, withItsOffset];
  });
  return cases.length > 0 ? choose(...cases, shift(wallClock, true)) : shift(wallClock, true);
}

export function instantSql(wallClock: string, zone: string | undefined, dialect: Dialect, from?: string): string {
  const shift: Shift = (sql, back) => wallClockSql(sql, zone, dialect, back);
  return fixedOffsetOf(zone ?? "UTC") === undefined
    ? instantBy(shift, wallClock, dialect, from)
    : shift(wallClock, true);
}
