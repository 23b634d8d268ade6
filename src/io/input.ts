import { describeValue, fail } from "../../plan/errors.js";
import { type Control, nextTurn, throwIfAborted } from "../engine/control.js";
import { encodeUtf8, joinBytes } from "./bytes.js";
import { accessing, localPath, nodeModules } from "./file-system.js";
import { limits, mebibytes } from "./limits.js";
import type { FileSource } from "./read-options.js";

/** Bytes handled at a time: few enough to stay in cache. Tests shrink it to put a boundary everywhere. */
export const reading = { chunkBytes: 1 << 19 };

export type Chunks = AsyncIterable<Uint8Array>;

/** A source that can be read once, from start to end. */
export interface Input {
  /** For messages. It never holds a URL's password or query. */
  readonly label: string;
  readonly chunks: Chunks;
  /** Bytes read so far, and in all where that is known. */
  readonly position: { done: number; total: number | null };
}

/** Something to pull pieces from. `next` gives undefined at the end. */
interface Tap {
  readonly size: number | null;
  next(): Promise<unknown>;
  close(): unknown;
}

async function fileTap(path: string): Promise<Tap> {
  const { promises } = nodeModules().fs;
  const stats = await promises.stat(path);
  const handle = await promises.open(path);
  const read = async (): Promise<Uint8Array | undefined> => {
    const { buffer, bytesRead } = await handle.read(new Uint8Array(reading.chunkBytes), 0, reading.chunkBytes, null);
    return bytesRead > 0 ? buffer.subarray(0, bytesRead) : undefined;
  };
  // The next chunk is read while this one is parsed. Its failure is reported when it is asked for.
  let ahead: ReturnType<typeof read> | undefined;
  const next = async (): Promise<Uint8Array | undefined> => {
    const bytes = await (ahead ?? read());
    ahead = bytes && read();
    ahead?.catch(() => {});
    return bytes;
  };
  return { size: stats.isFile() ? stats.size : null, next, close: () => handle.close() };
}

function streamTap(stream: ReadableStream<unknown>, size: number | null): Tap {
  const reader = stream.getReader();
  return { size, next: async () => (await reader.read()).value, close: () => reader.cancel() };
}

function iteratorTap(iterator: Iterator<unknown> | AsyncIterator<unknown>, size: number | null, owner?: object): Tap {
  const close = (): unknown => {
    // A Node stream's iterator cannot return while it waits for data.
    (owner as { destroy?(): void } | undefined)?.destroy?.();
    return iterator.return?.();
  };
  return { size, next: async () => (await iterator.next()).value, close };
}

function responseTap(response: Response): Tap {
  if (!response.ok) {
    response.body?.cancel().catch(() => {});
    throw new Error(`the server answered ${response.status} ${response.statusText}`.trim());
  }
  const length = response.headers.has("content-encoding") ? null : response.headers.get("content-length");
  return streamTap(response.body ?? new Blob().stream(), length === null ? null : Number(length));
}

async function tapOf(source: FileSource, signal: AbortSignal | undefined): Promise<Tap> {
  if (typeof source === "string" || source instanceof URL) {
    const path = localPath(source);
    if (path !== undefined) return fileTap(path);
    if (/^[^/]+:\/\/[^/]*@/.test(String(source))) throw new Error("the URL holds a password. Pass a Response");
    if (/^(?!https?:)[^/]+:\/\//i.test(String(source)) && !String(source).startsWith("blob:")) {
      throw new Error("only http, https and file URLs can be read. Pass a stream");
    }
    return responseTap(await fetch(source, { signal }));
  }
  const bytes = bytesOf(source);
  if (bytes) return iteratorTap([bytes].values(), bytes.length);
  if (source instanceof Blob) return streamTap(source.stream(), source.size);
  if (source instanceof ReadableStream) return streamTap(source, null);
  if (Symbol.asyncIterator in Object(source)) {
    return iteratorTap((source as AsyncIterable<unknown>)[Symbol.asyncIterator](), null, source);
  }
  if (source instanceof Response) return responseTap(source);
  const advice = source instanceof Promise ? " Await it first." : "";
  const kinds = "a path, URL, Uint8Array, Blob or stream";
  return fail("INVALID_ARGUMENT", `A source is ${kinds}, but got ${describeValue(source)}.${advice}`);
}

