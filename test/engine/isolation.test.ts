// Neither the input, a result nor a column's name can reach anything else.
import { col, fromColumns, fromRows, rowNumber, Window } from "mullion";
import { describe, expect, test } from "vitest";
import { inOrder, table, valuesOf, x } from "./examples.js";

describe("a frame", () => {
  test("does not see later changes to its rows", async () => {
    const rows = [{ n: 2, at: new Date(0), list: [1] }];
    const frame = fromRows(rows);
    rows[0].n = 9;
    rows[0].at.setTime(9);
    rows[0].list.push(9);
    rows.push(rows[0]);
    expect(await frame.collect()).toEqual([{ n: 2, at: new Date(0), list: [1] }]);
  });

  test("neither sorts a typed array in place nor sees it change", async () => {
    const values = Float64Array.of(2.5, 0.5, 1.5);
    const sorted = fromColumns({ values }).orderBy("values");
    await sorted.collect();
    expect([...values]).toEqual([2.5, 0.5, 1.5]);
    values.fill(0);
    expect(await sorted.toColumns()).toEqual({ values: [0.5, 1.5, 2.5] });
  });

  test("gives results that share nothing with it, or with each other", async () => {
    const frame = await table({ x: [new Date(0), new Date(0)] })
      .withColumn("all", x.collectList().over())
      .cache();
    const [first, second] = await frame.collect();
    first.x.setTime(9);
    first.all.pop().setTime(9);
    (await frame.toColumns()).i.fill(9);
    expect(second).toEqual({ i: 1, x: new Date(0), all: [new Date(0), new Date(0)] });
    expect(await frame.collect()).toEqual([{ ...second, i: 0 }, second]);
  });

  test("survives later queries that reuse memory, when cached or made while a query runs", async () => {
    const values = Array.from({ length: 70_000 }, (_, row) => (row * 7919) % 1000);
    const query = table({ x: values })
      .withColumn("y", x.lag().over(Window.orderBy("x")))
      .withColumn("z", col("y").add(1));
    const made = [];
    const makeFrame = () => made.push(fromColumns({ values }));
    const cached = await query.cache({ onProgress: () => made.length < 2 && makeFrame() });
    const before = await cached.toColumns();
    expect(made).not.toHaveLength(0);
    await query
      .withColumn("n", x.apply(makeFrame, "int").over())
      .withColumn("m", col("n").sum().over(inOrder))
      .toColumns();
    await query.withColumn("x", x.neg()).orderBy("x").toColumns();
    // Compared as text, which is much quicker for arrays of this size.
    expect(JSON.stringify(await cached.toColumns())).toBe(JSON.stringify(before));
    for (const frame of made) expect((await frame.toColumns()).values.join()).toBe(values.join());
  });

  test("does not see later changes to a literal or an interval", async () => {
    const [limit, offset] = [new Date(1000), { seconds: -1 }];
    const counted = x.count().filter(x.ge(limit)).over(Window.orderBy("x").rangeBetween(offset, 0));
    limit.setTime(0);
    offset.seconds = -9;
    expect(await valuesOf(table({ x: [0, 1000, 2000, 3000].map((ms) => new Date(ms)) }), counted)).toEqual([
      0, 1, 2, 2,
    ]);
  });
});

describe.each(["__proto__", "constructor", "toString", "then", "a.b", "", " ", "0", "X", "sum(x)", "x#1", '"`\n'])(
  "a column named %j",
  (name) => {
    const frame = table({ x: [1, 2, 4] }).withColumn(name, x.mod(2));
    const own = (rows) => rows.map((row) => Object.getOwnPropertyDescriptor(row, name)?.value);

    test("can be a key, an input and a result", async () => {
      expect(await valuesOf(frame, rowNumber().over(inOrder.partitionBy(name)))).toEqual([1, 1, 2]);
      expect(own(await frame.withColumn(name, (col(name) as typeof x).add(x.sum().over(inOrder))).collect())).toEqual([
        2, 3, 7,
      ]);
      expect(own(await fromRows(await frame.collect()).collect())).toEqual([1, 0, 0]);
    });

    test("can be grouped, joined and stacked", async () => {
      const totals = frame.groupBy(name).agg({ total: x.sum() });
      const rows = await frame
        .join(totals, { on: [name] })
        .select(name, "total")
        .union(totals)
        .distinct()
        .collect();
      expect([own(rows), rows.map(({ total }) => total)]).toEqual([
        [1, 0],
        [1, 6],
      ]);
      expect(Object.getPrototypeOf(rows[0])).toBe(Object.prototype);
    });
  },
);
