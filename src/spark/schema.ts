// The server's schema of a table, checked against the user's. Field numbers are those of spark/connect/types.proto.
import { fail } from "../../plan/errors.js";
import { didYouMean, listNames } from "../../plan/suggest.js";
import { type DataType, decimal, type Field, listOf, sameType, typeName } from "../../plan/types.js";
import { queryPlan } from "./relations.js";
import type { Session } from "./session.js";
import type { Message, Received } from "./wire.js";

const [DECIMAL, STRING, TIMESTAMP_NTZ, ARRAY, STRUCT] = [10, 11, 16, 20, 21];
const PLAIN_TYPES = [
  ["null", 1],
  ["boolean", 3],
  ["int", 4, 5, 6],
  ["bigint", 7],
  ["double", 8, 9],
  ["string", 11, 12, 13],
  ["date", 14],
  ["timestamp", 15, 16],
] as const;
const OTHER_TYPES: Record<number, string> = {
  2: "binary",
  20: "a nested array",
  21: "a struct",
  22: "a map",
  25: "a variant",
};

function typeOf(stored: Received, isElement = false): DataType {
  const { kind } = stored;
  const details = stored.message(kind);
  if (kind === DECIMAL) return decimal(details.number(2), details.number(1));
  if (kind === ARRAY && !isElement) {
    const element = typeOf(details.message(1), true);
    return element.kind === "unsupported" ? element : listOf(element);
  }
  const [plain] = PLAIN_TYPES.find(([, ...kinds]) => kinds.some((each) => each === kind)) ?? [];
  return plain
    ? { kind: plain }
    : { kind: "unsupported", description: OTHER_TYPES[kind] ?? "a type that Mullion lacks" };
}

/** What a column, or each element of it, has on Spark that Mullion's type leaves out. */
export type Variant = { readonly collation: string } | "TIMESTAMP_NTZ" | undefined;

export interface StoredField extends Field {
  readonly variant: Variant;
}

function variantOf(stored: Received): Variant {
  const { kind } = stored;
  if (kind === ARRAY) return variantOf(stored.message(kind).message(1));
  if (kind === TIMESTAMP_NTZ) return "TIMESTAMP_NTZ";
  const collation = kind === STRING ? stored.message(kind).text(2) : "";
  return /^(?!UTF8_BINARY$)\w+$/.test(collation) ? { collation } : undefined;
}

export async function storedFields(relation: Message, session: Session, signal?: AbortSignal): Promise<StoredField[]> {
  const analyze = () => session.call("AnalyzePlan", [{ 4: { 1: queryPlan(relation) } }], signal);
  const answer = await session.configured(analyze);
  const columns = answer.message(2).message(1).message(STRUCT).messages(1);
  return columns.map((column) => ({
    name: column.text(1),
    type: typeOf(column.message(2)),
    nullable: column.number(3) > 0,
    variant: variantOf(column.message(2)),
  }));
}

/** Whether reading changes no value. A BIGINT may be declared an `int`, which is checked as results arrive. */
function reads(stored: DataType, declared: DataType): boolean {
  if (stored.kind === "null" || sameType(stored, declared)) return true;
  if (stored.kind === "list") return declared.kind === "list" && reads(stored.element, declared.element);
  if (stored.kind === "int") return declared.kind === "bigint" || declared.kind === "double";
  if (stored.kind === "decimal" && declared.kind === "decimal") {
    return declared.scale >= stored.scale && declared.precision - declared.scale >= stored.precision - stored.scale;
  }
  return (
    (stored.kind === "bigint" && declared.kind === "int") || (stored.kind === "date" && declared.kind === "timestamp")
  );
}

export function checkSchema(declared: readonly Field[], stored: readonly Field[], label: string): void {
  const names = stored.map(({ name }) => name);
  for (const { name, type } of declared) {
    const found = stored.find((field) => field.name === name)?.type;
    const column = `column ${JSON.stringify(name)}`;
    if (!found)
      fail("UNKNOWN_COLUMN", `${label} has no ${column}.${didYouMean(name, names)} Columns: ${listNames(names)}.`);
    if (found.kind === "unsupported") {
      fail("UNSUPPORTED", `In ${label}, ${column} is ${found.description}. Leave it out of the schema.`);
    }
    if (!reads(found, type)) {
      const advice = `Declare it as "${typeName(found)}" and convert it with cast().`;
      fail(
        "TYPE_MISMATCH",
        `In ${label}, ${column} is ${typeName(found)}, but the schema says ${typeName(type)}. ${advice}`,
      );
    }
  }
}
