import { isUrl } from "../../../plan/realms.js";
import type { Field } from "../../../plan/types.js";
import { type Control, nextTurn, throwIfAborted } from "../../engine/control.js";
import type { ParquetFile, Source } from "../../engine/source.js";
import type { Table } from "../../engine/table.js";
import { joinVectors } from "../../engine/table.js";
import { constantVector } from "../../engine/vector/build.js";
import { cellAt, type Vector } from "../../engine/vector/vector.js";
import { isBlob } from "../blobs.js";
import { checkOptions, READ_RULES } from "../check-options.js";
import { checkConvertible, checkNulls, conformVector, locateRows } from "../columns/conform.js";
import { declaredIn, selectColumns } from "../columns/names.js";
import { indexField, indexVector, noteOnCount } from "../columns/pandas.js";
import { accessing, localPath, nodeModules } from "../file-system.js";
import { allBytes, labelOf, openInput } from "../input.js";
import { checkShape } from "../limits.js";
import type { BaseReadOptions, FileSource, ReadNote } from "../read-options.js";
import { quoted, reported } from "../report.js";
import { folderColumn, type Listed, listParts } from "./folder.js";
import { alignColumns, countsOf, isPlainlyStored, type MergedColumn, mergeColumn } from "./merged-columns.js";
import { type OnChunk, Part } from "./part.js";
import { blobAccess, bytesAccess, fileAccess } from "./random-access.js";

/** A column from folder names has one value for each part. A pandas index is worked out from each part's footer. */
type Column =
  MergedColumn | { readonly field: Field; readonly byPart: Vector } | { readonly field: Field; readonly isIndex: true };

async function openParts(source: FileSource, control: Control, notes: ReadNote[]): Promise<[Part[], Listed[]]> {
  const label = labelOf(source);
  const path = typeof source === "string" || isUrl(source) ? localPath(source) : undefined;
  const stats =
    path === undefined ? undefined : await accessing("read", label, () => nodeModules().fs.promises.stat(path));
  if (path === undefined || !(stats?.isFile() || stats?.isDirectory())) {
    const whole = isBlob(source) ? undefined : await allBytes(openInput(source, control).chunks, label);
    return [[await Part.open(whole ? bytesAccess(whole, label) : blobAccess(source as Blob, label))], []];
  }
  const listed = stats.isDirectory() ? await listParts(path, notes) : [{ path, keys: new Map() }];
  const parts: Part[] = [];
  for (const file of listed) {
    throwIfAborted(control.signal);
    parts.push(await Part.open(await fileAccess(file.path)));
  }
  return [parts, listed];
}

/** Counts values: rows times columns. */
function progressOf({ signal, onProgress }: Control, total: number | null): OnChunk {
  let done = 0;
  return async (rows) => {
    done += rows;
    onProgress?.({ phase: "read", done, total });
    if (signal) await nextTurn();
    throwIfAborted(signal);
  };
}

async function loadColumn(parts: readonly Part[], column: Column, label: string, onChunk: OnChunk): Promise<Vector> {
  const { field } = column;
  checkConvertible(field.type, field.type, label, field.name);
  const vectors: Vector[] = [];
  for (const [index, part] of parts.entries()) {
    const stored = "stored" in column ? column.stored[index] : undefined;
    const locate = locateRows(part.access.label, field.name);
    if (stored) vectors.push(conformVector(await part.read(stored, onChunk), field, locate));
    else if ("isIndex" in column && part.pandas.index) {
      vectors.push(conformVector(indexVector(part.pandas.index), field, locate));
      await onChunk(part.rowCount);
    } else {
      vectors.push(constantVector(field.type, "byPart" in column ? cellAt(column.byPart, index) : null, part.rowCount));
      checkNulls(vectors[index].valid, field, locate);
      await onChunk(part.rowCount);
    }
  }
  return joinVectors(field.type, vectors);
}

