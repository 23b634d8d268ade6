// Every function and every kind of frame, over a table with ties, nulls and repeats.
import {
  col,
  count,
  countDistinct,
  cumeDist,
  denseRank,
  fromColumns,
  ntile,
  percentRank,
  rank,
  rowNumber,
  Window,
} from "mullion";

const [x, u, rare] = ["x", "u", "rare"].map((name) => col(name));
const { unboundedPreceding: START, unboundedFollowing: END } = Window;

export const SCHEMA = { i: "int", k: "int", at: "timestamp", x: "double?", u: "double", rare: "int?" };

/** `i` is unique, `k` and `at` have ties, `x` has few values and `u` many, and `rare` is nearly always null. */
export function tableOf(rows) {
  const column = (valueAt) => Array.from({ length: rows }, (_, row) => valueAt((row * 7919) % rows));
  const columns = {
    i: column((i) => i),
    k: column((i) => Math.floor(i / 3)),
    at: column((i) => new Date(Math.floor(i / 3) * 3_600_000)),
    x: column((i) => (i % 5 ? (i * i * 31) % 11 : null)),
    u: column((i) => (i * 104_729) % 1_000_003),
    rare: column((i) => (i === 3 || i === rows - 3 ? i : null)),
  };
  return fromColumns(columns, { schema: SCHEMA });
}

const byK = Window.orderBy("k");

/** The bounded frames reach over a tenth of the table, so they grow with it. */
export function framesOf(rows) {
  const reach = Math.ceil(rows / 10);
  const ties = Math.ceil(reach / 3);
  return {
    whole: Window.partitionBy(col("k").mod(2)),
    running: byK.rowsBetween(START, 0),
    default: byK,
    "to the end": byK.rowsBetween(1, END),
    "range to the end": Window.orderBy(col("k").desc()).rangeBetween(-2, END),
    "groups to the end": byK.groupsBetween(0, END),
    narrow: byK.rowsBetween(-3, 1),
    rows: byK.rowsBetween(-reach, 0),
    range: byK.rangeBetween(-ties, 0),
    groups: byK.groupsBetween(-ties, 1),
    peers: byK.rangeBetween(0, 0),
    "exclude currentRow": byK.rowsBetween(START, END).exclude("currentRow"),
    "exclude ties": byK.rowsBetween(-reach, 0).exclude("ties"),
    calendar: Window.orderBy("at").rangeBetween({ days: -Math.ceil(ties / 24) }, 0, { timeZone: "Europe/Paris" }),
  };
}

const unary = (input, names) => Object.fromEntries(names.split(" ").map((name) => [name, input[name]()]));

export const FRAMED = {
  count: count(),
  ...unary(x, "sum avg min max stddev stddevPop variance varPop skewness kurtosis first last collectList collectSet"),
  ...unary(u, "median countDistinct"),
  ...unary(x.gt(0), "boolAnd boolOr"),
  wholeSum: col("i").sum(),
  fewDistinct: x.countDistinct(),
  medianOfFew: x.median(),
  mode: x.mode(),
  percentile: u.percentile(0.3),
  corr: x.corr(u),
  covarSamp: x.covarSamp(u),
  covarPop: x.covarPop(u),
  slope: u.regrSlope(x),
  fit: u.regrR2(x),
  product: x.add(995).div(1000).product(),
  pairs: countDistinct(x, col("k").mod(2)),
  joined: x.cast("string").listAgg(","),
  countIf: x.gt(3).countIf(),
  minBy: x.minBy(u),
  maxBy: u.maxBy(x),
  firstPresent: rare.first({ ignoreNulls: true }),
  lastPresent: rare.last({ ignoreNulls: true }),
  nthValue: x.nthValue(3),
  nthPresent: x.nthValue(2, { ignoreNulls: true }),
};

/** The functions that take `filter()`, with one. */
export const FILTERED = Object.fromEntries(
  Object.entries(FRAMED)
    .filter(([name]) => !/^(first|last|nth)/.test(name))
    .map(([name, call]) => [name, call.filter(col("i").mod(4).gt(0))]),
);

/** These ignore the frame. */
export const ORDERED = {
  rowNumber: rowNumber(),
  rank: rank(),
  denseRank: denseRank(),
  percentRank: percentRank(),
  cumeDist: cumeDist(),
  ntile: ntile(7),
  ...unary(x, "lag lead diff pctChange"),
  ...unary(rare, "fillForward fillBackward"),
  lagPresent: rare.lag(1, { ignoreNulls: true }),
  leadPresent: rare.lead(1, { ignoreNulls: true }),
  ewm: x.ewm({ alpha: 0.1 }),
  sessionId: u.sessionId(500_000),
};
