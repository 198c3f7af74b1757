import { defineConfig } from "vitest/config";
import { reportPageForVitest } from "./scripts/report-page.mjs";

export default defineConfig({
  plugins: [reportPageForVitest],
  test: {
    include: ["{client,server,bench}/**/*.test.ts"],
    // Many tests start a compiler or the bundled command, and CI machines are small.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
