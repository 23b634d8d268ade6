// The messages between the calling thread and a worker.
import type { tuning } from "../tuning.js";
import { ARRAY_TYPES, type NumberArray, typeOf } from "./arrays.js";
import type { Heap, Region } from "./heap.js";

export interface Assignment {
  readonly id: number;
  readonly routine: string;
  readonly module: string | undefined;
  /** Whether to send what each task returns. The calling thread then marks the task as finished. */
  readonly sendsResults: boolean;
  /** From `toMessage`. */
  readonly args: unknown;
  readonly tasks: number;
  /** The next task to claim, the number finished, and then a flag for each finished task. */
  readonly state: Int32Array;
  /** Absent if it is the heap of this worker's last assignment. */
  readonly heap?: Pick<Heap, "module" | "memory"> | null;
  readonly scratch: Region | undefined;
  readonly tuning: typeof tuning;
  /** All the shared memory allocated so far, from which a worker judges how much garbage it may be holding. */
  readonly sharedBytes: number;
}

export interface Report {
  readonly id: number;
  readonly finished: number;
}

export interface TaskResult {
  readonly id: number;
  readonly task: number;
  readonly result: unknown;
}

export const NEXT_TASK = 0;
export const FINISHED = 1;
export const FLAGS = 2;

export const claimTask = (state: Int32Array): number => Atomics.add(state, NEXT_TASK, 1);

export function markFinished(state: Int32Array, task: number): void {
  Atomics.store(state, FLAGS + task, 1);
  Atomics.add(state, FINISHED, 1);
}

/** An array in the heap: its type's place in `ARRAY_TYPES`, its offset and its length. */
interface HeapArray {
  readonly inHeap: readonly [number, number, number];
}

/** Copies plain data, with the objects that `replace` has an answer for replaced. What was one object stays one. */
function mapObjects(root: unknown, replace: (value: object) => unknown): unknown {
  const copies = new Map<object, unknown>();
  const copyOf = (value: unknown): unknown => {
    if (typeof value !== "object" || value === null) return value;
    let copy = copies.get(value) ?? replace(value);
    copy ??= Array.isArray(value)
      ? value.map(copyOf)
      : Object.fromEntries(Object.entries(value).map(([key, part]) => [key, copyOf(part)]));
    copies.set(value, copy);
    return copy;
  };
  return copyOf(root);
}

/** Arrays in the heap travel as their places, so that the worker can view them through its own heap. */
export const toMessage = (args: unknown, heap: Heap | null): unknown =>
  mapObjects(args, (value) => {
    if (!ArrayBuffer.isView(value)) return undefined;
    const array = value as NumberArray;
    if (!heap?.holds(array)) return array;
    return { inHeap: [ARRAY_TYPES.indexOf(typeOf(array)), array.byteOffset, array.length] } satisfies HeapArray;
  });

export const fromMessage = (message: unknown, heap: Heap | null): unknown =>
  mapObjects(message, (value) => {
    if (ArrayBuffer.isView(value)) return value;
    const { inHeap } = value as Partial<HeapArray>;
    return inHeap && heap?.view(ARRAY_TYPES[inHeap[0]], inHeap[1], inHeap[2]);
  });
