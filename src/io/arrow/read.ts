import type { Field } from "../../../plan/types.js";
import { nextTurn, throwIfAborted } from "../../engine/control.js";
import { memorySource, type Source } from "../../engine/source.js";
import type { Table } from "../../engine/table.js";
import type { Vector } from "../../engine/vector/vector.js";
import { hasMark } from "../bytes.js";
import { checkOptions, READ_RULES } from "../check-options.js";
import { checkConvertible } from "../columns/conform.js";
import { declaredIn, selectColumns } from "../columns/names.js";
import { checkKind, refuseKind } from "../file-kind.js";
import { decompressed } from "../gzip.js";
import { allBytes, openInput } from "../input.js";
import type { BaseReadOptions, FileSource, ReadNote } from "../read-options.js";
import { reported } from "../report.js";
import { openArrow } from "./decode.js";

const END_OF_STREAM = "\xff\xff\xff\xff\0\0\0\0";

/** A stream need not have an end marker, so one that is cut exactly between two messages can only be reported. */
function checkIsWhole(bytes: Uint8Array, label: string, notes: ReadNote[]): void {
  const isFile = hasMark(bytes, "ARROW1");
  if (!isFile && !hasMark(bytes, END_OF_STREAM.slice(0, 4))) {
    refuseKind(label, bytes.length > 0 ? "not Arrow IPC" : "empty", "Arrow", "For text, use readCsv() or readJson()");
  }
  if (
    isFile
      ? bytes.length < 18 || !hasMark(bytes, "ARROW1", bytes.length - 6)
      : bytes.length % 8 !== 0 || bytes.length < 16
  ) {
    refuseKind(label, "cut short", "Arrow", "Copy or export it again");
  }
  if (isFile || hasMark(bytes, END_OF_STREAM, bytes.length - 8)) return;
  notes.push({ kind: "guessed", message: "The stream has no end marker, and is taken to be complete." });
}

const isReadable = ({ type }: Field): boolean => type.kind !== "unsupported";

export async function arrowSource(source: FileSource, options: BaseReadOptions): Promise<Source> {
  checkOptions(options, READ_RULES, "readArrow()");
  const user = declaredIn(options);
  const input = openInput(source, options);
  const { label } = input;
  const bytes = await allBytes(decompressed(input), label);
  const notes: ReadNote[] = [];
  checkKind(bytes, label, "Arrow");
  checkIsWhole(bytes, label, notes);
  const { columns, rowCount } = openArrow(bytes, label);
  const stored = columns.map(({ field }) => field.name);
  const fields: Field[] = [];
  const vectors: Vector[] = [];
  for (const { index, name, declared } of selectColumns(stored, user, label, notes)) {
    if (rowCount > 10_000) await nextTurn();
    throwIfAborted(options.signal);
    const { field, decode } = columns[index];
    const vector = isReadable(field) || declared ? decode(declared) : undefined;
    const nullable = field.nullable || Boolean(vector?.valid);
    fields.push(declared ?? { name, type: vector?.type ?? field.type, nullable });
    if (vector) vectors.push(vector);
  }
  const table = { fields: fields.filter(isReadable), vectors, rowCount };
  if (vectors.length === fields.length) return reported(memorySource(table, label), notes, options);
  const load = async (names: readonly string[]): Promise<Table> => {
    for (const { name, type } of fields) if (names.includes(name)) checkConvertible(type, type, label, name);
    return table;
  };
  return reported({ label, rowCount, fields, load }, notes, options);
}
