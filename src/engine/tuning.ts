/** The sizes at which the engine changes method. Tests shrink them so that small tables reach every path. */
export const tuning = {
  /** Columns of at least this many rows lie in shared memory, and jobs on as many rows use worker threads. */
  parallelRows: 65_536,
  /** Rows per task in a pass over whole columns. */
  chunkRows: 65_536,
  /** Rows of such a pass that are widened into the cache at a time. */
  blockRows: 32_768,
  /** Rows that are sorted or evaluated together, few enough to stay in cache. */
  morselRows: 16_384,
  /** A larger partition is split: by key range for sorting, and by position for evaluation. */
  splitRows: 262_144,
  /** A morsel of such a partition is up to this many times as long as its halo. */
  morselPerHalo: 6,
  /** A table with fewer rows is sorted as one run. A longer one has about this many for each bucket, or more. */
  bucketedRows: 256,
  /** More groups than this share buckets, since writing to too many places at once is slow. */
  mostBuckets: 1024,
  /** Runs up to this length are sorted by insertion. */
  insertionRows: 24,
  /** Runs up to this length are sorted as pairs of word and item. Longer ones are worth packing into fewer bytes. */
  shortRunRows: 256,
  /** Whole-number keys with up to this many combinations are grouped through a table, not by hashing. */
  directGroups: 1 << 22,
  /** More distinct keys than this are hashed a bucket at a time, so that each table stays in cache. */
  oneTableKeys: 1 << 18,
  /** Neighbouring joins first drop the rows that any of them will not match, if there are at least this many. */
  probedRows: 8192,
  /** A range join with a choice of inequalities tries them on a sample, if it has at least this many pairs of rows. */
  sampledPairs: 1 << 21,
  /** A range join first counts up to this many matches for each row. Rows with more go on in shorter tasks. */
  fewMatches: 128,
  /** Ranks come from a histogram, with no sort, where that has at most this many bins for each row. */
  histogramBinsPerRow: 0.25,
  /** `isIn` compares with up to this many literals in turn, and looks a value up among more. */
  fewCandidates: 6,
  /** Hash tables and lists larger than this many bytes are fetched into the cache ahead of the loop that searches them. */
  cachedBytes: 1 << 19,
  /** The bytes that are first set aside for the text of a number, or of any value whose size is not known. */
  guessedTextBytes: 24,
  /** A task of a pattern's search makes at most this many steps. A partition that needs more is searched with pauses. */
  searchSteps: 1 << 21,
  /** A live query evaluates up to this many rows in JavaScript, since calling WebAssembly would cost more than it saves. */
  fewRows: 4,
  /** A live view saves running states at least this many rows apart, holds rows in chunks of about this size, and indexes a larger fixed frame. */
  liveRows: 256,
  /** Arrays that would lie beyond this many bytes of WebAssembly memory lie outside it, and run as JavaScript. */
  heapBytes: 2 ** 32 - 2 ** 16,
};
