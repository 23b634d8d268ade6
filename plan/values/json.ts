// The values of an `object` column as JSON. Unlike `JSON.stringify`, it keeps bigints, NaN, sets and maps.
import { isMap, isSet, isTypedArray } from "../realms.js";

const MAX_DEPTH = 1000;

/** Undefined for what JSON leaves out: `undefined`, functions and symbols. */
function written(given: unknown, parents: Set<unknown>): string | undefined {
  const toJson = typeof given === "object" ? (given as { toJSON?: unknown } | null)?.toJSON : undefined;
  const value: unknown = typeof toJson === "function" ? toJson.call(given) : given;
  if (typeof value === "bigint") return String(value);
  if (typeof value === "number" && !Number.isFinite(value)) return `"${value}"`;
  if (typeof value !== "object" || value === null) return JSON.stringify(value);
  if (parents.has(given)) throw new TypeError("it holds itself");
  if (parents.size >= MAX_DEPTH) throw new TypeError(`it is nested more than ${MAX_DEPTH} deep`);
  parents.add(given);
  const isList = Array.isArray(value) || isSet(value) || isTypedArray(value);
  const text = isList ? writtenItems(value, parents) : writtenMembers(value, parents);
  parents.delete(given);
  return text;
}

const writtenItems = (items: Iterable<unknown>, parents: Set<unknown>): string =>
  `[${Array.from(items, (item) => written(item, parents) ?? "null").join(",")}]`;

function writtenMembers(value: object, parents: Set<unknown>): string {
  const members: string[] = [];
  for (const [key, member] of isMap(value) ? value : Object.entries(value)) {
    const text = written(member, parents);
    const name = typeof key === "object" ? written(key, parents) : String(key);
    if (text !== undefined) members.push(`${JSON.stringify(name)}:${text}`);
  }
  return `{${members.join(",")}}`;
}

/** Throws for a value that has no JSON, with the reason as its message. */
export const toJson = (value: unknown): string => written(value, new Set()) ?? "null";
