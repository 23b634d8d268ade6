// Percentiles by a cursor in the set of the frame's ranks. It moves one member per row that enters or leaves: O(n log n).
import { type Bytes, bit, type Floats, type Ints, type int, least, most, toInt } from "./portable.js";
import { addMember, deleteMember, nextMember, previousMember } from "./rank-set.js";

/** `sorted` lists positions in order of value. With `levels`, ties share a rank. Gives the number of ranks. */
export function assignRanks(
  input: Floats,
  sorted: Ints,
  levels: Bytes | null,
  size: int,
  ranks: Ints,
  values: Floats,
): int {
  let count = 0;
  for (let i = 0; i < size; i++) {
    if (levels === null || levels[i] <= 1) values[count++] = input[sorted[i]];
    ranks[sorted[i]] = count - 1;
  }
  return count;
}

let members = 0;
let cursor = 0;
/** How many members are less than the cursor. */
let below = 0;

function enter(set: Ints, ranks: Ints, start: int, end: int): void {
  for (let i = start; i < end; i++) {
    if (ranks[i] < 0) continue;
    addMember(set, ranks[i]);
    members++;
    below += bit(ranks[i] < cursor);
  }
}

function leave(set: Ints, ranks: Ints, start: int, end: int): void {
  for (let i = start; i < end; i++) {
    if (ranks[i] < 0) continue;
    deleteMember(set, ranks[i]);
    members--;
    below -= bit(ranks[i] < cursor);
  }
}

function interpolate(set: Ints, values: Floats, fraction: number): number {
  const position = fraction * (members - 1);
  const index = toInt(position);
  if (below <= index) cursor = nextMember(set, cursor);
  for (; below > index; below--) cursor = previousMember(set, cursor - 1);
  for (; below < index; below++) cursor = nextMember(set, cursor + 1);
  const lower = values[cursor];
  const part = position - index;
  if (part === 0) return lower;
  const upper = values[nextMember(set, cursor + 1)];
  return lower === upper ? lower : (index + 1.0 - position) * lower + part * upper;
}

/** `starts` and `ends` hold `count` edges for each piece, one piece after another. A row of rank −1 does not count. */
export function slideQuantile(
  set: Ints,
  ranks: Ints,
  values: Floats,
  fraction: number,
  starts: Ints,
  ends: Ints,
  pieces: int,
  count: int,
  out: Floats,
  valid: Bytes,
): void {
  members = 0;
  cursor = 0;
  below = 0;
  for (let frame = 0; frame < count; frame++) {
    // A row can pass from one piece to another, so all leave before any enters.
    for (let at = frame; frame > 0 && at < pieces * count; at += count) {
      leave(set, ranks, starts[at - 1], least(ends[at - 1], starts[at]));
      if (ends[at] < ends[at - 1]) leave(set, ranks, most(starts[at - 1], ends[at]), ends[at - 1]);
    }
    for (let at = frame; at < pieces * count; at += count) {
      if (frame > 0 && starts[at] < starts[at - 1]) enter(set, ranks, starts[at], least(ends[at], starts[at - 1]));
      enter(set, ranks, frame > 0 ? most(starts[at], ends[at - 1]) : starts[at], ends[at]);
    }
    valid[frame] = bit(members > 0);
    if (members > 0) out[frame] = interpolate(set, values, fraction);
  }
}
