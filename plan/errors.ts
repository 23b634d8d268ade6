import { isDate, isError, isPromise } from "./realms.js";

/**
 * The stable cause of a {@link MullionError}.
 *
 * @example
 * ```ts
 * const retryable: ErrorCode[] = ["ENGINE_UNAVAILABLE"];
 * ```
 */
export type ErrorCode =
  | "UNKNOWN_COLUMN"
  | "DUPLICATE_COLUMN"
  | "TYPE_MISMATCH"
  | "INVALID_ARGUMENT"
  | "INVALID_SCHEMA"
  | "INVALID_WINDOW"
  | "MISPLACED_FUNCTION"
  | "SYNTAX_ERROR"
  | "LIMIT_EXCEEDED"
  | "INVALID_VALUE"
  | "INVALID_CAST"
  | "OVERFLOW"
  | "DIVISION_BY_ZERO"
  | "USER_FUNCTION_FAILED"
  | "ABORTED"
  | "FILE_ACCESS"
  | "MALFORMED_FILE"
  | "AMBIGUOUS_FILE"
  | "UNSUPPORTED"
  | "MISSING_DRIVER"
  | "ENGINE_UNAVAILABLE"
  | "ENGINE_FAILED";

/**
 * Every refusal from Mullion: `code` is stable, and the message names the cause and the way out.
 *
 * @example
 * ```ts
 * try {
 *   await readCsv("missing.csv");
 * } catch (error) {
 *   if (error instanceof MullionError) console.log(error.code);
 * }
 * ```
 */
export class MullionError extends Error {
  override readonly name = "MullionError";
  /** The stable cause, listed in `docs/errors.md`. */
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: { cause?: unknown }) {
    super(message, options);
    this.code = code;
  }
}

export function fail(code: ErrorCode, message: string, options?: { cause?: unknown }): never {
  throw new MullionError(code, message, options);
}

/** A short rendering of any user value for a message. Never throws. */
export function describeValue(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 80 ? `${value.slice(0, 80)}…` : value);
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "function") return "a function";
  if (isDate(value)) return Number.isNaN(value.getTime()) ? "an invalid Date" : value.toISOString();
  if (Array.isArray(value)) return "an array";
  if (isPromise(value)) return "a promise";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

/** What a user's code threw, for a message. */
export const reasonOf = (cause: unknown): string => (isError(cause) ? cause.message : describeValue(cause));
