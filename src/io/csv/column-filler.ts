// Copies one field of each row into its column. Real columns repeat themselves, so a cell is parsed only if it is
// neither a short text seen lately nor the same as the cell above.
import type { TextColumn } from "../text/text-column.js";
import { Quoting, type Tokenizer } from "./tokenizer.js";

const SLOT_BITS = 12;
/** Below this many rows at a time, remembering costs more than it saves. */
const MIN_ROWS = 512;
const WORD = 4;

/** For texts of at least one word. */
function isSameText(view: DataView, a: number, b: number, length: number): boolean {
  for (let at = length - WORD; at > 0; at -= WORD) if (view.getInt32(a + at) !== view.getInt32(b + at)) return false;
  return view.getInt32(a) === view.getInt32(b);
}

export class ColumnFiller {
  /** By hash, pairs: a text of up to four bytes as one word, and one more than a row that holds it. */
  private recent = new Int32Array(0);

  constructor(
    private readonly cells: TextColumn,
    private readonly index: number,
  ) {}

  /** Fills the rows from `firstRow`, for which the column has room, from the given records. */
  fill(tokens: Tokenizer, records: Int32Array, firstRow: number): void {
    if (records.length >= MIN_ROWS && this.recent.length === 0)
      this.recent = new Int32Array((2 << SLOT_BITS) + 2 * WORD);
    const { cells, index, recent } = this;
    const { values, forms } = cells;
    const { bytes, view, firstFields, starts, ends, quoting } = tokens;
    const lastWord = recent.length > 0 ? bytes.length - WORD : -1;
    let aboveStart = 0;
    let aboveLength = 0;
    let aboveRow = 0;
    for (let i = 0; i < records.length; i++) {
      const field = firstFields[records[i]] + index;
      if (field >= firstFields[records[i] + 1]) continue;
      const row = firstRow + i;
      const start = starts[field];
      const length = ends[field] - start;
      let twin = -1;
      if (length === 0 || quoting[field] === Quoting.escaped) {
        if (quoting[field] !== Quoting.none) this.setSpecial(tokens, field, row);
        continue;
      }
      if (length > WORD) {
        if (length === aboveLength && isSameText(view, start, aboveStart, length)) twin = aboveRow;
        aboveStart = start;
        aboveLength = length;
        aboveRow = row;
      } else if (start <= lastWord) {
        const word = (view.getInt32(start) >>> (32 - 8 * length)) | 0;
        // Adding the length parts texts that differ only by leading NULs.
        const slot = ((Math.imul(word, 0x9e3779b1) >>> (32 - SLOT_BITS)) + length - 1) * 2;
        if (recent[slot] === word) twin = recent[slot + 1] - 1;
        recent[slot] = word;
        recent[slot + 1] = row + 1;
      }
      if (twin < 0) cells.set(row, bytes, start, start + length);
      else {
        values[row] = values[twin];
        forms[row] = forms[twin];
      }
    }
  }

  private setSpecial(tokens: Tokenizer, field: number, row: number): void {
    const content = tokens.contentOf(field);
    this.cells.set(row, content, 0, content.length);
  }
}
