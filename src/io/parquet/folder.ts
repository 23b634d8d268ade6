// A folder as Spark and Hive write it: part files, with some columns stored in the names of `key=value` folders.
import { fail } from "../../../plan/errors.js";
import type { Field } from "../../../plan/types.js";
import type { Vector } from "../../engine/vector/vector.js";
import { encodeUtf8 } from "../bytes.js";
import { accessing, nodeModules } from "../file-system.js";
import type { ReadNote } from "../read-options.js";
import { Spelling } from "../text/spelling.js";
import { finishTable } from "../text/text-table.js";

export interface Listed {
  readonly path: string;
  readonly keys: ReadonlyMap<string, string>;
}

const HIVE_NULL = "__HIVE_DEFAULT_PARTITION__";
/** Deep enough for any real partitioning. It also ends a loop of links. */
const MAX_DEPTH = 32;

function unescaped(text: string): string {
  return text.replace(/(%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes);
    } catch {
      return escapes;
    }
  });
}

/** By name, with numbers in numeric order: month=2 before month=10. */
function inOrder(names: readonly string[]): string[] {
  const keyed = names.map((name) => [name.replace(/\d+/g, (digits) => digits.padStart(24, "0")), name]);
  return keyed.sort(([a], [b]) => Number(a > b) - Number(a < b)).map(([, name]) => name);
}

async function walk(
  folder: string,
  keys: ReadonlyMap<string, string>,
  depth: number,
  notes: ReadNote[],
): Promise<Listed[]> {
  const { fs, path } = nodeModules();
  if (depth > MAX_DEPTH)
    fail("LIMIT_EXCEEDED", `${folder} is more than ${MAX_DEPTH} folders deep. Look for a loop of links.`);
  const names = inOrder(await fs.promises.readdir(folder));
  const log = names.find((name) => ["_delta_log", ".hoodie"].includes(name));
  if (log) {
    const problem = `${folder} is a table with a log (${log}), and its files can hold deleted rows`;
    fail("UNSUPPORTED", `${problem}. Export the table as plain Parquet.`);
  }
  const found: Listed[][] = [];
  for (const name of names) {
    const [, key, value] = /^([^=]+)=(.*)$/s.exec(name) ?? [];
    if (name.startsWith(".") || (name.startsWith("_") && key === undefined)) continue;
    const inner = path.join(folder, name);
    if ((await fs.promises.stat(inner)).isDirectory()) {
      const innerKeys = key === undefined ? keys : new Map(keys).set(unescaped(key), unescaped(value));
      found.push(await walk(inner, innerKeys, depth + 1, notes));
    } else if (/\.(parquet|parq|pq)$|^[^.]*\d[^.]*$/i.test(name)) found.push([{ path: inner, keys }]);
    else notes.push({ kind: "skipped", message: `Skipped ${inner}, which is not named like a Parquet file.` });
  }
  return found.flat();
}

export async function listParts(folder: string, notes: ReadNote[]): Promise<Listed[]> {
  const parts = await accessing("read", folder, () => walk(folder, new Map(), 0, notes));
  if (parts.length === 0) fail("FILE_ACCESS", `There is no Parquet file in the folder ${folder}. Check the path.`);
  const keysOf = ({ keys }: Listed): string => JSON.stringify([...keys.keys()].sort());
  const odd = parts.find((part) => keysOf(part) !== keysOf(parts[0]));
  if (odd) {
    const problem = `${parts[0].path} and ${odd.path} are not under the same key=value folders`;
    fail("AMBIGUOUS_FILE", `${problem}. Read them apart, and combine them with union().`);
  }
  return parts;
}

/** A folder column with one row for each part. */
export async function folderColumn(
  parts: readonly Listed[],
  key: string,
  declared: Field | undefined,
): Promise<Vector> {
  const spelling = new Spelling({ nullValues: [HIVE_NULL] }, true, true);
  const cells = spelling.newColumn();
  cells.reserve(parts.length);
  for (const [row, { keys }] of parts.entries()) {
    const bytes = encodeUtf8(keys.get(key) ?? HIVE_NULL);
    cells.set(row, bytes, 0, bytes.length);
  }
  const placeOf = (row: number): string => parts[row].path;
  const file = { rowCount: parts.length, spelling, delimiter: ",", notes: [], signal: undefined, placeOf };
  const isFlags = parts.some(({ keys }) => /^(true|false)$/.test(keys.get(key) ?? ""));
  const families = isFlags ? (["boolean"] as const) : (["number", "moment"] as const);
  return (await finishTable([{ name: key, cells, declared, families }], file)).vectors[0];
}
