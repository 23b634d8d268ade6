// The tables of the everyday steps: an application's orders, and the accounts that they belong to.
import { duckdb, loadAs, loadCoded, noise, uniform } from "./data.mjs";
import { rowCountOr } from "./options.mjs";

const ROWS = rowCountOr(1_000_000);
const ACCOUNTS = Math.floor(ROWS / 10);
const PARTS = 200;

/** Like a snowflake id: milliseconds above 22 bits of noise. It is about 1.7e18, and differs for each `n`. */
const snowflake = (n) =>
  `((400000000000 + ${n} * 1000 + ${noise(n, 0)} % 1000)::bigint * 4194304 + (hash(${n}) % 4194304)::bigint)`;
const uuid = (n, salt) => `md5('${salt}' || ${n})::uuid::text`;
const below = (limit, salt) => `(${noise("i", salt)} % ${limit})::bigint`;

/** Shuffled. `id`, `uuid` and `placed` are unique, so no order has ties; the last two do not follow `id`. */
const ORDERS = `
  select ${snowflake("i")} as id, ${snowflake("owner")} as account,
    ${uuid("i", "order")} as uuid, ${uuid("owner", "account")} as accountUuid,
    make_timestamp(1700000000000000 + 1000000 * row_number() over (order by ${noise("i", 1)})) as placed,
    make_timestamp(1600000000000000 + 1000 * ${below(1e11, 12)}) as shipped,
    (${below(1_000_000, 2)} * 0.01)::decimal(18, 2) as amount,
    (${below(1e12, 3)} || '.' || lpad(${below(1e10, 4)}::text, 10, '0'))::decimal(38, 10) as balance,
    (1 + ${below(20, 5)})::integer as quantity, 100 * ${uniform("i", 6)} as x, ${below(1e9, 7)}::text as digits,
    ' ' || upper(md5(owner::text)[:2]) || md5(owner::text)[3:6 + owner % 8] || '@Example.com' as email, origin
  from (select rowid as i, (${noise("rowid", 8)} % ${ACCOUNTS})::bigint as owner, origin from shuffled limit ${ROWS})
  order by ${noise("i", 9)}`;

export const loadOrders = () => loadCoded("t", "coded", ORDERS);

/** One account in ten is missing, so that a join also meets keys without a match. */
export async function loadAccounts() {
  const select = `
    select ${snowflake("i")} as account, ${uuid("i", "account")} as accountUuid, ${uniform("i", 10)} as rate
    from range(${ACCOUNTS}) accounts(i) where i % 10 > 0 order by ${noise("i", 11)}`;
  return (await loadAs("accounts", select)).frame;
}

/** The orders, as separate tables `t_0`, `t_1` and so on. */
export async function loadParts() {
  const parts = [];
  for (let part = 0; part < PARTS; part++) {
    const select = `select id, origin, x from t where rowid % ${PARTS} = ${part}`;
    parts.push((await loadCoded(`t_${part}`, `coded_${part}`, select)).frame);
  }
  return parts;
}

/** `count` of a column's distinct values, spread over the table. */
export async function someValuesOf(column, count) {
  const sql = `select * from (select distinct ${column} from t) order by hash(${column}) limit ${count}`;
  return (await duckdb.runAndReadAll(sql)).getColumns()[0];
}
