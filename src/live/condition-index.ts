// An index of a fixed frame for a join's `where`, built once. Rows are hashed by its equalities, and those with equal keys
// form a search tree for two of its inequalities. It only finds candidates: the batch engine then tests each pair.
import { type Implied, type Operands, placeOfNull, type Side } from "../../plan/join-condition.js";
import type { Column, Expression, JoinCondition, JoinStep } from "../../plan/logical.js";
import { joinMethodsOf } from "../../plan/physical/join-method.js";
import { remember } from "../../plan/remember.js";
import { transform } from "../../plan/traverse.js";
import { type Cell, compareCells } from "../../plan/values/cell.js";
import { ORIGIN, type Rows, stepRunner } from "./batch.js";
import { unlessRowFails } from "./faults.js";
import { type Compare, type Layout, type Row, textOfKey } from "./rows.js";

/** A row with its values for the inequalities. */
interface Entry {
  readonly row: Row;
  readonly key: string;
  readonly bounds: readonly (Cell | Beyond)[];
}

/** A null where it is beyond all values: 1 above them, and −1 below. */
class Beyond {
  constructor(readonly place: number) {}
}

const placeOf = (bound: Cell | Beyond): number => (bound instanceof Beyond ? bound.place : 0);

const compareBounds = (a: Cell | Beyond, b: Cell | Beyond): number =>
  a instanceof Beyond || b instanceof Beyond ? placeOf(a) - placeOf(b) : compareCells(a, b);

/** The order in which a right row can pass only if it comes no later than the left row. */
const orderFor = (searched: readonly Implied[], at: number): Compare<Entry> => {
  const sign = searched[at]?.lesser === "right" ? 1 : -1;
  return (a, b) => (at < searched.length ? sign * compareBounds(a.bounds[at], b.bounds[at]) : 0);
};

/** The entries are sorted by the first order, and the middle of each range is its root. */
class SearchTree {
  /** For each root, the entry of its range that comes first in the second order. */
  readonly #least: Entry[];

  constructor(
    readonly entries: Entry[],
    private readonly first: Compare<Entry>,
    private readonly second: Compare<Entry>,
  ) {
    this.#least = [...entries.sort(first)];
    this.#findLeast(0, entries.length);
  }

  #findLeast(from: number, to: number): Entry | undefined {
    if (from >= to) return undefined;
    const root = (from + to) >> 1;
    for (const other of [this.#findLeast(from, root), this.#findLeast(root + 1, to)])
      if (other && this.second(other, this.#least[root]) < 0) this.#least[root] = other;
    return this.#least[root];
  }

  /** Adds each entry that comes no later than `wanted` in both orders. */
  search(wanted: Entry, found: Entry[], from = 0, to = this.entries.length): void {
    const root = (from + to) >> 1;
    if (from >= to || this.second(this.#least[root], wanted) > 0) return;
    this.search(wanted, found, from, root);
    if (this.first(this.entries[root], wanted) > 0) return;
    if (this.second(this.entries[root], wanted) <= 0) found.push(this.entries[root]);
    this.search(wanted, found, root + 1, to);
  }
}

/** Gives the entries of one side's rows, without those that a null keeps from matching. Undefined if a value fails. */
function entryReader(
  side: Side,
  layout: Layout,
  keys: readonly Operands[],
  bounds: readonly Implied[],
): (rows: readonly Row[]) => Entry[] | undefined {
  const steps = [...keys, ...bounds].map(({ [side]: expression }, at) => {
    const column: Column = { ...ORIGIN, id: ORIGIN.id - 1 - at, type: expression.type, nullable: expression.nullable };
    return { kind: "compute", column, expression } as const;
  });
  const run = stepRunner(layout, steps, [...steps.map(({ column }) => column), ORIGIN]);
  const ofNulls = bounds.map((bound) => placeOfNull(bound, side)).map((place) => (place ? new Beyond(place) : null));
  return (rows) =>
    unlessRowFails(() => run(rows))?.flatMap((cells, at) => {
      const [key, own] = [
        cells.slice(0, keys.length),
        ofNulls.map((ofNull, bound) => cells[keys.length + bound] ?? ofNull),
      ];
      return key.includes(null) || own.includes(null) ? [] : { row: rows[at], key: textOfKey(key), bounds: own };
    });
}

/**
 * Gives the rows of `other` that some of the given rows could match, or undefined if a value fails. Whether that is an error
 * is for the engine to say.
 */
export function conditionIndex(
  on: JoinStep["on"],
  where: JoinCondition,
  layout: Layout,
  other: Rows,
): (rows: readonly Row[]) => Row[] | undefined {
  const [{ keys: equalities, filters, searched }] = joinMethodsOf(where);
  // The condition has its own ids for the other frame's columns.
  const inOther = (node: Expression): Expression =>
    node.kind === "column" ? (where.imports.find(({ column }) => column.id === node.id)?.from ?? node) : node;
  const onOwnFrames = <Pair extends Operands>(pair: Pair): Pair => ({ ...pair, right: transform(pair.right, inOther) });
  const [keys, bounds] = [[...on, ...[...equalities, ...filters].map(onOwnFrames)], searched.map(onOwnFrames)];
  const entries = entryReader("right", other.layout, keys, bounds)(other.rows);
  if (!entries) return () => undefined;
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) remember(groups, entry.key, (): Entry[] => []).push(entry);
  const [first, second] = [0, 1].map((at) => orderFor(searched, at));
  const trees = new Map(Array.from(groups, ([key, own]) => [key, new SearchTree(own, first, second)]));
  const entriesOf = entryReader("left", layout, keys, bounds);
  return (rows) => {
    const wanted = entriesOf(rows);
    if (!wanted) return undefined;
    const foundIn = new Map<SearchTree, Entry[]>();
    for (const entry of wanted) {
      const tree = trees.get(entry.key);
      if (!tree) continue;
      const found = remember(foundIn, tree, (): Entry[] => []);
      // Once the searches have cost as much as taking all its rows would, all are taken.
      if (found.length < tree.entries.length) tree.search(entry, found);
      else foundIn.set(tree, tree.entries);
    }
    return [...new Set([...foundIn.values()].flat())].map(({ row }) => row);
  };
}
