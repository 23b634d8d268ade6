import { type ColumnMetaData, type FileMetaData, parquetMetadata } from "hyparquet";
import { fail } from "../../../plan/errors.js";
import { BIGINT, type DataType, isTemporal, STRING } from "../../../plan/types.js";
import { daysFromCivil, microsAt } from "../../../plan/values/calendar.js";
import { toExact } from "../../../plan/values/cell.js";
import type { Vector } from "../../engine/vector/vector.js";
import { hasMark, viewOf } from "../bytes.js";
import { checkRange, locateRows } from "../columns/conform.js";
import { type PandasTable, parsePandas } from "../columns/pandas.js";
import { elementOf, elementsOf, narrowestFor, typeByValues, withElement } from "../columns/whole-numbers.js";
import { checkKind, refuseKind } from "../file-kind.js";
import { checkShape, decoding } from "../limits.js";
import { quoted } from "../report.js";
import { durationsIn } from "./durations.js";
import { ColumnReader } from "./pages.js";
import type { RandomAccess, ReadRange } from "./random-access.js";
import { BIGINT_KEY, BINARY, isUnsigned, type StoredColumn, storedColumns } from "./stored-columns.js";

/** Called after each column chunk with the rows that it held. */
export type OnChunk = (rows: number) => Promise<void>;

async function readFooter(read: ReadRange, { size, label }: RandomAccess): Promise<Uint8Array> {
  const head = await read(0, Math.min(size, 256));
  if (!hasMark(head, "PAR1")) {
    checkKind(head, label, "Parquet");
    refuseKind(label, size === 0 ? "empty" : "not Parquet", "Parquet", "For text, use readCsv() or readJson()");
  }
  const tail = await read(Math.max(0, size - 8), size);
  const length = size >= 12 && hasMark(tail, "PAR1", 4) ? viewOf(tail).getUint32(0, true) + 8 : Infinity;
  if (length > size) refuseKind(label, "cut short, or still being written", "Parquet", "Copy or export it again");
  return read(size - length, size);
}

/** One Parquet file whose footer has been read. */
export class Part {
  readonly columns: readonly StoredColumn[];
  readonly rowCount: number;
  readonly pandas: PandasTable;
  private durations: ReadonlyMap<string, string> | undefined;
  private readonly bigints: ReadonlySet<unknown>;

  private constructor(
    readonly access: RandomAccess,
    private readonly metadata: FileMetaData,
  ) {
    checkShape(access.label, metadata.schema[0].num_children ?? 0, 0);
    this.columns = storedColumns(metadata);
    this.rowCount = metadata.row_groups.reduce((total, group) => total + Number(group.num_rows), 0);
    if (!(this.rowCount >= 0 && this.rowCount === Number(metadata.num_rows)))
      throw new RangeError("its row counts disagree");
    this.bigints = new Set(JSON.parse(this.noted(BIGINT_KEY) ?? "[]"));
    this.pandas = parsePandas(this.noted("pandas"));
  }

  static async open(access: RandomAccess): Promise<Part> {
    const footer = await access.use((read) => readFooter(read, access));
    return decoding(access.label, "Parquet", () => new Part(access, parquetMetadata(footer, { geoparquet: false })));
  }

  /** The column's type. Only for 64-bit integers without statistics does that take reading it. */
  async typeOf(column: StoredColumn, onChunk: OnChunk): Promise<DataType> {
    return this.typeByFooter(column) ?? (await this.read(column, onChunk)).type;
  }

  typeByFooter(column: StoredColumn): DataType | undefined {
    if (elementOf(column.type).kind !== "bigint") return column.type;
    if (this.bigints.has(column.name)) return withElement(column.type, BIGINT);
    const bounds = this.chunksOf(column).flatMap(({ statistics = {}, num_values }) => {
      if (num_values === (statistics.null_count ?? 0n)) return [];
      // The older pair was always found by signed comparison.
      const { min, max } = isUnsigned(column.leaf) ? {} : statistics;
      return [statistics.min_value ?? min, statistics.max_value ?? max];
    });
    if (!bounds.every((bound) => typeof bound === "bigint")) return undefined;
    return withElement(column.type, narrowestFor(bounds.map(toExact)));
  }

