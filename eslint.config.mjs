import js from "@eslint/js";
import { defineConfig } from "eslint/config";
import typescript from "typescript-eslint";

/** The stages in the order that data flows. A stage imports only from those before it. */
const STAGES = [
  "workspace",
  "build",
  "preprocess",
  "syntax",
  "sema",
  "link",
  "rules",
  "fixes",
  "analysis",
  "report",
  "lsp",
  "cli",
];
const PURE_STAGES = ["preprocess", "syntax", "sema", "link", "rules", "fixes"];

function importRulesOf(stage) {
  const later = STAGES.slice(STAGES.indexOf(stage) + 1);
  const patterns = [];
  if (later.length > 0) {
    patterns.push({ regex: `^(\\.\\./)+(${later.join("|")})/`, message: "Imports point towards earlier stages." });
  }
  if (stage !== "lsp") {
    patterns.push({ regex: "^vscode", message: "Only lsp/ knows the protocol." });
  }
  if (stage !== "syntax") {
    patterns.push({ regex: "^web-tree-sitter", message: "Only syntax/ sees a tree." });
  }
  if (PURE_STAGES.includes(stage)) {
    patterns.push({
      regex: "^(node:)?(fs|child_process|worker_threads|net|https?)(/|$)",
      message: "This stage touches no disk and starts no process.",
    });
  }
  return {
    files: [`server/src/${stage}/**/*.{ts,tsx}`],
    ignores: ["**/*.test.ts"],
    rules: { "no-restricted-imports": ["error", { patterns }] },
  };
}

export default defineConfig(
  { ignores: ["dist/", ".cache/", "test-fixtures/"] },
  js.configs.recommended,
  typescript.configs.strict,
  { files: ["**/*.mjs"], languageOptions: { globals: { process: "readonly", console: "readonly" } } },
  {
    files: ["{client,server}/src/**/*.{ts,tsx}", "bench/**/*.ts"],
    ignores: ["**/*.test.ts"],
    rules: {
      "@typescript-eslint/explicit-function-return-type": ["error", { allowExpressions: true }],
      "@typescript-eslint/consistent-type-imports": "error",
      // Bit flags are enums whose members are shifts, and whose masks repeat a value.
      "@typescript-eslint/prefer-literal-enum-member": ["error", { allowBitwiseExpressions: true }],
      "@typescript-eslint/no-duplicate-enum-values": "off",
    },
  },
  { files: ["**/*.test.ts", "{client,server}/test/**"], rules: { "@typescript-eslint/no-non-null-assertion": "off" } },
  STAGES.map(importRulesOf),
);
