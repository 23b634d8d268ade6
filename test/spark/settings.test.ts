// What the Spark client does before it has a server.
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { inspect } from "node:util";
import { sparkEngine } from "mullion/spark";
import { afterEach, expect, test, vi } from "vitest";
import { settingsOf } from "../../src/spark/settings.js";

const token = "s3cret";

test("a url gives the address, the token, the user and headers", () => {
  expect(settingsOf({ url: "sc://spark.example:443/;token=a%3Bb;user_id=kim;x-cluster=7" })).toMatchObject({
    address: "spark.example:443",
    token: "a;b",
    tls: {},
    userId: "kim",
    headers: new Map([["x-cluster", "7"]]),
  });
  expect(settingsOf({ url: "sc://[::1]", token })).toMatchObject({ address: "[::1]:15002", tls: false });
});

afterEach(() => void vi.unstubAllEnvs());

test("pings are PySpark's, and so are the parameters that change them", () => {
  const keepaliveOf = (parameters: string) => settingsOf({ url: `sc://host/${parameters}` }).keepalive;
  expect(keepaliveOf("")).toEqual({ time: 60_000, timeout: 20_000, whenIdle: false });
  expect(keepaliveOf(";grpc_keepalive_time_ms=5;grpc_keepalive_without_calls=true")).toMatchObject({
    time: 5,
    whenIdle: true,
  });
  expect(keepaliveOf(";grpc_keepalive_enabled=false")).toBe(false);
});

test("a session to join is looked for under PySpark's user, and is no header", () => {
  vi.stubEnv("SPARK_USER", "kim");
  const sessionId = "550e8400-e29b-41d4-a716-446655440000";
  expect(settingsOf({ url: `sc://host/;session_id=${sessionId}` })).toMatchObject({
    sessionId,
    userId: "kim",
    headers: new Map(),
  });
});

test("the environment's token comes last, and never crosses a network in the clear", () => {
  vi.stubEnv("SPARK_CONNECT_AUTHENTICATE_TOKEN", token);
  expect(settingsOf({ url: "sc://host" })).toMatchObject({ token, tls: {} });
  expect(settingsOf({ url: "sc://host/;token=other" }).token).toBe("other");
  expect(settingsOf({ url: "sc://host/;use_ssl=false" })).toMatchObject({ token: undefined, tls: false });
});

test.each([
  [{ url: "sc://host/;session_id=7" }, /UUID/],
  [{ url: "sc://host/;grpc_keepalive_time_ms=soon" }, /milliseconds above 0 as grpc_keepalive_time_ms/],
  [`sc://host/;token=${token}`, /options as an object/],
  [{ url: `https://host/;token=${token}` }, /url such as/],
  [{ url: `sc://host:99999/;token=${token}` }, /url such as/],
  [{ url: `sc://host/;token=${token}%` }, /%25/],
  [{ url: "sc://host", token: `${token}\n` }, /one line/],
  [{ url: "sc://host", token, tls: false }, /TLS to send a token/],
  [{ url: `sc://host/;use_ssl=false;token=${token}` }, /TLS to send a token/],
  [{ url: "sc://host", tls: { ca: "ca.pem" } }, /PEM text/],
  [{ url: "sc://host", tokn: token }, /Did you mean "token"/],
  [{ url: "sc://host", timeout: 0 }, /timeout/],
  [{ url: "sc://host", config: { "spark.sql.ansi.enabled": false } }, /to stay true/],
])("%j is refused without showing the token", (options, message) => {
  expect(() => settingsOf(options)).toThrow(
    expect.objectContaining({ code: "INVALID_ARGUMENT", message: expect.stringMatching(message) }),
  );
  expect(() => settingsOf(options)).not.toThrow(token);
});

async function silentServer() {
  const server = createServer((socket) => socket.resume()).listen(0, "127.0.0.1");
  await once(server, "listening");
  return { server, url: `sc://127.0.0.1:${(server.address() as AddressInfo).port}` };
}

test("a closed port fails without waiting for the timeout", async () => {
  const { server, url } = await silentServer();
  await new Promise((resolve) => server.close(resolve));
  const error = await sparkEngine({ url, token, timeout: 3_600_000 }).catch((thrown) => thrown);
  expect(error).toMatchObject({ code: "ENGINE_UNAVAILABLE", message: expect.stringContaining("ECONNREFUSED") });
  expect(inspect(error, { depth: null })).not.toContain(token);
});

test("a server that never answers fails at the timeout", async () => {
  const { server, url } = await silentServer();
  await expect(sparkEngine({ url, timeout: 100 })).rejects.toMatchObject({ code: "ENGINE_UNAVAILABLE" });
  server.close();
});
