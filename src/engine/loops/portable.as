// What `portable.ts` means in WebAssembly: an array is an address.
type int = i32;

@unmanaged class Floats {
  @inline @operator("[]") read(i: i32): f64 { return load<f64>(changetype<usize>(this) + (<usize>i << 3)); }
  @inline @operator("[]=") write(i: i32, value: f64): void { store<f64>(changetype<usize>(this) + (<usize>i << 3), value); }
}

@unmanaged class Ints {
  @inline @operator("[]") read(i: i32): i32 { return load<i32>(changetype<usize>(this) + (<usize>i << 2)); }
  @inline @operator("[]=") write(i: i32, value: i32): void { store<i32>(changetype<usize>(this) + (<usize>i << 2), value); }
}

@unmanaged class Bytes {
  @inline @operator("[]") read(i: i32): i32 { return load<u8>(changetype<usize>(this) + <usize>i); }
  @inline @operator("[]=") write(i: i32, value: i32): void { store<u8>(changetype<usize>(this) + <usize>i, value); }
}

const NO_FLOATS = changetype<Floats>(8);
const NO_INTS = changetype<Ints>(8);

// Adding 2^52 leaves a whole number in the low bits. The conversion instruction is slower, as it checks the range.
@inline function toInt(value: f64): i32 { return <i32>reinterpret<i64>(floor(value) + 4503599627370496.0); }
@inline function bit(condition: bool): i32 { return <i32>condition; }
@inline function isNan(value: f64): bool { return value != value; }
@inline function magnitude(value: f64): f64 { return abs(value); }
@inline function least(a: i32, b: i32): i32 { return min(a, b); }
@inline function most(a: i32, b: i32): i32 { return max(a, b); }
@inline function leadingZeros(word: i32): i32 { return clz(word); }

@inline function copyFloats(from: Floats, to: Floats, start: i32, end: i32): void {
  memory.copy(changetype<usize>(to) + (start << 3), changetype<usize>(from) + (start << 3), (end - start) << 3);
}

@inline function copyInts(from: Ints, to: Ints, start: i32, end: i32): void {
  memory.copy(changetype<usize>(to) + (start << 2), changetype<usize>(from) + (start << 2), (end - start) << 2);
}

@inline function clearInts(array: Ints, count: i32): void { memory.fill(changetype<usize>(array), 0, count << 2); }

@inline function pairAt(values: Floats, i: i32): v128 { return v128.load(changetype<usize>(values) + (<usize>i << 3)); }

function addScaled(values: Floats, start: i32, end: i32, min: f64, scale: f64, keep: i32, out: Ints): void {
  const mins = f64x2.splat(min), scales = f64x2.splat(scale), keeps = i32x4.splat(keep), shift = f64x2.splat(4503599627370496.0);
  let i = start;
  for (; i + 4 <= end; i += 4) {
    const first = f64x2.add(f64x2.floor(f64x2.mul(f64x2.sub(pairAt(values, i), mins), scales)), shift);
    const second = f64x2.add(f64x2.floor(f64x2.mul(f64x2.sub(pairAt(values, i + 2), mins), scales)), shift);
    const at = changetype<usize>(out) + (<usize>i << 2);
    v128.store(at, i32x4.add(i32x4.mul(v128.load(at), keeps), v128.shuffle<i32>(first, second, 0, 2, 4, 6)));
  }
  for (; i < end; i++) out[i] = out[i] * keep + toInt((values[i] - min) * scale);
}

function leastOf(values: Floats, start: i32, end: i32, sign: f64): f64 {
  const signs = f64x2.splat(sign);
  let first = f64x2.splat(Infinity), second = first;
  let i = start;
  for (; i + 4 <= end; i += 4) {
    first = f64x2.pmin(first, f64x2.mul(pairAt(values, i), signs));
    second = f64x2.pmin(second, f64x2.mul(pairAt(values, i + 2), signs));
  }
  first = f64x2.pmin(first, second);
  let found = min(f64x2.extract_lane(first, 0), f64x2.extract_lane(first, 1));
  for (; i < end; i++) if (values[i] * sign < found) found = values[i] * sign;
  return found;
}
