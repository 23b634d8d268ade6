// The end of a view's chain: the objects that the user holds, and which of them changed.
import type { Output } from "../../../plan/logical.js";
import { type DataType, isTemporal } from "../../../plan/types.js";
import type { Cell } from "../../../plan/values/cell.js";
import { fromCell } from "../../../plan/values/convert.js";
import { objectMaker } from "../convert.js";
import type { Change } from "../public-types.js";
import { type Compare, cellIndex, type Place } from "../rows.js";
import { IdMap } from "./id-map.js";
import { SortedList } from "./sorted-list.js";
import type { Delta, Shape } from "./stage.js";

interface Shown {
  readonly id: number;
  place: Place;
  object: object;
}

/** Whether a user would see `cell` as `value`. A `Date` and a number hold fewer digits than a timestamp and a decimal. */
function looksLike(cell: Cell, value: unknown, type: DataType): boolean {
  if (cell === null || value === null) return cell === value;
  if (isTemporal(type)) return Number(fromCell(cell, type)) === Number(value);
  if (type.kind !== "list") return Object.is(fromCell(cell, type), value);
  const items = cell as readonly Cell[];
  const isAsLong = Array.isArray(value) && value.length === items.length;
  return isAsLong && items.every((item, index) => looksLike(item, value[index], type.element));
}

export class Result {
  readonly #byId = new IdMap<Shown>();
  readonly #inOrder: SortedList<Shown>;
  readonly #comparePlaces: Compare<Place>;
  readonly #objectOf: (cells: readonly Cell[]) => object;
  readonly #columns: readonly { readonly name: string; readonly index: number; readonly type: DataType }[];
  #rows: object[] | undefined;
  #nextId = 0;

  constructor({ layout, comparePlaces }: Shape, output: readonly Output[]) {
    this.#comparePlaces = comparePlaces;
    this.#inOrder = new SortedList<Shown>((a, b) => comparePlaces(a.place, b.place));
    this.#objectOf = objectMaker(layout, output);
    this.#columns = output.map(({ name, column }) => ({ name, index: cellIndex(layout, column), type: column.type }));
  }

  rows(): object[] {
    this.#rows ??= this.#inOrder.slice().map(({ object }) => object);
    return this.#rows;
  }

  #differ(object: object, cells: readonly Cell[]): boolean {
    for (let at = this.#columns.length - 1; at >= 0; at--) {
      const { name, index, type } = this.#columns[at];
      if (!looksLike(cells[index], object[name as keyof object], type)) return true;
    }
    return false;
  }

  /** Undefined if `rows()` stays as it is, and empty if only their order changed. */
  apply({ rows, gone }: Delta): Change<object>[] | undefined {
    const changes: Change<object>[] = [];
    const added: Shown[] = [];
    const moved: [shown: Shown, place: Place, position: number][] = [];
    for (const id of gone) {
      const shown = this.#byId.get(id);
      if (!shown) continue;
      this.#byId.delete(id);
      this.#inOrder.remove(shown);
      changes.push({ id: shown.id, before: shown.object, after: null });
    }
    for (const { id, place, cells } of rows) {
      const shown = this.#byId.get(id);
      if (!shown) {
        const fresh = { id: this.#nextId++, place, object: this.#objectOf(cells) };
        this.#byId.add(id, fresh);
        added.push(fresh);
        changes.push({ id: fresh.id, before: null, after: fresh.object });
        continue;
      }
      if (shown.place !== place && this.#comparePlaces(shown.place, place) !== 0)
        moved.push([shown, place, this.#inOrder.positionOf(shown)]);
      if (this.#differ(shown.object, cells)) {
        const before = shown.object;
        shown.object = this.#objectOf(cells);
        changes.push({ id: shown.id, before, after: shown.object });
      }
    }
    // All leave before any comes, since a row may take the place that another gives up.
    for (const [shown] of moved) this.#inOrder.remove(shown);
    for (const [shown, place] of moved) {
      shown.place = place;
      added.push(shown);
    }
    for (const shown of added) this.#inOrder.insert(shown);
    if (changes.length === 0 && moved.every(([shown, , position]) => this.#inOrder.at(position) === shown))
      return undefined;
    this.#rows = undefined;
    return changes;
  }
}
