import { freeze } from "immer";
import { checkWindowOptions } from "../../plan/analyzer/frames.js";
import { checkFrameSyntax } from "../../plan/analyzer/offsets.js";
import { extended } from "../../plan/extended.js";
import type { Exclusion, FrameUnit } from "../../plan/logical.js";
import type { WindowSyntax } from "../../plan/syntax.js";
import { printed } from "./add-ons.js";
import { keysOf, offsetOf, optionsOf, sortKeysOf, textOf } from "./arguments.js";
import { Printable, seal, unwrap } from "./handles.js";
import type { WindowStart } from "./window-spec.js";

class WindowBuilder extends Printable {
  readonly unboundedPreceding = -Infinity;
  readonly currentRow = 0;
  readonly unboundedFollowing = Infinity;

  constructor(node: WindowSyntax) {
    super();
    checkWindowOptions(node);
    if (node.frame) checkFrameSyntax(node.frame);
    seal(this, { kind: "window", node: freeze(node, true) });
  }

  #with(parts: Partial<WindowSyntax>): WindowBuilder {
    return new WindowBuilder(extended(unwrap(this, "window", "Window"), parts));
  }

  #between(unit: FrameUnit, start: unknown, end: unknown, options?: unknown): WindowBuilder {
    const place = `${unit}Between()`;
    const { timeZone } = optionsOf(options, ["timeZone"], place);
    const zone = timeZone === undefined ? {} : { timeZone: textOf(timeZone, place, "the name of a time zone") };
    return this.#with({ frame: { unit, start: offsetOf(start, place), end: offsetOf(end, place), ...zone } });
  }

  partitionBy(...keys: unknown[]): WindowBuilder {
    return this.#with({ partitionBy: keysOf(keys, "partitionBy()") });
  }

  orderBy(...keys: unknown[]): WindowBuilder {
    return this.#with({ orderBy: sortKeysOf(keys, "orderBy()") });
  }

  rowsBetween(start: unknown, end: unknown): WindowBuilder {
    return this.#between("rows", start, end);
  }

  rangeBetween(start: unknown, end: unknown, options?: unknown): WindowBuilder {
    return this.#between("range", start, end, options);
  }

  groupsBetween(start: unknown, end: unknown): WindowBuilder {
    return this.#between("groups", start, end);
  }

  // To the analyzer, undefined means "not set". Here it is a missing argument, which null has refused.
  exclude(rows: unknown): WindowBuilder {
    return this.#with({ exclude: (rows ?? null) as Exclusion });
  }

  minPeriods(count: unknown): WindowBuilder {
    return this.#with({ minPeriods: (count ?? null) as number });
  }

  override toString(): string {
    return printed(this);
  }
}

/**
 * Starts a window with any of its methods, and holds the constants for a frame's bounds.
 *
 * @example
 * ```ts
 * Window.partitionBy("store").orderBy("day").rowsBetween(Window.unboundedPreceding, -1);
 * ```
 */
export const Window = new WindowBuilder({ partitionBy: [], orderBy: [] }) satisfies Record<
  keyof WindowStart & string,
  unknown
> as unknown as WindowStart;
