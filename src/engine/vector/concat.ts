import { extended } from "../../../plan/extended.js";
import type { DataType } from "../../../plan/types.js";
import { defineRoutine, perform, type Work } from "../runtime/job.js";
import type { Runtime } from "../runtime/runtime.js";
import { tuning } from "../tuning.js";
import { readNumbers, writeMask, writeNumbers } from "./blocks.js";
import type { Dictionary } from "./dictionary.js";
import { joinDictionaries, withTrimmedDictionary } from "./entries.js";
import {
  codeFormat,
  dataOfRows,
  FLOAT64,
  type Format,
  formatFor,
  isNarrow,
  type Narrow,
  newStorage,
  type Storage,
} from "./storage.js";
import { type Range, sliceVector, type Values, type Vector, valuesOf } from "./vector.js";

function sameFormat(a: Storage, b: Storage): boolean {
  return a.kind === b.kind && (!isNarrow(a) || (isNarrow(b) && a.base === b.base && a.step === b.step));
}

interface Piece {
  readonly values: Values;
  /** Its first row in the result. */
  readonly at: number;
}

const copyPieces = defineRoutine<{ pieces: readonly Piece[]; out: Values }>(
  "concat",
  ({ pieces, out }, task, scratch) => {
    const { values, at } = pieces[task];
    const { storage, valid, length } = values;
    writeMask(scratch, scratch.near(valid), length, out.valid, at);
    if (sameFormat(storage, out.storage)) dataOfRows(out.storage, at, at + length).set(storage.data as never);
    else
      scratch.inBlocks(0, length, (from, to) =>
        writeNumbers(scratch, readNumbers(scratch, values, from, to), out.storage, at + from),
      );
  },
);

export function joinRanges(ranges: readonly (Range | null)[]): Range | null {
  return ranges.reduce((a, b) => a && b && { min: Math.min(a.min, b.min), max: Math.max(a.max, b.max) });
}

export function commonFormat(parts: readonly Vector[], range: Range | null): Format {
  const storages = parts.map(({ storage }) => storage);
  if (storages.every((storage) => sameFormat(storage, storages[0]))) return storages[0];
  const wide = (["int128", "int64"] as const).find((kind) => storages.some((storage) => storage.kind === kind));
  if (wide) return { kind: wide };
  return range && storages.every(isNarrow) ? formatFor(range.min, range.max, 1) : FLOAT64;
}

/** One dictionary for all the parts, and each part's values as its codes in that. */
export function* shareDictionary(runtime: Runtime, parts: readonly Vector[]): Work<[Dictionary, Values[]]> {
  const isShared = (part: Vector): boolean =>
    parts.some((other) => other !== part && other.dictionary === part.dictionary);
  const offsets = new Map<Dictionary, number>();
  const shifted: Values[] = [];
  let size = 0;
  for (const whole of parts) {
    const part = isShared(whole) ? whole : yield* withTrimmedDictionary(runtime, whole);
    const dictionary = part.dictionary as Dictionary;
    if (!offsets.has(dictionary)) {
      offsets.set(dictionary, size);
      size += dictionary.size;
    }
    shifted.push({
      ...valuesOf(part),
      storage: { ...(part.storage as Narrow), base: offsets.get(dictionary) as number },
    });
  }
  return [yield* joinDictionaries(runtime, [...offsets.keys()]), shifted];
}

/** The rows of all `parts`, one after another. There is at least one part, and all have the given type. */
export function* concatVectors(runtime: Runtime, type: DataType, parts: readonly Vector[]): Work<Vector> {
  if (parts.length === 1) return parts[0];
  const [dictionary, sources] = parts[0].dictionary
    ? yield* shareDictionary(runtime, parts)
    : [null, parts.map(valuesOf)];
  const range = joinRanges(parts.map((part) => part.range));
  const pieces: Piece[] = [];
  let length = 0;
  for (const source of sources) {
    for (let from = 0; from < source.length; from += tuning.chunkRows)
      pieces.push({ values: sliceVector(source, from, from + tuning.chunkRows), at: length + from });
    length += source.length;
  }
  const format = dictionary ? codeFormat(dictionary.size) : commonFormat(parts, range);
  const valid = parts.some((part) => part.valid !== null) ? runtime.bytes(length) : null;
  const out = { length, storage: newStorage(runtime, format, length), valid };
  yield* perform(copyPieces, { pieces, out }, { tasks: pieces.length, rows: length });
  return extended(out, { type, dictionary, range });
}
