// Sizes on which a loop and the caller that allocates for it must agree.

export const DIGIT_BITS = 11;
/** The radix sort's table of counts: two digits' worth. */
export const RADIX_CELLS = 2 << DIGIT_BITS;
/** The finite keys, and on either side of them an infinity, NaN and null. */
export const BANDS = 7;
/** The equal parts into which `cellOfKey` cuts a range. */
export const KEY_CELLS = 4096;
