// What `getField` reads in the values of an `object` column.
import { fail, reasonOf } from "../errors.js";
import { isMap } from "../realms.js";

const isHolder = (value: unknown): value is object => typeof value === "object" && value !== null;

function has(holder: object, name: string): boolean {
  if (isMap(holder)) return holder.has(name);
  // A class's getters count, but not what every object inherits.
  return name in Object.prototype ? Object.hasOwn(holder, name) : name in holder;
}

function memberOf(value: unknown, name: string): unknown {
  if (!isHolder(value) || Array.isArray(value) || !has(value, name)) return null;
  try {
    return (isMap(value) ? value.get(name) : Reflect.get(value, name)) ?? null;
  } catch (cause) {
    return fail("USER_FUNCTION_FAILED", `The getter ${JSON.stringify(name)} threw: ${reasonOf(cause)}`, { cause });
  }
}

/** Null where it is missing. As in Spark, the field of an array is the array of its elements' fields. */
export const fieldOf = (value: unknown, name: string): unknown =>
  Array.isArray(value) ? Array.from(value, (item) => memberOf(item, name)) : memberOf(value, name);

/** The keys that the objects among `values` have, if there are objects and none has `name`. */
export function keysWithout(name: string, values: readonly unknown[]): string[] | undefined {
  const holders = values.flat().filter(isHolder);
  if (holders.length === 0 || holders.some((holder) => !Array.isArray(holder) && has(holder, name))) return undefined;
  const keysOf = (holder: object): string[] =>
    isMap(holder) ? Array.from(holder.keys(), String) : Object.keys(holder);
  return [...new Set(holders.slice(0, 1000).flatMap(keysOf))];
}
