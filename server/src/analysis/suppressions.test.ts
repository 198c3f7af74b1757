import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { requireTools } from "../../test/requirements";
import { findingAt, locate } from "../../test/sample-finding";
import { applyEdits } from "../fixes/edit";
import { isSuppressed, suppressionChange } from "./suppressions";

const CHECK = "misc-definitions-in-headers";
const findingIn = (text: string, file = "/w/a.hpp") => findingAt(locate(file, text, "twice"));
const silenced = (text: string, checks = [CHECK]) => isSuppressed(findingIn(text), () => text, checks);

test.for([
  "int twice(); // odrlint-ignore function-in-header",
  "int twice(); /* odrlint-ignore type-mismatch, function-in-header */",
  "int twice(); // doubles // odrlint-ignore function-in-header because only one file includes it",
  "int twice(); // odrlint-ignore",
  "  // odrlint-ignore function-in-header\r\n  int twice();",
  "// odrlint-ignore function-in-header\rint twice();",
  "/* Why.\n * odrlint-ignore function-in-header\n */\nint twice();",
  "// odrlint-ignore function-in-header\n// Doubles.\nint twice();",
  "#define A \\\n  /* odrlint-ignore function-in-header */ \\\n  int twice();",
  "int twice();\n\n// odrlint-ignore-file function-in-header",
  "int n = 1'000; char q = '\"'; int twice(); // odrlint-ignore function-in-header \"'",
  "int twice(); // NOLINT",
  `int twice(); // NOLINT(other, ${CHECK})`,
  "// NOLINTNEXTLINE(misc-*)\nint twice();",
  "// NOLINTBEGIN(*)\n// NOLINTBEGIN(x)\n// NOLINTEND(x)\nint twice();\n// NOLINTEND(*)",
])("silences %j", (text) => {
  expect(silenced(text)).toBe(true);
});

test.for([
  "int twice(); // odrlint-ignore type-mismatch",
  "int twice(); // odrlint-ignore function-in-headers",
  "int a; // odrlint-ignore function-in-header\nint twice();",
  "// odrlint-ignore function-in-header\n\nint twice();",
  "// odrlint-ignore function-in-header\nint a; // one\nint twice();",
  "int twice();\n// odrlint-ignore function-in-header",
  "int twice(); // never write odrlint-ignore function-in-header",
  'int twice() { puts("// odrlint-ignore function-in-header // NOLINT"); }',
  'auto s = R"x(\n// odrlint-ignore-file function-in-header\n)x"; int twice();',
  "int twice(); // NOLINT(other)",
  "int twice(); // NOLINT()",
  "int twice(); // NOLINT(*,-misc-*)",
  "int twice(); // NOLINTNEXTLINE",
  "// NOLINT\nint twice();",
  "// NOLINTBEGIN\n// NOLINTEND\nint twice();",
  "// NOLINTBEGIN\nint twice();",
])("does not silence %j", (text) => {
  expect(silenced(text)).toBe(false);
});

test("NOLINT leaves alone a rule that clang-tidy has no check for", () => {
  expect(silenced("int twice(); // NOLINT", [])).toBe(false);
});

test("a comment on the conflicting side counts, and one at another related place does not", () => {
  const texts = { "/w/a.hpp": "int twice();", "/w/b.cpp": "int twice(); // odrlint-ignore function-in-header" };
  const other = { ...locate("/w/b.cpp", texts["/w/b.cpp"], "twice"), message: "here" };
  const verdicts = [true, false].map((conflicting) =>
    isSuppressed({ ...findingIn("int twice();"), related: [{ ...other, conflicting }] }, (file) => texts[file], []),
  );
  expect(verdicts).toEqual([true, false]);
});

test("a very long comment or literal is no trouble", () => {
  const long = "x ".repeat(5_000_000);
  expect(silenced(`//${long}\n"${long}" /*${long}*/\nint twice(); // NOLINT`)).toBe(true);
});

const LINE = "odrlint-ignore function-in-header";
const FILE = "odrlint-ignore-file function-in-header";

test.for([
  ["line", "int twice();", `// ${LINE}\nint twice();`],
  ["line", "namespace a {\r\n\tint twice();}", `namespace a {\r\n\t// ${LINE}\r\n\tint twice();}`],
  ["line", "int a;\rint twice();", `int a;\r// ${LINE}\rint twice();`],
  ["line", "// odrlint-ignore x: why\nint twice();", "// odrlint-ignore x, function-in-header: why\nint twice();"],
  ["line", "int twice(); /* odrlint-ignore x */", "int twice(); /* odrlint-ignore x, function-in-header */"],
  ["line", "// NOLINTNEXTLINE(x)\nint twice();", `// ${LINE}\n// NOLINTNEXTLINE(x)\nint twice();`],
  ["line", "#define A \\\n  int twice();\nA", `#define A \\\n  /* ${LINE} */ \\\n  int twice();\nA`],
  ["line", "in\\\nt twice();", `in\\\nt /* ${LINE} */ twice();`],
  ["line", "/* a\n b */ int twice();", `/* a\n b */ int /* ${LINE} */ twice();`],
  ["file", "#pragma once\r\nint twice();", `// ${FILE}\r\n#pragma once\r\nint twice();`],
  ["file", "// Licence\n// text\n\nint twice();", `// Licence\n// text\n\n// ${FILE}\nint twice();`],
  ["file", "// Doubles.\nint twice();", `// ${FILE}\n// Doubles.\nint twice();`],
  ["file", "// odrlint-ignore-file x\nint twice();", "// odrlint-ignore-file x, function-in-header\nint twice();"],
] as const)("writes the comment for a %s in %j", ([scope, text, expected], context) => {
  const after = applyEdits(text, suppressionChange(findingIn(text), text, scope).files[0].edits);
  expect(after).toBe(expected);
  expect(silenced(after, [])).toBe(true);
  requireTools(context, "g++");
  expect(
    spawnSync("g++", ["-fsyntax-only", "-xc++", "-"], { input: `${after}\nauto* p = &::${nameIn(text)};` }).status,
  ).toBe(0);
});

const nameIn = (text: string) => (text.includes("namespace") ? "a::twice" : "twice");

test("C without line comments gets none", () => {
  const text = "/* Old C. */\nint twice();";
  const { edits } = suppressionChange(findingIn(text, "/w/a.h"), text, "line").files[0];
  expect(edits[0].text).toBe(`/* ${LINE} */\n`);
});
