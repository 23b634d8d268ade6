import { fail, MullionError } from "../../plan/errors.js";
import { isUrl } from "../../plan/realms.js";
import { builtin } from "../engine/platform.js";
import { asLimit, isOutOfMemory } from "../engine/runtime/machine.js";
import { messageOf } from "./limits.js";

type Modules = { [Name in "fs" | "path"]: NonNullable<ReturnType<typeof builtin<Name>>> };

const FOR_CONTENT = "To read text itself, pass new Blob([text])";
const REASONS: Readonly<Record<string, string>> = {
  ENOENT: "there is no such file or folder. Check the path, which is relative to the working folder",
  EISDIR: "it is a folder. Name a file",
  EACCES: "permission is denied. Check who may use it",
  ENOSPC: "the disk is full. Free some space",
  ENAMETOOLONG: `it is too long for a path. ${FOR_CONTENT}`,
};

export function nodeModules(): Modules {
  const [fs, path] = [builtin("fs"), builtin("path")];
  if (fs && path) return { fs, path };
  return fail("UNSUPPORTED", "There are no paths in a browser. Read from a URL or a File; write to a WritableStream.");
}

/** Reports whatever the system refuses during `work` as a failure to reach `label`. */
export async function accessing<Result>(
  verb: "read" | "write",
  label: string,
  work: () => Promise<Result>,
): Promise<Result> {
  try {
    return await work();
  } catch (cause) {
    if (cause instanceof MullionError) throw cause;
    if (isOutOfMemory(cause)) asLimit(cause);
    const { code = "", cause: deeper } = (cause ?? {}) as { code?: string; cause?: unknown };
    const isContent = verb === "read" && code === "ENOENT" && /^".*\\n/.test(label);
    const reason = isContent
      ? `there is no such file. ${FOR_CONTENT}`
      : (REASONS[code] ?? messageOf(cause) + (deeper ? ` (${messageOf(deeper)})` : ""));
    return fail("FILE_ACCESS", `Cannot ${verb} ${label}: ${reason}.`, { cause });
  }
}

/** The local path that a string or URL names, or undefined if it names something else. */
export function localPath(place: string | URL): string | undefined {
  const text = String(place);
  if (builtin("fs") === undefined) return undefined;
  if (!/^file:\/\//i.test(text)) return isUrl(place) || /^[a-z][\w+.-]+:\/\//i.test(text) ? undefined : text;
  try {
    return builtin("url")?.fileURLToPath(text);
  } catch (cause) {
    return fail("INVALID_ARGUMENT", `${text} is not a local file's URL (${messageOf(cause)}).`, { cause });
  }
}
