// Calls to spark.connect.SparkConnectService, with their errors translated.
import type * as Grpc from "@grpc/grpc-js";
import { fail } from "../../plan/errors.js";
import { loadDriver } from "../sql/driver.js";
import { translateError } from "./errors.js";
import type { Settings } from "./settings.js";
import { encode, type Message, Received, type Wire } from "./wire.js";

export interface CallOptions {
  readonly signal?: AbortSignal;
  readonly timeout?: number;
}

export interface Channel {
  encode(message: Message): Uint8Array;
  /** A call with one response. Only AddArtifacts takes more than one request. */
  call(method: string, requests: readonly Message[], options: CallOptions): Promise<Received>;
  stream(method: string, request: Message, signal: AbortSignal): AsyncGenerator<Received>;
  close(): void;
}

const PACKAGES = "@grpc/grpc-js @bufbuild/protobuf";

/**
 * How much of a result may be on its way. The default of 64 kB allows only that much for each round trip. After a break
 * the server can send its last 10 MB again, so this must stay well below that.
 */
const WINDOW_BYTES = 4 << 20;

function clientOf(grpc: typeof Grpc, { address, tls, isLoopback, keepalive }: Settings): Grpc.Client {
  try {
    const credentials = tls ? grpc.credentials.createSsl(tls.ca, tls.key, tls.cert) : grpc.credentials.createInsecure();
    return new grpc.Client(`dns:${address}`, credentials, {
      "grpc.max_receive_message_length": -1,
      "grpc.initial_reconnect_backoff_ms": 100,
      "grpc.max_reconnect_backoff_ms": 2000,
      "grpc-node.flow_control_window": WINDOW_BYTES,
      // A connection that dies in silence is found by a ping.
      ...(keepalive && {
        "grpc.keepalive_time_ms": keepalive.time,
        "grpc.keepalive_timeout_ms": keepalive.timeout,
        "grpc.keepalive_permit_without_calls": Number(keepalive.whenIdle),
      }),
      "grpc.use_local_subchannel_pool": 1,
      "grpc.enable_http_proxy": Number(!isLoopback),
      "grpc.service_config_disable_resolution": 1,
    });
  } catch (error) {
    return fail("INVALID_ARGUMENT", `sparkEngine() cannot use its tls option: ${(error as Error).message}`);
  }
}

export async function openChannel(settings: Settings): Promise<Channel> {
  const grpc = await loadDriver(() => import("@grpc/grpc-js"), "mullion/spark", PACKAGES);
  const wire: Wire = await loadDriver(() => import("@bufbuild/protobuf/wire"), "mullion/spark", PACKAGES);
  let client = clientOf(grpc, settings);
  let watchdog: NodeJS.Timeout | undefined;
  /** The driver waits for ever on a peer that accepts a connection and says nothing. Closing it fails its calls. */
  const connected = (): Grpc.Client => {
    const isReady = (): boolean => client.getChannel().getConnectivityState(false) === grpc.connectivityState.READY;
    if (watchdog || isReady()) return client;
    const millis = Math.min(settings.timeout, settings.keepalive ? settings.keepalive.timeout : Infinity);
    watchdog = setTimeout(() => {
      watchdog = undefined;
      if (isReady()) return;
      client.close();
      client = clientOf(grpc, settings);
    }, millis).unref();
    return client;
  };
  const metadata = new grpc.Metadata();
  for (const [key, value] of settings.headers) metadata.set(key, key.endsWith("-bin") ? Buffer.from(value) : value);
  if (settings.token) metadata.set("authorization", `Bearer ${settings.token}`);
  const path = (method: string): string => `/spark.connect.SparkConnectService/${method}`;
  const serialize = (message: Message): Buffer => {
    const { buffer, byteOffset, byteLength } = encode(message, wire);
    return Buffer.from(buffer, byteOffset, byteLength);
  };
  const parse = (bytes: Buffer): Received => new Received(bytes, wire);

  const call: Channel["call"] = (method, requests, { signal, timeout }) =>
    new Promise((resolve, reject) => {
      const cancel = (): void => sending.cancel();
      const deadline = timeout === undefined ? Infinity : Date.now() + timeout;
      const sending = connected().makeClientStreamRequest(
        path(method),
        serialize,
        parse,
        metadata,
        { deadline },
        (error, response) => {
          signal?.removeEventListener("abort", cancel);
          if (error) reject(translateError(error, settings, wire));
          else resolve(response as Received);
        },
      );
      signal?.addEventListener("abort", cancel);
      for (const request of requests) sending.write(request);
      sending.end();
    });

  async function* stream(method: string, request: Message, signal: AbortSignal): AsyncGenerator<Received> {
    const responses = connected().makeServerStreamRequest(path(method), serialize, parse, request, metadata);
    const cancel = (): void => responses.cancel();
    // Cancelling is reported as an error, by which time nothing may be reading.
    responses.on("error", () => {});
    signal.addEventListener("abort", cancel);
    try {
      yield* responses;
    } catch (error) {
      throw translateError(error as Grpc.ServiceError, settings, wire);
    } finally {
      signal.removeEventListener("abort", cancel);
      cancel();
    }
  }

  const close = (): void => {
    clearTimeout(watchdog);
    client.close();
  };

  return { encode: (message) => encode(message, wire), call, stream, close };
}
