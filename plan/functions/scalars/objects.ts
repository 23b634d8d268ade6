import { describeValue, fail } from "../../errors.js";
import { formatExpression } from "../../format.js";
import { schemaWord } from "../../types.js";
import { adviceForValue, toDeclaredCell } from "../../values/declared.js";
import { fieldOf } from "../../values/fields.js";
import { typeOfValue } from "../../values/infer.js";
import { resolveGetField } from "./get-field.js";
import { always, COMPUTED, type Meaning, type ScalarRecord } from "./record.js";

const getField: Meaning = (node) => (holder: unknown, name: string, word?: string) => {
  const value = fieldOf(holder, name);
  const cell = toDeclaredCell(value, node.type);
  const nullable = word === undefined ? node.nullable : word.endsWith("?");
  if (cell !== undefined && (cell !== null || nullable)) return cell;
  const problem = `${formatExpression(node)} found ${describeValue(value)}, which is not a valid ${word ?? schemaWord(node)}.`;
  const isOutOfRange = typeOfValue(value)?.kind === node.type.kind;
  const declaredAdvice = value === null ? "Add ? to the type to allow null." : adviceForValue(value, node.type);
  const inferredAdvice = "Objects are not copied, so they must not change after the query is built.";
  return fail("INVALID_VALUE", `${problem} ${word || isOutOfRange ? declaredAdvice : inferredAdvice}`);
};

export const OBJECTS = {
  getField: {
    ...COMPUTED,
    arity: [2, 3],
    resolve: resolveGetField,
    canFail: always,
    takesObjects: true,
    meaning: getField,
  },
} satisfies Record<string, ScalarRecord>;
