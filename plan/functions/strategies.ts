// The algorithms by which a window function or aggregate is computed. A function's record lists those it can use, and
// the planner takes the first that applies. The engine runs that choice, and `explain()` names it.
import { canMoveBack, distancesOf, mirrored } from "../frames.js";
import type { Call, Frame } from "../logical.js";
import { type DataType, isExactNumber } from "../types.js";

/**
 * Which rows of its partition a row's result depends on: those within some rows, groups of peers, rows that it does
 * not skip, or distance of its order key; all earlier or all later ones through a state that can be resumed; or any.
 * A reach that `carries` has both: a state for the rows on one side, and near rows among which the frame ends.
 * A row's peers always count, unless its frame is of ROWS.
 */
export type Reach =
  | {
      readonly kind: "rows" | "groups" | "values" | "keys";
      readonly before: number;
      readonly after: number;
      readonly carries?: true;
    }
  | { readonly kind: "earlier" | "later" | "partition" };

/** `frame` is null for a function that ignores it, and over a group. */
export interface Situation extends Call {
  readonly frame: Frame | null;
}

interface Strategy {
  readonly applies: (call: Situation) => boolean;
  /** `key` is the type of the first order key. */
  readonly reach: (call: Situation, key: DataType | undefined) => Reach;
  readonly words: (call: Situation) => string;
}

const [EARLIER, LATER, PARTITION] = [{ kind: "earlier" }, { kind: "later" }, { kind: "partition" }] as const;

function reachOfFrame({ frame }: Situation, key: DataType | undefined): Reach {
  if (!frame) return PARTITION;
  const [before, after] = distancesOf(frame, key);
  if (before + after === 0) return { kind: "rows", before, after };
  if (before + after === Infinity) return PARTITION;
  return { kind: frame.unit === "range" ? "keys" : frame.unit, before, after };
}

/** For a frame from one end of the partition to `edge`. */
function reachOfFold(call: Situation, key: DataType | undefined, edge: "start" | "end"): Reach {
  const frame = call.frame as Frame;
  if (frame[edge].kind === "current") return edge === "end" ? EARLIER : LATER;
  const near = reachOfFrame({ ...call, frame: { ...frame, start: frame[edge], end: frame[edge] } }, key);
  return "before" in near ? { ...near, carries: true } : near;
}

const always = (words: string, reach: Strategy["reach"]): Strategy => ({
  applies: () => true,
  reach,
  words: () => words,
});
const onlyGrows = (frame: Frame): boolean =>
  frame.start.kind === "unbounded" && frame.exclude === null && !canMoveBack(frame);

const TABLE = {
  rowCount: always("count of rows and peers", () => ({ kind: "rows", before: 0, after: 0 })),
  peerCount: always("running count of peers", () => EARLIER),
  rowOffset: always("row offset", ({ parameter, ignoreNulls }) => ({
    kind: ignoreNulls ? "values" : "rows",
    before: parameter,
    after: parameter,
  })),
  recurrence: always("recurrence", () => EARLIER),
  accumulate: { ...always("one pass over the rows", () => PARTITION), applies: ({ frame }) => frame === null },
  running: {
    ...always("running fold", (call, key) => reachOfFold(call, key, "end")),
    applies: ({ frame }) => frame !== null && onlyGrows(frame) && frame.end.kind !== "unbounded",
  },
  /** The running fold, on the rows in reverse. A function that depends on order must then turn its rule around. */
  runningBack: {
    ...always("running fold from the end", (call, key) => reachOfFold(call, key, "start")),
    applies: ({ frame }) => frame !== null && onlyGrows(mirrored(frame)) && frame.start.kind !== "unbounded",
  },
  rowLookup: always("row lookup", reachOfFrame),
  prefixCounts: always("prefix counts", reachOfFrame),
  prefixSums: { ...always("exact prefix sums", reachOfFrame), applies: ({ args }) => isExactNumber(args[0].type) },
  refolding: {
    applies: ({ user }) => user?.kind === "fold" && !user.merge,
    reach: reachOfFrame,
    words: ({ frame }) =>
      !frame || onlyGrows(frame)
        ? "fold of each frame, resumed as it grows"
        : "fold of each frame; give it a merge to slide",
  },
  twoStacks: {
    applies: () => true,
    reach: reachOfFrame,
    words: ({ frame }) =>
      frame && canMoveBack(frame) ? "two stacks, or a segment tree where an edge moves back" : "two stacks",
  },
  slidingRanks: always("sliding set of ranks", reachOfFrame),
  slidingCounts: always("sliding counts of values", reachOfFrame),
  listing: always("list per frame", reachOfFrame),
} satisfies Record<string, Strategy>;

export type StrategyName = keyof typeof TABLE;
export const STRATEGIES: Record<StrategyName, Strategy> = TABLE;
