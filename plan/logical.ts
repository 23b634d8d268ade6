// A checked query: a scan, then a flat list of steps. Being flat, a plan of any length needs no deep recursion.
// Each column is defined once and never changes, so select, drop and rename touch only a plan's `output`.

import type { FunctionName, ScalarName, SeriesName, UserFunction, UserScalar } from "./functions/names.js";
import type { RowPattern } from "./patterns/automaton.js";
import type { Within } from "./patterns/within.js";
import type { Field, Typed } from "./types.js";
import type { Cell, Exact } from "./values/cell.js";
import type { Interval } from "./values/interval.js";

export type { Interval };

/** Identified by `id`, which is unique within one plan. `name` is for people, and need not be unique. */
export interface Column extends Field {
  readonly kind: "column";
  readonly id: number;
  /** The user did not name it: `name` is the text of what it computes. */
  readonly generated?: true;
}

export interface Literal extends Typed {
  readonly kind: "literal";
  readonly value: Cell;
}

/**
 * Operands are already cast to one type, except that decimal `add`, `sub`, `mul`, `div`, `tryDiv` and `mod` keep the
 * precision and scale of each side. `and`, `or` and `coalesce` evaluate a later argument only where it is needed.
 */
export interface Scalar extends Typed {
  readonly kind: "scalar";
  readonly fn: ScalarName;
  readonly args: readonly Expression[];
  /** Only for `udf`. */
  readonly user?: UserScalar;
}

export interface Cast extends Typed {
  readonly kind: "cast";
  readonly args: readonly [Expression];
  /** The user wrote it. The analyzer adds the others. */
  readonly isWritten?: true;
}

/** `args` alternate condition and value, and end with the value for all other rows. */
export interface Case extends Typed {
  readonly kind: "case";
  readonly args: readonly Expression[];
}

export type Expression = Column | Literal | Scalar | Cast | Case;

export const MAX_ORDER_KEYS = 200;

export interface OrderKey {
  readonly column: Column;
  readonly descending: boolean;
  readonly nullsFirst: boolean;
}

export type FrameUnit = "rows" | "range" | "groups";
export type Exclusion = "currentRow" | "group" | "ties";

/**
 * Negative precedes, whatever the key's direction. A RANGE offset is in the key's stored unit (see `Cell`), and whole
 * unless the key is a double. A timestamp key has intervals; a date key has one only when months are involved.
 */
export type Bound =
  | { readonly kind: "unbounded" }
  | { readonly kind: "current" }
  | { readonly kind: "offset"; readonly offset: Exact }
  | ({ readonly kind: "interval" } & Interval);

export interface Frame {
  readonly unit: FrameUnit;
  readonly start: Bound;
  readonly end: Bound;
  readonly timeZone: string;
  readonly exclude: Exclusion | null;
  /** The user gave no frame. */
  readonly implicit: boolean;
}

/** How the `ewm` family weighs older values. */
export interface Decay {
  readonly adjust: boolean;
  /** A null row ages the values before it. */
  readonly agesAtNulls: boolean;
  /** In the order key's stored unit, if values age by that key. 0 if they age by rows. */
  readonly halfLife: number;
}

/** One function over a window or a group, which defines `column`. */
export interface Call {
  readonly column: Column;
  readonly fn: FunctionName;
  /** A second argument of `lag` or `lead` is its default, of the first's type. Statistics get doubles. */
  readonly args: readonly Column[];
  /** The `n` of lag and lead (never negative), nthValue and ntile; percentile's `p`; ewm's `alpha`. Else 0. */
  readonly parameter: number;
  /** Only `listAgg` has one. */
  readonly separator?: string;
  /** Only the `ewm` family has one. Without it, `ewm` is the plain recurrence on `alpha`. */
  readonly decay?: Decay;
  readonly ignoreNulls: boolean;
  readonly filter: Column | null;
  /** Only in subtotals, in place of `filter`: one for each set of keys. Which row has a value first depends on the group. */
  readonly filterBySet?: readonly Column[];
  /** Only for traces: `filter` spells `distinct()`, and this is the one that the user wrote. */
  readonly distinct?: { readonly filter: Column | null };
  /** Only for Mullion's own engine, over a sliding frame: of the rows that are equal in these, only a frame's first counts. */
  readonly distinctBy?: readonly Column[];
  readonly user: UserFunction | null;
}

