import { fail, MullionError } from "../../plan/errors.js";
import { pauseIfDue } from "../engine/runtime/slices.js";
import { hasMark } from "./bytes.js";
import { type Chunks, coalesced, type Input } from "./input.js";
import { limits, mebibytes, messageOf } from "./limits.js";

/** Node inflates whatever it is given at once, so it is given little. */
const FEED_BYTES = 1 << 15;

async function* inflate(compressed: Chunks, { label, signal }: Input): Chunks {
  const { readable, writable } = new DecompressionStream("gzip");
  const [reader, writer] = [readable.getReader(), writable.getWriter()];
  let [fed, produced] = [0, 0];
  const held: Uint8Array[] = [];
  let sourceFailure: { error: unknown } | undefined;
  async function* guarded(): Chunks {
    try {
      yield* compressed;
    } catch (error) {
      sourceFailure = { error };
      throw error;
    }
  }
  const feed = async (): Promise<void> => {
    for await (const chunk of guarded()) {
      for (let start = 0; start < chunk.length; start += FEED_BYTES) {
        fed += Math.min(FEED_BYTES, chunk.length - start);
        await writer.write(chunk.slice(start, start + FEED_BYTES));
      }
    }
    await writer.close();
  };
  // Each failure also reaches the reader, which reports it.
  feed().catch((error) => writer.abort(error).catch(() => {}));
  try {
    for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
      produced += piece.value.length;
      if (produced > Math.max(limits.gzipFreeBytes, fed * limits.gzipRatio)) {
        const growth = `beyond ${mebibytes(limits.gzipFreeBytes)} and to over ${limits.gzipRatio} times its size`;
        fail("LIMIT_EXCEEDED", `${label} expands ${growth}. If that is right, decompress it first.`);
      }
      held.push(new Uint8Array(piece.value.buffer, piece.value.byteOffset, piece.value.length));
      // Parsing costs far more time and memory than inflating, so it waits while the input may yet be refused.
      if (produced <= fed * limits.gzipRatio) yield* held.splice(0);
      else await pauseIfDue(signal);
    }
    yield* held;
  } catch (cause) {
    if (sourceFailure) throw sourceFailure.error;
    if (cause instanceof MullionError) throw cause;
    fail("MALFORMED_FILE", `${label} is cut short or damaged gzip (${messageOf(cause)}). Copy it again.`, { cause });
  } finally {
    reader.cancel().catch(() => {});
  }
}

/** The input's bytes, decompressed if they start as gzip does. */
export async function* decompressed(input: Input): Chunks {
  const rest = coalesced(input.chunks, 2)[Symbol.asyncIterator]();
  try {
    const first = await rest.next();
    if (first.done) return;
    async function* all(): Chunks {
      yield first.value;
      yield* { [Symbol.asyncIterator]: () => rest };
    }
    yield* hasMark(first.value, "\x1f\x8b") ? inflate(all(), input) : all();
  } finally {
    rest.return?.().catch(() => {});
  }
}
