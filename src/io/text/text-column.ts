// A column's type is known only after its last value, and a stream cannot be read twice. So each cell is kept in a
// form that gives its exact text back: common numbers and ISO moments as a number and a note of their spelling,
// everything else as a code in a dictionary.
import { daysFromCivil, daysInMonth, MICROS_PER_DAY } from "../../../plan/values/calendar.js";
import { formatDecimal } from "../../../plan/values/exact.js";
import { formatDate, formatTimestamp } from "../../../plan/values/text.js";
import { floats } from "../../engine/vector/build.js";
import { ByteDictionary } from "../columns/byte-dictionary.js";

export const Form = {
  empty: 0,
  /** A dictionary code. */
  text: 1,
  /** Days. */
  date: 2,
  /** Digits without their mark. Add the number of decimals, so `point` itself is a whole number. */
  point: 16,
  comma: 32,
  /** Wall-clock microseconds. Add the two flags, and 4 for each decimal of the seconds. */
  moment: 64,
  withT: 1,
  withZ: 2,
  count: 96,
} as const;

const [MINUS, POINT, COMMA, ZERO, COLON, SPACE, T, Z] = Array.from("-.,0: TZ", (sign) => sign.charCodeAt(0));
const MAX_DIGITS = 15;
const MICROS_PER_DIGIT = [1e6, 1e5, 1e4, 1e3, 100, 10, 1];

/** Two digits as a number, or a very negative number if they are not digits. */
function pairAt(bytes: Uint8Array, at: number): number {
  const tens = bytes[at] - ZERO;
  const ones = bytes[at + 1] - ZERO;
  return tens >= 0 && tens <= 9 && ones >= 0 && ones <= 9 ? tens * 10 + ones : -1e6;
}

export class TextColumn {
  values = floats(0);
  forms = new Uint8Array(0);
  readonly texts = new ByteDictionary();
  /** Rows tend to repeat the day of the row before. */
  private lastDate = 0;
  private lastDays = 0;

  /** Without `parses`, every cell goes to the dictionary. */
  constructor(private readonly parses: boolean) {}

  /** Makes room for `needed` rows, and for `expected` if it has to move anyway. */
  reserve(needed: number, expected = needed): void {
    if (needed <= this.forms.length) return;
    const { values, forms } = this;
    const length = Math.ceil(Math.max(needed, expected, forms.length * 1.5));
    this.values = floats(length);
    this.forms = new Uint8Array(length);
    this.values.set(values);
    this.forms.set(forms);
  }

  set(row: number, bytes: Uint8Array, start: number, end: number): void {
    if (this.parses && start < end && bytes[start] <= ZERO + 9) {
      const isDated = end - start >= 10 && bytes[start + 4] === MINUS;
      if (isDated ? this.setMoment(row, bytes, start, end) : this.setNumber(row, bytes, start, end)) return;
    }
    this.values[row] = this.texts.codeOf(bytes, start, end);
    this.forms[row] = Form.text;
  }

  /** The form of the first `length` rows if they all have the same, as in most columns. */
  onlyForm(length: number): number | undefined {
    const { forms } = this;
    const words = new Int32Array(forms.buffer, 0, length >> 2);
    const word = Math.imul(forms[0], 0x01010101);
    for (let at = 0; at < words.length; at++) if (words[at] !== word) return undefined;
    return forms.subarray(words.length * 4, length).every((form) => form === forms[0]) ? forms[0] : undefined;
  }

  /** Null for a cell that was never set. */
  textAt(row: number): string | null {
    const form = this.forms[row];
    const value = this.values[row];
    if (form === Form.empty) return null;
    if (form === Form.text) return this.texts.textAt(value);
    if (form === Form.date) return formatDate(value);
    if (form < Form.comma) return formatDecimal(value, form - Form.point);
    if (form < Form.moment) return formatDecimal(value, form - Form.comma).replace(".", ",");
    const [whole, fraction = ""] = formatTimestamp(value).split(".");
    const decimals = (form - Form.moment) >> 2;
    const ending = (decimals > 0 ? `.${fraction.padEnd(decimals, "0")}` : "") + (form & Form.withZ ? "Z" : "");
    return (form & Form.withT ? whole.replace(" ", "T") : whole) + ending;
  }

  private setNumber(row: number, bytes: Uint8Array, start: number, end: number): boolean {
    const first = bytes[start] === MINUS ? start + 1 : start;
    if (first === end || end - first > MAX_DIGITS) return false;
    let digits = 0;
    let mark = end;
    for (let at = first; at < end; at++) {
      const digit = bytes[at] - ZERO;
      if (digit >= 0 && digit <= 9) digits = digits * 10 + digit;
      else if (mark === end && at > first && at + 1 < end && (bytes[at] === POINT || bytes[at] === COMMA)) mark = at;
      else return false;
    }
    // A leading zero or the sign of a zero would be lost.
    if ((bytes[first] === ZERO && mark > first + 1) || (digits === 0 && first > start)) return false;
    this.values[row] = first > start ? -digits : digits;
    this.forms[row] = mark === end ? Form.point : (bytes[mark] === POINT ? Form.point : Form.comma) + end - mark - 1;
    return true;
  }

  private setMoment(row: number, bytes: Uint8Array, start: number, end: number): boolean {
    const year = pairAt(bytes, start) * 100 + pairAt(bytes, start + 2);
    const month = pairAt(bytes, start + 5);
    const day = pairAt(bytes, start + 8);
    if (year < 1 || month < 1 || month > 12 || day < 1 || bytes[start + 7] !== MINUS) return false;
    const date = year * 10_000 + month * 100 + day;
    if (date !== this.lastDate) {
      if (day > daysInMonth(year, month)) return false;
      this.lastDate = date;
      this.lastDays = daysFromCivil(year, month, day);
    }
    if (end - start > 10) return this.setTime(row, bytes, start + 10, end);
    this.values[row] = this.lastDays;
    this.forms[row] = Form.date;
    return true;
  }

  /** Reads ` 08:30:00`, or up to `T08:30:00.123456Z`, on the last day seen. */
  private setTime(row: number, bytes: Uint8Array, start: number, end: number): boolean {
    const last = bytes[end - 1] === Z ? end - 1 : end;
    if (last - start < 9 || bytes[start + 3] !== COLON || bytes[start + 6] !== COLON) return false;
    if (bytes[start] !== SPACE && bytes[start] !== T) return false;
    const hour = pairAt(bytes, start + 1);
    const minute = pairAt(bytes, start + 4);
    const second = pairAt(bytes, start + 7);
    if (hour < 0 || hour > 23 || minute < 0 || minute > 59 || second < 0 || second > 59) return false;
    const decimals = Math.max(0, last - start - 10);
    if (last > start + 9 && (bytes[start + 9] !== POINT || decimals < 1 || decimals > 6)) return false;
    let fraction = 0;
    for (let at = start + 10; at < last; at++) {
      if (bytes[at] < ZERO || bytes[at] > ZERO + 9) return false;
      fraction = fraction * 10 + bytes[at] - ZERO;
    }
    const time = ((hour * 60 + minute) * 60 + second) * 1e6 + fraction * MICROS_PER_DIGIT[decimals];
    const micros = this.lastDays * MICROS_PER_DAY + time;
    // Well inside the safe integers, so that a zone's offset can still be added.
    if (Math.abs(micros) > 9e15) return false;
    this.values[row] = micros;
    this.forms[row] =
      Form.moment + decimals * 4 + (bytes[start] === T ? Form.withT : 0) + (last < end ? Form.withZ : 0);
    return true;
  }
}