export type WindowOption = "frame" | "exclude" | "minPeriods";

/** What the user set on a window to no effect. `fn` and `name` are the function and the result as the user wrote them. */
export interface IgnoredOptions {
  readonly fn: FunctionName | SeriesName;
  readonly name: string | undefined;
  readonly options: readonly WindowOption[];
}

export interface WindowCall extends Call {
  /** Null for the functions that ignore it. */
  readonly frame: Frame | null;
  /** Null results while fewer rows of the frame pass the filter with every argument non-null. 0 when unset. */
  readonly minPeriods: number;
  /** Only for the notes of `explain()`. */
  readonly ignored?: IgnoredOptions;
  /** The user wrote no such window: it numbers equal rows for `distinct` or the like. A stream's `idle` must not cut it. */
  readonly findsRepeats?: true;
}

export interface WindowKeys {
  readonly partitionBy: readonly Column[];
  readonly orderBy: readonly OrderKey[];
}

export interface ComputeStep {
  readonly kind: "compute";
  readonly column: Column;
  readonly expression: Expression;
}

export interface WindowStep extends WindowKeys {
  readonly kind: "window";
  readonly calls: readonly WindowCall[];
}

export interface FilterStep {
  readonly kind: "filter";
  readonly condition: Expression;
  /** Only for traces: it removes rows that its own verb has added. */
  readonly isInternal?: true;
  /** It ends the steps that give `result` for a `distinct()` call, from the `list` of each frame's values. */
  readonly ofDistinct?: {
    readonly call: Call;
    readonly minPeriods: number;
    readonly list: Column;
    /** Those of the call's further arguments. */
    readonly otherLists: readonly Column[];
    readonly result: Column;
  };
}

/** Stable. */
export interface SortStep {
  readonly kind: "sort";
  readonly orderBy: readonly OrderKey[];
}

export interface LimitStep {
  readonly kind: "limit";
  readonly count: number;
}

/** Written by the optimizer: defines the rank `column` and keeps the rows where it is at most `count`. */
export interface TopStep extends WindowKeys {
  readonly kind: "top";
  readonly fn: "rowNumber" | "rank" | "denseRank";
  readonly count: number;
  readonly column: Column;
  /** Rows leave in rank order (from `orderBy().limit()`, so with no partition), not in input order. */
  readonly sorted: boolean;
}

/** Leaves only `keys` and the calls' columns, a row per group in order of first appearance. No keys: always one row. */
export interface AggregateStep {
  readonly kind: "aggregate";
  readonly keys: readonly Column[];
  readonly calls: readonly Call[];
}

/**
 * Subtotals: an aggregate for each set of keys, one after another. Leaves only the keys' columns, `groupingId` and the
 * calls' columns. The set with no keys always gives one row.
 */
export interface GroupingSetsStep {
  readonly kind: "groupingSets";
  /** `column` has the value of the input's `from`, or null where the set lacks that key. */
  readonly keys: readonly Import[];
  /** Each lists places in `keys`. */
  readonly sets: readonly (readonly number[])[];
  readonly groupingId: Column;
  readonly calls: readonly Call[];
}

/** A call of subtotals, as one of their sets runs it. */
export const callInSet = <Each extends Call>(call: Each, set: number): Each =>
  call.filterBySet ? { ...call, filter: call.filterBySet[set], filterBySet: undefined } : call;

