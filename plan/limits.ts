import { fail } from "./errors.js";

/** Rows are numbered in 32 bits. */
const MOST_ROWS = 2 ** 31 - 2;

export function checkRowCount(rows: number, subject: string, advice: string): void {
  if (rows > MOST_ROWS)
    fail("LIMIT_EXCEEDED", `${subject} would give ${rows} rows; the most is ${MOST_ROWS}. ${advice}`);
}

export const checkCrossJoin = (left: number, right: number): void =>
  checkRowCount(left * right, `crossJoin() of ${left} and ${right} rows`, "Filter a side first, or join on keys.");
