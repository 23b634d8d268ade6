// Flechette trusts the counts in a file's flatbuffers, so one damaged byte can make it loop until memory runs out.
// This walks them first with bounds checks. Slot numbers are those of Arrow's Schema.fbs, Message.fbs and File.fbs.
import { Type } from "@uwdata/flechette";
import { hasMark, viewOf } from "../bytes.js";
import { limits } from "../limits.js";

const Header = { schema: 1, dictionary: 2, records: 3 } as const;
const BLOCK_BYTES = 24;
const NODE_BYTES = 16;

class MetadataWalk {
  private readonly view: DataView;
  /** A sound file names each of its tables once, so it cannot hold more of them than it has bytes. */
  private budget: number;

  constructor(bytes: Uint8Array) {
    this.view = viewOf(bytes);
    this.budget = bytes.length;
  }

  stream(): void {
    for (let at = 0; at >= 0 && at < this.view.byteLength; ) at = this.message(at);
  }

  file(): void {
    const end = this.view.byteLength - 10;
    const footer = this.follow(end - this.view.getUint32(end, true));
    this.schema(this.child(footer, 1));
    for (const slot of [2, 3])
      for (const block of this.items(footer, slot, BLOCK_BYTES)) this.message(this.long(block));
    this.items(footer, 4, 4);
  }

  /** Returns where the next message starts, or -1 at the end marker. */
  private message(start: number): number {
    const { view } = this;
    const at = view.getInt32(start, true) === -1 ? start + 8 : start + 4;
    const length = view.getUint32(at - 4, true);
    if (length === 0) return -1;
    const message = this.follow(at);
    const bodyBytes = this.long(this.slot(message, 3));
    const next = at + length + bodyBytes;
    if (bodyBytes < 0 || next > view.byteLength) throw new RangeError("a message ends after the data");
    const [kind, header] = [this.byte(this.slot(message, 1)), this.child(message, 2)];
    if (kind === Header.schema) this.schema(header);
    else if (kind === Header.records) this.records(header, Infinity);
    else if (kind === Header.dictionary) this.records(this.child(header, 1), bodyBytes);
    else throw new RangeError("a message is of no known kind");
    this.items(message, 4, 4);
    return next;
  }

  private schema(table: number): void {
    for (const field of this.items(table, 1, 4)) this.field(this.follow(field), 1);
    this.items(table, 2, 4);
  }

  private field(table: number, depth: number): void {
    if (depth > limits.nesting) throw new RangeError(`types are nested more than ${limits.nesting} deep`);
    const kind = this.byte(this.slot(table, 2));
    if (kind === Type.Union) this.items(this.child(table, 3), 1, 4);
    // Flechette raises ten to this power.
    const scale = kind === Type.Decimal ? this.slot(this.child(table, 3), 1) : 0;
    if (scale !== 0 && Math.abs(this.view.getInt32(scale, true)) > 1000) throw new RangeError("a scale is impossible");
    for (const child of this.items(table, 5, 4)) this.field(this.follow(child), depth + 1);
    this.items(table, 6, 4);
  }

  /** Flechette copies a dictionary at once, so its length must be one that its `bodyBytes` could hold. */
  private records(table: number, bodyBytes: number): void {
    const most = (bodyBytes + 8) * (this.slot(table, 3) === 0 ? 8 : 8192);
    for (const node of this.items(table, 1, NODE_BYTES)) {
      const length = this.long(node);
      if (length < 0 || length > Math.min(most, limits.cells)) throw new RangeError("a batch has an impossible length");
    }
    this.items(table, 2, NODE_BYTES);
    this.items(table, 4, 8);
  }

  /** Where each item of a vector is. */
  private items(table: number, slot: number, width: number): number[] {
    if (this.slot(table, slot) === 0) return [];
    const vector = this.child(table, slot);
    const count = this.view.getUint32(vector, true);
    this.budget -= count;
    if (this.budget < 0 || vector + 4 + count * width > this.view.byteLength)
      throw new RangeError("a list is too long");
    return Array.from({ length: count }, (_, index) => vector + 4 + index * width);
  }

  /** Where a table keeps one of its fields; 0 if it is left out. */
  private slot(table: number, slot: number): number {
    const offsets = table - this.view.getInt32(table, true);
    const entry = 4 + slot * 2;
    const offset = entry < this.view.getInt16(offsets, true) ? this.view.getInt16(offsets + entry, true) : 0;
    return offset === 0 ? 0 : table + offset;
  }

  private child(table: number, slot: number): number {
    const at = this.slot(table, slot);
    if (at === 0) throw new RangeError("a part of its metadata is missing");
    return this.follow(at);
  }

  private follow(at: number): number {
    return at + this.view.getInt32(at, true);
  }

  private byte(at: number): number {
    return at === 0 ? 0 : this.view.getUint8(at);
  }

  private long(at: number): number {
    return at === 0 ? 0 : Number(this.view.getBigInt64(at, true));
  }
}

/** Throws a `RangeError` if the metadata of an IPC file or stream points outside it. */
export function checkMetadata(bytes: Uint8Array): void {
  const walk = new MetadataWalk(bytes);
  if (hasMark(bytes, "ARROW1")) walk.file();
  else walk.stream();
}
