import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";
import type { Location } from "../analysis/results";
import { nameOf } from "../workspace/paths";

const MAIN = "int main() {}\n";
const textAt = ({ file, start, end }: Location) => readFileSync(file, "utf8").slice(start, end);
const placeOf = ({ file, line }: Location) => `${nameOf(file)}:${line}`;

async function onlyFinding(files: Record<string, string>) {
  const { findings } = await analyse(files);
  expect(findings).toHaveLength(1);
  return findings[0];
}

test.for([
  [
    "struct S { S() : indent(4) {} int indent; };",
    "struct S { S() : retries(1) {} int retries; };",
    "`S` has `int indent` here and `int retries` in main.cpp.",
  ],
  ["struct S { int a; char b; int c; };", "struct S { int a; int c; };", "`S` has `char b` here and not in main.cpp."],
  ["enum S { A, C };", "enum S { A, B, C };", "`S` has `B` in main.cpp and not here."],
  [
    "struct S { int f() { g(); return 1; } void g(); };",
    "struct S { int f() { g(); return 2; } void g(); };",
    "`S::f` has `return 1` here and `return 2` in main.cpp.",
  ],
  [
    "struct S { int f(); };",
    "class S { virtual int g(); };",
    "`S` has `virtual int g()` in main.cpp and not here. This gives no link error, but the program has one type of this name, so a virtual call",
  ],
  ["struct S { enum { N = 1 }; };", "struct S { enum { N = 2 }; };", "`S` has `N = 1` here and `N = 2` in main.cpp."],
  [
    "inline int f(int n) { n++; return n; }",
    "inline int f(int n) { return n; }",
    "`f` has `n++` here and not in main.cpp.",
  ],
])("the first difference of %s is told in words", async ([ours, theirs, words]) => {
  const { message } = await onlyFinding({ "a.cpp": `${ours}\n`, "main.cpp": `${theirs}\n${MAIN}` });
  expect(message).toContain(words);
});

test("three definitions are one finding that links to the others and marks the tokens that differ", async () => {
  const finding = await onlyFinding({
    "a.cpp": "struct S {\n  int id;\n  float size;\n};\n",
    "b.cpp": "struct S {\n  int id;\n  double size;\n  bool open;\n};\n",
    "main.cpp": `struct S {};\n${MAIN}`,
  });
  expect(placeOf(finding.location)).toBe("a.cpp:1");
  expect(finding.related.filter(({ conflicting }) => conflicting).map(placeOf)).toEqual(["b.cpp:1", "main.cpp:1"]);
  expect(finding.programs).toEqual(["main"]);
  expect(finding.sides.map(({ label }) => label)).toEqual(["a.cpp", "b.cpp"]);
  expect(textAt(finding.sides[0].extent)).toBe("struct S {\n  int id;\n  float size;\n};");
  expect(finding.sides.map(({ differences }) => differences.map(textAt))).toEqual([
    ["float"],
    ["double", "bool open;"],
  ]);
});

test("a macro is traced to the flag that decides it, and all that it changes in a header is one finding", async () => {
  const finding = await onlyFinding({
    "compile_commands.json": JSON.stringify([
      { directory: ".", file: "row.cpp", command: "g++ -DBITS=64 -c row.cpp" },
      { directory: ".", file: "main.cpp", command: "g++ -c main.cpp" },
    ]),
    "config.h": "#if BITS > 32\n#define INDEX long\n#else\n#define INDEX int\n#endif\n",
    "row.h": '#include "config.h"\ninline int width() { return sizeof(INDEX); }\nstruct Row { INDEX offset; };\n',
    "table.h": '#include "row.h"\n',
    "row.cpp": '#include "row.h"\n',
    "main.cpp": `#include "table.h"\n${MAIN}`,
  });
  expect(finding.message).toContain(
    "`Row` has `int offset` in main.cpp and `long offset` in row.cpp: " +
      "`BITS` is `64` in row.cpp (from `-DBITS=64`) and not defined in main.cpp, which decides `INDEX`.",
  );
  expect(finding.related.map(placeOf)).toEqual(["config.h:4", "config.h:2", "row.h:2", "main.cpp:1", "row.cpp:1"]);
  expect(finding.sides.map(({ label }) => label)).toEqual([
    "main.cpp, where BITS is not defined",
    "row.cpp, where BITS is 64",
  ]);
  expect(finding.sides.map(({ differences }) => differences.map(textAt))).toEqual([["INDEX"], ["INDEX"]]);
  expect(finding.includeChains.map(({ steps }) => steps.map(placeOf))).toEqual([
    ["main.cpp:1", "table.h:1"],
    ["row.cpp:1"],
  ]);
});

test("leaked packing is traced to its pragma", async () => {
  const finding = await onlyFinding({
    "wire.h": "struct Wire {};\n#pragma pack(push, 1)\n",
    "record.h": "struct Record { char tag; int amount; };\n",
    "record.cpp": '#include "wire.h"\n#include "record.h"\n',
    "main.cpp": `#include "record.h"\n${MAIN}`,
  });
  expect(finding.message).toContain("`#pragma pack(1)` in record.cpp: the pragma from wire.h:2 is in force");
  expect(textAt(finding.related[0])).toBe("#pragma pack");
});

test.for<[string, Record<string, string>]>([
  [
    "a half-typed file",
    { "a.cpp": "struct S { int a; };\nvoid f() {\n", "main.cpp": `struct S { long b; };\n${MAIN}` },
  ],
  ["a half-typed member", { "a.cpp": "struct S { int a; lo };\n", "main.cpp": `struct S { int a; };\n${MAIN}` }],
  [
    "a namespace that a missing header's macro opens",
    {
      "a.cpp": '#include "lib.h"\nLIB_BEGIN_NAMESPACE\nint g();\nint f() { return 1; }\nLIB_END_NAMESPACE\n',
      "main.cpp": `int f() { return 2; }\n${MAIN}`,
    },
  ],
  [
    "a length that a missing header defines",
    {
      "a.cpp": '#include "lib.h"\nstruct S { char name[NAME_LENGTH]; };\n',
      "main.cpp": `struct S { char name[64]; };\n${MAIN}`,
    },
  ],
  [
    "one type name from two outside libraries",
    {
      "a.cpp": "#include <lib.h>\nusing namespace plane;\nvoid draw(Point) {}\n",
      "main.cpp": `#include <lib.h>\nusing namespace space;\nvoid draw(Point) {}\n${MAIN}`,
    },
  ],
])("nothing is said of %s", async ([, files]) => {
  expect((await analyse(files)).findings).toEqual([]);
});
