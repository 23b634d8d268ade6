import type { BigIntStats } from "node:fs";
import { fail } from "../../../plan/errors.js";
import { bytesOfBlob } from "../blobs.js";
import { accessing, nodeModules } from "../file-system.js";

export type ReadRange = (start: number, end: number) => Promise<Uint8Array>;

/** Bytes that can be read in any order, long after they were first opened. */
export interface RandomAccess {
  readonly label: string;
  readonly size: number;
  /** For a local file: its absolute path, once it has been seen to be unchanged. */
  currentPath?(): string;
  use<Result>(work: (read: ReadRange) => Promise<Result>): Promise<Result>;
}

export function bytesAccess(bytes: Uint8Array, label: string): RandomAccess {
  return { label, size: bytes.length, use: (work) => work(async (start, end) => bytes.subarray(start, end)) };
}

export function blobAccess(blob: Blob, label: string): RandomAccess {
  const read: ReadRange = (start, end) => accessing("read", label, () => bytesOfBlob(blob.slice(start, end)));
  return { label, size: blob.size, use: (work) => work(read) };
}

const stampOf = (stats: BigIntStats | undefined): string => [stats?.ino, stats?.size, stats?.mtimeNs].join();

/** No handle is held between uses, so a frame needs no closing. */
export async function fileAccess(label: string): Promise<RandomAccess> {
  const { fs, path } = nodeModules();
  const absolute = path.resolve(label);
  const io = <Result>(work: () => Promise<Result>): Promise<Result> => accessing("read", label, work);
  const first = await io(() => fs.promises.stat(absolute, { bigint: true }));
  const checkUnchanged = (now: BigIntStats | undefined): void => {
    if (stampOf(now) === stampOf(first)) return;
    const advice = "Read it again, or call cache() on a frame that must outlive its file.";
    fail("FILE_ACCESS", `${label} has changed since readParquet() opened it. ${advice}`);
  };
  return {
    label,
    size: Number(first.size),
    currentPath(): string {
      checkUnchanged(fs.statSync(absolute, { bigint: true, throwIfNoEntry: false }));
      return absolute;
    },
    async use(work) {
      const handle = await io(() => fs.promises.open(absolute));
      const read: ReadRange = async (start, end) => {
        const bytes = new Uint8Array(end - start);
        for (let done = 0, last = 1; done < bytes.length && last > 0; done += last) {
          last = (await io(() => handle.read(bytes, done, Math.min(bytes.length - done, 1 << 30), start + done)))
            .bytesRead;
        }
        checkUnchanged(await io(() => handle.stat({ bigint: true })));
        return bytes;
      };
      try {
        checkUnchanged(await io(() => handle.stat({ bigint: true })));
        return await work(read);
      } finally {
        await handle.close();
      }
    },
  };
}
