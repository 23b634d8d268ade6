// Numbers on which a loop and its caller must agree.

/** The level of a row that ties with the row before it on every key. */
export const TIED = 255;
export const DIGIT_BITS = 12;
/** The length of a table of counts. A sort in one pass may take a digit that is one bit wider. */
export const RADIX_BINS = 2 << DIGIT_BITS;
/** The equal parts into which `binOfKey` cuts a range. */
export const KEY_BINS = 4096;
export const SHARE_BITS = 15;
/** The length of a node of `linkHighs`. */
export const NODE_INTS = 8;

// What a sort reports, as bits.
export const SORT_MOVED = 1;
export const SORT_UNFINISHED = 2;

// What a division of whole numbers gives.
export const HALF_UP = 0;
export const TOWARD_ZERO = 1;
export const DOWNWARD = 2;
export const UPWARD = 3;
export const REMAINDER = 4;

// Which of the rows so far `runPicks` keeps.
export const KEEP_FIRST = 0;
export const KEEP_LAST = 1;
export const KEEP_LEAST = 2;
export const KEEP_GREATEST = 3;

// What `rankBins` gives.
export const RANK = 0;
export const DENSE_RANK = 1;
export const PERCENT_RANK = 2;
export const CUME_DIST = 3;
