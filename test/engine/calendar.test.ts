import { col, fromRows, Window } from "mullion";
import { describe, expect, test } from "vitest";
import { dates, ofType, valuesOf, x } from "./examples.js";

const byTime = Window.orderBy("x") as typeof x;
const rowsIn = (type: string, texts: (string | null)[], window: unknown) =>
  valuesOf(ofType(type, ...dates(...texts)), (col("i") as typeof x).collectList().over(window));

describe("months", () => {
  test("clamp to the end of a shorter month", async () => {
    const days = ["2023-02-27", "2023-02-28", "2023-03-28", "2023-03-31"];
    expect(await rowsIn("date", days, byTime.rangeBetween({ months: -1 }, { months: -1 }))).toEqual([[], [], [1], [1]]);
  });

  test("take a leap day to February 28", async () => {
    const days = ["2024-02-29", "2025-02-28", "2025-03-01"];
    expect(await rowsIn("date", days, byTime.rangeBetween(0, { years: 1 }))).toEqual([[0, 1], [1, 2], [2]]);
  });

  test("can move a frame's start backwards", async () => {
    const times = ["2024-02-29T12:00Z", "2024-03-30T18:00Z", "2024-03-31T06:00Z"];
    expect(await rowsIn("timestamp", times, byTime.rangeBetween({ months: -1 }, 0))).toEqual([[0], [1], [0, 1, 2]]);
  });

  test("precede towards the future when the order descends", async () => {
    const window = Window.orderBy(x.desc()).rangeBetween({ months: -1 }, 0);
    expect(await rowsIn("date?", ["2024-01-31", null, "2024-02-29", "2024-03-01"], window)).toEqual([
      [2, 0],
      [1],
      [3, 2],
      [3],
    ]);
  });

  test("may reach past the calendar's ends", async () => {
    const window = byTime.rangeBetween({ years: -1 }, { years: 1 });
    expect(await rowsIn("date", ["0001-01-01", "0001-06-01", "9999-12-31"], window)).toEqual([[0, 1], [0, 1], [2]]);
  });
});

describe("in New York", () => {
  const exactly = (offset: object) => byTime.rangeBetween(offset, offset, { timeZone: "America/New_York" });

  test("the day before noon on March 10 has 23 hours", async () => {
    const times = ["2024-03-09T11:00-05:00", "2024-03-09T12:00-05:00", "2024-03-10T12:00-04:00"];
    expect((await rowsIn("timestamp", times, exactly({ days: -1 })))[2]).toEqual([1]);
    expect((await rowsIn("timestamp", times, exactly({ hours: -24 })))[2]).toEqual([0]);
    expect((await rowsIn("timestamp", times, byTime.rangeBetween({ days: -1 }, { days: -1 })))[2]).toEqual([0]);
  });

  test("a skipped time moves forward by the gap", async () => {
    const times = ["2024-03-09T02:30-05:00", "2024-03-10T01:30-05:00", "2024-03-10T03:30-04:00"];
    expect((await rowsIn("timestamp", times, exactly({ days: 1 })))[0]).toEqual([2]);
  });

  test("a repeated time keeps the row's own offset", async () => {
    const times = [
      "2024-11-02T01:30-04:00",
      "2024-11-03T01:30-04:00",
      "2024-11-03T01:30-05:00",
      "2024-11-04T01:30-05:00",
    ];
    expect((await rowsIn("timestamp", times, exactly({ days: 1 })))[0]).toEqual([1]);
    expect((await rowsIn("timestamp", times, exactly({ days: -1 })))[3]).toEqual([2]);
  });
});

describe("timestamps", () => {
  test.each(["0001-01-01", "2024-01-01", "9999-12-31"])("order by the microsecond on %s", async (day) => {
    const frame = ofType("string", ...["000002", "000001", "001002"].map((micros) => `${day} 00:00:00.${micros}`));
    const window = Window.orderBy(x.cast("timestamp")).rangeBetween({ milliseconds: -1 }, 0);
    expect(await valuesOf(frame, col("i").collectList().over(window))).toEqual([[1, 0], [1], [0, 2]]);
  });

  test("start a session only past the gap, and not at a null", async () => {
    const frame = ofType(
      "timestamp?",
      ...dates(null, "2024-01-01T10:00Z", "2024-01-01T10:30Z", "2024-01-01T11:00:01Z"),
    );
    expect(await valuesOf(frame, x.sessionId({ minutes: 30 }).over(byTime))).toEqual([1, 1, 1, 2]);
  });

  test("split into their parts before 1970 too", async () => {
    const frame = ofType("timestamp", new Date("1969-12-31T23:59:58.500Z"));
    const parts = ["year", "month", "day", "hour", "minute", "second", "dayOfWeek"].map((fn) =>
      valuesOf(frame, x[fn]()),
    );
    expect((await Promise.all(parts)).flat()).toEqual([1969, 12, 31, 23, 59, 58, 4]);
    expect(await valuesOf(frame, x.dateTrunc("week"))).toEqual(dates("1969-12-29"));
    expect(await valuesOf(frame, x.dateTrunc("quarter"))).toEqual(dates("1969-10-01"));
  });
});

test("a median takes a row back in where a month's end moves the frame's start back", () => {
  // A month before the last two rows is 28 February, at 13:00 and then at 11:00.
  const times = ["2023-02-28T12:00Z", "2023-03-30T13:00Z", "2023-03-31T11:00Z"];
  const frame = fromRows(times.map((time, row) => ({ at: new Date(time), x: [-100, 1, 2][row] })));
  const medians = frame.withColumn(
    "y",
    col("x")
      .median()
      .over(Window.orderBy("at").rangeBetween({ months: -1 }, 0)),
  );
  expect(medians.collectSync().map(({ y }) => y)).toEqual([-100, 1, 1]);
});
