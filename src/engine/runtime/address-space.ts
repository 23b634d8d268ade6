import { builtin } from "../platform.js";

export function systemFile(path: string): string {
  try {
    return builtin("fs")?.readFileSync(path, "utf8") ?? "";
  } catch {
    return "";
  }
}

let limit: number | undefined;

/** The bytes of address space that `ulimit -v` still leaves. */
export function freeAddressSpace(): number {
  limit ??= Number(/address space +(\d+)/.exec(systemFile("/proc/self/limits"))?.[1] ?? Infinity);
  if (limit === Infinity) return limit;
  return limit - 1024 * Number(/VmSize:\s*(\d+)/.exec(systemFile("/proc/self/status"))?.[1]);
}

/** What V8 may need to finish a garbage collection. Without it, V8 ends the process. */
const SPARE_BYTES = 2 ** 27;
/** Smaller arrays are not worth a look at the system's files. */
const LARGE_BYTES = 2 ** 22;

/** Throws what a failed allocation throws, if so many more bytes would leave too little address space. */
export function checkAddressSpace(bytes: number): void {
  if (bytes >= LARGE_BYTES && freeAddressSpace() < bytes + SPARE_BYTES) throw new RangeError("Out of memory");
}
