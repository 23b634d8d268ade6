import { viewOf } from "../bytes.js";

/** Reads Arrow's metadata in place. Tables are positions in the bytes, and one outside them is a `RangeError`. */
export class Flatbuffer {
  readonly view: DataView;
  /** A sound file names each of its tables once, so it cannot hold more of them than it has bytes. */
  private budget: number;

  constructor(readonly bytes: Uint8Array) {
    this.view = viewOf(bytes);
    this.budget = bytes.length;
  }

  /** Where each item of a vector is. */
  items(table: number, slot: number, width: number): number[] {
    if (this.slot(table, slot) === 0) return [];
    const vector = this.child(table, slot);
    const count = this.view.getUint32(vector, true);
    this.budget -= count;
    if (this.budget < 0 || vector + 4 + count * width > this.view.byteLength)
      throw new RangeError("a list is too long");
    return Array.from({ length: count }, (_, index) => vector + 4 + index * width);
  }

  tables(table: number, slot: number): number[] {
    return this.items(table, slot, 4).map((item) => this.follow(item));
  }

  /** Where a table keeps one of its fields; 0 if it is left out. */
  slot(table: number, slot: number): number {
    const offsets = table - this.view.getInt32(table, true);
    const entry = 4 + slot * 2;
    const offset = entry < this.view.getInt16(offsets, true) ? this.view.getInt16(offsets + entry, true) : 0;
    return offset === 0 ? 0 : table + offset;
  }

  child(table: number, slot: number): number {
    const at = this.slot(table, slot);
    if (at === 0) throw new RangeError("a part of its metadata is missing");
    return this.follow(at);
  }

  follow(at: number): number {
    return at + this.view.getInt32(at, true);
  }

  /** A whole number of `width` bytes, or `absent` if the table leaves it out. */
  number(table: number, slot: number, width: 1 | 2 | 4 | 8, absent = 0): number {
    const { view } = this;
    const at = this.slot(table, slot);
    if (at === 0) return absent;
    if (width === 8) return Number(view.getBigInt64(at, true));
    return width === 1 ? view.getUint8(at) : width === 2 ? view.getInt16(at, true) : view.getInt32(at, true);
  }

  text(table: number, slot: number): string {
    if (this.slot(table, slot) === 0) return "";
    const start = this.child(table, slot) + 4;
    return new TextDecoder().decode(this.bytes.subarray(start, start + this.view.getUint32(start - 4, true)));
  }

  /** Where the metadata of the message at `start` is. Before Arrow 0.15, no marker stood before its length. */
  metadataOf(start: number): number {
    return this.view.getInt32(start, true) === -1 ? start + 8 : start + 4;
  }
}
