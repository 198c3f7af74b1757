// Makes a fresh clone ready: installs the dependencies when they are missing or out of date, then builds.
import { execSync } from "node:child_process";
import { statSync } from "node:fs";
import { join } from "node:path";
import { ROOT } from "./root.mjs";

const changedAt = (path) => statSync(join(ROOT, path), { throwIfNoEntry: false })?.mtimeMs ?? 0;

if (changedAt("node_modules/.package-lock.json") < changedAt("package-lock.json")) {
  // Only tree-sitter-cpp's wasm is used, so no package's native build needs to run.
  execSync("npm ci --ignore-scripts --include=dev --no-audit --no-fund", { cwd: ROOT, stdio: ["ignore", 2, 2] });
}
await import("./build.mjs");
