// The first touch of fresh memory costs several passes over it, so a query uses its dead arrays again.
import { remember } from "../../../plan/remember.js";
import type { Work } from "../threads/job.js";
import { reached } from "../tuning.js";

type FreeList = Map<number, ArrayBufferLike[]>;

/** How long the last query's temporary memory waits for a next query before it is given up. */
const KEEP_MILLIS = 10_000;
let leftOver: FreeList = new Map();
let expiry: ReturnType<typeof setTimeout> | undefined;
let current: Arena | undefined;

/** The arena of the query whose code is running now, if any. */
export const currentArena = (): Arena | undefined => current;

function within<Result>(arena: Arena | undefined, run: () => Result): Result {
  const outer = current;
  current = arena;
  try {
    return run();
  } finally {
    current = outer;
  }
}

/** For users' code: the frames that it makes outlive the query that called it. */
export const outsideArena = <Result>(run: () => Result): Result => within(undefined, run);

/** Shared memory is filled an element at a time, so wide elements are quicker. */
function clear(buffer: ArrayBufferLike): void {
  const wide = new Float64Array(buffer, 0, Math.floor(buffer.byteLength / 8)).fill(0);
  new Uint8Array(buffer, wide.byteLength).fill(0);
}

/** Owns the large arrays that one query allocates. */
export class Arena {
  readonly #inUse = new Set<ArrayBufferLike>();
  readonly #free: FreeList = new Map();

  /** A buffer that was used before, or else a new one. */
  take(byteLength: number, zeroed: boolean, create: (byteLength: number) => ArrayBufferLike): ArrayBufferLike {
    const used = this.#free.get(byteLength)?.pop() ?? leftOver.get(byteLength)?.pop();
    if (used) reached("memory-reused");
    if (used && zeroed) clear(used);
    const buffer = used ?? create(byteLength);
    this.#inUse.add(buffer);
    return buffer;
  }

  release(buffer: ArrayBufferLike): void {
    if (!this.#inUse.delete(buffer)) return;
    remember(this.#free, buffer.byteLength, (): ArrayBufferLike[] => []).push(buffer);
  }

  releaseAllBut(live: () => Iterable<ArrayBufferView>): void {
    if (this.#inUse.size === 0) return;
    const kept = new Set(Array.from(live(), ({ buffer }) => buffer));
    for (const buffer of this.#inUse) if (!kept.has(buffer)) this.release(buffer);
  }

  /** Runs a query here. What is still in use at its end is its result. After a failure nothing is passed on, since a worker may still be writing. */
  *host<Result>(work: Work<Result>): Work<Result> {
    for (;;) {
      const next = within(this, () => work.next());
      if (next.done) {
        this.#passOn();
        return next.value;
      }
      yield next.value;
    }
  }

  #passOn(): void {
    if (this.#free.size === 0) return;
    leftOver = this.#free;
    clearTimeout(expiry);
    expiry = setTimeout(dropLeftOver, KEEP_MILLIS);
    expiry.unref?.();
  }
}

function dropLeftOver(): void {
  leftOver = new Map();
}
