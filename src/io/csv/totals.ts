// Tells a row of totals from data. Total is also a name, and 3 may follow 1 and 2, so it takes two of three signs:
// a label, numbers that are the sums of their columns, and a shape unlike the other rows.
import type { TextColumn } from "../text/text-column.js";
import { markingOf } from "./footer-words.js";
import type { WrittenRow } from "./last-rows.js";
import { type Match, matchOf } from "./sums.js";

/** By position in the file. A column that the schema leaves out is missing. */
export type ColumnsRead = ReadonlyMap<number, TextColumn>;

/** Whether the column holds numbers or dates in these rows, and no words. */
export const holdsValues = (rows: readonly WrittenRow[], column: number): boolean =>
  rows.every((row) => row.shapeAt(column) !== "label") && rows.some((row) => row.shapeAt(column) !== "empty");

/** The columns that the row leaves empty, though every row above fills them. */
const gapsOf = (row: WrittenRow, above: readonly WrittenRow[]): number[] =>
  [...above[0].cells.keys()].filter(
    (column) => row.shapeAt(column) === "empty" && above.every((other) => other.shapeAt(column) !== "empty"),
  );

/** Whether the column says what a row is about, where the others measure it. */
const isKey = (column: number, [first]: readonly WrittenRow[]): boolean =>
  column === 0 || first.shapeAt(column) !== "number";

/** Whether the row has words among numbers or dates, or lacks a key that every row above has. */
export const standsOut = (row: WrittenRow, above: readonly WrittenRow[]): boolean =>
  row.columnsWith("label").some((column) => holdsValues(above, column)) ||
  gapsOf(row, above).some((column) => isKey(column, above));

const matchesOf = (row: WrittenRow, columns: ColumnsRead, from: number, to: number): Match[] =>
  row.columnsWith("number").flatMap((at) => {
    const column = columns.get(at);
    return (column && matchOf(column, row.record.row, from, to)) ?? [];
  });

/** One sum among other numbers is chance, unless it has many digits. */
const addsUp = (matches: readonly Match[]): boolean =>
  matches.some(({ isUnlikelyByChance }) => isUnlikelyByChance) ||
  (matches.length > 0 && matches.every(({ isSum }) => isSum));

/** Whether a row other than the totals has a total in its label. */
export const isSubtotal = ({ cells }: WrittenRow): boolean =>
  ["grand", "total", "phrase"].includes(markingOf(cells)?.marking ?? "");

/** Whether the row holds the sums of all rows above it, and shows it by a label or by its shape. */
export function sumsRowsAbove(row: WrittenRow, above: readonly WrittenRow[], columns: ColumnsRead): boolean {
  const matches = (): Match[] => matchesOf(row, columns, 0, row.record.row);
  const { marking, column } = markingOf(row.cells) ?? {};
  if (marking === "grand" || marking === "total") {
    return matches().some(({ isSum, isHalfOfSum }) => isSum || (isHalfOfSum && above.length > 1));
  }
  if (marking === "average") return column === row.columnsWith()[0] && matches().some(({ isMean }) => isMean);
  if (marking === "phrase") {
    const found = matches();
    return addsUp(found) || (found.some(({ isHalfOfSum }) => isHalfOfSum) && above.some(isSubtotal));
  }
  // A row with its own date is an entry, whatever it lacks.
  if (row.columnsWith("date").length > 0) return false;
  // So is one that goes on counting, where the sum of the numbers above may well be 1 + 2 = 3.
  if (row.shapeAt(0) === "number" && Number(row.cells[0]) === Number(above[above.length - 1].cells[0]) + 1)
    return false;
  const hasWords = row.columnsWith("label").length > 0;
  const isSetApart =
    row.record.followsBlank && row.cells.length > 1 && !above.some(({ record }) => record.followsBlank);
  const isOdd = standsOut(row, above);
  if (isOdd && (!hasWords || marking === "hint" || row.columnsWith("label").some((at) => holdsValues(above, at)))) {
    return addsUp(matches());
  }
  const lacksLabel = !hasWords && above.filter((other) => other.shapeAt(0) === "empty").length * 2 < above.length;
  const isSuspect = isOdd || isSetApart || marking === "hint" || (lacksLabel && row.shapeAt(0) === "empty");
  return isSuspect && matches().some(({ isUnlikelyByChance }) => isUnlikelyByChance);
}

/** Whether its label and its shape make the row a summary, whatever its numbers are. */
export function looksLikeSummary(row: WrittenRow, above: readonly WrittenRow[]): boolean {
  const { marking, column = 0 } = markingOf(row.cells) ?? {};
  if (marking === undefined) return false;
  if (marking === "grand" || holdsValues(above, column)) return true;
  // A label that other rows have too is a category.
  if (marking === "hint" || above.some(({ cells }) => cells[column] === row.cells[column])) return false;
  if (row.cells.some((cell, at) => cell.startsWith("=") && holdsValues(above, at))) return true;
  const gaps = gapsOf(row, above);
  if (marking === "total" && above.length > 1 && gaps.length > 0) return true;
  const isBare = row.columnsWith().every((at) => at === column || row.shapeAt(at) === "number");
  // Names start with the word, as "Total Recall" does, and seldom end with it.
  const endsWithTotal = /\stotals?\W*$/i.test(row.cells[column]);
  return isBare && gaps.some((at) => endsWithTotal || at === 0 || above[0].shapeAt(at) === "date");
}

/** Some reports put their totals first, right below the header. */
export function sumsRowsBelow(first: WrittenRow, columns: ColumnsRead, rowCount: number): boolean {
  const marking = markingOf(first.cells)?.marking;
  return (marking === "grand" || marking === "total") && rowCount > 2 && addsUp(matchesOf(first, columns, 1, rowCount));
}
