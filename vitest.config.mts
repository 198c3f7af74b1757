import { defineConfig } from "vitest/config";
import { reportPageForVitest } from "./scripts/report-page.mjs";

export default defineConfig({
  plugins: [reportPageForVitest],
  test: {
    include: ["{client,server,bench}/**/*.test.ts"],
    // By default one core is left idle, which on a two-core machine doubles the time.
    maxWorkers: "100%",
    // Many tests start a compiler or the bundled command, and CI machines are small.
    testTimeout: 120_000,
    hookTimeout: 120_000,
  },
});
