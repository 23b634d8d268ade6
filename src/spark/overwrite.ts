// Spark empties a folder before it runs the query that fills it. If the query reads that folder, its data is lost.
import { randomUUID } from "node:crypto";
import { posix } from "node:path";
import { fail } from "../../plan/errors.js";
import type { Control } from "../engine/control.js";
import { decodeArrow } from "../io/arrow/decode.js";
import { CallError } from "./errors.js";
import { execute } from "./execute.js";
import { filesUnder, queryPlan, sqlOver } from "./relations.js";
import type { Session } from "./session.js";
import type { Message } from "./wire.js";

/** The files that a relation reads, through any views. The server gives each as a full URI. */
async function filesOf(relation: Message, session: Session, { signal }: Control): Promise<string[]> {
  const answer = await session.call("AnalyzePlan", [{ 9: { 1: queryPlan(relation) } }], signal);
  return answer.message(7).texts(1).map(decoded);
}

function decoded(uri: string): string {
  try {
    return decodeURIComponent(uri);
  } catch {
    return uri;
  }
}

const withoutHost = (path: string): string => posix.normalize(path.replace(/^[a-z][\w+.-]*:(\/\/[^/]*)?(?=\/)/i, ""));

/** Spark's listing of `path` leaves out names that start with `_` or a dot, so files below those are found by text. */
function isHiddenUnder(file: string, path: string): boolean {
  const folder = posix.join("/", withoutHost(path), "/");
  const start = withoutHost(file).indexOf(folder);
  return start >= 0 && /(^|\/)[_.]/.test(withoutHost(file).slice(start + folder.length));
}

/** A link or a second URI scheme gives a file another path. It still has its name, its size and its time. */
async function haveTwins(files: readonly string[], path: string, session: Session, control: Control): Promise<boolean> {
  const stamps = (view: string): string =>
    `SELECT substring_index(path, '/', -1), length, modificationTime FROM ${view}`;
  const suffix = randomUUID().replaceAll("-", "");
  const [read, replaced] = [`read_${suffix}`, `replaced_${suffix}`];
  const views = new Map([
    [read, filesUnder(files)],
    [replaced, filesUnder([path])],
  ]);
  const twins = sqlOver(`SELECT 1 FROM (${stamps(read)} INTERSECT ${stamps(replaced)}) LIMIT 1`, views);
  let count = 0;
  for await (const arrow of execute(session, queryPlan(twins), control)) count += decodeArrow(arrow).rowCount;
  return count > 0;
}

/** Throws if replacing `path` would delete a file that one of `sources` reads. They are given by their labels. */
export async function checkNotRead(
  path: string,
  sources: readonly (readonly [label: string, relation: Message])[],
  session: Session,
  { signal }: Control,
): Promise<void> {
  if (sources.length === 0) return;
  const replaced = await filesOf(filesUnder([path]), session, { signal }).catch((error) => {
    if (error instanceof CallError && error.errorClass === "PATH_NOT_FOUND") return undefined;
    throw error;
  });
  if (!replaced) return;
  const names = new Set(replaced.map((file) => posix.basename(file)));
  // A Hive table gives its folder in place of its files.
  const places = new Set(replaced.flatMap((file) => [file, posix.dirname(file)]));
  for (const [label, relation] of sources) {
    const files = await filesOf(relation, session, { signal });
    const namesakes = files.filter((file) => names.has(posix.basename(file)));
    const isRead =
      files.some((file) => places.has(file) || isHiddenUnder(file, path)) ||
      (namesakes.length > 0 && (await haveTwins(namesakes, path, session, { signal })));
    if (!isRead) continue;
    const problem = `writeParquet() cannot replace ${path}, since the query reads ${label} from there and Spark would delete it first.`;
    fail("FILE_ACCESS", `${problem} Write to another path.`);
  }
}
