// Functions of numbers on blocks. `plan/functions/scalars/numbers.ts` says what each means.
import type { Scalar } from "../../../plan/logical.js";
import { scaleOf } from "../../../plan/types.js";
import { powerOfTen } from "../../../plan/values/exact.js";
import { DOWNWARD, HALF_UP, REMAINDER, TOWARD_ZERO, UPWARD } from "../loops/sizes.js";
import { asDoubles, both, type Doubles, doublesOf, type Numbers, widesOf } from "../vector/blocks.js";
import { type BlockFunction, type Context, truthsOf } from "./block.js";
import { ifElse } from "./choose.js";
import { compare, EQUAL, GREATER, LESS } from "./logic.js";

const scalesOf = ({ args, type }: Scalar): number[] => [...args.map((arg) => scaleOf(arg.type)), scaleOf(type)];

/** Brings digits at `scale` to the result's type. */
const toResult = (math: Context, { type }: Scalar, digits: Numbers | undefined, scale: number): Numbers | undefined =>
  math.fitting(math.shift(digits, scaleOf(type) - scale), type);

const byType =
  (onDoubles: BlockFunction, onExact: BlockFunction): BlockFunction =>
  (context, node, ...args) =>
    (node.args[0].type.kind === "double" ? onDoubles : onExact)(context, node, ...args);

const ofOne =
  (loop: "negate" | "absolute" | "squareRoots" | "signs"): BlockFunction =>
  ({ scratch, count }, _node, a: Doubles) => {
    const out = scratch.floats(count);
    scratch.loops[loop](a.data, count, out);
    return doublesOf(out);
  };

const ofTwo =
  (loop: "add" | "subtract" | "multiply" | "divide" | "remainder"): BlockFunction =>
  ({ scratch, count, needed, target }, _node, a: Doubles, b: Doubles) => {
    if ((loop === "divide" || loop === "remainder") && scratch.loops.hasZero(b.data, needed, count)) return undefined;
    const out = target ?? scratch.floats(count);
    scratch.loops[loop](a.data, b.data, count, out);
    return doublesOf(out);
  };

/** WebAssembly has no such instruction, and a library's last digit could differ from JavaScript's. */
const inJavaScript =
  (apply: (a: number, b: number) => number): BlockFunction =>
  ({ scratch, count }, _node, { data: a }: Doubles, second?: Doubles) => {
    const [b, out] = [second?.data ?? a, scratch.floats(count)];
    for (let row = 0; row < count; row++) out[row] = apply(a[row], b[row]);
    return doublesOf(out);
  };

/** For a function whose operands are first brought to one scale. */
const aligned =
  (combine: (math: Context, a: Numbers | undefined, b: Numbers | undefined) => Numbers | undefined): BlockFunction =>
  (math, node, a: Numbers, b: Numbers) => {
    const [left, right] = scalesOf(node);
    const scale = Math.max(left, right);
    return toResult(math, node, combine(math, math.shift(a, scale - left), math.shift(b, scale - right)), scale);
  };

const div = byType(ofTwo("divide"), (math, node, a: Numbers, b: Numbers) => {
  const [left, right, scale] = scalesOf(node);
  const shift = scale - left + right;
  return math.fitting(
    math.divide(math.shift(a, Math.max(shift, 0)), math.shift(b, Math.max(-shift, 0)), HALF_UP),
    node.type,
  );
});

const tryDiv: BlockFunction = (context, node, a: Numbers, b: Numbers) => {
  const { scratch, count, needed } = context;
  const valid = scratch.bytes(count);
  scratch.loops.markNonZero(asDoubles(scratch, b), count, valid);
  const quotients = div(context.narrowedTo(both(scratch, needed, valid)), node, a, b);
  return quotients && { ...quotients, valid };
};

/** The values' digits times 10^places, as whole numbers. */
export function roundedDigits(
  { scratch, count, needed }: Context,
  { data }: Doubles,
  places: number,
): Doubles | undefined {
  const out = scratch.floats(count);
  return places >= 0 && places <= 15 && scratch.loops.roundDigits(data, powerOfTen(places), needed, count, out)
    ? doublesOf(out)
    : undefined;
}

const placesOf = ({ args }: Scalar): number => (args[1].kind === "literal" ? (args[1].value as number) : Number.NaN);

const round = byType(
  (context, node, a: Doubles) => {
    const { scratch, count } = context;
    const digits = roundedDigits(context, a, placesOf(node));
    if (digits)
      scratch.loops.divide(digits.data, scratch.filledFloats(count, powerOfTen(placesOf(node))), count, digits.data);
    return digits;
  },
  (math, node, a: Numbers) => {
    const [scale] = scalesOf(node);
    const dropped = Math.max(scale - placesOf(node), 0);
    return toResult(math, node, math.shift(a, -dropped), scale - dropped);
  },
);

