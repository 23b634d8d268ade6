import type { Expr } from "../expr.js";
import type { AsInputs, Described, Input, InputOf, Operand, PartsOf } from "../types/parts.js";
import type { Coalesce, Comparison, Scalar } from "../types/results.js";
import type { SchemaWord, ValueOfWord } from "../types/schema.js";
import { free, freeOfColumns } from "./define.js";

declare module "../expr.js" {
  interface Expr {
    /**
     * The largest of the values that are not null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").greatest(2));
     * ```
     */
    greatest<X extends Described, const Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Coalesce<PartsOf<X>, Others>>;

    /**
     * The smallest of the values that are not null.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("tip").least(2));
     * ```
     */
    least<X extends Described, const Others extends readonly Operand[]>(
      this: X,
      ...others: Others
    ): Expr<Coalesce<PartsOf<X>, Others>>;

    /**
     * A value, or null where it equals `other`.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("sales").nullIf(0));
     * ```
     */
    nullIf<X extends Described, Y extends Operand>(
      this: X,
      other: Y,
    ): Expr<Scalar<PartsOf<X>[0], Comparison<PartsOf<X>, PartsOf<Y>>, null>>;

    /**
     * Converts as `cast` does, but gives null for a value that does not fit.
     *
     * @example
     * ```ts
     * sales.withColumn("result", col("store").tryCast("int"));
     * ```
     */
    tryCast<X extends Described, Word extends SchemaWord>(
      this: X,
      type: Word,
    ): Expr<Scalar<NonNullable<ValueOfWord<Word>>, PartsOf<X>, null>>;
  }
}

/**
 * The largest of the values that are not null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", greatest("tip", 2));
 * ```
 */
export const greatest: <X extends Input, const Others extends readonly Operand[]>(
  input: X,
  ...others: Others
) => Expr<Coalesce<InputOf<X>, AsInputs<Others>>> = freeOfColumns("greatest");

/**
 * The smallest of the values that are not null.
 *
 * @example
 * ```ts
 * sales.withColumn("result", least("tip", 2));
 * ```
 */
export const least: typeof greatest = freeOfColumns("least");

/**
 * A value, or null where it equals `other`.
 *
 * @example
 * ```ts
 * sales.withColumn("result", nullIf("sales", 0));
 * ```
 */
export const nullIf: <X extends Input, Y extends Operand>(
  input: X,
  other: Y,
) => Expr<Scalar<InputOf<X>[0], Comparison<InputOf<X>, PartsOf<Y>>, null>> = free("nullIf");

/**
 * Converts as `cast` does, but gives null for a value that does not fit.
 *
 * @example
 * ```ts
 * sales.withColumn("result", tryCast("store", "int"));
 * ```
 */
export const tryCast: <X extends Input, Word extends SchemaWord>(
  input: X,
  type: Word,
) => Expr<Scalar<NonNullable<ValueOfWord<Word>>, InputOf<X>, null>> = free("tryCast");
