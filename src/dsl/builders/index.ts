import { fail } from "../../../plan/errors.js";
import type { Syntax } from "../../../plan/syntax.js";
import { peek } from "../handles.js";
import type { Builder } from "./builder.js";
import { CALL_BUILDERS } from "./calls.js";
import { MODIFIER_BUILDERS } from "./modifiers.js";
import { SCALAR_BUILDERS } from "./scalars.js";

const BUILDERS = { ...SCALAR_BUILDERS, ...CALL_BUILDERS, ...MODIFIER_BUILDERS };

export type BuilderName = keyof typeof BUILDERS;
export const BUILDER_NAMES = Object.keys(BUILDERS) as BuilderName[];

/** An argument that is silently dropped, such as the window in `sum(w)`, would give a wrong answer. */
export function refuseExtra(
  fn: string,
  args: readonly unknown[],
  most: number,
  otherwise = "Leave out the last.",
): void {
  const extra = args.slice(most).find((arg) => arg !== undefined);
  if (extra === undefined) return;
  const advice = peek(extra, "window") ? `The window comes after it: ${fn}().over(window).` : otherwise;
  fail("INVALID_ARGUMENT", `${fn}() got too many arguments. ${advice}`);
}

/** The syntax of `input.fn(...args)`. */
export function build(fn: BuilderName, input: Syntax, args: readonly unknown[]): Syntax {
  const builder = BUILDERS[fn] as Builder<string>;
  refuseExtra(fn, args, builder.most);
  return builder.build(fn, input, args);
}
