import { availableParallelism } from "node:os";
import { defineConfig } from "vitest/config";
import { nativeCore } from "./test/support/native-core.mjs";

export default defineConfig({
  // The compiled copy of core does not follow edits, so a run that watches for them goes without it.
  plugins: process.argv.includes("run") ? [nativeCore()] : [],
  test: {
    include: ["test/**/*.test.{js,ts}"],
    testTimeout: 180_000,
    hookTimeout: 120_000,
    maxWorkers: availableParallelism(),
  },
});
