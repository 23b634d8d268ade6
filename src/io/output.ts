import type { Stats } from "node:fs";
import type { FileHandle } from "node:fs/promises";
import { describeValue, fail } from "../../plan/errors.js";
import { isUrl } from "../../plan/realms.js";
import { throwIfAborted } from "../engine/control.js";
import { builtin } from "../engine/platform.js";
import { accessing, localPath, nodeModules } from "./file-system.js";
import { unlessAborted } from "./input.js";
import type { FileTarget } from "./options.js";

/** A file's bytes, in groups that are each written with one call: every call waits for a turn of the event loop. */
export type Pieces = AsyncIterable<readonly Uint8Array[]>;

/** Nothing shows at the target before `commit`, where the target allows that. */
interface Sink {
  write(parts: readonly Uint8Array[]): Promise<unknown>;
  commit(): Promise<unknown>;
  discard(reason: unknown): Promise<unknown>;
}

/** The file that a path ends at, so that a link to it stays a link. */
async function resolved(path: string): Promise<[path: string, stats: Stats | undefined]> {
  const { promises } = nodeModules().fs;
  const stats = await promises
    .stat(path)
    .catch((error) => (error.code === "ENOENT" ? undefined : Promise.reject(error)));
  return [stats?.isFile() ? await promises.realpath(path) : path, stats];
}

async function writeAll(handle: FileHandle, parts: readonly Uint8Array[]): Promise<void> {
  let { bytesWritten } = await handle.writev(parts as Uint8Array[]);
  // A pipe or a full disk may take only some.
  for (const part of parts) {
    if (bytesWritten < part.length) await handle.writeFile(part.subarray(bytesWritten));
    bytesWritten = Math.max(0, bytesWritten - part.length);
  }
}

async function fileSink(given: string): Promise<Sink> {
  const { fs, path } = nodeModules();
  const [target, stats] = await resolved(given);
  if (stats && !stats.isFile()) {
    // A pipe or a device cannot be replaced. A folder fails here.
    const handle = await fs.promises.open(target, "w");
    return { write: (parts) => writeAll(handle, parts), commit: () => handle.close(), discard: () => handle.close() };
  }
  // Renaming would replace even a file that may not be written.
  if (stats) await fs.promises.access(target, fs.constants.W_OK);
  const temporary = path.join(path.dirname(target), `.mullion-${crypto.randomUUID()}.tmp`);
  const handle = await fs.promises.open(temporary, "wx", stats?.mode);
  return {
    write: (parts) => writeAll(handle, parts),
    async commit(): Promise<void> {
      if (stats) await handle.chmod(stats.mode).catch(() => {});
      await handle.sync();
      await handle.close();
      await fs.promises.rename(temporary, target);
    },
    discard: () => handle.close().finally(() => fs.promises.rm(temporary, { force: true })),
  };
}

function streamSink(stream: WritableStream<Uint8Array>): Sink {
  const writer = stream.getWriter();
  // An abort waits for the write in progress, which may be what has stalled.
  const discard = async (reason: unknown): Promise<void> => void writer.abort(reason).catch(() => {});
  const write = async (parts: readonly Uint8Array[]): Promise<void> => {
    for (const part of parts) await writer.write(part);
  };
  return { write, commit: () => writer.close(), discard };
}

/** The local path of a target, or undefined for a stream. */
export function pathOf(target: FileTarget): string | undefined {
  if (typeof (target as WritableStream | undefined)?.getWriter === "function") return undefined;
  const isPlace = (typeof target === "string" && target !== "") || isUrl(target);
  if (isPlace) nodeModules();
  const problem = `A file is written to a local path, a file URL or a WritableStream, but got ${describeValue(target)}.`;
  return (isPlace ? localPath(target) : undefined) ?? fail("INVALID_ARGUMENT", problem);
}

export async function* gzipped(pieces: Pieces): Pieces {
  const gzip = (builtin("zlib") as NonNullable<ReturnType<typeof builtin<"zlib">>>).createGzip();
  const ready: Uint8Array[] = [];
  gzip.on("data", (piece) => ready.push(piece));
  try {
    for await (const parts of pieces) {
      for (const part of parts) {
        await new Promise((resolve) => gzip.write(part, resolve));
        yield ready.splice(0);
      }
    }
    await new Promise((resolve, reject) => gzip.on("end", resolve).on("error", reject).end());
    yield ready;
  } finally {
    gzip.destroy();
  }
}

/** Writes beside a file and then renames, so that a failure or an abort leaves the old file whole. */
export async function writeChunks(target: FileTarget, pieces: Pieces, signal: AbortSignal | undefined): Promise<void> {
  throwIfAborted(signal);
  const path = pathOf(target);
  const io = <Result>(work: () => Promise<Result>): Promise<Result> => accessing("write", path ?? "the stream", work);
  const sink = await io(async () => (path === undefined ? streamSink(target as WritableStream) : fileSink(path)));
  try {
    for await (const parts of pieces)
      if (parts.length > 0)
        await unlessAborted(
          io(() => sink.write(parts)),
          signal,
        );
    throwIfAborted(signal);
    await io(sink.commit);
  } catch (error) {
    await sink.discard(error).catch(() => {});
    throw error;
  }
}
