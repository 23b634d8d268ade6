// The plans that go to the server. Field numbers are those of spark/connect/relations.proto and commands.proto.
import type { Message } from "./wire.js";

const RELATION = {
  read: 2,
  setOperation: 6,
  sql: 10,
  local: 11,
  alias: 16,
  renamed: 18,
  cachedLocal: 36,
  withRelations: 41,
  chunkedCachedLocal: 45,
};
const UNION = 2;
const SAVE_MODE = { overwrite: 2, errorIfExists: 3 };

export const namedTable = (name: string): Message => ({ [RELATION.read]: { 1: { 1: name } } });

export const parquetFiles = (path: string): Message => ({ [RELATION.read]: { 2: { 1: "parquet", 4: path } } });

/** A row for each file at or below `paths`. They are taken as they stand, not as patterns. */
export function filesUnder(paths: readonly string[]): Message {
  const literal = paths.map((path) => path.replace(/[{}[\]*?\\]/g, "\\$&"));
  return { [RELATION.read]: { 2: { 1: "binaryFile", 3: { 1: "recursiveFileLookup", 2: "true" }, 4: literal } } };
}

/** Rows that travel in the plan, as an Arrow stream. */
export const inlineRows = (arrow: Uint8Array): Message => ({ [RELATION.local]: { 1: arrow } });

/** Uploaded Arrow streams, from Spark 4.1 on. */
export const cachedChunks = (hashes: readonly string[]): Message => ({ [RELATION.chunkedCachedLocal]: { 1: hashes } });

/** One uploaded `LocalRelation` message, in Spark 4.0. */
export const cachedRelation = (hash: string): Message => ({ [RELATION.cachedLocal]: { 3: hash } });

export const unionAll = (left: Message, right: Message): Message => ({
  [RELATION.setOperation]: { 1: left, 2: right, 3: UNION, 4: true },
});

/** SQL in which each of `views` can be named as a table. */
export const sqlOver = (sql: string, views: ReadonlyMap<string, Message>): Message => ({
  [RELATION.withRelations]: {
    1: { [RELATION.sql]: { 1: sql } },
    2: [...views].map(([name, relation]) => ({ [RELATION.alias]: { 1: relation, 2: name } })),
  },
});

export const renamed = (relation: Message, names: readonly string[]): Message => ({
  [RELATION.renamed]: { 1: relation, 2: names },
});

export const queryPlan = (relation: Message): Message => ({ 1: relation });

export function writePlan(relation: Message, path: string, overwrite: boolean, compression = "snappy"): Message {
  const write = {
    1: relation,
    2: "parquet",
    3: path,
    5: overwrite ? SAVE_MODE.overwrite : SAVE_MODE.errorIfExists,
    9: { 1: "compression", 2: compression },
  };
  return { 2: { 2: write } };
}
