import { aggregate, checkGroupKeys, mapGroups } from "../../plan/analyzer/grouping.js";
import { nameOf } from "../../plan/analyzer/verbs.js";
import type { Plan } from "../../plan/logical.js";
import type { Syntax } from "../../plan/syntax.js";
import { parseColumnWord, parseSchema } from "../../plan/types.js";
import { functionOf, keysOf, namedOf, optionsOf } from "./arguments.js";
import { COUNT_ROWS } from "./builders/calls.js";
import { refuseExtra } from "./builders/index.js";
import { Printable, seal } from "./handles.js";

/** The object behind `GroupedFrame`. */
export class Grouping extends Printable {
  readonly #plan: Plan;
  readonly #keys: readonly Syntax[];
  readonly #toFrame: (plan: Plan) => never;

  constructor(plan: Plan, keys: readonly unknown[], toFrame: (plan: Plan) => never) {
    super();
    this.#plan = plan;
    this.#keys = keysOf(keys, "groupBy()");
    this.#toFrame = toFrame;
    checkGroupKeys(plan, this.#keys);
    seal(this, { kind: "grouped", node: plan });
  }

  agg(...args: unknown[]): never {
    const named = namedOf(args[0], "agg()");
    refuseExtra("agg", args, 1, "Put all aggregates in one object.");
    return this.#toFrame(aggregate(this.#plan, this.#keys, named));
  }

  count(...args: unknown[]): never {
    refuseExtra("count", args, 0, 'To count values, write agg({ n: count("x") }).');
    return this.#toFrame(aggregate(this.#plan, this.#keys, [["count", COUNT_ROWS]]));
  }

  apply(transform: unknown, options: unknown): never {
    const place = "groupBy().apply()";
    const map = functionOf(transform, place);
    const fields = parseSchema(optionsOf(options, ["schema"], place).schema, parseColumnWord);
    return this.#toFrame(mapGroups(this.#plan, this.#keys, map, fields));
  }

  override toString(): string {
    const keys = this.#keys.map((key) => JSON.stringify(nameOf(key, "groupBy")));
    return `${this.#toFrame(this.#plan)}.groupBy(${keys.join(", ")})`;
  }
}
