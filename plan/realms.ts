// `instanceof` fails for a value made in another realm: a `vm` context, an iframe, or Node itself as Jest's tests see it.

const hasTag = (value: unknown, tag: string): boolean =>
  typeof value === "object" && Object.prototype.toString.call(value) === `[object ${tag}]`;

export const isDate = (value: unknown): value is Date =>
  value instanceof Date || (hasTag(value, "Date") && typeof (value as Date).getTime === "function");
export const isSet = (value: unknown): value is ReadonlySet<unknown> => value instanceof Set || hasTag(value, "Set");
export const isMap = (value: unknown): value is ReadonlyMap<unknown, unknown> =>
  value instanceof Map || hasTag(value, "Map");
export const isPromise = (value: unknown): boolean => value instanceof Promise || hasTag(value, "Promise");
export const isError = (value: unknown): value is Error => value instanceof Error || hasTag(value, "Error");
export const isUrl = (value: unknown): value is URL => value instanceof URL || hasTag(value, "URL");
export const isStream = (value: unknown): value is ReadableStream<unknown> => hasTag(value, "ReadableStream");
export const isResponse = (value: unknown): value is Response => hasTag(value, "Response");

export const isTypedArray = (value: unknown): value is ArrayLike<number | bigint> & Iterable<number | bigint> =>
  ArrayBuffer.isView(value) && "length" in value;

/** Whether it has a class, unlike an object literal or the result of `JSON.parse`. */
export function isInstance(value: object): boolean {
  const prototype = Object.getPrototypeOf(value);
  return prototype !== null && Object.getPrototypeOf(prototype) !== null;
}
