import { commonOrder } from "../common-order.js";
import { windowKey } from "../identity.js";
import type { WindowKeys } from "../logical.js";
import { remember } from "../remember.js";
import { keyColumns } from "../traverse.js";

/** An order that some operator needs. Both numbers are positions in the plan. */
export interface Need extends WindowKeys {
  readonly neededAt: number;
  /** Where the last of its keys is defined. */
  readonly keysExistAfter: number;
}

/** A sort runs where it is first needed, so the keys of all that it serves must exist by then. */
const keysExistInTime = (needs: readonly Need[]): boolean =>
  Math.max(...needs.map(({ keysExistAfter }) => keysExistAfter)) < Math.min(...needs.map(({ neededAt }) => neededAt));

/** The search is exact until it has tried this many placements, and then keeps the best it has seen. */
const SEARCH_BUDGET = 20_000;

/** Needs share a sort only if the keys of one contain the other's. This is far cheaper to rule out than the rest. */
const holdsFirstKeyOf = (need: Need, other: Need): boolean =>
  keyColumns(need).some(({ id }) => id === other.orderBy[0].column.id);

const canJoin = (group: readonly Need[], need: Need): boolean =>
  (holdsFirstKeyOf(group[0], need) || holdsFirstKeyOf(need, group[0])) &&
  keysExistInTime([...group, need]) &&
  commonOrder([...group, need]) !== undefined;

function firstFit(needs: readonly Need[]): Need[][] {
  const groups: Need[][] = [];
  for (const need of needs) {
    const group = groups.find((candidate) => canJoin(candidate, need));
    if (group) group.push(need);
    else groups.push([need]);
  }
  return groups;
}

/** Branch and bound over the ways to group the needs, starting from the first-fit answer. */
function search(needs: readonly Need[]): Need[][] {
  let best = firstFit(needs);
  let budget = needs.length <= 64 ? SEARCH_BUDGET : 0;
  const groups: Need[][] = [];
  const place = (index: number): void => {
    if (groups.length >= best.length || budget <= 0) return;
    if (index === needs.length) {
      best = groups.map((group) => [...group]);
      return;
    }
    for (const group of [...groups]) {
      budget--;
      if (!canJoin(group, needs[index])) continue;
      group.push(needs[index]);
      place(index + 1);
      group.pop();
    }
    groups.push([needs[index]]);
    place(index + 1);
    groups.pop();
  };
  place(0);
  return best;
}

const keyCount = (need: Need): number => keyColumns(need).length;

/** Groups the needs, each with at least one order key, so that as few sorts as possible serve them all. */
export function fewestSorts(needs: readonly Need[]): Need[][] {
  if (needs.length === 1) return [[...needs]];
  const equal = new Map<string, Need[]>();
  for (const need of needs) remember(equal, windowKey(need), (): Need[] => []).push(need);
  // Longest first and then by key, so that the answer does not depend on the order in which they were written.
  const ranked = [...equal].sort(([keyA, [a]], [keyB, [b]]) => keyCount(b) - keyCount(a) || (keyA < keyB ? -1 : 1));
  return search(ranked.map(([, [earliest]]) => earliest)).map((group) =>
    group.flatMap((need) => equal.get(windowKey(need)) ?? []).sort((a, b) => a.neededAt - b.neededAt),
  );
}
