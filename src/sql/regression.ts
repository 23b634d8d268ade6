// The least-squares line from variances, since the engines' own functions differ on constant and non-finite input.
import { present } from "./common-calls.js";
import type { CallSpelling, Rows } from "./dialect.js";
import { centered, type Statistic } from "./statistics.js";
import { allOf, choose, spelt } from "./text.js";

export function regressionCalls(statistic: Statistic) {
  const partsOf = (args: readonly string[], frame: Rows) => {
    const paired = allOf(...args.map(present));
    const [[y, x], rows] = centered(args, frame, paired);
    const of = (name: string, ...operands: string[]): string => statistic(name, operands, rows, paired);
    const covariance = of("covar_pop", y, x);
    return {
      covariance,
      spread: (): string => of("var_pop", y),
      mean: (arg: string): string => rows.aggregate(spelt("avg"), [arg], paired),
      slope: `(${covariance} / nullif(${of("var_pop", x)}, 0))`,
    };
  };
  return {
    regrSlope: (args, rows) => partsOf(args, rows).slope,
    regrIntercept: ([y, x], rows) => {
      const { mean, slope } = partsOf([y, x], rows);
      return `(${mean(y)} - ${slope} * ${mean(x)})`;
    },
    regrR2: (args, rows) => {
      const { covariance, slope, ...parts } = partsOf(args, rows);
      const spread = parts.spread();
      return choose(`${slope} IS NULL`, "NULL", `${spread} = 0`, "1", `${slope} * (${covariance} / ${spread})`);
    },
  } satisfies Record<string, CallSpelling>;
}
