// The first touch of fresh memory costs several passes over it, so a query uses its dead arrays again.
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

/** Owns the large arrays that one query allocates. */
export class Arena {
  private readonly inUse = new Set<ArrayBufferLike>();
  private readonly free: FreeList = new Map();

  /** A buffer with old contents, or else a new one. */
  take(byteLength: number, create: () => ArrayBufferLike): { buffer: ArrayBufferLike; used: boolean } {
    const used = this.free.get(byteLength)?.pop() ?? leftOver.get(byteLength)?.pop();
    if (used) reached("memory-reused");
    const buffer = used ?? create();
    this.inUse.add(buffer);
    return { buffer, used: used !== undefined };
  }

  release(buffer: ArrayBufferLike): void {
    if (!this.inUse.delete(buffer)) return;
    this.free
      .set(buffer.byteLength, this.free.get(buffer.byteLength) ?? [])
      .get(buffer.byteLength)
      ?.push(buffer);
  }

  releaseAllBut(live: () => Iterable<ArrayBufferView>): void {
    if (this.inUse.size === 0) return;
    const kept = new Set(Array.from(live(), ({ buffer }) => buffer));
    for (const buffer of this.inUse) if (!kept.has(buffer)) this.release(buffer);
  }

  /** Runs a query here. What is still in use at its end is its result. After a failure nothing is passed on, since a worker may still be writing. */
  *host<Result>(work: Work<Result>): Work<Result> {
    for (;;) {
      const next = within(this, () => work.next());
      if (next.done) {
        this.passOn();
        return next.value;
      }
      yield next.value;
    }
  }

  private passOn(): void {
    if (this.free.size === 0) return;
    leftOver = this.free;
    clearTimeout(expiry);
    expiry = setTimeout(dropLeftOver, KEEP_MILLIS);
    expiry.unref?.();
  }
}

function dropLeftOver(): void {
  leftOver = new Map();
}
