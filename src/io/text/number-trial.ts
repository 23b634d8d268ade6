// Finds the number type that holds a column's texts without merging two whole numbers into one.
import { BIGINT, DOUBLE, INT } from "../../../plan/types.js";
import { toExact } from "../../../plan/values/cell.js";
import { fitsType, powerOfTen } from "../../../plan/values/exact.js";
import { type DecimalMark, isCode, PLAIN_FRACTION, readSpecialNumber } from "./numbers.js";
import type { Reading, Trial } from "./reading.js";
import type { Spelling } from "./spelling.js";
import { Form, type TextColumn } from "./text-column.js";

const WHOLE = /^(-?\d+)(\.0+)?$/;

/** The survey shows a trial one short number of each form, so `2.0` may have stood for `2.5`. */
function hasShortFraction({ forms, values }: TextColumn, mark: DecimalMark): boolean {
  const whole = mark === "." ? Form.point : Form.comma;
  return forms.some((form, row) => form > whole && form < whole + 16 && values[row] % powerOfTen(form - whole) !== 0);
}

/** Whether a program could have printed these digits for a double, in its shortest form or in full. */
function isPrintedDouble(digits: string, hasPoint: boolean): boolean {
  const nearest = Number(digits);
  return String(nearest) === digits || (hasPoint && Number.isFinite(nearest) && BigInt(nearest) === BigInt(digits));
}

export function numberTrial(reading: Reading, column: TextColumn, spelling: Spelling, isDeclared: boolean): Trial {
  const mark = reading.convention as DecimalMark;
  let needsBigint = false;
  let needsDouble = false;

  /** For a whole number beyond 2^53. False if no type holds it. */
  const widenFor = (digits: string, hasPoint: boolean): boolean => {
    const fits = fitsType(toExact(BigInt(digits)), BIGINT);
    const isDouble = isPrintedDouble(digits, hasPoint);
    if (!fits) {
      needsDouble = true;
      // JSON has no other way to write 1e20. Elsewhere so many digits without a point are an id.
      return isDouble && (hasPoint || spelling.isStrict);
    }
    if (reading.type === INT) reading.type = BIGINT;
    if (isDouble || needsBigint) return true;
    needsBigint = true;
    needsDouble ||= hasShortFraction(column, mark);
    return true;
  };

  return (text) => {
    // The bulk of a column of measurements: too many digits for a form of their own.
    if (needsDouble && !needsBigint && mark === "." && PLAIN_FRACTION.test(text)) return text;
    const number = spelling.number(text, mark);
    reading.currency ||= number?.currency;
    if (number?.currency && number.currency !== reading.currency) return undefined;
    if (number && isDeclared) return number.plain;
    if (!number && readSpecialNumber(text) === undefined) return undefined;
    const plain = number?.plain ?? "NaN";
    if (number && (isCode(text, number) || (/e/i.test(plain) && !Number.isFinite(Number(plain))))) return undefined;
    const whole = WHOLE.exec(plain);
    const hasPoint = whole?.[2] !== undefined;
    if (!whole) needsDouble = true;
    else if (whole[1].length > 15 && !Number.isSafeInteger(Number(whole[1])) && !widenFor(whole[1], hasPoint)) {
      return undefined;
    }
    if (needsBigint) reading.type = BIGINT;
    else if (needsDouble || hasPoint) reading.type = DOUBLE;
    return needsBigint && needsDouble ? undefined : plain;
  };
}
