import { reached } from "../tuning.js";
import type { Numbers } from "../vector/vector.js";

const asDouble = new Float64Array(1);
const asWords = new Int32Array(asDouble.buffer);
/** Per process, so that no fixed input collides everywhere. Ids do not depend on it. */
const SEED = (Math.random() * 2 ** 31) | 0;

function hashOf(key: number): number {
  asDouble[0] = key;
  const mixed = Math.imul(asWords[1] ^ SEED, 0x9e3779b1);
  const both = Math.imul(mixed ^ (mixed >>> 15) ^ asWords[0], 0x85ebca6b);
  return Math.imul(both ^ (both >>> 13), 0xc2b2ae35);
}

const NULL_ID = 0;
const NAN_ID = 1;

/** Numbers the distinct values by open addressing, a range of rows at a time. Null is one value, as is NaN, and −0 is 0. */
export class HashIds {
  /** One more than the largest id. */
  count = NAN_ID + 1;
  #shift = 32 - 6;
  /** A key and its id, side by side so that a probe touches one cache line. A free entry has id 0. */
  #entries = new Float64Array(2 << 6);

  assign({ values, valid }: Numbers, start: number, end: number, ids: Float64Array): void {
    reached("group-by-hash");
    for (let row = start; row < end; row++) {
      const key = values[row];
      if (valid !== null && valid[row] === 0) ids[row] = NULL_ID;
      else ids[row] = Number.isNaN(key) ? NAN_ID : this.#idOf(key + 0);
    }
  }

  #idOf(key: number): number {
    const at = this.#find(key);
    const entries = this.#entries;
    if (entries[at + 1] !== 0) return entries[at + 1];
    entries[at] = key;
    entries[at + 1] = this.count;
    if (this.count * 4 > entries.length) this.#grow();
    return this.count++;
  }

  #find(key: number): number {
    const entries = this.#entries;
    let at = (hashOf(key) >>> this.#shift) << 1;
    while (entries[at + 1] !== 0 && entries[at] !== key) at = (at + 2) & (entries.length - 1);
    return at;
  }

  #grow(): void {
    const old = this.#entries;
    this.#entries = new Float64Array(old.length * 2);
    this.#shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.#find(old[from]);
      this.#entries[at] = old[from];
      this.#entries[at + 1] = old[from + 1];
    }
  }
}
