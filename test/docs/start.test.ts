import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { consumerProject } from "./consumer.js";

const folder = consumerProject();
const start = (...args) =>
  spawnSync(process.execPath, ["docs/examples/report.mjs", ...args], {
    encoding: "utf8",
    env: { ...process.env, INIT_CWD: folder },
  });

test("npm start reports on the weather", () => {
  const { stdout, status } = start();
  expect(status).toBe(0);
  expect(stdout).toMatch(/Seattle\|2012-01-03\| +0\.8\| +11\.7\| *3\.9\| +10\.9\|/);
  expect(stdout).toContain("4 sorts → 2");
});

test("npm start reports on a given file, and explains a mistake", () => {
  writeFileSync(join(folder, "shop.csv"), "item_id,qty\n7,2\n8,3\n");
  expect(start("shop.csv").stdout).toMatch(/\| +3\| +5\| *2\.5\| +2\| +1\|/);
  expect(start("shop.csv", "--value", "qyt")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('Did you mean "qty"?'),
  });
});
