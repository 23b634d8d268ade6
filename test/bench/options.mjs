// The command line, which each section's process is given too.
import { parseArgs } from "node:util";

const { values, positionals } = parseArgs({
  allowPositionals: true,
  options: { write: { type: "boolean" }, only: { type: "string" }, rows: { type: "string" } },
});
if (values.write && (values.only || values.rows))
  throw new Error("--write records whole tables, so it takes no --only or --rows.");
if (values.rows && !(Number.isInteger(Number(values.rows)) && Number(values.rows) >= 10_000))
  throw new Error(`--rows takes a whole number from 10000, but got ${values.rows}.`);

export const sectionsAsked = positionals;
export const writesDocs = values.write === true;
export const RUNS = Number(process.env.BENCH_RUNS ?? 5);
export const rowCountOr = (usual) => Number(values.rows ?? usual);

// A comma between digits belongs to a name, as in "10,000" or "decimal(18,2)".
const words = (values.only ?? "").toLowerCase().split(/(?<!\d),|,(?!\d)/);
/** Whether a case's name holds one of the words of `--only`, if there are any. */
export const isChosen = (name) => words.some((word) => name.toLowerCase().includes(word));
export const chosen = (cases) => Object.entries(cases).filter(([name]) => isChosen(name));