/** Rounds doubles to whole numbers, which must be safe integers. */
export function wholeParts(context: Context, { data }: Doubles, rounding: number): Numbers | undefined {
  const { scratch, count } = context;
  const out = scratch.floats(count);
  scratch.loops.wholeParts(data, rounding, count, out);
  scratch.loops.dropZeroSigns(out, count);
  return context.within(doublesOf(out), -Infinity, Infinity);
}

const wholePart = (rounding: number): BlockFunction =>
  byType(
    (context, _node, a: Doubles) => wholeParts(context, a, rounding),
    (math, node, a: Numbers) => math.shift(a, -scalesOf(node)[0], rounding),
  );

const abs: BlockFunction = (context, node, a: Numbers) => {
  const { scratch, count } = context;
  if (a.form === "doubles") return ofOne("absolute")(context, node, a);
  const out = scratch.longs(2 * count);
  scratch.loops.absoluteWide(a.data, count, out);
  return context.fitting(widesOf(out), node.type);
};

/** Null up to `limit`. */
const logarithm =
  (limit: number, apply: (value: number) => number): BlockFunction =>
  (context, node, a: Doubles) => {
    const { scratch, count } = context;
    // NaN is greater too.
    const valid = compare(context, a, doublesOf(scratch.filledFloats(count, limit)), GREATER) as Uint8Array;
    return { ...(inJavaScript(apply)(context, node, a) as Doubles), valid };
  };

/** A negative remainder gets a positive divisor added. */
function modulo(math: Context, a: Numbers | undefined, b: Numbers | undefined): Numbers | undefined {
  const rest = math.divide(a, b, REMAINDER);
  const raised = math.add(rest, b);
  if (!rest || !raised || !b) return undefined;
  const zero = math.constant(0);
  const rows = both(
    math.scratch,
    compare(math, rest, zero, LESS) as Uint8Array,
    compare(math, b, zero, GREATER) as Uint8Array,
  );
  return ifElse(math, rows as Uint8Array, raised, rest) as Numbers;
}

const pmod = byType(
  (context, node, a: Doubles, b: Doubles) =>
    context.scratch.loops.hasZero(b.data, context.needed, context.count)
      ? undefined
      : inJavaScript((x, y) => (x % y < 0 ? ((x % y) + y) % y : x % y))(context, node, a, b),
  aligned(modulo),
);

const intDiv: BlockFunction = (math, node, a: Numbers, b: Numbers) => {
  const [left, right] = scalesOf(node);
  return math.fitting(math.divide(math.shift(a, right), math.shift(b, left), TOWARD_ZERO), node.type);
};

function nanRows(context: Context, values: Doubles): Uint8Array {
  const nans = doublesOf(context.scratch.filledFloats(context.count, Number.NaN));
  return both(context.scratch, compare(context, values, nans, EQUAL) as Uint8Array, values.valid) as Uint8Array;
}

export const NUMBER_BLOCKS = {
  add: byType(
    ofTwo("add"),
    aligned((math, a, b) => math.add(a, b)),
  ),
  sub: byType(
    ofTwo("subtract"),
    aligned((math, a, b) => math.add(a, b, true)),
  ),
  mul: byType(ofTwo("multiply"), (math, node, a: Numbers, b: Numbers) => {
    const [left, right] = scalesOf(node);
    return toResult(math, node, math.multiply(a, b), left + right);
  }),
  div,
  tryDiv,
  mod: byType(
    ofTwo("remainder"),
    aligned((math, a, b) => math.divide(a, b, REMAINDER)),
  ),
  neg: byType(ofOne("negate"), (math, { type }, a: Numbers) => math.fitting(math.add(math.constant(0), a, true), type)),
  abs,
  round,
  floor: wholePart(DOWNWARD),
  ceil: wholePart(UPWARD),
  sqrt: ofOne("squareRoots"),
  pow: inJavaScript((base, exponent) => base ** exponent),
  log: logarithm(0, (value) => Math.log(value)),
  log2: logarithm(0, (value) => Math.log2(value)),
  log10: logarithm(0, (value) => Math.log10(value)),
  log1p: logarithm(-1, (value) => Math.log1p(value)),
  signum: ofOne("signs"),
  pmod,
  intDiv,
  isNan: (context, _node, a: Doubles) => truthsOf(nanRows(context, a)),
  nanvl: (context, _node, a: Doubles, b: Doubles) => ifElse(context, nanRows(context, a), b, a),
  exp: inJavaScript((value) => Math.exp(value)),
} satisfies Record<string, BlockFunction>;
