// Finds totals and notes below a table. They are never dropped on a guess: the read stops and says what to skip.
import { describeValue, fail } from "../../../plan/errors.js";
import type { CsvOptions } from "../read-options.js";
import { markingOf, opensLikeNote } from "./footer-words.js";
import type { LastRows, WrittenRow } from "./last-rows.js";
import {
  type ColumnsRead,
  holdsValues,
  isSubtotal,
  looksLikeSummary,
  standsOut,
  sumsRowsAbove,
  sumsRowsBelow,
} from "./totals.js";

/** Such as subtotal, shipping, tax and total. */
const MAX_SUMMARY_ROWS = 6;
const WORDS_IN_A_SENTENCE = 6;

const VERB = /\s(?:is|are|was|were|may|includes?|excludes?)\s/;

const wordCount = (text: string): number => text.split(/\s+/).length;

/** A spreadsheet pads a note to the table's width. The note is one text, or a caption and its value. */
function isSparse(row: WrittenRow, width: number): boolean {
  const filled = row.cells.filter((cell) => cell !== "");
  return width > 1 && (filled.length === 1 || (filled.length === 2 && (width > 2 || opensLikeNote(`${filled[0]} 0`))));
}

/** For a sparse row. A name with no values beside it is data, so the text must be unlike those in its column. */
function isNote(row: WrittenRow, table: readonly WrittenRow[]): boolean {
  const filled = row.columnsWith();
  const [column] = filled;
  const text = row.cells[column];
  if (row.shapeAt(column) !== "label") return false;
  const others = table.map(({ cells }) => cells[column] ?? "");
  if (others.includes(text)) return false;
  if (opensLikeNote(filled.map((at) => row.cells[at]).join(" ")) && !others.some(opensLikeNote)) return true;
  const isSetApart = row.record.followsBlank && !table.slice(1).some(({ record }) => record.followsBlank);
  const isCaption = text.endsWith(":");
  const words = wordCount(text);
  if (holdsValues(table, column)) return isSetApart || isCaption || (filled.length === 1 && words > 1);
  if (filled.length > 1) return isSetApart && isCaption;
  const mostWords = Math.max(...others.map(wordCount));
  if (isSetApart) return isCaption || words > mostWords + 1 || table.every((other) => other.columnsWith().length > 2);
  return words >= WORDS_IN_A_SENTENCE && words > 2 * mostWords && (/[.:]/.test(text) || VERB.test(text));
}

/** Where the notes at the end of `rows` start; their length if there are none. */
function startOfNotes(rows: readonly WrittenRow[], width: number): number {
  const sparse = Math.max(1, rows.findLastIndex((row) => !isSparse(row, width)) + 1);
  for (let at = sparse; at < rows.length; at++) if (isNote(rows[at], rows.slice(0, at))) return at;
  return rows.length;
}

/** Where the summary rows at the end of `rows` start; their length if there are none. */
function startOfTotals(rows: readonly WrittenRow[], columns: ColumnsRead): number {
  const last = rows.length - 1;
  const endsWithTotal = last > 0 && isSubtotal(rows[last]);
  let start = rows.length;
  for (let at = last; at > 0 && at > last - MAX_SUMMARY_ROWS; at--) {
    const [row, above] = [rows[at], rows.slice(0, at)];
    // Rows such as shipping may stand between a subtotal and its total, and look like data.
    const follows = start === at + 1 || markingOf(row.cells)?.marking === "grand";
    const leadsOn = (next: WrittenRow): boolean =>
      markingOf(next.cells) !== undefined || (next.columnsWith("label").length > 0 && standsOut(next, above));
    const isFooter = (follows && endsWithTotal) || rows.slice(at + 1, start).every(leadsOn);
    if (!isFooter) continue;
    if (sumsRowsAbove(row, above, columns)) return at;
    if (follows && looksLikeSummary(row, above)) start = at;
  }
  return start;
}

const describeRow = ({ cells }: WrittenRow): string => describeValue(cells.filter(Boolean).join(" "));

function refuseFooter(rows: readonly WrittenRow[], start: number, isTotals: boolean, label: string): never {
  const { fromEnd, record } = rows[start];
  const what = isTotals ? "a row of totals" : "a note below the table";
  const skipped = fromEnd === 1 ? "it out" : "out this row and those below it";
  const subtotal = isTotals ? rows.slice(0, start).find(isSubtotal) : undefined;
  const warning = subtotal ? ` Line ${subtotal.record.line} may be a subtotal: filter such rows out.` : "";
  const advice = `Set skipFooter: ${fromEnd} to leave ${skipped}, or skipFooter: 0 if it is data.${warning}`;
  return fail(
    "AMBIGUOUS_FILE",
    `${label}, line ${record.line}: ${describeRow(rows[start])} looks like ${what}. ${advice}`,
  );
}

/** Refuses a table that ends with totals or notes, or starts with totals, unless the options have settled it. */
export function checkEnds(
  ends: LastRows,
  columns: ColumnsRead,
  width: number,
  options: CsvOptions,
  label: string,
): void {
  const rows = ends.rows();
  if (rows.length < 2) return;
  if (options.skipFooter === undefined) {
    const notes = startOfNotes(rows, width);
    const totals = startOfTotals(rows.slice(0, notes), columns);
    if (totals < rows.length) refuseFooter(rows, totals, totals < notes, label);
  }
  const first = options.skipAfterHeader === undefined ? ends.firstRow() : undefined;
  if (!first || !sumsRowsBelow(first, columns, rows[rows.length - 1].record.row + 1)) return;
  const advice = "Set skipAfterHeader: 1 to leave it out, or skipAfterHeader: 0 if it is data.";
  fail(
    "AMBIGUOUS_FILE",
    `${label}, line ${first.record.line}: ${describeRow(first)} looks like a row of totals. ${advice}`,
  );
}
