import { defineConfig } from "vitest/config";

export default defineConfig({
  test: {
    include: ["{client,server,bench}/**/*.test.ts"],
    // Many tests start a compiler or the bundled command, and CI machines are small.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
