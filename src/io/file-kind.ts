import { fail } from "../../plan/errors.js";
import { hasMark } from "./bytes.js";

export type Format = "CSV" | "JSON" | "Parquet" | "Arrow";

const UNPACK = "Decompress it first";
const MARKS: readonly (readonly [mark: string, kind: string, advice: string])[] = [
  ["PAR1\x15", "Parquet", "Use readParquet()"],
  ["PARE", "encrypted Parquet", "Write it again without encryption"],
  ["ARROW1", "Arrow", "Use readArrow()"],
  ["\xff\xff\xff\xff", "Arrow", "Use readArrow()"],
  ["FEA1", "Feather version 1", "Write it again as version 2"],
  ["PK\x03\x04", "an Excel workbook or zip archive", "Save it as CSV, or unpack it"],
  ["\xd0\xcf\x11\xe0", "an old Excel workbook", "Save it as CSV"],
  ["%PDF-", "a PDF document", "Export the table as CSV"],
  ["\x1f\x8b", "gzip", UNPACK],
  ["\x28\xb5\x2f\xfd", "zstd", UNPACK],
  ["BZh91AY", "bzip2", UNPACK],
  ["\xfd7zXZ", "xz", UNPACK],
  ["\xff\xfe\0\0", "UTF-32 text", "Save it as UTF-8"],
  ["\0\0\xfe\xff", "UTF-32 text", "Save it as UTF-8"],
  ["version https://git-lfs", "a Git LFS pointer", "Run git lfs pull"],
];

export const refuseKind = (label: string, kind: string, format: Format, advice: string): never =>
  fail("MALFORMED_FILE", `Cannot read ${label} as ${format}: it is ${kind}. ${advice}.`);

/** Refuses a file whose first bytes show that it is something other than `format`. */
export function checkKind(start: Uint8Array, label: string, format: Format): void {
  // A column can be called PARENT or FEA1, but no text has control characters right after that.
  const isText = start.subarray(0, 12).every((byte) => byte >= 32 || byte === 9 || byte === 10 || byte === 13);
  const found = MARKS.find(([mark]) => hasMark(start, mark) && !(isText && /^\w{4}$/.test(mark)));
  if (found && found[1] !== format) refuseKind(label, found[1], format, found[2]);
  const text = String.fromCharCode(...start.subarray(0, 200)).replace(/^\xef\xbb\xbf/, "");
  if (/^\s*<(!doctype|html|\?xml)/i.test(text))
    refuseKind(label, "HTML or XML", format, "Check that it is the raw file");
  if (format !== "JSON" && /^\s*(\[\s*)?\{\s*"[^"]*"\s*:/.test(text))
    refuseKind(label, "JSON", format, "Use readJson()");
}
