import type { Described, InputOf, PartsOf } from "../types/parts.js";
import type { Key, SortKey } from "../types/window-facts.js";
import { direction } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * Orders ascending, with nulls first.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").asc());
     * ```
     */
    asc<X extends Described>(this: X): SortKey<PartsOf<X>>;

    /**
     * Orders ascending, with nulls first, as `asc` does.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").ascNullsFirst());
     * ```
     */
    ascNullsFirst<X extends Described>(this: X): SortKey<PartsOf<X>>;

    /**
     * Orders ascending, with nulls last.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").ascNullsLast());
     * ```
     */
    ascNullsLast<X extends Described>(this: X): SortKey<PartsOf<X>>;

    /**
     * Orders descending, with nulls last.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").desc());
     * ```
     */
    desc<X extends Described>(this: X): SortKey<PartsOf<X>>;

    /**
     * Orders descending, with nulls first.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").descNullsFirst());
     * ```
     */
    descNullsFirst<X extends Described>(this: X): SortKey<PartsOf<X>>;

    /**
     * Orders descending, with nulls last, as `desc` does.
     *
     * @example
     * ```ts
     * sales.orderBy(col("tip").descNullsLast());
     * ```
     */
    descNullsLast<X extends Described>(this: X): SortKey<PartsOf<X>>;
  }
}

/**
 * Orders ascending, with nulls first.
 *
 * @example
 * ```ts
 * sales.orderBy(asc("tip"));
 * ```
 */
export const asc: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("asc");

/**
 * Orders ascending, with nulls first, as `asc` does.
 *
 * @example
 * ```ts
 * sales.orderBy(ascNullsFirst("tip"));
 * ```
 */
export const ascNullsFirst: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("ascNullsFirst");

/**
 * Orders ascending, with nulls last.
 *
 * @example
 * ```ts
 * sales.orderBy(ascNullsLast("tip"));
 * ```
 */
export const ascNullsLast: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("ascNullsLast");

/**
 * Orders descending, with nulls last.
 *
 * @example
 * ```ts
 * sales.orderBy(desc("tip"));
 * ```
 */
export const desc: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("desc");

/**
 * Orders descending, with nulls first.
 *
 * @example
 * ```ts
 * sales.orderBy(descNullsFirst("tip"));
 * ```
 */
export const descNullsFirst: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("descNullsFirst");

/**
 * Orders descending, with nulls last, as `desc` does.
 *
 * @example
 * ```ts
 * sales.orderBy(descNullsLast("tip"));
 * ```
 */
export const descNullsLast: <X extends Key>(input: X) => SortKey<InputOf<X>> = direction("descNullsLast");
