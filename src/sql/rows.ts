// What a call sees, over a window or in a group. SQL leaves ties open, so arrival order is added wherever it shows.
import type { Call, Frame, WindowCall } from "../../plan/logical.js";
import { INT } from "../../plan/types.js";
import { type Key, keySql, type Rows, type Spelling } from "./dialect.js";
import type { Writer } from "./expressions.js";
import { countedFrame, type FrameSql, rangeFrame, startsAfterEnd } from "./frames.js";
import { gatheredRows } from "./gathered.js";
import { allOf, clause, refuse } from "./text.js";

export interface Partition {
  readonly by: readonly string[];
  readonly keys: readonly Key[];
  /** The order in which rows arrive. Empty if it is not known. */
  readonly arrival: readonly Key[];
}

export const WHOLE_FRAME = " ROWS BETWEEN UNBOUNDED PRECEDING AND UNBOUNDED FOLLOWING";
const EXCLUSIONS = { currentRow: "CURRENT ROW", group: "GROUP", ties: "TIES" };

export const numberKey = (sql: string): Key => ({ sql, type: INT, nullable: false });

/** A key that was already compared can break no tie. */
export const distinctKeys = (keys: readonly Key[], known: readonly string[] = []): Key[] =>
  keys.filter(({ sql }, index) => !known.includes(sql) && keys.findIndex((key) => key.sql === sql) === index);

/** The functions of an ordered partition, which need no frame. */
export function orderedRows({ dialect, layers }: Writer, { by, keys, arrival }: Partition) {
  const over = (sql: string, order: readonly Key[], frame = ""): string => {
    const orderBy = order.map((key) => keySql(key, dialect));
    return layers.add(sql, "late", clause("PARTITION BY", by) + clause("ORDER BY", orderBy) + frame);
  };
  const tied = (...first: Key[]): Key[] => distinctKeys([...first, ...keys, ...arrival], by);
  // Spark ranks only over a window that has an ORDER BY.
  const orAny = (order: readonly Key[]): readonly Key[] => (order.length > 0 ? order : [numberKey("1")]);
  const ordered = (sql: string, frame?: string, ...first: Key[]): string => over(sql, orAny(tied(...first)), frame);
  return {
    over,
    tied,
    ordered,
    ranked: (sql: string): string => over(sql, orAny(keys)),
    position: (...first: Key[]): string => ordered("row_number()", "", ...first),
  };
}

type Ordered = ReturnType<typeof orderedRows>;

interface OrderedFrame extends FrameSql {
  /** The same frame with its rows in order, if there is one. */
  readonly inOrder?: FrameSql | false;
}

function frameSql(frame: Frame, fn: string, partition: Partition, rows: Ordered, { dialect }: Writer): OrderedFrame {
  const { unit, start, end, exclude } = frame;
  const { keys } = partition;
  const tied = rows.tied();
  const hasTies = tied.some((key) => !keys.includes(key));
  if (exclude && dialect.name === "Spark") refuse(`${fn}() over a frame with EXCLUDE (exclude())`, dialect.name);
  const exclusion = exclude ? ` EXCLUDE ${EXCLUSIONS[exclude]}` : "";
  const withOrder = (plain: FrameSql, inOrder?: FrameSql | false): OrderedFrame => ({
    ...plain,
    text: plain.text + exclusion,
    inOrder: !exclude && !plain.test && !plain.only && (inOrder || (!hasTies && plain)),
  });
  if ((start.kind === "unbounded" && end.kind === "unbounded") || (unit === "range" && keys.length === 0)) {
    const plain = exclude ? { keys, text: WHOLE_FRAME.replace("ROWS", "RANGE") } : { keys: [], text: "" };
    return withOrder(plain, { keys: tied, text: WHOLE_FRAME });
  }
  if (unit !== "range" && startsAfterEnd(frame)) return { keys: [], text: "", only: "FALSE" };
  const rowsFrame = { keys: tied, text: countedFrame("ROWS", frame) };
  if (unit === "rows") {
    if (!exclude || exclude === "currentRow" || !hasTies)
      return withOrder({ ...rowsFrame, keys: tied[0] ? tied : keys }, rowsFrame);
    // Breaking ties leaves the engine no peers to exclude.
    const [peers, position] = [rows.ranked("rank()"), rows.position()];
    const holds: Spelling = (theirPeers, theirPosition) =>
      `(${theirPeers} <> ${peers}${exclude === "ties" ? ` OR ${theirPosition} = ${position}` : ""})`;
    return { ...rowsFrame, test: { columns: [peers, position], holds } };
  }
  if ([start, end].every(({ kind }) => kind === "unbounded" || kind === "current")) {
    const isDefault = start.kind === "unbounded" && !exclude;
    return withOrder({ keys, text: isDefault ? "" : countedFrame("RANGE", frame) });
  }
  if (unit === "range") return withOrder(rangeFrame(frame, keys[0], dialect));
  if (dialect.name !== "Spark") return withOrder({ keys, text: countedFrame("GROUPS", frame) });
  const group = numberKey(`CAST(${rows.ranked("dense_rank()")} AS BIGINT)`);
  return withOrder({ keys: [group], text: countedFrame("RANGE", frame) });
}

/** In a group, the caller gets each aggregate through `onAggregate`, to put them all beside the GROUP BY. */
export function rowsOf(
  writer: Writer,
  partition: Partition,
  { fn, filter, frame }: Call & Partial<WindowCall>,
  onAggregate?: (reference: string) => void,
): Rows {
  const { dialect, layers } = writer;
  const rows = orderedRows(writer, partition);
  const window = frame ? frameSql(frame, fn, partition, rows, writer) : undefined;
  const native: Rows["aggregate"] = (spell, args, condition) => {
    const all = allOf(filter ? writer.column(filter) : "", window?.only, condition);
    const sql = all ? dialect.filtered(spell, args, all) : spell(...args);
    if (window) return rows.over(sql, window.keys, window.text);
    const reference = layers.add(sql, "late");
    onAggregate?.(reference);
    return reference;
  };
  const gathered = gatheredRows(layers, native, window?.test);
  const tested: Rows["aggregate"] =
    dialect.name === "Spark" ? gathered.exploding(() => [...partition.by, rows.position()]) : gathered.aggregate;
  return {
    ...rows,
    query: gathered.query,
    grouped: onAggregate !== undefined,
    aggregate: window?.test ? tested : native,
    plainAggregate: window ? gathered.aggregate : native,
    inOrder: (sql) =>
      window?.inOrder && !filter ? rows.over(sql, window.inOrder.keys, window.inOrder.text) : undefined,
  };
}