function filesOf(parts: readonly Part[], columns: readonly Column[]): ParquetFile[] | undefined {
  const hasClearNames = ({ columns: stored }: Part): boolean =>
    new Set(stored.map(({ name }) => name.toLowerCase())).size === stored.length && stored.every(({ name }) => name);
  const isPlain = columns.every(
    (column) => "byPart" in column || ("stored" in column && isPlainlyStored(parts, column)),
  );
  if (!isPlain || !parts.every((part) => part.access.currentPath && hasClearNames(part))) return undefined;
  return parts.map((part, index) => {
    const folderValues = new Map<string, unknown>();
    const storedNames = new Map<string, string>();
    for (const column of columns) {
      if ("byPart" in column) folderValues.set(column.field.name, cellAt(column.byPart, index));
      else if ("stored" in column) storedNames.set(column.field.name, column.stored[index]?.name as string);
    }
    return { path: part.access.currentPath?.() as string, folderValues, storedNames };
  });
}

function lazySource(parts: readonly Part[], columns: readonly Column[], label: string, reading: Control): Source {
  const rowCount = parts.reduce((total, part) => total + part.rowCount, 0);
  return {
    label,
    rowCount,
    fields: columns.map(({ field }) => field),
    // A getter, so that each use checks that the files are unchanged.
    get parquetFiles(): ParquetFile[] | undefined {
      return filesOf(parts, columns);
    },
    async load(names: readonly string[], control: Control): Promise<Table> {
      const wanted = new Set(names);
      const needed = columns.filter(({ field }) => wanted.has(field.name));
      checkShape(label, needed.length, rowCount);
      const onProgress = control.onProgress ?? reading.onProgress;
      const onChunk = progressOf({ signal: control.signal, onProgress }, needed.length * rowCount);
      const vectors: Vector[] = [];
      for (const column of needed) vectors.push(await loadColumn(parts, column, label, onChunk));
      return { fields: needed.map(({ field }) => field), vectors, rowCount };
    },
  };
}

function notesOn(parts: readonly Part[], { field: { name }, stored }: MergedColumn): ReadNote[] {
  const notes = [...countsOf(parts, stored)].map((count) => noteOnCount(name, count));
  const message = `Column ${quoted(name)} is not in every file, and is null where it is missing.`;
  return stored.includes(undefined) ? [...notes, { kind: "guessed", message, column: name }] : notes;
}

export async function parquetSource(source: FileSource, options: BaseReadOptions): Promise<Source> {
  checkOptions(options, READ_RULES, "readParquet()");
  const user = declaredIn(options);
  throwIfAborted(options.signal);
  const notes: ReadNote[] = [];
  const label = labelOf(source);
  const [parts, listed] = await openParts(source, options, notes);
  const aligned = alignColumns(parts);
  const storedNames = aligned.map((stored) => stored.find(Boolean)?.name as string);
  // Some writers keep a folder's column in the files too, where it has its true type.
  const keys = [...(listed[0]?.keys.keys() ?? [])].filter((key) => !storedNames.includes(key));
  const range = indexField(parts, [...storedNames, ...keys], notes);
  const onChunk = progressOf({ signal: options.signal }, null);
  const columns: Column[] = [];
  for (const selected of selectColumns([...storedNames, ...keys, ...(range ? [range.name] : [])], user, label, notes)) {
    const { index, name, declared } = selected;
    if (index < aligned.length) {
      const column = await mergeColumn(parts, aligned[index], selected, onChunk);
      columns.push(column);
      notes.push(...notesOn(parts, column));
    } else if (range && index === aligned.length + keys.length) {
      checkConvertible(range.type, (declared ?? range).type, label, name);
      columns.push({ field: declared ?? range, isIndex: true });
    } else {
      const byPart = await folderColumn(listed, keys[index - aligned.length], declared);
      columns.push({ field: declared ?? { name, type: byPart.type, nullable: byPart.valid !== null }, byPart });
    }
  }
  return reported(lazySource(parts, columns, label, options), notes, options);
}
