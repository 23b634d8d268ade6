import type { RowOf, ValueOfWord } from "../dsl/types/schema.js";
import type { Interval } from "../dsl/types/window-facts.js";

/** A declared column also takes the text that drivers and APIs give for times and long numbers. */
type Accepted<Word> =
  | ValueOfWord<Word>
  | (Word extends `${"date" | "timestamp" | "bigint" | `decimal(${string})`}${"" | "?"}` ? string : never);

type Optional<S> = { [Name in keyof S]: null extends RowOf<S>[Name] ? Name : never }[keyof S];

/**
 * A row for a live query with this schema. It may leave out the columns that allow null.
 *
 * @example
 * ```ts
 * const row: InputRow<{ at: "timestamp"; tip: "double?" }> = { at: "2024-01-31T09:30:00Z" };
 * ```
 */
export type InputRow<S> = { readonly [Name in Exclude<keyof S, Optional<S>>]: Accepted<S[Name]> } & {
  readonly [Name in Optional<S>]?: null extends ValueOfWord<S[Name]> ? Accepted<S[Name]> | undefined : unknown;
};

/**
 * A result row that came (`before` is null), changed, or left (`after` is null).
 *
 * @example
 * ```ts
 * const isNew = (change: Change<{ total: number }>) => change.before === null;
 * ```
 */
export interface Change<Row> {
  /** The same for the life of a result row. */
  readonly id: number;
  readonly before: Row | null;
  readonly after: Row | null;
}

/**
 * A table, and a query's result that is kept current. Its functions need no `this`.
 *
 * @example
 * ```ts
 * const view: LiveView<{ x: number }> = liveView({ schema: { x: "int" } }, (rows) => rows);
 * ```
 */
export interface LiveView<Row, Input = never, Key = never> {
  /** The query's result on the current table. It is the same array until something changes. */
  readonly rows: () => readonly Row[];
  /** Adds rows, or replaces those with their keys, and gives the result rows that changed. All or nothing. */
  readonly upsert: (rows: Iterable<Input>) => Change<Row>[];
  /** Removes the rows with these keys, and gives the result rows that changed. All or nothing. */
  readonly remove: (keys: Iterable<Key>) => Change<Row>[];
  /** Calls `listener` whenever `rows()` changes, until the function that this returns is called. */
  readonly subscribe: (listener: (changes: readonly Change<Row>[]) => void) => () => void;
  /** What one change costs in each step of the query. */
  readonly explain: () => string;
}

/**
 * What `streamRows` must know of its source.
 *
 * @example
 * ```ts
 * const options: StreamOptions<{ at: "timestamp" }> = { schema: { at: "timestamp" }, time: "at", lateness: { seconds: 5 } };
 * ```
 */
export interface StreamOptions<S, Input = InputRow<S>> {
  readonly schema: S;
  /** The number, date or timestamp column by which the rows are ordered. */
  readonly time: NoInfer<keyof S & string>;
  /** How much older than the newest row another may be. The default is 0. */
  readonly lateness?: number | bigint | Interval;
  /** Takes the rows that are older than that. Without it, such a row is an error. */
  readonly onLate?: (row: Input) => void;
  /** Stops the stream with an `ABORTED` error. */
  readonly signal?: AbortSignal;
}
