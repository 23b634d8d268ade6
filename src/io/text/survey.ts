// Finds what a column's texts can be. Each way to read them is dropped at the first text that it does not fit.
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  INT,
  isNumeric,
  isTemporal,
  NULL,
  STRING,
  TIMESTAMP,
} from "../../../plan/types.js";
import { toExact } from "../../../plan/values/cell.js";
import { fitsType } from "../../../plan/values/exact.js";
import type { DateOrder } from "./moments.js";
import { type DecimalMark, isCode, readSpecialNumber } from "./numbers.js";
import type { Spelling } from "./spelling.js";
import { Form, type TextColumn } from "./text-column.js";
import { readBoolean } from "./words.js";

export type Convention = DecimalMark | DateOrder;
export type Family = "boolean" | "number" | "moment";

/** One way to read a column. */
export interface Reading {
  type: DataType;
  readonly convention?: Convention;
  currency?: string;
}

export interface Survey {
  /** Those that fit every text. */
  readonly readings: readonly Reading[];
  /** A text on which they disagree. */
  readonly doubt?: string;
  /** The text that left a column of numbers or dates as text. */
  readonly misfit?: string;
  /** Texts that stand for the cells outside the dictionary. */
  readonly samples: readonly string[];
}

/** Widens its reading to hold a text, and returns what the text then means; undefined if it does not fit. */
type Trial = (text: string) => unknown;

const PLAIN_FRACTION = /^-?(?:0|[1-9]\d{0,99})\.\d{1,99}$/;

const hasThreeDecimals = (form: number): boolean => form === Form.point + 3 || form === Form.comma + 3;

/** A text for each form in use, and for each way in which a `1.234` can be evidence for one decimal mark. */
function samplesOf(column: TextColumn, rowCount: number): string[] {
  const { forms, values } = column;
  const seen = new Uint8Array(Form.count * 3);
  const samples: string[] = [];
  const isUniform = column.onlyForm(rowCount) !== undefined && !hasThreeDecimals(forms[0]);
  for (let row = 0, end = isUniform ? Math.min(1, rowCount) : rowCount; row < end; row++) {
    let key = forms[row];
    if (hasThreeDecimals(key)) {
      const digits = Math.abs(values[row]);
      key += digits < 1e3 || digits >= 1e6 ? Form.count : digits % 10 === 0 ? Form.count * 2 : 0;
    }
    if (key <= Form.text || seen[key]) continue;
    seen[key] = 1;
    samples.push(column.textAt(row) as string);
  }
  return samples;
}

function numberTrial(reading: Reading, spelling: Spelling, isDeclared: boolean): Trial {
  let needsBigint = false;
  return (text) => {
    // The bulk of a column of measurements: too many digits for a form of their own.
    if (reading.type === DOUBLE && reading.convention === "." && PLAIN_FRACTION.test(text)) return text;
    const number = spelling.number(text, reading.convention as DecimalMark);
    reading.currency ||= number?.currency;
    if (number?.currency && number.currency !== reading.currency) return undefined;
    if (number && isDeclared) return number.plain;
    if (!number && readSpecialNumber(text) === undefined) return undefined;
    const plain = number?.plain ?? "NaN";
    if (number && (isCode(text, number) || (/e/i.test(plain) && !Number.isFinite(Number(plain))))) return undefined;
    if (!/^-?\d+$/.test(plain)) reading.type = DOUBLE;
    else if (plain.length > 15 && !Number.isSafeInteger(Number(plain))) {
      const fits = fitsType(toExact(BigInt(plain)), BIGINT);
      const isDouble = !(needsBigint && fits) && String(Number(plain)) === plain;
      // JSON has no other way to write 1e20. Elsewhere so many digits are an id.
      if (!fits) {
        if (!(isDouble && spelling.isStrict)) return undefined;
        reading.type = DOUBLE;
      }
      needsBigint ||= !isDouble;
      if (reading.type === INT) reading.type = BIGINT;
    }
    return needsBigint && reading.type === DOUBLE ? undefined : plain;
  };
}

function momentTrial(reading: Reading, spelling: Spelling): Trial {
  return (text) => {
    const moment = spelling.moment(text, reading.convention as DateOrder);
    if (moment && moment.time !== null) reading.type = TIMESTAMP;
    return moment?.day;
  };
}

function trialsOf(family: Family, spelling: Spelling, isDeclared: boolean): [Reading, Trial][] {
  if (family === "boolean") return [[{ type: BOOLEAN }, (text) => readBoolean(text, false)]];
  return (family === "number" ? spelling.marks : spelling.orders).map((convention) => {
    const reading: Reading = { type: family === "number" ? INT : DATE, convention };
    return [reading, family === "number" ? numberTrial(reading, spelling, isDeclared) : momentTrial(reading, spelling)];
  });
}

/** `families` are tried in order. With a `declared` type, only the convention is open. */
export function surveyColumn(
  column: TextColumn,
  rowCount: number,
  spelling: Spelling,
  families: readonly Family[],
  declared: DataType | undefined,
): Survey {
  if (declared && !isNumeric(declared) && !isTemporal(declared)) return { readings: [{ type: declared }], samples: [] };
  const samples = samplesOf(column, rowCount);
  const every = (visit: (text: string) => boolean): boolean => samples.every(visit) && column.texts.every(visit);
  const isFiller = (text: string): boolean => spelling.isMissing(text) || /^(no|nan|inf)$/i.test(text);
  // Without a value beside them, NA, NO and Nan are names.
  if (!declared && every((text) => isFiller(text) && text !== "NaN")) {
    const isEmpty = every((text) => spelling.nullTexts.has(text));
    return { readings: [{ type: isEmpty ? NULL : STRING }], samples };
  }
  let misfit: string | undefined;
  for (const family of declared ? ([isNumeric(declared) ? "number" : "moment"] satisfies Family[]) : families) {
    let trials = trialsOf(family, spelling, declared !== undefined);
    let doubt: string | undefined;
    let fitted = 0;
    const fitsAll = every((text) => {
      if (spelling.isMissing(text)) return true;
      if (trials.length === 1 && fitted > 0 && trials[0][1](text) !== undefined) return true;
      const meanings = trials.map(([, trial]) => trial(text));
      const found = meanings.filter((meaning) => meaning !== undefined);
      if (found.length === 0) {
        if (fitted > 0 && family !== "boolean") misfit ??= text;
        // Conversion will name the line of a text that does not fit its declared type.
        return declared !== undefined;
      }
      if (found.length < trials.length) trials = trials.filter((_, index) => meanings[index] !== undefined);
      if (found.some((meaning) => meaning !== found[0])) doubt ??= text;
      fitted++;
      return true;
    });
    if (!fitsAll) continue;
    const readings = trials.map(([reading]) => ({ ...reading, type: declared ?? reading.type }));
    return { readings, doubt: readings.length > 1 ? doubt : undefined, samples };
  }
  return { readings: [{ type: STRING }], misfit, samples };
}
