import { storageOf } from "../vector/move.js";
import type { Batch } from "./batch.js";

/** The memory of a batch's columns and orderings. */
export const resultArrays = ({ columns, orderings }: Batch): ArrayBufferView[] => [
  ...[...columns.values()].flatMap(storageOf),
  ...[...orderings.values()].flatMap(({ arranged, order, levels }) => [arranged.slots, order, levels]),
];

/** Every array that a batch may still read. */
export const liveArrays = (batch: Batch): ArrayBufferView[] => [
  ...resultArrays(batch),
  ...[...batch.orderings.values()].flatMap(({ arranged }) => [...arranged.copies.values()]),
  ...[...batch.partitionings.values()].flatMap(({ grouping, layout }) => [
    grouping.ids,
    ...(layout ? [layout.slots, layout.starts] : []),
  ]),
];
