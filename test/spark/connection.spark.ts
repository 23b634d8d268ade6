import { inspect } from "node:util";
import { col, count, fromColumns, fromRows, type Progress, rowNumber, Window } from "mullion";
import { sparkEngine } from "mullion/spark";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { execute } from "../../src/spark/execute.js";
import { queryPlan } from "../../src/spark/relations.js";
import { Session } from "../../src/spark/session.js";
import { settingsOf } from "../../src/spark/settings.js";
import { breakingProxy, tlsGateway } from "./proxy.js";
import { url, useEngine, useSql } from "./support.js";

const engine = useEngine();
const sql = useSql();
const one = fromRows([{ x: 1 }]);
const ROWS = 400_000;

beforeAll(async () => {
  await sql(`CREATE GLOBAL TEMP VIEW long AS SELECT id, md5(string(id)) AS text FROM range(${ROWS})`);
  await sql("CREATE GLOBAL TEMP VIEW endless AS SELECT id FROM range(0, 1000000000000000, 1, 2)");
});

async function connect(options: Parameters<typeof sparkEngine>[0]) {
  const opened = await sparkEngine(options);
  onTestFinished(() => opened.close());
  return opened;
}

describe("uploads", () => {
  test("100 MB arrive whole and in order", async () => {
    const length = 1_300_000;
    const column = (step: number) => Float64Array.from({ length }, (_, row) => (row * step) % 1009);
    const columns = Object.fromEntries([1, 2, 3, 4, 5, 6, 7, 8, 9, 10].map((step) => [`c${step}`, column(step)]));
    const total = Object.keys(columns).reduce((sum, name) => sum.add(col(name)), col("c1").mul(0));
    const summary = fromColumns(columns).groupBy("c7").agg({ n: count(), total: total.sum() });
    const proxy = await breakingProxy("up", Infinity, 0);
    const remote = await connect({ url: proxy.url });
    expect(await summary.collect({ engine: remote })).toEqual(await summary.collect());
    expect(proxy.state.bytes).toBeGreaterThan(100e6);
    expect(await summary.count({ engine: remote })).toBe(1009);
  });

  test("survive breaks, and are not sent twice", async () => {
    const frame = fromColumns({ x: Float64Array.from({ length: 150_000 }, (_, row) => row) }).agg({
      total: col("x").sum(),
    });
    const proxy = await breakingProxy("up", 500_000, 2);
    const remote = await connect({ url: proxy.url });
    expect(await frame.collect({ engine: remote })).toEqual(await frame.collect());
    const { cuts, bytes } = proxy.state;
    expect(cuts).toBe(2);
    await frame.collect({ engine: remote });
    expect(proxy.state.bytes - bytes).toBeLessThan(10_000);
  });
});

describe("a broken stream", () => {
  test("goes on with no row lost or repeated", async () => {
    const proxy = await breakingProxy("down", 2_500_000, 5);
    const long = await (await connect({ url: proxy.url })).table("global_temp.long", {
      schema: { id: "int", text: "string" },
    });
    let next = 0;
    for await (const { id } of long.orderBy("id").rows()) if (id !== next++) expect(id).toBe(next - 1);
    expect([next, proxy.state.cuts]).toEqual([ROWS, 5]);
  });

  test("sends the query again if the server never had it", async () => {
    const frame = fromColumns({ x: Float64Array.from({ length: 4000 }, (_, row) => row) }).agg({
      total: col("x").sum(),
    });
    const proxy = await breakingProxy("up", 30_000, 1);
    expect(await frame.collect({ engine: await connect({ url: proxy.url }) })).toEqual(await frame.collect());
    expect(proxy.state.cuts).toBe(1);
  });

  test("is an error once the server stays away", async () => {
    const proxy = await breakingProxy("down", Infinity, 0);
    const long = await (await connect({ url: proxy.url, timeout: 3000 })).table("global_temp.long");
    const read = async () => {
      for await (const _ of long.rows()) proxy.stop();
    };
    await expect(read()).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
  });
});

describe("stopping", () => {
  const endless = async (on = engine()) =>
    (await on.table("global_temp.endless", { schema: { id: "int" } })).agg({ top: col("id").mod(7).max() });
  /** The endless query takes both of the server's cores, so a job that needs one ends only if that was stopped. */
  const expectFreeCores = async () => expect(await (await engine().table("global_temp.long")).count()).toBe(ROWS);
  const onceRunning = (act: () => void) => (progress: Progress) =>
    void (progress.total && progress.done === 0 && act());

  test("a signal cancels the job on the server", async () => {
    const controller = new AbortController();
    const running = (await endless()).collect({
      signal: controller.signal,
      onProgress: onceRunning(() => controller.abort()),
    });
    await expect(running).rejects.toMatchObject({ code: "ABORTED" });
    await expectFreeCores();
  });

  test("close() cancels its jobs, and the engine refuses more", async () => {
    const own = await connect({ url });
    const running = (await endless(own)).collect({ onProgress: onceRunning(own.close) });
    await expect(running).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
    await expectFreeCores();
    await expect(one.collect({ engine: own })).rejects.toMatchObject({ message: expect.stringContaining("closed") });
  });

  test("leaving rows() early leaves the engine usable", async () => {
    for await (const _ of (await engine().table("global_temp.long")).rows()) break;
    expect(await one.withColumn("n", rowNumber().over(Window.orderBy("x"))).collect({ engine: engine() })).toEqual([
      { x: 1, n: 1 },
    ]);
  });

  test("a session that the server has released is not replaced in silence", async () => {
    const session = await Session.open(settingsOf({ url }));
    onTestFinished(() => session.close());
    await session.release("ReleaseSession", {});
    await expect(execute(session, queryPlan({ 10: { 1: "SELECT 1" } }), {}).next()).rejects.toMatchObject({
      code: "ENGINE_UNAVAILABLE",
      errorClass: "INVALID_HANDLE.SESSION_CLOSED",
    });
  });
});

describe("TLS and a token", () => {
  const token = "s3cret-t0ken";

  test("pass a gateway, from the options or the url", async () => {
    const { url: gateway, cert } = await tlsGateway(token);
    for (const options of [{ url: gateway, token }, { url: `${gateway}/;token=${token}` }]) {
      const secure = await sparkEngine({ ...options, tls: { ca: cert } });
      expect(await one.collect({ engine: secure })).toEqual([{ x: 1 }]);
      expect(inspect(secure, { depth: null })).not.toContain(token);
      await secure.close();
    }
  });

  test("are refused when wrong, and the token is not shown", async () => {
    const { url: gateway, cert } = await tlsGateway("another");
    const attempts = [
      [{ tls: { ca: cert } }, /refused access.*\*\*\*/],
      [{ tls: true }, /certificate/],
      [{ tls: false }, /without TLS/],
    ] as const;
    for (const [options, message] of attempts) {
      const error = await sparkEngine({ url: gateway, token, ...options }).catch((thrown) => thrown);
      expect(error).toMatchObject({ code: "ENGINE_UNAVAILABLE", message: expect.stringMatching(message) });
      expect(inspect(error, { depth: null })).not.toContain(token);
    }
  });
});
