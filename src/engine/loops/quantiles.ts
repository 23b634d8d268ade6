// Percentiles by a cursor in the set of the frame's ranks. It moves one member per row that enters or leaves: O(n log n).
import { type Bytes, bit, type Floats, type Ints, type int, toInt } from "./portable.js";
import { addMember, deleteMember, nextMember, previousMember } from "./rank-set.js";
import { TIED } from "./sizes.js";

/** `sorted` lists positions in order of value. With `levels`, ties share a rank. Returns the number of ranks. */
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
    if (levels === null || levels[i] !== TIED) values[count++] = input[sorted[i]];
    ranks[sorted[i]] = count - 1;
  }
  return count;
}

/**
 * `starts` and `ends` hold `count` edges for each piece, one piece after another. A row of rank −1 does not count.
 * The edges step as in `slide` of `kernels/multiset.ts`, which takes callbacks and so cannot be used here.
 */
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
  let members = 0;
  let cursor = 0;
  // How many members are less than the cursor.
  let below = 0;
  for (let frame = 0; frame < count; frame++) {
    // A row can pass from one piece to another, so all leave before any enters.
    for (let at = frame; frame > 0 && at < pieces * count; at += count) {
      for (let i = outside(starts[at - 1], starts, ends, at); i < ends[at - 1]; i = outside(i + 1, starts, ends, at)) {
        if (ranks[i] < 0) continue;
        deleteMember(set, ranks[i]);
        members--;
        below -= bit(ranks[i] < cursor);
      }
    }
    for (let at = frame; at < pieces * count; at += count) {
      for (let i = starts[at]; ; i++) {
        if (frame > 0) i = outside(i, starts, ends, at - 1);
        if (i >= ends[at]) break;
        if (ranks[i] < 0) continue;
        addMember(set, ranks[i]);
        members++;
        below += bit(ranks[i] < cursor);
      }
    }
    valid[frame] = bit(members > 0);
    if (members === 0) continue;
    const position = fraction * (members - 1);
    const index = toInt(position);
    if (below <= index) cursor = nextMember(set, cursor);
    for (; below > index; below--) cursor = previousMember(set, cursor - 1);
    for (; below < index; below++) cursor = nextMember(set, cursor + 1);
    const lower = values[cursor];
    const part = position - index;
    const upper = part === 0 ? lower : values[nextMember(set, cursor + 1)];
    out[frame] = part === 0 || lower === upper ? lower : (index + 1.0 - position) * lower + part * upper;
  }
}

/** The first position from `position` on that lies outside range `at`. @inline */
function outside(position: int, starts: Ints, ends: Ints, at: int): int {
  return position >= starts[at] && position < ends[at] ? ends[at] : position;
}
