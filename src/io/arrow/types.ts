import * as arrow from "@uwdata/flechette";
import { match } from "ts-pattern";
import {
  BIGINT,
  BOOLEAN,
  DATE,
  type DataType,
  DOUBLE,
  decimal,
  INT,
  listOf,
  MAX_PRECISION,
  NULL,
  STRING,
  TIMESTAMP,
} from "../../../plan/types.js";

const { Type } = arrow;

/** Field metadata. Both `int` and `bigint` are stored as Int64, so the value "bigint" tells them apart. */
export const TYPE_KEY = "mullion:type";

export function toArrowType(type: DataType): arrow.DataType {
  return match(type)
    .returnType<arrow.DataType>()
    .with({ kind: "int" }, { kind: "bigint" }, () => arrow.int64())
    .with({ kind: "double" }, () => arrow.float64())
    .with({ kind: "decimal" }, ({ precision, scale }) => arrow.decimal128(precision, scale))
    .with({ kind: "string" }, { kind: "null" }, { kind: "object" }, { kind: "unsupported" }, () => arrow.utf8())
    .with({ kind: "boolean" }, () => arrow.bool())
    .with({ kind: "date" }, () => arrow.dateDay())
    .with({ kind: "timestamp" }, () => arrow.timestamp(arrow.TimeUnit.MICROSECOND, "UTC"))
    .with({ kind: "list" }, ({ element }) => arrow.list(arrow.field("item", toArrowType(element))))
    .exhaustive();
}

function unsupported({ typeId }: arrow.DataType, detail = ""): DataType {
  const name = Object.entries(Type).find(([, id]) => id === typeId)?.[0];
  return { kind: "unsupported", description: `Arrow ${name}${detail}` };
}

/** 64-bit integers come out as `bigint`, before their values are known. */
export function fromArrowType(type: arrow.DataType): DataType {
  switch (type.typeId) {
    case Type.Null:
      return NULL;
    case Type.Bool:
      return BOOLEAN;
    case Type.Int:
      return type.bitWidth === 64 ? BIGINT : INT;
    case Type.Float:
      return DOUBLE;
    case Type.Decimal: {
      const { precision, scale } = type;
      const fits = precision <= MAX_PRECISION && scale >= 0 && scale <= precision;
      return fits ? decimal(precision, scale) : unsupported(type, `(${precision},${scale})`);
    }
    case Type.Utf8:
    case Type.LargeUtf8:
    case Type.Utf8View:
      return STRING;
    case Type.Date:
      return DATE;
    case Type.Timestamp:
      return TIMESTAMP;
    case Type.Dictionary:
      return fromArrowType(type.dictionary);
    case Type.List:
    case Type.LargeList:
    case Type.ListView:
    case Type.LargeListView:
    case Type.FixedSizeList: {
      const element = fromArrowType(type.children[0].type);
      const isFlat = element.kind !== "list" && element.kind !== "unsupported";
      return isFlat ? listOf(element) : unsupported(type, " of nested values");
    }
    default:
      return unsupported(type);
  }
}
