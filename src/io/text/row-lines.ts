import { grown } from "../bytes.js";
import type { Input } from "../input.js";

/** The line on which each row starts. Only the rows that break the pattern of the ones before take up room. */
export class RowLines {
  /** Triples: a row, its line, and the lines per row from there on. */
  private runs = new Float64Array(12);
  private used = 0;
  private step = 1;
  private last = Number.NaN;

  /** Rows come in order, from 0. */
  add(row: number, line: number): void {
    const step = line - this.last;
    this.last = line;
    if (step === this.step) return;
    if (this.used === this.runs.length) this.runs = grown(this.runs);
    this.step = row === 0 ? 1 : step;
    this.runs.set([row, line, this.step], this.used);
    this.used += 3;
  }

  /** For `count` rows of one line each. */
  addRun(row: number, line: number, count: number): void {
    for (let next = 0; next < Math.min(count, 2); next++) this.add(row + next, line + next);
    this.last = line + count - 1;
  }

  lineOf(row: number): number {
    let at = this.used - 3;
    while (at > 0 && this.runs[at] > row) at -= 3;
    return this.runs[at + 1] + (row - this.runs[at]) * this.runs[at + 2];
  }
}

/** How many rows to make room for, going by the share of the input that gave `rows`. */
export function expectedRows(rows: number, { done, total }: Input["position"]): number {
  return total === null || done >= total ? rows : Math.min(rows * 256, rows * (total / done) * 1.05);
}
