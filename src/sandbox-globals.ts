// Only the CommonJS build uses this file: there, these names stand in for the globals, which stay as they are.
// Jest runs code in a sandbox. Its jsdom environment lacks these globals, or has other ones than Node's own modules use.
import { Buffer } from "node:buffer";
import * as web from "node:stream/web";
import { deserialize, serialize } from "node:v8";

export { webcrypto as crypto } from "node:crypto";
export { TextDecoder, TextEncoder } from "node:util";

// The file formats test with `instanceof` the bytes that Node's encoder and files give them.
const NodeBytes: Uint8ArrayConstructor = Object.getPrototypeOf(Buffer);
const NodeArrayBuffer = new NodeBytes().buffer.constructor as ArrayBufferConstructor;

export { NodeArrayBuffer as ArrayBuffer, NodeBytes as Uint8Array };

export const ReadableStream = globalThis.ReadableStream ?? web.ReadableStream;
export const WritableStream = globalThis.WritableStream ?? web.WritableStream;
export const DecompressionStream = globalThis.DecompressionStream ?? web.DecompressionStream;
/** Where there is no `Response`, no source is one. */
export const Response = globalThis.Response ?? class {};

export const structuredClone: <Value>(value: Value) => Value =
  globalThis.structuredClone ?? ((value) => deserialize(serialize(value)));
