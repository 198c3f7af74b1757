// Bundles the command line and the extension into dist/, and copies the pinned wasm into grammars/.
import { build } from "esbuild";
import { copyFileSync, mkdirSync, rmSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { BYTECODE, writeBytecode } from "./bytecode.mjs";
import { writeNotices } from "./notices.mjs";
import { reportPageForEsbuild } from "./report-page.mjs";
import { ROOT } from "./root.mjs";

const { resolve } = createRequire(import.meta.url);

const common = {
  absWorkingDir: ROOT,
  bundle: true,
  platform: "node",
  target: "node20",
  format: "cjs",
  logLevel: "warning",
  metafile: true,
  plugins: [reportPageForEsbuild],
  // Several libraries' default entries load their parts in ways that a bundler cannot follow.
  mainFields: ["module", "main"],
  // The ES entry reads import.meta.url, which is empty in a CommonJS bundle.
  alias: { "web-tree-sitter": resolve("web-tree-sitter") },
};

mkdirSync(join(ROOT, "grammars"), { recursive: true });
copyFileSync(resolve("web-tree-sitter/web-tree-sitter.wasm"), join(ROOT, "grammars/web-tree-sitter.wasm"));
copyFileSync(resolve("tree-sitter-cpp/tree-sitter-cpp.wasm"), join(ROOT, "grammars/tree-sitter-cpp.wasm"));

// V8 checks only the length of the source that bytecode is for, so it must never outlive its bundle.
rmSync(BYTECODE, { force: true });
const bundles = await Promise.all([
  build({
    ...common,
    entryPoints: ["server/src/cli/launch.ts"],
    outfile: "dist/odrlint.js",
    banner: { js: "#!/usr/bin/env node" },
  }),
  // The launcher runs this one as a script: its value is a function, and it has no `import()`.
  build({
    ...common,
    entryPoints: ["server/src/cli/main.ts"],
    outfile: "dist/main.js",
    banner: { js: "(function (require, __filename, __dirname) {" },
    footer: { js: "})" },
    supported: { "dynamic-import": false },
    minifyWhitespace: true,
    lineLimit: 120,
  }),
  build({ ...common, entryPoints: ["server/src/analysis/parallel/worker.ts"], outfile: "dist/worker.js" }),
  build({ ...common, entryPoints: ["client/src/extension.ts"], outfile: "dist/extension.js", external: ["vscode"] }),
]);

writeBytecode();
// Preact is inside the report page, which the bundles hold as text.
writeNotices(bundles, ["web-tree-sitter", "tree-sitter-cpp", "preact"]);
