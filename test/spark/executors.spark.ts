// On two executor processes, rows cross between JVMs and arrive in no set order.
import { col, count, fromColumns, rowNumber, Window } from "mullion";
import { expect, test } from "vitest";
import { useEngine, useSql } from "./support.js";

const engine = useEngine({
  config: {
    "spark.sql.shuffle.partitions": 6,
    "spark.sql.adaptive.enabled": false,
    "spark.sql.leafNodeDefaultParallelism": 4,
  },
});
const sql = useSql();

test("tasks run in two processes", async () => {
  const process = "java_method('java.lang.System', 'getProperty', 'sun.java.command')";
  const executors = async () => (await sql(`SELECT DISTINCT ${process} FROM range(0, 16, 1, 16)`)).length;
  await expect.poll(executors, { timeout: 120_000 }).toBe(2);
});

test("row order and ties are the local ones", async () => {
  const column = (modulus: number) => Int32Array.from({ length: 60_000 }, (_, row) => (row * 7919) % modulus);
  const w = Window.partitionBy("group").orderBy("key");
  const report = fromColumns({ group: column(37), key: column(50), x: column(1013) }).withColumns({
    number: rowNumber().over(w),
    previous: col("x").lag().over(w),
    last: col("x").last().over(w),
    moving: col("x").sum().over(w.rowsBetween(-3, 0)),
    near: count().over(w.groupsBetween(-1, 1)),
  });
  const groups = report.groupBy("key").agg({ first: col("x").first(), all: col("previous").collectList() });
  for (const frame of [report, groups])
    expect(await frame.toColumns({ engine: engine() })).toEqual(await frame.toColumns());
});
