// Signatures that functions of several topics share.
import { BIGINT, DATE, type DataType, DOUBLE, INT, TIMESTAMP } from "../../types.js";
import { castTo } from "../coercion.js";
import type { OperandKind } from "../operands.js";
import type { Resolved, Signature } from "./record.js";

/** The kind of value that a function accepts, and perhaps a type to which that is cast. */
type Parameter = readonly [OperandKind, DataType?];

export const REAL: Parameter = ["number", DOUBLE];
export const WHOLE: Parameter = ["whole", INT];
export const LONG: Parameter = ["whole", BIGINT];
export const TEXT: Parameter = ["string"];
export const TRUTH: Parameter = ["boolean"];
export const DAY: Parameter = ["moment", DATE];
export const INSTANT: Parameter = ["moment", TIMESTAMP];

export function fixed(type: DataType, ...parameters: Parameter[]): Signature {
  const resolve: Signature["resolve"] = (operands, check) => ({
    type,
    args: operands.map((operand, index) => {
      const [kind, target] = parameters[index];
      const checked = check.expect(kind, operand);
      return target ? castTo(checked, target) : checked;
    }),
  });
  return { arity: [parameters.length, parameters.length], resolve };
}

export const withResult = (base: Signature, result: Partial<Resolved>): Signature => ({
  arity: base.arity,
  resolve: (args, check) => ({ ...base.resolve(args, check), ...result }),
});
