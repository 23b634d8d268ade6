// The Parquet schema of a frame's columns.
import type { ParquetWriter } from "hyparquet-writer";
import { match } from "ts-pattern";
import type { DecimalType, Field } from "../../../plan/types.js";

/** The writer has its own version of hyparquet. */
export type SchemaElement = ParquetWriter["schema"][number];
type Leaf = Omit<SchemaElement, "name">;

function decimalLeaf({ precision, scale }: DecimalType): Leaf {
  const storage: Leaf =
    precision > 18 ? { type: "FIXED_LEN_BYTE_ARRAY", type_length: 16 } : { type: precision > 9 ? "INT64" : "INT32" };
  return {
    ...storage,
    converted_type: "DECIMAL",
    precision,
    scale,
    logical_type: { type: "DECIMAL", precision, scale },
  };
}

/** The last is the leaf, which holds the values. */
export function elementsOf({ name, type, nullable }: Field): SchemaElement[] {
  const leaf = (details: Leaf): SchemaElement[] => [
    { name, repetition_type: nullable ? "OPTIONAL" : "REQUIRED", ...details },
  ];
  return match(type)
    .with({ kind: "int" }, { kind: "bigint" }, () => leaf({ type: "INT64" }))
    .with({ kind: "double" }, () => leaf({ type: "DOUBLE" }))
    .with({ kind: "decimal" }, (exact) => leaf(decimalLeaf(exact)))
    .with({ kind: "boolean" }, () => leaf({ type: "BOOLEAN" }))
    .with({ kind: "string" }, { kind: "null" }, { kind: "object" }, { kind: "unsupported" }, () =>
      leaf({ type: "BYTE_ARRAY", converted_type: "UTF8", logical_type: { type: "STRING" } }),
    )
    .with({ kind: "date" }, () => leaf({ type: "INT32", converted_type: "DATE", logical_type: { type: "DATE" } }))
    .with({ kind: "timestamp" }, () => {
      const logical = { type: "TIMESTAMP", isAdjustedToUTC: true, unit: "MICROS" } as const;
      return leaf({ type: "INT64", converted_type: "TIMESTAMP_MICROS", logical_type: logical });
    })
    .with({ kind: "list" }, ({ element }): SchemaElement[] => [
      ...leaf({ num_children: 1, converted_type: "LIST", logical_type: { type: "LIST" } }),
      { name: "list", repetition_type: "REPEATED", num_children: 1 },
      ...elementsOf({ name: "element", type: element, nullable: false }),
    ])
    .exhaustive();
}
