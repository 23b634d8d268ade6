import { describeValue, fail, MullionError } from "../../../plan/errors.js";
import { isNumeric } from "../../../plan/types.js";
import type { Table } from "../../engine/table.js";
import { cellAt, type Vector } from "../../engine/vector/vector.js";

const TOTAL = /^((grand|sub)[ -]?)?(totals?|totale|totaal|sum|summe|summa|gesamt(summe|ergebnis)?|итого|合計|合计):?$/i;
const NEVER_A_NAME = /^(grand|sub|gesamt[se])/i;

function endsWithSum(vector: Vector): boolean {
  const last = vector.values.length - 1;
  if (!isNumeric(vector.type) || !cellAt(vector, last)) return false;
  let sum = 0;
  for (let row = 0; row < last; row++) sum += Number(cellAt(vector, row));
  // With subtotals above it, each value has been counted twice already.
  return [1, 2].some((times) => Math.abs(sum / Number(cellAt(vector, last)) - times) < 1e-3);
}

const hasOnlyLastNull = ({ valid }: Vector): boolean => valid !== null && valid.indexOf(0) === valid.length - 1;

/**
 * A row of totals would be counted twice. Total is also a name, so the rest of the row must agree: it holds sums or
 * gaps, or it is what does not fit the schema. `place` names the last row.
 */
export async function unlessTotals(reading: Promise<Table>, lastRow: readonly string[], place: string): Promise<Table> {
  const label = lastRow.find((cell) => cell !== "")?.trim() ?? "";
  if (!TOTAL.test(label)) return reading;
  const isTotals = await reading.then(
    ({ vectors, rowCount }) =>
      rowCount > 2 && (NEVER_A_NAME.test(label) || vectors.some(endsWithSum) || vectors.some(hasOnlyLastNull)),
    (error) => error instanceof MullionError && error.message.startsWith(`${place},`),
  );
  if (!isTotals) return reading;
  const advice = "Set skipFooter: 1 to leave it out, or skipFooter: 0 if it is data.";
  return fail(
    "AMBIGUOUS_FILE",
    `${place}: the last row, ${describeValue(label)}, looks like a row of totals. ${advice}`,
  );
}
