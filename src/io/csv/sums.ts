// Compares the numbers of one row with the sums of other rows, before their columns have types.
import { powerOfTen } from "../../../plan/values/exact.js";
import { type DecimalMark, readNumber } from "../text/numbers.js";
import { Form, type TextColumn } from "../text/text-column.js";

/** Displayed values are rounded, so their sum is only near the displayed total. */
const TOLERANCE = 1e-3;

/** How a number relates to the other rows of its column. */
export interface Match {
  readonly isSum: boolean;
  /** With subtotals among the rows, each value has been counted twice. */
  readonly isHalfOfSum: boolean;
  /** Only with three digits or more, since "Average" is also a rating. */
  readonly isMean: boolean;
  /** A sum of several values and of three digits or more, which 1 + 2 = 3 is not. */
  readonly isUnlikelyByChance: boolean;
}

/** Gives each row's number, or NaN. A text is parsed once however many rows hold it. */
function numbersOf(column: TextColumn, mark: DecimalMark): (row: number) => number {
  const { forms, values, texts } = column;
  const parse = (text: string): number => Number(readNumber(text, mark)?.plain);
  const known: number[] = new Array(texts.size);
  const whole = mark === "." ? Form.point : Form.comma;
  return (row) => {
    const form = forms[row];
    if (form === Form.point || (form === Form.double && mark === ".")) return values[row];
    if (form > whole && form < whole + 16) return values[row] / powerOfTen(form - whole);
    if (form !== Form.text) return form === Form.empty ? Number.NaN : parse(column.textAt(row) as string);
    known[values[row]] ??= parse(texts.textAt(values[row]));
    return known[values[row]];
  };
}

function matchWith(mark: DecimalMark, column: TextColumn, row: number, from: number, to: number): Match | undefined {
  const numberAt = numbersOf(column, mark);
  const total = numberAt(row);
  if (!Number.isFinite(total)) return undefined;
  let [sum, size, count, addends] = [0, 0, 0, 0];
  for (let other = from; other < to; other++) {
    const value = numberAt(other);
    if (Number.isNaN(value)) continue;
    sum += value;
    size += Math.abs(value);
    count++;
    if (value !== 0) addends++;
  }
  if (addends === 0) return undefined;
  const isNear = (value: number): boolean => Math.abs(value - total) <= TOLERANCE * Math.abs(total) + 1e-12 * size;
  const digits = String(Math.abs(total)).replace(".", "").replace(/^0+/, "").length;
  return {
    isSum: isNear(sum),
    isHalfOfSum: isNear(sum / 2),
    isMean: addends > 1 && digits >= 3 && Math.abs(sum / count - total) <= 5 * TOLERANCE * Math.abs(total),
    isUnlikelyByChance: isNear(sum) && addends > 1 && digits >= 3,
  };
}

/** Compares `row` with the rows from `from` up to `to`. Undefined if they have nothing to add up. */
export function matchOf(column: TextColumn, row: number, from: number, to: number): Match | undefined {
  const withPoint = matchWith(".", column, row, from, to);
  if (withPoint?.isSum || withPoint?.isHalfOfSum || withPoint?.isMean) return withPoint;
  return matchWith(",", column, row, from, to) ?? withPoint;
}