/** A bit for each key that the set lacks, the first key's highest. */
export const groupingIdOf = ({ keys }: Pick<GroupingSetsStep, "keys">, set: readonly number[]): number =>
  keys.reduce((id, _, key) => 2 * id + Number(!set.includes(key)), 0);

/** `groupBy().apply()`. Leaves only `columns`. */
export interface MapGroupsStep {
  readonly kind: "mapGroups";
  readonly keys: readonly Column[];
  readonly input: readonly Output[];
  readonly columns: readonly Column[];
  readonly map: (rows: Record<string, unknown>[]) => unknown;
}

export type JoinType = "inner" | "left" | "right" | "full" | "semi" | "anti";

/** Brings a column of another plan, which has its own ids, into this one. */
export interface Import {
  readonly column: Column;
  readonly from: Column;
}

/** What a pair of rows must meet to match, beside equal keys. */
export interface JoinCondition {
  /** It reads left columns, and those of `imports`. */
  readonly condition: Expression;
  /** No other step sees these. */
  readonly imports: readonly Import[];
}

/**
 * Rows leave in left order, each with its matches in right order; unmatched right rows follow in their order.
 * Left columns keep their ids, but after a right or full join they can be null: later steps see nullable copies.
 */
export interface JoinStep {
  readonly kind: "join";
  readonly how: JoinType;
  readonly other: Plan;
  /** `right` is a column of `other`, of the same type as `left`. With neither this nor `where`, every pair matches. */
  readonly on: readonly { readonly left: Column; readonly right: Column }[];
  readonly where: JoinCondition | null;
  readonly imports: readonly Import[];
}

export type AsOfDirection = "backward" | "forward" | "nearest";

/** Gives each row the columns of the closest row of `other` that has its `by` keys, or nulls. The rows stay in place. */
export interface AsOfJoinStep {
  readonly kind: "asOfJoin";
  readonly other: Plan;
  readonly by: JoinStep["on"];
  /** Numbers, dates or timestamps of one type, and never NaN. */
  readonly on: JoinStep["on"][number];
  readonly direction: AsOfDirection;
  /** Whether an equal key matches. */
  readonly exact: boolean;
  /** The greatest distance that matches, in the key's stored unit. Infinity for any. */
  readonly tolerance: Exact;
  readonly imports: readonly Import[];
}

/** This plan's rows, then those of `other`. Leaves only `columns`, whose three sides have one type. */
export interface UnionStep {
  readonly kind: "union";
  readonly other: Plan;
  readonly columns: readonly (Import & { readonly left: Column })[];
}

/** Repeats each row once for each of `inputs`, with that one's name as `label` and its value as `value`. */
export interface UnpivotStep {
  readonly kind: "unpivot";
  /** At least one, all of the type of `value`. */
  readonly inputs: readonly Output[];
  readonly label: Column;
  readonly value: Column;
}

/** Repeats each row once for each element of its `list`, which may also be an `object` column of arrays. */
export interface ExplodeStep {
  readonly kind: "explode";
  readonly list: Column;
  readonly element: Column;
  /** From 0. */
  readonly position: Column;
  /** A row whose list is null or empty stays, with nulls in the new columns. */
  readonly outer: boolean;
}

/** For `fillGaps`: repeats each row `count` times, which is at least once, and numbers its copies from 0 as `index`. */
export interface RepeatStep {
  readonly kind: "repeat";
  readonly count: Column;
  readonly index: Column;
  /** Only for explaining, so not read: the column whose gaps the copies fill, and which copy is the row itself. */
  readonly filling: Column;
  readonly ownIndex: Column;
}

/** When a pattern's variable can take a row: if `test` and `onPath` are both true, or absent. */
export interface Definition {
  readonly test: Column | null;
  /** It reads the row's columns, and those of the step's `pathCalls` and `matchNumber`. */
  readonly onPath: Expression | null;
  /** What it depends on: the row alone, also the match's first few rows, also all rows since its start, or also their variables. */
  readonly dependsOn: "row" | "firstRows" | "start" | "path";
}

