// The steps around a window, on the types that applications have, against DuckDB.
// Each case makes a query, loading what else it needs. Its y is chosen so that a wrong order or group changes the sum.
import { col, concat, rowNumber, Window, when } from "../../dist/src/index.js";
import { quoted } from "./data.mjs";
import { contestants } from "./engines.mjs";
import { loadAccounts, loadOrders, loadParts, someValuesOf } from "./everyday-data.mjs";
import { chosen, RUNS } from "./options.mjs";
import { adding, lastRows } from "./queries.mjs";
import { race } from "./timing.mjs";

const [x, quantity, email] = [col("x"), col("quantity"), col("email")];
const ZONE = "America/New_York";

const query = (mullion, ...duckdb) => ({ mullion, duckdb });
const computing = (expression, sql) => query(adding(expression), `select ${sql} as y from TABLE`);
const keeping = (condition, sql) =>
  query((frame) => frame.where(condition).withColumn("y", x), `select x as y from TABLE where ${sql}`);
const grouping = (key, y, sql) =>
  query((frame) => frame.groupBy(key).agg({ y }), `select ${sql} as y from TABLE group by ${key}`);
const orderingBy = (key) =>
  computing(rowNumber().over(Window.orderBy(key)).mul(x), `row_number() over (order by ${key}) * x`);

async function joiningOn(key) {
  const accounts = await loadAccounts();
  return query(
    (frame) => frame.join(accounts.select(key, "rate"), { on: [key] }).withColumn("y", x.mul(col("rate"))),
    `select x * rate as y from TABLE join accounts using (${key})`,
  );
}

async function among(key, spell) {
  const values = await someValuesOf(key, 5000);
  return keeping(col(key).isIn(values), `${key} in (${values.map(spell)})`);
}

const decimalCases = (type, name) => ({
  [`${type}: sum by account`]: () =>
    grouping("account", col(name).sum().cast("double").sqrt(), `sqrt(sum(${name})::double)`),
  [`${type}: average by city`]: () => grouping("origin", col(name).avg(), `avg(${name})`),
  [`${type}: 100-row average`]: () =>
    computing(
      col(name).avg().over(Window.partitionBy("origin").orderBy("placed").rowsBetween(-99, 0)),
      `avg(${name}) over (partition by origin order by placed ${lastRows(100)})`,
    ),
  [`${type}: arithmetic`]: () => computing(col(name).mul(quantity).sub(col("amount")), `${name} * quantity - amount`),
});

