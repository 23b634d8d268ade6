import { randomUUID } from "node:crypto";
import { inspect } from "node:util";
import { col, count, fromColumns, fromRows, type Progress, rowNumber, Window } from "mullion";
import { sparkEngine } from "mullion/spark";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { execute } from "../../src/spark/execute.js";
import { queryPlan } from "../../src/spark/relations.js";
import { Session } from "../../src/spark/session.js";
import { settingsOf } from "../../src/spark/settings.js";
import { breakingProxy, refusingGateway, slowRelay, tlsGateway } from "./proxy.js";
import { rowsOfSql, url, useEngine, useSql } from "./support.js";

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

describe("a slow or silent network", () => {
  const schema = { id: "int", text: "string" } as const;
  const PINGS = "/;grpc_keepalive_time_ms=300;grpc_keepalive_timeout_ms=2000";

  test("has far more than 64 kB of a result on its way at once", async () => {
    const relay = await slowRelay(200);
    const long = await (await connect({ url: relay.url })).table("global_temp.long", { schema });
    expect(await long.limit(60_000).collect()).toHaveLength(60_000);
    expect(relay.state.mostInFlight).toBeGreaterThan(500_000);
  });

  test("is left for a new connection, even if the next is silent too, with no row lost", async () => {
    const relay = await slowRelay(4);
    const long = await (await connect({ url: relay.url + PINGS })).table("global_temp.long", { schema });
    let next = 0;
    for await (const { id } of long.orderBy("id").rows()) {
      if (next === 0) relay.drop(1);
      if (id !== next++) expect(id).toBe(next - 1);
    }
    expect(next).toBe(ROWS);
    expect(relay.state.connections).toBeGreaterThanOrEqual(3);
  });

  test("is an error once it stays silent", async () => {
    const relay = await slowRelay(4);
    const remote = await connect({ url: relay.url + PINGS, timeout: 3000 });
    relay.drop(Infinity);
    await expect(one.collect({ engine: remote })).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
  });
});

describe("a call is tried again", () => {
  const [EXHAUSTED, INTERNAL] = [8, 13];
  const AFTER_400_MILLIS = { 1: { 2: 400e6 } };

  test.each(["AnalyzePlan", "Config", "ExecutePlan"])(
    "when %s has RetryInfo, and no sooner than it says",
    async (method) => {
      const { url, state } = await refusingGateway(method, 2, EXHAUSTED, "RetryInfo", AFTER_400_MILLIS);
      expect(await one.collect({ engine: await connect({ url }) })).toEqual([{ x: 1 }]);
      expect(state.refusedAt[1] - state.refusedAt[0]).toBeGreaterThan(390);
    },
  );

  test("but only until the timeout", async () => {
    const { url } = await refusingGateway("ExecutePlan", Infinity, EXHAUSTED, "RetryInfo", AFTER_400_MILLIS);
    await expect(one.collect({ engine: await connect({ url, timeout: 2000 }) })).rejects.toMatchObject({
      code: "ENGINE_UNAVAILABLE",
      message: expect.stringContaining("not now"),
    });
  });

  test("when its cursor was disconnected", async () => {
    const info = { 3: { 1: "errorClass", 2: "INVALID_CURSOR.DISCONNECTED" } };
    const { url, state } = await refusingGateway("ReattachExecute", 2, INTERNAL, "ErrorInfo", info);
    const long = await (await connect({ url })).table("global_temp.long");
    expect((await long.toColumns()).id).toHaveLength(ROWS);
    expect(state.refusedAt).toHaveLength(2);
  });
});

describe("another client's session", () => {
  const ZONE = "spark.sql.session.timeZone";

  /** The owner sends its SQL as it stands, under whatever settings the session has. */
  async function owned() {
    const parameters = `/;session_id=${randomUUID()};user_id=kim`;
    const session = await Session.open({ ...settingsOf({ url: url + parameters }), config: {} });
    onTestFinished(() => session.release("ReleaseSession", {}).then(() => session.close()));
    return { parameters, owner: (text: string) => rowsOfSql(session, text) };
  }

  test("is joined with its views, keeps its settings, and stays open", async () => {
    const { parameters, owner } = await owned();
    await owner("CREATE TEMP VIEW mine AS SELECT timestamp_seconds(0) AS at");
    const joined = await sparkEngine({ url: url + parameters, config: { "my.own": 1 } });
    await owner(`SET ${ZONE} = Asia/Tokyo`);
    const hours = (await joined.table("mine")).select(col("at").hour().alias("hour"));
    expect(await Promise.all([hours.collect(), hours.collect()])).toEqual([[{ hour: 0 }], [{ hour: 0 }]]);
    expect(await owner("SELECT hour(at) AS hour FROM mine")).toEqual([{ hour: 9 }]);
    await joined.close();
    expect(await owner("SET my.own")).toEqual([{ key: "my.own", value: "<undefined>" }]);
  });

  test("is left without our jobs by close()", async () => {
    const { parameters, owner } = await owned();
    await owner(`SET ${ZONE} = Asia/Tokyo`);
    const joined = await sparkEngine({ url: url + parameters });
    const endless = (await joined.table("global_temp.endless")).agg({ top: col("id").mod(7).max() });
    const running = endless.collect({ onProgress: ({ total }) => void (total && joined.close()) });
    await expect(running).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
    await joined.close();
    // The endless query takes both of the server's cores.
    expect(await owner("SELECT current_timezone() AS zone, count(*) AS n FROM global_temp.long")).toEqual([
      { zone: "Asia/Tokyo", n: ROWS },
    ]);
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

  test("pass it from the environment, as PySpark's do", async () => {
    const { url: gateway, cert } = await tlsGateway(token);
    vi.stubEnv("SPARK_CONNECT_AUTHENTICATE_TOKEN", token);
    onTestFinished(() => void vi.unstubAllEnvs());
    expect(await one.collect({ engine: await connect({ url: gateway, tls: { ca: cert } }) })).toEqual([{ x: 1 }]);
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
