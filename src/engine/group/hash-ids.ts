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

/** Open addressing. An entry is a key and its id plus one, side by side so that a probe touches one cache line. */
class IdTable {
  count = 0;
  private shift = 32 - 6;
  private entries = new Float64Array(2 << 6);

  idOf(key: number): number {
    const at = this.find(key);
    const { entries } = this;
    if (entries[at + 1] !== 0) return entries[at + 1] - 1;
    entries[at] = key;
    entries[at + 1] = ++this.count;
    if (this.count * 4 > entries.length) this.grow();
    return this.count - 1;
  }

  private find(key: number): number {
    const { entries } = this;
    let at = (hashOf(key) >>> this.shift) << 1;
    while (entries[at + 1] !== 0 && entries[at] !== key) at = (at + 2) & (entries.length - 1);
    return at;
  }

  private grow(): void {
    const old = this.entries;
    this.entries = new Float64Array(old.length * 2);
    this.shift--;
    for (let from = 0; from < old.length; from += 2) {
      if (old[from + 1] === 0) continue;
      const at = this.find(old[from]);
      this.entries[at] = old[from];
      this.entries[at + 1] = old[from + 1];
    }
  }
}

const NULL_ID = 0;
const NAN_ID = 1;
const RESERVED_IDS = 2;

/** Numbers the distinct values, a range of rows at a time. Null is one value, as is NaN, and −0 is 0. */
export class HashIds {
  private readonly table = new IdTable();

  /** One more than the largest id. */
  get count(): number {
    return this.table.count + RESERVED_IDS;
  }

  assign({ values, valid }: Numbers, start: number, end: number, ids: Float64Array): void {
    reached("group-by-hash");
    const { table } = this;
    for (let row = start; row < end; row++) {
      const key = values[row];
      if (valid !== null && valid[row] === 0) ids[row] = NULL_ID;
      else ids[row] = Number.isNaN(key) ? NAN_ID : table.idOf(key + 0) + RESERVED_IDS;
    }
  }
}
