// Prints a described query as the code that builds it, so that a failure can be pasted into a test.
import fc from "fast-check";
import type { Query } from "../reference/query.js";
import { buildFrame, type Untyped } from "./build.js";

const VERBS = /^(withColumn\w*|select|drop|where|qualify|limit|distinct|groupBy|union|join)$/;

/** Stands for any value, and remembers the property reads and calls that led to it. */
function recorder(code: string): Untyped {
  return new Proxy(() => {}, {
    has: (_, key) => key === fc.toStringMethod,
    get: (_, key) => {
      if (typeof key === "symbol") return key === fc.toStringMethod ? () => code : undefined;
      return recorder(code === "" ? key : `${code}${VERBS.test(key) ? "\n  " : ""}.${key}`);
    },
    apply: (_, __, args) => recorder(`${code}(${args.map((arg) => fc.stringify(arg)).join(", ")})`),
  });
}

export const printQuery = (query: Query): string => fc.stringify(buildFrame(query, recorder("")));
