import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/fixtures/**"],
    // Most tests start a compiler, which a busy machine makes slow.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