const CASES = {
  "64-bit id: partition key": () =>
    computing(
      x.lag().over(Window.partitionBy("account").orderBy("placed")).mul(x),
      "lag(x) over (partition by account order by placed) * x",
    ),
  "64-bit id: order key": () => orderingBy("id"),
  "64-bit id: group key": () => grouping("account", x.max(), "max(x)"),
  "64-bit id: join key": () => joiningOn("account"),
  "64-bit id: top 100": () =>
    query(
      (frame) => frame.orderBy(col("id").desc()).limit(100).withColumn("y", x),
      "select x as y from TABLE order by id desc limit 100",
    ),
  "64-bit id: top 3 per account": () =>
    query(
      (frame) =>
        frame
          .qualify(
            rowNumber()
              .over(Window.partitionBy("account").orderBy(col("id").desc()))
              .le(3),
          )
          .withColumn("y", x),
      "select x as y from TABLE qualify row_number() over (partition by account order by id desc) <= 3",
      "select unnest(max_by(x, id, 3)) as y from TABLE group by account",
    ),
  "UUID text: join key": () => joiningOn("accountUuid"),
  "UUID text: order key": () => orderingBy("uuid"),
  ...decimalCases("decimal(18,2)", "amount"),
  ...decimalCases("decimal(38,10)", "balance"),
  "filter on numbers": () => keeping(x.gt(25).and(quantity.le(10)), "x > 25 and quantity <= 10"),
  "filter on text": () =>
    keeping(col("origin").eq("ORD").or(col("origin").eq("DFW")), "origin = 'ORD' or origin = 'DFW'"),
  when: () =>
    computing(
      when(quantity.ge(15), x.mul(0.8)).when(quantity.ge(5), x.mul(0.9)).otherwise(x),
      "case when quantity >= 15 then x * 0.8 when quantity >= 5 then x * 0.9 else x end",
    ),
  round: () => computing(x.round(2), "round(x, 2)"),
  "casts between numbers": () =>
    computing(x.cast("int").add(col("amount").cast("double")), "trunc(x)::bigint + amount::double"),
  "cast of text to a number": () => computing(col("digits").cast("int"), "digits::bigint"),
  "cast of an id to text": () =>
    computing(col("id").cast("string").endsWith("7").cast("int"), "ends_with(id::text, '7')::int"),
  "strings: trim, lower, startsWith": () =>
    keeping(email.trim().lower().startsWith("a"), "starts_with(lower(trim(email)), 'a')"),
  "strings: substring, upper, contains": () =>
    keeping(col("uuid").substring(10, 9).upper().contains("AB"), "contains(upper(substring(uuid, 10, 9)), 'AB')"),
  "strings: concat, length": () =>
    computing(concat(col("origin"), ":", email).length(), "length(origin || ':' || email)"),
  "strings: like with wildcards": () => keeping(col("uuid").like("%a_-%7"), "uuid like '%a_-%7'"),
  "strings: splitPart, replace, lpad": () =>
    keeping(
      col("uuid").splitPart("-", 2).replace("0", "").lpad(4, "x").startsWith("x"),
      "starts_with(lpad(replace(split_part(uuid, '-', 2), '0', ''), 4, 'x'), 'x')",
    ),
  "strings: regexpExtract": () =>
    computing(email.regexpExtract("([0-9]+)").length(), "length(regexp_extract(email, '([0-9]+)', 1))"),
  "greatest, pmod": () =>
    computing(x.greatest(quantity.sub(10).pmod(7).mul(10)), "greatest(x, ((quantity - 10) % 7 + 7) % 7 * 10)"),
  "dateTrunc to days in UTC": () =>
    computing(col("shipped").dateTrunc("day").unixSeconds(), `epoch(date_trunc('day', shipped))`),
  "dateTrunc to days in a time zone": () =>
    computing(
      col("shipped").dateTrunc("day", { timeZone: ZONE }).unixSeconds(),
      `epoch(timezone('${ZONE}', date_trunc('day', timezone('${ZONE}', timezone('UTC', shipped)))))`,
    ),
  "timestampAdd, timestampDiff": () =>
    computing(
      col("shipped").timestampAdd({ months: 1 }).timestampDiff(col("shipped"), "hour"),
      `date_sub('hour', shipped, shipped + interval 1 month)`,
    ),
  distinct: () =>
    query(
      (frame) => frame.select("account", "quantity").distinct().withColumn("y", quantity),
      "select quantity as y from (select distinct account, quantity from TABLE)",
    ),
  "isIn with 5,000 ids": () => among("account", String),
  "isIn with 5,000 strings": () => among("accountUuid", quoted),
  "about 100 rows filtered, then sorted": () =>
    query(
      (frame) => orderingBy("uuid").mullion(frame.where(x.lt(0.01))),
      "select row_number() over (order by uuid) * x as y from TABLE where x < 0.01",
    ),
  "a chain of 200 unions": async () => {
    const parts = await loadParts();
    const union = parts.map((_, part) => `from TABLE_${part}`).join(" union all ");
    return query(
      () =>
        parts
          .reduce((all, part) => all.union(part))
          .groupBy("origin")
          .agg({ y: x.avg() }),
      `select avg(x) as y from (${union}) group by origin`,
    );
  },
};

export async function* measureEveryday() {
  let orders;
  for (const [name, prepare] of chosen(CASES)) {
    orders ??= await loadOrders();
    const { mullion, duckdb } = await contestants(name, await prepare(), orders);
    // No case has ties, so DuckDB is held to the same nine digits.
    const times = await race({ mullion, duckdb: { ...duckdb, check: mullion.check } }, RUNS);
    yield { name, ...times, speedup: times.duckdb / times.mullion };
  }
}
