import type { RunOptions } from "../engine/options.js";

/**
 * Where a file is written: a path, a `file:` URL, or a web stream, which also works in a browser.
 *
 * @example
 * ```ts
 * const target: FileTarget = "sales.csv";
 * await sales.writeCsv(target);
 * ```
 */
export type FileTarget = string | URL | WritableStream<Uint8Array>;

/**
 * The options of `writeCsv`.
 *
 * @example
 * ```ts
 * const forGermanExcel: WriteCsvOptions = { delimiter: ";", decimal: ",", bom: true };
 * await sales.writeCsv("sales.csv", forGermanExcel);
 * ```
 */
export interface WriteCsvOptions extends RunOptions {
  /** One character. The default is a tab for a path that ends in `.tsv`, else a comma. */
  readonly delimiter?: string;
  /** The decimal mark, by default a point. */
  readonly decimal?: "." | ",";
  /** `false` leaves out the row of column names. */
  readonly header?: boolean;
  /** The text for null, by default none. */
  readonly nullValue?: string;
  /** Starts the file with a byte-order mark, which tells Excel that it is UTF-8. */
  readonly bom?: boolean;
  /** `false` writes text such as `=1+1` as it is, without the apostrophe that stops a spreadsheet from running it. */
  readonly escapeFormulas?: boolean;
}

/**
 * The options of `writeJson`.
 *
 * @example
 * ```ts
 * const asArray: WriteJsonOptions = { format: "array" };
 * await sales.writeJson("sales.json", asArray);
 * ```
 */
export interface WriteJsonOptions extends RunOptions {
  /** JSON Lines, as Spark writes and the default, or one array. */
  readonly format?: "lines" | "array";
}

/**
 * The options of `writeParquet`.
 *
 * @example
 * ```ts
 * const smaller: WriteParquetOptions = { compression: "gzip" };
 * await sales.writeParquet("sales.parquet", smaller);
 * ```
 */
export interface WriteParquetOptions extends RunOptions {
  /** The default is `"snappy"`. Browsers have no `"gzip"`. */
  readonly compression?: "snappy" | "gzip" | "none";
}

/**
 * The options of `toArrow`.
 *
 * @example
 * ```ts
 * const asFile: ToArrowOptions = { format: "file" };
 * const bytes = await sales.toArrow(asFile);
 * ```
 */
export interface ToArrowOptions extends RunOptions {
  /** The IPC stream format, which is the default, or the file format, also known as Feather. */
  readonly format?: "stream" | "file";
}
