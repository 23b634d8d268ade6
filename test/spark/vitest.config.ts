import { defineConfig } from "vitest/config";
import base from "../../vitest.config.js";

// These files need the server that run.mjs starts, so `npm test` does not match their names.
export default defineConfig({
  resolve: base.resolve,
  test: { include: ["test/spark/*.spark.ts"], testTimeout: 600_000, hookTimeout: 120_000, maxWorkers: 2 },
});