/** A plain view, so that hot loops never see a `Buffer` beside a `Uint8Array`. */
function bytesOf(value: unknown): Uint8Array | undefined {
  if (ArrayBuffer.isView(value)) return new Uint8Array(value.buffer, value.byteOffset, value.byteLength);
  const isBuffer = Object.prototype.toString.call(value) === "[object ArrayBuffer]";
  return isBuffer ? new Uint8Array(value as ArrayBuffer) : undefined;
}

export function labelOf(source: FileSource): string {
  if (typeof source !== "string" && !(source instanceof URL)) {
    const { name, path, url } = Object(source) as Record<string, unknown>;
    const named = [name, path, url].find((text) => typeof text === "string" && text !== "");
    return named === undefined ? "the data" : labelOf(named as string);
  }
  const place = localPath(source) ?? String(source).replace(/(?<=\/\/)[^/]*@|[?#].*/gs, "");
  return place.length > 300 || /^$|\n/.test(place) ? describeValue(place) : place;
}

/** A stream may stall for ever, so waiting for it must not delay an abort. */
export function unlessAborted<Result>(work: Promise<Result>, signal: AbortSignal | undefined): Promise<Result> {
  if (!signal) return work;
  return new Promise((resolve, reject) => {
    const stop = (): void => {
      try {
        throwIfAborted(signal);
      } catch (error) {
        reject(error);
      }
    };
    stop();
    signal.addEventListener("abort", stop);
    work.then(resolve, reject).finally(() => signal.removeEventListener("abort", stop));
  });
}

export function openInput(source: FileSource, { signal, onProgress }: Control): Input {
  const label = labelOf(source);
  const position: Input["position"] = { done: 0, total: null };
  const pull = <Result>(work: () => Promise<Result>): Promise<Result> =>
    unlessAborted(accessing("read", label, work), signal);

  let reportedAt = 0;
  const report = async (): Promise<void> => {
    reportedAt = position.done;
    onProgress?.({ phase: "read", ...position });
    await nextTurn();
    throwIfAborted(signal);
  };

  async function* chunks(): Chunks {
    throwIfAborted(signal);
    const opening = tapOf(source, signal);
    try {
      const tap = await pull(() => opening);
      position.total = tap.size;
      for (let piece = await pull(tap.next); piece !== undefined; piece = await pull(tap.next)) {
        const bytes =
          (typeof piece === "string" ? encodeUtf8(piece) : bytesOf(piece)) ??
          fail("INVALID_ARGUMENT", `A stream must give bytes or text, but gave ${describeValue(piece)}.`);
        for (let start = 0; start < bytes.length; start += reading.chunkBytes) {
          // Copied, because a producer may fill the same buffer again.
          const chunk = bytes.slice(start, start + reading.chunkBytes);
          position.done += chunk.length;
          yield chunk;
          if (position.done - reportedAt >= reading.chunkBytes) await report();
        }
      }
      if (position.done > reportedAt) await report();
    } finally {
      opening.then((tap) => tap.close()).catch(() => {});
    }
  }
  return { label, chunks: chunks(), position };
}

/** Joins small chunks, so that all but the last hold at least `least` bytes. */
export async function* coalesced(chunks: Chunks, least: number): Chunks {
  let parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    length += chunk.length;
    if (length < least) continue;
    yield parts.length === 1 ? chunk : joinBytes(parts);
    [parts, length] = [[], 0];
  }
  if (length > 0) yield joinBytes(parts);
}

export async function allBytes(chunks: Chunks, label: string): Promise<Uint8Array> {
  const parts: Uint8Array[] = [];
  let length = 0;
  for await (const chunk of chunks) {
    parts.push(chunk);
    length += chunk.length;
    if (length <= limits.heldBytes) continue;
    const problem = `Cannot hold ${label} whole: it is larger than ${mebibytes(limits.heldBytes)}`;
    fail("LIMIT_EXCEEDED", `${problem}. Save it as a Parquet file, and read that by its path.`);
  }
  return joinBytes(parts);
}
