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
