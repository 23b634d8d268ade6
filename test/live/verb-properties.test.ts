// Stacks of joins, lists, subtotals, distinct aggregates, scans and windows of a bucket, on streams that fail and restart.
import * as source from "mullion";
import { liveStream } from "mullion/live";
import { expect, test } from "vitest";
import { tuning } from "../../src/engine/tuning.js";
import { forAll, TIMEOUT } from "../property/seeded.js";
import { withThresholds } from "../property/thresholds.js";
import { diceOf, feedOf, inOneOrder, inPieces, SCHEMA, seconds, seeds } from "./feeds.js";
import { batchOf, expectRows, tripwire } from "./support.js";

const { col, fromRows, groupingId, ntile, rank, rowNumber, scan, Window } = source;
const [id, s, t, x] = ["id", "s", "t", "x"].map((name) => col(name));

const BANDS = fromRows(
  [
    ["a", 0, 4],
    ["b", 2, 9],
    ["a", 3, 6],
    [null, 5, 5],
    ["a", null, 8],
  ].map(([g, low, high]) => ({ g, low, high })),
);

const keysOf = (dice) => dice.pick([[], ["g"], ["h"], ["g", "h"]]);
const bucketOf = (dice) => t.timeBucket({ seconds: dice.pick([2, 4, 12]) });

/** Adds a window's result. With `idle` it is the batch twin, whose partitions also end at each longer gap. */
const windowed = (name, keys, call) => (df, idle) =>
  idle
    ? df
        .withColumn("session", t.sessionId(idle).over(Window.partitionBy(...keys).orderBy("t")))
        .withColumn(name, call(Window.partitionBy(...keys, "session")))
        .drop("session")
    : df.withColumn(name, call(Window.partitionBy(...keys)));

/** Each makes a step that may add the column `name`, and leaves `id`, `g`, `h`, `t`, `x` and `s` for the next. */
const STEPS = {
  "a join with where"(dice, name) {
    const [how, on] = [dice.pick(["inner", "left", "semi", "anti"]), dice.pick([["g"], undefined])];
    const where = dice.pick([
      x.between(col("low"), col(name)),
      col("low")
        .isNull()
        .or(x.gt(col("low")))
        .and(
          x
            .isNull()
            .or(s.eq("p"))
            .or(x.lt(col(name))),
        ),
      x.gt(col("low")).or(col(name).eq(col("h").add(8))),
      x.lt(col(name)).and(col("h").eqNullSafe(col("low"))),
      x.sub(col("low")).abs().le(1).and(col(name).gt(4)).and(s.ne("p")),
    ]);
    const bands = (on ? BANDS : BANDS.drop("g")).withColumnRenamed("high", name);
    return (df) => {
      const joined = df.join(bands, { on, where, how });
      return "low" in joined.schema ? joined.drop("low") : joined;
    };
  },
  explode(dice, name) {
    const options = { outer: dice.chance(50), position: name };
    return (df) => df.withColumn("s", s.split("q", 3)).explode("s", options);
  },
  subtotals(dice, name) {
    const [bucket, sets] = [
      bucketOf(dice),
      dice.pick([
        [["g", "h"], ["g"], []],
        [["h"], ["g"]],
        [[], ["g", "h"], []],
      ]),
    ];
    const results = { id: id.first(), x: x.sum().distinct(), s: s.last(), ids: id.collectList(), [name]: groupingId() };
    return (df) =>
      df
        .withColumn("t", bucket)
        .groupingSets(sets.map((keys) => [...keys, "t"]))
        .agg(results);
  },
  "distinct()"(dice, name, hasIdle) {
    const call = dice.pick([x.sum(), s.count(), x.sum().filter(id.mod(3).gt(0)), x.collectList()]).distinct();
    const start = dice.pick(hasIdle ? [-2, -1] : [-2, -Infinity, -Infinity]);
    const end = dice.pick([0, 0, 1]);
    const frame = dice.pick([(w) => w.rowsBetween(start, end), (w) => w.rangeBetween(seconds(start), seconds(end))]);
    return windowed(name, keysOf(dice), (w) => call.over(frame(w.orderBy("t"))));
  },
  "a scan of several columns"(dice, name) {
    const call = scan(["x", "s", "t"], {
      init: { totals: new Map(), recent: [] },
      step(state, value, text, time) {
        if (!state.totals.has(text)) state.totals.set(text, { sum: 0 });
        state.totals.get(text).sum += value ?? 0;
        return { ...state, recent: [...state.recent.slice(-2), state.totals.get(text)], time };
      },
      output: ({ recent, time }) => `${recent.map(({ sum }) => sum)} at ${+time}`,
      returns: "string",
    });
    return windowed(name, keysOf(dice), (w) => call.over(w.orderBy("t")));
  },
  "a window of a bucket"(dice, name, hasIdle) {
    const call = dice.pick([
      (w) => x.sum().over(w),
      (w) => rank().over(w.orderBy(x.desc())),
      (w) => x.max().over(w.orderBy(col("h").desc()).rangeBetween(-1, 0)),
      (w) => ntile(3).over(w.orderBy("s")),
      (w) => id.lead().over(w.orderBy(t.desc())),
      (w) => id.collectList().over(w.orderBy("x").rowsBetween(0, Infinity)),
      (w) =>
        x
          .sum()
          .distinct()
          .over(w.orderBy("s").rowsBetween(hasIdle ? -2 : -Infinity, 0)),
    ]);
    return windowed(name, [...keysOf(dice), dice.chance(20) ? "t" : bucketOf(dice)], call);
  },
  "a window in time order"(dice, name) {
    const call = dice.pick([rowNumber(), id.lag(), id.lead(2), s.lead()]);
    return windowed(name, keysOf(dice), (w) => call.over(w.orderBy("t")));
  },
};

test.for(Object.keys(STEPS).map((kind, index) => [kind, 1200 + index] as const))(
  "a stream with %s equals the batch result, though it fails and restarts",
  TIMEOUT,
  async ([kind, salt]) => {
    let results = 0;
    await forAll(seeds, { runs: 4, salt }, (seed) => {
      const dice = diceOf(seed);
      const [lateness, idle] = [dice.pick([0, 3]), dice.pick([undefined, seconds(2)])];
      const others = () => dice.several(0, 2, () => dice.pick(Object.keys(STEPS)));
      const steps = [...others().slice(1), kind, ...others()].map((own, at) => STEPS[own](dice, `y${at}`, !!idle));
      const queryOf = (gap) => (df) => steps.reduce((frame, step) => step(frame, gap), df);
      const { guard, during } = tripwire(source);
      const [query, rows] = [(df) => guard(queryOf()(df)), feedOf(dice, lateness)];
      const options = { schema: SCHEMA, time: "t", lateness: seconds(lateness), idle };
      return withThresholds(tuning, { liveRows: dice.pick([1, 256]) }, () => {
        const given = [];
        let stream = liveStream(options, query);
        try {
          for (const piece of inPieces(dice, rows, dice.pick([2, 9]))) {
            given.push(...((dice.chance(30) && during(() => stream.push(piece))) || stream.push(piece)));
            if (dice.chance(30)) stream = liveStream({ ...options, restore: stream.save() }, query);
          }
          results += given.push(...(during(() => stream.end()) ?? stream.end()));
          expectRows(inOneOrder(given), inOneOrder(batchOf((df) => guard(queryOf(idle)(df)), rows, SCHEMA)));
        } catch (cause) {
          throw new Error(`${cause.message}\n${stream.explain()}`, { cause });
        }
      });
    });
    expect(results).toBeGreaterThan(0);
  },
);