  /** What the column's whole numbers count, if its writer knew them as durations or periods. */
  countedBy({ name, type }: StoredColumn): string | undefined {
    if (elementOf(type).kind !== "bigint") return undefined;
    this.durations ??= durationsIn(this.noted("ARROW:schema"));
    return this.durations.get(name) ?? this.pandas.counts.get(name);
  }

  /** Whether the footer proves it. */
  hasNoNulls(column: StoredColumn): boolean {
    return !column.nullable || this.chunksOf(column).every(({ statistics }) => statistics?.null_count === 0n);
  }

  /** Whether it may hold nanoseconds before 1970, which we round down and other engines round towards 1970. */
  mayHaveEarlyNanos(column: StoredColumn): boolean {
    const { logical_type: logical } = column.leaf;
    const isNanos = logical?.type === "TIMESTAMP" && logical.unit === "NANOS";
    return isNanos && !this.chunksOf(column).every(({ statistics }) => Number(statistics?.min_value) > 0);
  }

  /** Whether its early dates are in Spark 2's mixed Julian and Gregorian calendar, and so differ by days from ours. */
  hasOldCalendar({ type, leaf }: StoredColumn): boolean {
    const key = leaf.type === "INT96" ? "org.apache.spark.legacyINT96" : "org.apache.spark.legacyDateTime";
    const isSpark2 = /^[12]\./.test(this.noted("org.apache.spark.version") ?? "");
    return (
      isTemporal(elementOf(type)) &&
      (isSpark2 || this.metadata.key_value_metadata?.some((pair) => pair.key === key) === true)
    );
  }

  async read(stored: StoredColumn, onChunk: OnChunk): Promise<Vector> {
    const column = stored.type === BINARY ? { ...stored, type: STRING } : stored;
    const { label, size } = this.access;
    const locate = locateRows(label, column.name);
    const guarded = <Result>(work: () => Result): Result => decoding(label, "Parquet", work);
    const chunks = this.chunksOf(column);
    const slots = chunks.reduce((total, chunk) => total + Number(chunk.num_values), 0);
    checkShape(label, 1, slots);
    const reader = guarded(() => new ColumnReader(column, slots, label));
    await this.access.use(async (read) => {
      for (const [group, meta] of chunks.entries()) {
        const start = Number(meta.dictionary_page_offset || meta.data_page_offset);
        const end = start + Number(meta.total_compressed_size);
        if (!(start >= 0 && start <= end && end <= size)) refuseKind(label, "damaged", "Parquet", "Export it again");
        const bytes = await read(start, end);
        guarded(() => reader.readChunk(bytes, meta));
        await onChunk(Number(this.metadata.row_groups[group].num_rows));
      }
    });
    const vector = guarded(() => reader.finish(this.rowCount, locate));
    if (this.hasOldCalendar(column)) this.checkIsGregorian(vector, column.name);
    return checkRange(
      elementOf(column.type).kind === "bigint" ? { ...vector, type: typeByValues(vector) } : vector,
      locate,
    );
  }

  private checkIsGregorian(vector: Vector, name: string): void {
    const day = daysFromCivil(1582, 10, 15);
    const first = elementOf(vector.type).kind === "date" ? day : microsAt(day);
    for (const cell of elementsOf(vector)) {
      if ((cell as number) >= first) continue;
      const problem = `has dates before 1582-10-15 in Spark's legacy calendar`;
      const advice = "Write it again with Spark's rebase mode set to CORRECTED.";
      fail("UNSUPPORTED", `Column ${quoted(name)} of ${this.access.label} ${problem}. ${advice}`);
    }
  }

  private noted(key: string): string | undefined {
    return this.metadata.key_value_metadata?.find((pair) => pair.key === key)?.value;
  }

  private chunksOf({ chunk, name }: StoredColumn): ColumnMetaData[] {
    return this.metadata.row_groups.map(({ columns }) => {
      const { meta_data: meta, file_path: elsewhere, crypto_metadata: isEncrypted } = columns[chunk] ?? {};
      if (meta && !elsewhere && !isEncrypted) return meta;
      const problem = `Column ${quoted(name)} of ${this.access.label} is encrypted, or is not in this file`;
      return fail("UNSUPPORTED", `${problem}. Write the data again as a plain Parquet file.`);
    });
  }
}
