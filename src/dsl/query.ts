import { outputFields, type Plan } from "../../plan/logical.js";
import { schemaWord } from "../../plan/types.js";
import { Printable, seal, unwrap } from "./handles.js";

export class Query<Row> extends Printable {
  declare readonly row?: Row;
  constructor(node: Plan) {
    super();
    seal(this, { kind: "frame", node });
  }

  get schema(): Record<string, string> {
    return Object.fromEntries(
      outputFields(unwrap(this, "frame", "schema")).map((field) => [field.name, schemaWord(field)]),
    );
  }
}
