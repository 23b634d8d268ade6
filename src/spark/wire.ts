// Protocol Buffers without generated code: a message is its fields by number.
import type * as Protobuf from "@bufbuild/protobuf/wire";

type Field = string | number | boolean | Uint8Array | Message;

/** Every number is a varint, which is all that the messages in use have. */
export interface Message {
  readonly [number: number]: Field | readonly Field[] | undefined;
}

export type Wire = typeof Protobuf;

export function encode(message: Message, wire: Wire): Uint8Array {
  const writer = new wire.BinaryWriter();
  for (const [number, values] of Object.entries(message)) {
    for (const value of [values ?? []].flat() as Field[]) {
      const isVarint = typeof value === "number" || typeof value === "boolean";
      writer.tag(Number(number), isVarint ? wire.WireType.Varint : wire.WireType.LengthDelimited);
      if (isVarint) writer.int64(Number(value));
      else if (typeof value === "string") writer.string(value);
      else writer.bytes(ArrayBuffer.isView(value) ? (value as Uint8Array) : encode(value, wire));
    }
  }
  return writer.finish();
}

/** A received message. A missing field reads as empty, as the format has it. */
export class Received {
  private readonly fields = new Map<number, (number | Uint8Array)[]>();

  constructor(
    bytes: Uint8Array,
    private readonly wire: Wire,
  ) {
    const reader = new wire.BinaryReader(bytes);
    while (reader.pos < reader.len) {
      const [number, type] = reader.tag();
      const values = this.fields.get(number) ?? [];
      this.fields.set(number, values);
      if (type === wire.WireType.Varint) values.push(Number(reader.int64()));
      else values.push(type === wire.WireType.LengthDelimited ? reader.bytes() : reader.skip(type, number));
    }
  }

  /** The number of the first field, which for a message that is one `oneof` says which it is. */
  get kind(): number {
    return this.fields.keys().next().value ?? 0;
  }

  has(number: number): boolean {
    return this.fields.has(number);
  }

  number(number: number): number {
    return (this.fields.get(number)?.at(-1) as number | undefined) ?? 0;
  }

  bytes(number: number): Uint8Array {
    return (this.fields.get(number)?.at(-1) as Uint8Array | undefined) ?? new Uint8Array();
  }

  text(number: number): string {
    return Buffer.from(this.bytes(number)).toString();
  }

  texts(number: number): string[] {
    return (this.fields.get(number) ?? []).map((bytes) => Buffer.from(bytes as Uint8Array).toString());
  }

  message(number: number): Received {
    return new Received(this.bytes(number), this.wire);
  }

  messages(number: number): Received[] {
    return (this.fields.get(number) ?? []).map((bytes) => new Received(bytes as Uint8Array, this.wire));
  }
}
