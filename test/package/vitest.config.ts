import { defineConfig } from "vitest/config";

// These install the package, start other runtimes and use large inputs, which is too slow for `npm test`.
export default defineConfig({
  test: { include: ["test/package/*.slow.ts"], testTimeout: 600_000, hookTimeout: 600_000, fileParallelism: false },
});
