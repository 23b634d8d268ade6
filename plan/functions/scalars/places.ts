// A last argument that counts from 1, or back from −1, so that 0 is a mistake.
import { fail } from "../../errors.js";
import { formatExpression } from "../../format.js";
import type { Scalar } from "../../logical.js";
import type { Signature } from "./record.js";
import { constantNumber } from "./signatures.js";

const NO_ZERO = "has no place 0. The first is 1, and the last is -1.";

export const countingFromOne = ({ arity, resolve }: Signature): Signature => ({
  arity,
  resolve: (args, check, setting) =>
    constantNumber(args.at(-1)) === 0 ? check.refuse(NO_ZERO) : resolve(args, check, setting),
});

export const placeCanBeZero = ({ args }: Scalar): boolean => !constantNumber(args.at(-1));

/** The place as an index for `Array.at`. */
export function indexAt(place: number, node: Scalar): number {
  if (place === 0) fail("INVALID_ARGUMENT", `${formatExpression(node)} ${NO_ZERO}`);
  return place > 0 ? place - 1 : place;
}
