// Arithmetic on blocks of exact numbers. It works in doubles while those are exact, and otherwise in 128 bits.
//
// A method gives undefined when the result of some needed row is beyond it, or is an error. It also passes an undefined
// operand on, so a chain of steps needs one test. The caller then computes the block row by row.
import type { DataType } from "../../../plan/types.js";
import type { Exact } from "../../../plan/values/cell.js";
import { limitsOf, shiftDigits } from "../../../plan/values/exact.js";
import { HALF_UP, TOWARD_ZERO } from "../loops/sizes.js";
import type { Scratch } from "../runtime/scratch.js";
import { asDoubles, asWide, doublesOf, type Numbers, widesOf } from "./blocks.js";
import { setWide } from "./storage.js";
import type { Mask } from "./vector.js";

type Operand = Numbers | undefined;

const SAFE = Number.MAX_SAFE_INTEGER;
/** The most digits in a divisor of the 128-bit loops, and in a factor. */
const [DIVISOR_DIGITS, FACTOR_DIGITS] = [18, 38];

export class ExactMath {
  readonly scratch: Scratch;
  readonly count: number;
  /** The rows whose result matters. */
  readonly needed: Mask;
  /** Where the caller will store a result of doubles. A function that writes it there spares a copy. */
  readonly target: Float64Array | undefined;

  constructor(scratch: Scratch, count: number, needed: Mask, target?: Float64Array) {
    this.target = target;
    this.scratch = scratch;
    this.count = count;
    this.needed = needed;
  }

  narrowedTo(needed: Mask): ExactMath {
    return new ExactMath(this.scratch, this.count, needed);
  }

  constant(value: Exact): Numbers {
    const { scratch, count } = this;
    if (typeof value === "number") return doublesOf(scratch.filledFloats(count, value));
    const out = scratch.longs(2 * count);
    scratch.loops.fillWide(BigInt.asIntN(64, value), value >> 64n, count, out);
    return widesOf(out);
  }

  #inDoubles(a: Numbers, b: Numbers, loop: "add" | "subtract" | "multiply"): Operand {
    if (a.form !== "doubles" || b.form !== "doubles") return undefined;
    const { scratch, count } = this;
    const out = scratch.floats(count);
    scratch.loops[loop](a.data, b.data, count, out);
    if (loop === "multiply") scratch.loops.dropZeroSigns(out, count);
    return scratch.loops.isWithin(out, -SAFE, SAFE, this.needed, count) ? doublesOf(out) : undefined;
  }

  #inWide(a: Numbers, b: Numbers, loop: (a: BigInt64Array, b: BigInt64Array, out: BigInt64Array) => boolean): Operand {
    const { scratch } = this;
    const out = scratch.longs(2 * this.count);
    return scratch.briefly(() => loop(asWide(scratch, a), asWide(scratch, b), out)) ? widesOf(out) : undefined;
  }

  add(a: Operand, b: Operand, subtracts = false): Operand {
    if (!a || !b) return undefined;
    const { scratch, needed, count } = this;
    return (
      this.#inDoubles(a, b, subtracts ? "subtract" : "add") ??
      this.#inWide(a, b, (x, y, out) => scratch.loops.addWide(x, y, subtracts ? -1n : 0n, needed, count, out))
    );
  }

  multiply(a: Operand, b: Operand): Operand {
    if (!a || !b) return undefined;
    const { scratch, needed, count } = this;
    return (
      this.#inDoubles(a, b, "multiply") ??
      this.#inWide(a, b, (x, y, out) => scratch.loops.multiplyWide(x, y, needed, count, out))
    );
  }

  /** `rounding` is one of those in `loops/sizes.ts`, or `REMAINDER`. */
  divide(a: Operand, b: Operand, rounding: number): Operand {
    if (!a || !b) return undefined;
    const { scratch, needed, count } = this;
    const { loops } = scratch;
    if (a.form === "wide" || b.form === "wide")
      return this.#inWide(a, b, (x, y, out) => loops.divideWide(x, y, rounding, needed, count, out));
    if (loops.hasZero(b.data, needed, count)) return undefined;
    const out = scratch.floats(count);
    loops.divideWhole(a.data, b.data, rounding, count, out);
    return doublesOf(out);
  }

  /** Multiplies by 10^digits. A negative number drops digits. */
  shift(a: Operand, digits: number, rounding = HALF_UP): Operand {
    if (digits === 0 || !a) return a;
    if (Math.abs(digits) > FACTOR_DIGITS) return undefined;
    if (digits > 0) return this.multiply(a, this.constant(shiftDigits(1, digits)));
    if (-digits <= DIVISOR_DIGITS) return this.divide(a, this.constant(shiftDigits(1, -digits)), rounding);
    // A tie is decided by the highest dropped digit alone, so the lower ones are cut off without rounding.
    return this.shift(
      this.shift(a, -DIVISOR_DIGITS, rounding === HALF_UP ? TOWARD_ZERO : rounding),
      digits + DIVISOR_DIGITS,
      rounding,
    );
  }

  within(a: Operand, least: Exact, greatest: Exact): Operand {
    const { scratch, needed, count } = this;
    if (!a) return undefined;
    if (a.form === "doubles")
      return scratch.loops.isWithin(
        a.data,
        Math.max(Number(least), -SAFE),
        Math.min(Number(greatest), SAFE),
        needed,
        count,
      )
        ? a
        : undefined;
    const limits = { kind: "int128", data: scratch.longs(4) } as const;
    setWide(limits, 0, least);
    setWide(limits, 1, greatest);
    return scratch.loops.isWideWithin(a.data, limits.data, needed, count) ? a : undefined;
  }

  /** The block, if the type holds all of it. An int or a date is always given as doubles. */
  fitting(a: Operand, type: DataType): Operand {
    const fits = this.within(a, ...limitsOf(type));
    return fits?.form === "wide" && (type.kind === "int" || type.kind === "date")
      ? doublesOf(asDoubles(this.scratch, fits))
      : fits;
  }
}