/** An aggregate in `define`, over the match so far. */
export interface PathCall {
  readonly column: Column;
  /** By variable: the call as it reads that one's rows, or null if they do not count. All have the same function. */
  readonly byVariable: readonly (Call | null)[];
}

/** An aggregate over a match, up to the current row unless it `isFinal`. */
export interface Measure extends Call {
  /** The variables that its filter keeps, if the filter does nothing else. */
  readonly of: readonly number[] | null;
  readonly isFinal: boolean;
}

/**
 * `matchRecognize()`. Partitions leave in order of first appearance, and their matches in order. With `rows: "one"` it
 * leaves only `partitionBy` and the measures' columns. See `match-step.ts`.
 */
export interface MatchStep extends WindowKeys {
  readonly kind: "match";
  readonly pattern: RowPattern;
  /** By variable. */
  readonly definitions: readonly Definition[];
  readonly pathCalls: readonly PathCall[];
  readonly within: Within | null;
  readonly skip:
    | { readonly to: "pastLastRow" | "nextRow" }
    | { readonly to: "first" | "last"; readonly variable: number };
  readonly rows: "one" | "all" | "allWithUnmatched";
  /** Of each matched row: a number that only the rows of its match have, and its variable. An unmatched row has no variable. */
  readonly match: Column;
  readonly classifier: Column;
  /** Null once it is known that nothing reads it. */
  readonly matchNumber: Column | null;
  /** Null unless some rows are left out. */
  readonly isExcluded: Column | null;
  /** The measures' arguments and filters, which are computed only for the rows that the search gives. */
  readonly inputs: readonly ComputeStep[];
  readonly measures: readonly Measure[];
  /** Set by the planner: it gives every row of every match, and leaves the rest to the steps after it. */
  readonly writesOut?: true;
}

export type Step =
  | ComputeStep
  | WindowStep
  | FilterStep
  | SortStep
  | LimitStep
  | TopStep
  | AggregateStep
  | GroupingSetsStep
  | MapGroupsStep
  | MatchStep
  | JoinStep
  | AsOfJoinStep
  | UnionStep
  | UnpivotStep
  | ExplodeStep
  | RepeatStep;

export type StepOf<Kind extends Step["kind"]> = Extract<Step, { kind: Kind }>;
export type StepWithOther = Extract<Step, { other: Plan }>;

/** Stands for data without holding any. Engines look the data up by this object's identity. */
export interface SourceRef {
  /** For `explain()`: "rows", a file's name, a table's name. */
  readonly label: string;
  readonly rowCount: number | null;
}

export interface Output {
  readonly name: string;
  readonly column: Column;
}

/** What one verb did to a plan's `output`. See `visible-columns.ts`. */
export interface Naming {
  /** How many steps the plan had after it. */
  readonly stepCount: number;
  /** How many of the first outputs it left as they were, and those that it put after them. */
  readonly kept: number;
  readonly added: readonly Output[];
  readonly earlier: Naming | undefined;
}

export interface Plan {
  readonly source: SourceRef;
  /** The source's columns that are read, under the source's names. */
  readonly scan: readonly Column[];
  readonly steps: readonly Step[];
  readonly output: readonly Output[];
  readonly nextId: number;
  /** That of the last verb. It describes the steps as written, so it says nothing of an optimized plan. */
  readonly naming?: Naming;
  /**
   * What holds for a name that `output` lacks, if the columns were found in rows and no verb has listed them since.
   * `open`: there were no rows, so any name is a column. `undeclared`: it may be an optional field that no row has.
   */
  readonly otherNames?: "open" | "undeclared";
  /** The first name that became a column only because the plan was open. */
  readonly assumedName?: string;
}

export const outputFields = (plan: Plan): Field[] =>
  plan.output.map(({ name, column }) => ({ name, type: column.type, nullable: column.nullable }));
