import type { Syntax } from "../../../plan/syntax.js";

/** Writes the syntax of `input.fn(...args)` from a user's arguments, of which it takes at `most` so many. */
export interface Builder<Fn extends string> {
  readonly most: number;
  readonly build: (fn: Fn, input: Syntax, args: readonly unknown[]) => Syntax;
}
