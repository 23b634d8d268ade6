// The least-squares line from variances, since the engines' own functions differ on constant and non-finite input.
import { present, type Statistic } from "./common-calls.js";
import type { CallSpelling, Rows } from "./dialect.js";
import { allOf, choose, spelt } from "./text.js";

export function regressionCalls(statistic: Statistic) {
  const partsOf = ([y, x]: readonly string[], rows: Rows) => {
    const paired = allOf(present(y), present(x));
    const of = (name: string, ...args: string[]): string => statistic(name, args, rows, paired);
    return {
      of,
      mean: (arg: string): string => rows.aggregate(spelt("avg"), [arg], paired),
      slope: `(${of("covar_pop", y, x)} / nullif(${of("var_pop", x)}, 0))`,
    };
  };
  return {
    regrSlope: (args, rows) => partsOf(args, rows).slope,
    regrIntercept: ([y, x], rows) => {
      const { mean, slope } = partsOf([y, x], rows);
      return `(${mean(y)} - ${slope} * ${mean(x)})`;
    },
    regrR2: ([y, x], rows) => {
      const { of, slope } = partsOf([y, x], rows);
      const spread = of("var_pop", y);
      return choose(
        `${slope} IS NULL`,
        "NULL",
        `${spread} = 0`,
        "1",
        `${slope} * (${of("covar_pop", y, x)} / ${spread})`,
      );
    },
  } satisfies Record<string, CallSpelling>;
}
