// An add-on stays once it is imported, so each case has a process of its own.
import { execFile } from "node:child_process";
import { promisify } from "node:util";
import { expect, test } from "vitest";

async function printedBy(code) {
  const script = `
    import { col, expr, fromRows, when, Window } from "mullion/core";
    const frame = fromRows([{ a: 1 }, { a: 2 }]);
    const sink = () => new WritableStream();
    const attempt = async (use) => {
      try {
        await use();
        return "works";
      } catch (error) {
        return error.code + " " + error.message;
      }
    };
    ${code}`;
  const { stdout } = await promisify(execFile)(process.execPath, ["--input-type=module", "-e", script]);
  return stdout.trimEnd().split("\n");
}

const FEATURES = {
  explain: { "explain()": ["frame.explain()"], "explainAnalyze()": ["frame.explainAnalyze()"] },
  sql: { "toSql()": ['frame.toSql({ dialect: "spark", table: "t" })'] },
  text: {
    "expr()": ['expr("a")'],
    "A condition as text": ['frame.where("a > 1")', 'when("a > 1", 1)', 'col("a").sum().filter("a > 1")'],
  },
  io: {
    "show()": ["frame.show()"],
    "showString()": ["frame.showString()"],
    "printSchema()": ["frame.printSchema()"],
    "toArrow()": ["frame.toArrow()"],
    "writeCsv()": ["frame.writeCsv(sink())"],
    "writeJson()": ["frame.writeJson(sink())"],
    "writeParquet()": ["frame.writeParquet(sink())"],
  },
};

test.concurrent.each(Object.entries(FEATURES))(
  "the core asks for mullion/%s, and needs no other",
  async (name, uses) => {
    const cases = Object.entries(uses).flatMap(([feature, calls]) => calls.map((call) => ({ feature, call })));
    const attempts = cases.map(({ call }) => `print(await attempt(() => ${call}));`).join("");
    const quietly = "const print = console.log; console.log = () => {};";
    expect(await printedBy(`${quietly} ${attempts} await import("mullion/${name}"); ${attempts}`)).toEqual([
      ...cases.map(({ feature }) => `UNSUPPORTED ${feature} is not in "mullion/core". Add import "mullion/${name}".`),
      ...cases.map(() => "works"),
    ]);
  },
);

test.concurrent("the core alone runs a query at once, and prints an expression without failing", async () => {
  const code = `
    const running = col("a").sum().over(Window.orderBy("a"));
    console.log(JSON.stringify(frame.withColumn("b", running).collectSync()));
    console.log(String(frame));
    console.log(running);
    await import("mullion/explain");
    console.log(running);`;
  expect(await printedBy(code)).toEqual([
    '[{"a":1,"b":1},{"a":2,"b":3}]',
    "DataFrame { a: int }",
    "an expression",
    'col("a").sum().over(Window.orderBy("a"))',
  ]);
});

test.concurrent("the main entry is the same library, with the readers", async () => {
  const code = `
    const [all, core, io] = await Promise.all(["mullion", "mullion/core", "mullion/io"].map((name) => import(name)));
    const parts = { ...core, ...io };
    console.log(Object.keys({ ...all, ...parts }).filter((name) => all[name] !== parts[name]).length, Object.keys(io).join());
    console.log(await attempt(() => frame.where("a > 1").explain()));`;
  expect(await printedBy(code)).toEqual(["0 readArrow,readCsv,readJson,readParquet", "works"]);
});

test.concurrent("a frame and a running query from the core outlast the arrival of the main entry", async () => {
  const code = `
    const { fromColumns } = await import("mullion/core");
    const large = fromColumns({ x: Float64Array.from({ length: 300000 }, (_, i) => (i * 7) % 300000) });
    const query = large.withColumn("y", col("x").sum().over(Window.orderBy("x").rowsBetween(-1, 0))).agg({ y: col("y").sum() });
    const running = query.collect({ threads: 2 });
    await import("mullion");
    console.log((await running)[0].y);
    console.log((await query.collect({ threads: 2 }))[0].y);`;
  expect((await printedBy(code)).map(Number)).toEqual([299_999 ** 2, 299_999 ** 2]);
});
