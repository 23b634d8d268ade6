// `npm run test:postgres`: the PostgreSQL tests of `npm test`, on a real server in place of PGlite.
import { spawnSync } from "node:child_process";
import { startPostgres } from "./postgres-server.mjs";

// Exiting runs the hook that stops the server.
for (const signal of ["SIGINT", "SIGTERM"]) process.once(signal, () => process.exit(1));

const { url } = await startPostgres();
const { status } = spawnSync(process.execPath, ["node_modules/vitest/vitest.mjs", "run", "test/sql/postgres.test.ts"], {
  env: { SQL_RUNS: "5", ...process.env, POSTGRES_URL: url },
  stdio: "inherit",
});
process.exit(status ?? 1);
