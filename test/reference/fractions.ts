// Exact arithmetic, on fractions of two bigints. The denominator is positive.
export type Fraction = readonly [numerator: bigint, denominator: bigint];

export const tenTo = (power: number): bigint => 10n ** BigInt(power);
export const absolute = (n: bigint): bigint => (n < 0n ? -n : n);

export const plus = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * d + c * b, b * d];
export const minus = (left: Fraction, [c, d]: Fraction): Fraction => plus(left, [-c, d]);
export const times = ([a, b]: Fraction, [c, d]: Fraction): Fraction => [a * c, b * d];
export const over = ([a, b]: Fraction, [c, d]: Fraction): Fraction => (c < 0n ? [-a * d, -b * c] : [a * d, b * c]);
export const signOf = ([a]: Fraction): number => Math.sign(Number(a));

export const truncate = ([a, b]: Fraction): bigint => a / b;
export const floor = ([a, b]: Fraction): bigint => a / b - (a % b < 0n ? 1n : 0n);
export const ceil = ([a, b]: Fraction): bigint => -floor([-a, b]);
export const halfUp = ([a, b]: Fraction): bigint => (2n * a + (a < 0n ? -b : b)) / (2n * b);

export const powerOfTen = (power: number): Fraction => (power < 0 ? [1n, tenTo(-power)] : [tenTo(power), 1n]);

/** A number as it is printed, so 0.1 is one tenth. */
export function printedValue(value: number | bigint | string): Fraction {
  const [digits, exponent = "0"] = String(value).toLowerCase().split("e");
  const [whole, places = ""] = digits.split(".");
  return times([BigInt(whole + places), 1n], powerOfTen(Number(exponent) - places.length));
}
