/** A `Map` holds at most 2^24 entries. */
const ENTRIES_PER_MAP = 1 << 23;

/** Gives each distinct string a code, counting from 0. */
export class StringPool {
  readonly strings: string[] = [];
  readonly #fullMaps: Map<string, number>[] = [];
  #codes = new Map<string, number>();

  codeOf(text: string): number {
    return this.#codes.get(text) ?? this.#findOrAdd(text);
  }

  #findOrAdd(text: string): number {
    for (const map of this.#fullMaps) {
      const code = map.get(text);
      if (code !== undefined) return code;
    }
    if (this.#codes.size === ENTRIES_PER_MAP) {
      this.#fullMaps.push(this.#codes);
      this.#codes = new Map();
    }
    this.#codes.set(text, this.strings.length);
    return this.strings.push(text) - 1;
  }
}
