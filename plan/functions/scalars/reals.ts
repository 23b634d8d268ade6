// Functions that compute in doubles, whatever the type of their numbers.
import { BOOLEAN, DOUBLE } from "../../types.js";
import { type ScalarRecord, TOTAL } from "./record.js";
import { fixed, REAL, withResult } from "./signatures.js";

const OF_ONE = { ...TOTAL, ...fixed(DOUBLE, REAL) };
const OF_TWO = { ...TOTAL, ...fixed(DOUBLE, REAL, REAL) };
const LOGARITHM = { ...TOTAL, ...withResult(OF_ONE, { nullable: true }) };

const nullUpTo = (limit: number, apply: (value: number) => number) => () => (value: number) =>
  value <= limit ? null : apply(value);

export const REALS = {
  sqrt: { ...OF_ONE, meaning: () => Math.sqrt },
  pow: { ...OF_TWO, revealsZeroSign: true, meaning: () => Math.pow },
  exp: { ...OF_ONE, meaning: () => Math.exp },
  log: { ...LOGARITHM, meaning: nullUpTo(0, Math.log) },
  log2: { ...LOGARITHM, meaning: nullUpTo(0, Math.log2) },
  log10: { ...LOGARITHM, meaning: nullUpTo(0, Math.log10) },
  log1p: { ...LOGARITHM, meaning: nullUpTo(-1, Math.log1p) },
  signum: { ...OF_ONE, meaning: () => Math.sign },
  isNan: {
    ...TOTAL,
    ...withResult(fixed(BOOLEAN, REAL), { nullable: false }),
    seesNulls: true,
    meaning: () => Number.isNaN,
  },
  nanvl: {
    ...OF_TWO,
    seesNulls: true,
    picksInput: true,
    comparesValues: true,
    meaning: () => (value: number | null, other: number | null) => (Number.isNaN(value) ? other : value),
  },
} satisfies Record<string, ScalarRecord>;
