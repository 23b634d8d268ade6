import { expect, test } from "vitest";
import { run } from "./shell.js";

test("the memory of a view and of a stream follows the rows that they hold", () => {
  const flags = ["--expose-gc", "--max-old-space-size=96"];
  const { view, stream, groups } = JSON.parse(run(process.execPath, [...flags, "test/package/live-memory.mjs"]));
  expect(groups).toBe(16);
  expect(view).toBeLessThan(2e6);
  expect(stream).toBeLessThan(4e6);
});
