import { fromRows, MullionError, Window } from "mullion";

export const day = (text) => new Date(`2024-${text}`);

export const sales = fromRows(
  [
    { store: "A", day: day("01-01"), sales: 10, tip: 1 },
    { store: "B", day: day("01-01"), sales: 5, tip: null },
    { store: "A", day: day("01-02"), sales: 30, tip: null },
    { store: "A", day: day("01-05"), sales: 30, tip: 4 },
    { store: "B", day: day("02-01"), sales: 8, tip: 2 },
  ],
  { schema: { store: "string", day: "date", sales: "int", tip: "double?" } },
);

export const w = Window.partitionBy("store").orderBy("day");

export const valuesOf = (expression, frame = sales) =>
  frame
    .withColumn("y", expression)
    .collectSync()
    .map(({ y }) => y);

/** `CODE: message` of the MullionError that the action ends in. Any other error is thrown on. */
export async function refusalOf(action) {
  try {
    await action();
    return "no refusal";
  } catch (error) {
    if (!(error instanceof MullionError)) throw error;
    return `${error.code}: ${error.message}`;
  }
}

/** The text that `write` sends to the stream that it is given. */
export async function writtenBy(write) {
  const chunks = [];
  await write(new WritableStream({ write: (chunk) => void chunks.push(chunk) }));
  return Buffer.concat(chunks).toString();
}
