// Stand between a client and the real server, on loopback.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import * as http2 from "node:http2";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import * as wire from "@bufbuild/protobuf/wire";
import { onTestFinished } from "vitest";
import { encode, type Message } from "../../src/spark/wire.js";
import { url } from "./support.js";

const LOOPBACK = "127.0.0.1";
const serverPort = () => Number(new URL(url).port);

/** Listens until the test ends, or `stop` is called. */
async function listen(server: Server) {
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket));
  await once(server.listen(0, LOOPBACK), "listening");
  const stop = () => {
    server.close();
    for (const socket of sockets) socket.destroy();
  };
  onTestFinished(stop);
  return { port: (server.address() as AddressInfo).port, stop };
}

/** Cuts the connection each time that `every` more bytes have gone in `direction`, up to `most` times. */
export async function breakingProxy(direction: "up" | "down", every: number, most: number) {
  const state = { cuts: 0, bytes: 0 };
  const server = createServer((client) => {
    const upstream = connect(serverPort(), LOOPBACK);
    const cut = () => [client, upstream].map((socket) => socket.destroy());
    for (const [from, to, way] of [
      [client, upstream, "up"],
      [upstream, client, "down"],
    ] as const) {
      from.on("error", cut).on("close", cut);
      from.on("data", (data) => {
        if (way === direction) state.bytes += data.length;
        if (state.cuts >= most || state.bytes < every * (state.cuts + 1)) return to.write(data);
        state.cuts++;
        cut();
      });
    }
  });
  const { port, stop } = await listen(server);
  return { url: `sc://${LOOPBACK}:${port}`, state, stop };
}

/** A network with a round trip of `millis`. After `drop()`, its connections stay open and carry nothing. */
export async function slowRelay(millis: number) {
  const state = { connections: 0, dropped: 0, mostInFlight: 0 };
  const upstreams: Socket[] = [];
  const server = createServer((client) => {
    const number = ++state.connections;
    const upstream = connect(serverPort(), LOOPBACK);
    let inFlight = 0;
    for (const [from, to] of [
      [client, upstream],
      [upstream, client],
    ]) {
      from.setNoDelay();
      from.on("error", () => {}).on("close", () => number > state.dropped && setTimeout(() => to.destroy(), millis));
      from.on("data", (data) => {
        if (from === upstream) inFlight += data.length;
        state.mostInFlight = Math.max(state.mostInFlight, inFlight);
        setTimeout(() => {
          if (from === upstream) inFlight -= data.length;
          if (number > state.dropped) to.write(data);
        }, millis / 2);
      });
    }
    upstreams.push(upstream);
  });
  onTestFinished(() => {
    for (const upstream of upstreams) upstream.destroy();
  });
  /** Drops the connections so far, and the next `more`. */
  const drop = (more = 0) => {
    state.dropped = state.connections + more;
  };
  return { url: `sc://${LOOPBACK}:${(await listen(server)).port}`, state, drop };
}

type Stream = http2.ServerHttp2Stream;

const refuse = (stream: Stream, trailers: http2.OutgoingHttpHeaders) =>
  stream.respond({ "content-type": "application/grpc", ...trailers }, { endStream: true });

/** Passes each call on to the server, unless `refusalOf` gives the trailers of an error for it. */
function relayCalls(
  server: http2.Http2Server,
  refusalOf: (headers: http2.IncomingHttpHeaders) => http2.OutgoingHttpHeaders | undefined,
) {
  const upstream = http2.connect(`http://${LOOPBACK}:${serverPort()}`);
  onTestFinished(() => void upstream.destroy());
  server.on("stream", (stream: Stream, headers) => {
    stream.on("error", () => {});
    const refusal = refusalOf(headers);
    if (refusal) return refuse(stream, refusal);
    const request = upstream.request({ ...headers, ":scheme": "http" }).on("error", () => {});
    stream.pipe(request).on("close", () => stream.destroyed && request.close());
    request.on("response", (answer) => {
      if (stream.destroyed) return;
      if ("grpc-status" in answer) return refuse(stream, answer);
      let trailers = {};
      request.on("trailers", (sent) => {
        trailers = sent;
      });
      stream.respond(answer, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers(trailers));
      request.pipe(stream);
    });
  });
  return listen(server);
}

/** Answers the first `times` calls of `method` with the status `code` and a detail of the type `google.rpc.<type>`. */
export async function refusingGateway(method: string, times: number, code: number, type: string, detail: Message) {
  const state = { refusedAt: [] as number[] };
  const status = encode({ 1: code, 3: { 1: `type.googleapis.com/google.rpc.${type}`, 2: detail } }, wire);
  const { port } = await relayCalls(http2.createServer(), (headers) => {
    if (!headers[":path"]?.endsWith(`/${method}`) || state.refusedAt.length >= times) return undefined;
    state.refusedAt.push(performance.now());
    const details = Buffer.from(status).toString("base64");
    return { "grpc-status": code, "grpc-message": "not now", "grpc-status-details-bin": details };
  });
  return { url: `sc://${LOOPBACK}:${port}`, state };
}

function selfSigned() {
  const folder = mkdtempSync(join(tmpdir(), "mullion-tls-"));
  const request = "req -x509 -newkey rsa:2048 -nodes -days 1 -keyout key -out cert -subj /CN=localhost";
  execFileSync("openssl", [...request.split(" "), "-addext", "subjectAltName=DNS:localhost"], {
    cwd: folder,
    stdio: "pipe",
  });
  const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(folder, name), "utf8"));
  rmSync(folder, { recursive: true });
  return { key, cert };
}

/** A gateway as clusters have: it ends TLS and checks the token. Carelessly, it repeats a wrong one in its answer. */
export async function tlsGateway(token: string) {
  const { key, cert } = selfSigned();
  const { port } = await relayCalls(http2.createSecureServer({ key, cert }), ({ authorization }) => {
    const message = encodeURIComponent(`bad credentials: ${authorization}`);
    return authorization === `Bearer ${token}` ? undefined : { "grpc-status": 16, "grpc-message": message };
  });
  return { url: `sc://localhost:${port}`, cert };
}
