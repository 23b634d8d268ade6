// A map by id. Ids are mostly consecutive numbers, which pages of neighbours find with fewer cache misses than a hash does.
import type { Id } from "./stage.js";

const PAGE_IDS = 64;

interface Page<Value> {
  readonly values: (Value | undefined)[];
  count: number;
}

export class IdMap<Value> {
  readonly #pages = new Map<number, Page<Value>>();
  readonly #byText = new Map<string, Value>();

  get(id: Id): Value | undefined {
    if (typeof id === "string") return this.#byText.get(id);
    return this.#pages.get(Math.floor(id / PAGE_IDS))?.values[id % PAGE_IDS];
  }

  /** `id` must be absent. */
  add(id: Id, value: Value): void {
    if (typeof id === "string") {
      this.#byText.set(id, value);
      return;
    }
    const number = Math.floor(id / PAGE_IDS);
    let page = this.#pages.get(number);
    if (!page) {
      page = { values: new Array(PAGE_IDS), count: 0 };
      this.#pages.set(number, page);
    }
    page.values[id % PAGE_IDS] = value;
    page.count++;
  }

  /** `id` must be present. */
  delete(id: Id): void {
    if (typeof id === "string") {
      this.#byText.delete(id);
      return;
    }
    const number = Math.floor(id / PAGE_IDS);
    const page = this.#pages.get(number) as Page<Value>;
    page.values[id % PAGE_IDS] = undefined;
    if (--page.count === 0) this.#pages.delete(number);
  }
}
