import { fail } from "../../../plan/errors.js";
import { joinBytes } from "../bytes.js";
import { checkKind, type Format, refuseKind } from "../file-kind.js";
import { decompressed } from "../gzip.js";
import { coalesced, type Input, reading } from "../input.js";
import { limits, mebibytes } from "../limits.js";
import type { ReadNote } from "../read-options.js";
import { countLines, Transcoder } from "./encoding.js";

export interface TextConsumer {
  readonly format: Format;
  /** The line on which the bytes not yet taken start. */
  readonly line: number;
  /** Takes the whole records that `bytes` start with, and says how many bytes that was. The rest comes again. */
  take(bytes: Uint8Array, isLast: boolean): number;
}

function checkIsText(start: Uint8Array, label: string, format: Format): void {
  const sample = start.subarray(0, 1024);
  // Leaves out white space, colour codes and the separator characters, all of which text can hold.
  const controls = sample.filter((byte) => byte < 9 && byte !== 1).length;
  if (controls > 8 && controls > sample.length / 8)
    refuseKind(label, "not text", format, "Check the file and encoding");
}

/** Passes an input to `consumer` as UTF-8, whatever its compression and encoding. */
export async function feedText(
  input: Input,
  encoding: string | undefined,
  consumer: TextConsumer,
): Promise<ReadNote[]> {
  const { label } = input;
  const transcoder = new Transcoder(label, encoding);
  let waiting: Uint8Array[] = [];
  let waitingBytes = 0;
  let retryAt = 0;
  let isFirst = true;
  const lineNow = (): number => consumer.line + countLines(new TextDecoder().decode(joinBytes(waiting)));

  const push = (chunk: Uint8Array, isLast: boolean): void => {
    if (isFirst) checkKind(chunk, label, consumer.format);
    const text = transcoder.convert(chunk, isLast, lineNow);
    if (isFirst) checkIsText(text, label, consumer.format);
    isFirst = false;
    waiting.push(text);
    waitingBytes += text.length;
    // A long record is tried again only once it has doubled, which keeps the work linear.
    if (!isLast && waitingBytes < retryAt) return;
    const bytes = joinBytes(waiting);
    waiting = [bytes.subarray(consumer.take(bytes, isLast))];
    waitingBytes = waiting[0].length;
    retryAt = Math.min(waitingBytes * 2, limits.recordBytes + 1);
    if (waitingBytes <= limits.recordBytes) return;
    const problem = `a record is longer than ${mebibytes(limits.recordBytes)}`;
    fail("LIMIT_EXCEEDED", `${label}, from line ${consumer.line}: ${problem}. Look there for a quote left open.`);
  };

  for await (const chunk of coalesced(decompressed(input), Math.max(reading.chunkBytes, 4))) push(chunk, false);
  push(new Uint8Array(), true);
  if (!transcoder.isGuessed || (transcoder.encoding ?? "utf-8") === "utf-8") return [];
  return [{ kind: "guessed", message: `The encoding is ${transcoder.encoding}.`, option: "encoding" }];
}
