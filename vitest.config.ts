import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["test/**/*.test.ts"],
    exclude: ["test/fixtures/**"],
    // The default leaves one core idle, which is half of a small CI machine.
    maxWorkers: "100%",
    // Most tests start a compiler, which a busy machine makes slow.
    testTimeout: 120_000,
    hookTimeout: 300_000,
  },
});
