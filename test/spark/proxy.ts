// Stand between a client and the real server, on loopback.
import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import * as http2 from "node:http2";
import { type AddressInfo, connect, createServer, type Server, type Socket } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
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
  const upstream = http2.connect(`http://${LOOPBACK}:${serverPort()}`);
  onTestFinished(() => void upstream.destroy());
  const server = http2.createSecureServer({ key, cert }).on("stream", (stream, headers) => {
    stream.on("error", () => {});
    if (headers.authorization !== `Bearer ${token}`) {
      const message = encodeURIComponent(`bad credentials: ${headers.authorization}`);
      return stream.respond(
        { "content-type": "application/grpc", "grpc-status": 16, "grpc-message": message },
        { endStream: true },
      );
    }
    const request = upstream.request({ ...headers, ":scheme": "http" }).on("error", () => {});
    stream.pipe(request).on("close", () => stream.destroyed && request.close());
    request.on("response", (answer) => {
      if (stream.destroyed) return;
      let trailers = {};
      request.on("trailers", (sent) => {
        trailers = sent;
      });
      stream.respond(answer, { waitForTrailers: true });
      stream.on("wantTrailers", () => stream.sendTrailers(trailers));
      request.pipe(stream);
    });
  });
  return { url: `sc://localhost:${(await listen(server)).port}`, cert };
}
