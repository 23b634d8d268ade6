// Users hold opaque, frozen handles. What each one stands for is kept here, out of their reach.

import { describeValue, fail } from "../../plan/errors.js";
import type { Plan } from "../../plan/logical.js";
import { isPromise } from "../../plan/realms.js";
import type { OrderSyntax, Syntax, WindowSyntax } from "../../plan/syntax.js";

type Content =
  | { readonly kind: "expression"; readonly node: Syntax }
  | { readonly kind: "sortKey"; readonly node: OrderSyntax }
  | { readonly kind: "window"; readonly node: WindowSyntax }
  | { readonly kind: "frame"; readonly node: Plan }
  | { readonly kind: "grouped"; readonly node: Plan };

type Kind = Content["kind"];
type NodeOf<K extends Kind> = Extract<Content, { kind: K }>["node"];

const NOUNS: Record<Kind, string> = {
  expression: "an expression",
  sortKey: "a sort key (.asc() and .desc() belong only in orderBy())",
  window: "a window",
  frame: "a DataFrame",
  grouped: "a grouped frame (finish it with agg())",
};

const contents = new WeakMap<object, Content>();

/** Makes `handle` stand for a node, for good. */
export function seal(handle: object, content: Content): void {
  contents.set(handle, content);
  Object.freeze(handle);
}

export function peek<K extends Kind>(value: unknown, kind: K): NodeOf<K> | undefined {
  const content = contents.get(value as object);
  return content?.kind === kind ? (content.node as never) : undefined;
}

export const isHandle = (value: unknown): boolean => contents.has(value as object);

export function describeArgument(value: unknown): string {
  const content = contents.get(value as object);
  if (isPromise(value)) return "a promise (await it first)";
  return content ? NOUNS[content.kind] : value === undefined ? "nothing" : describeValue(value);
}

export function refuseArgument(place: string, wanted: string, value: unknown, advice = ""): never {
  return fail("INVALID_ARGUMENT", `${place} needs ${wanted}, but got ${describeArgument(value)}.${advice}`);
}

export function unwrap<K extends Kind>(value: unknown, kind: K, place: string): NodeOf<K> {
  return peek(value, kind) ?? refuseArgument(place, NOUNS[kind], value);
}

export const planOf = (frame: unknown): Plan => unwrap(frame, "frame", "A method of DataFrame");

/** Has `console.log` print what `toString()` gives. */
export class Printable {
  /** @internal */
  [Symbol.for("nodejs.util.inspect.custom")](): string {
    return this.toString();
  }
}
