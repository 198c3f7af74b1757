/** Input past odrlint's limits gets a note that names the file, and the rest of the workspace is checked. */
import { spawnSync } from "node:child_process";
import { appendFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { temporaryFolder } from "./temporary-folder";

const COMMAND = join(__dirname, "../../dist/odrlint.js");
const HEALTHY = {
  "fine.h": "int f() { return 0; }\n",
  "fine.cpp": '#include "fine.h"\n',
  "bad.cpp": '#include "bad.h"\n',
};

function check(root: string) {
  const call = ["--max-old-space-size=2048", COMMAND, "check", root, "--format", "json", "--no-cache"];
  const { stdout, stderr } = spawnSync(process.execPath, call, {
    encoding: "utf8",
    maxBuffer: 1 << 28,
    timeout: 60_000,
  });
  expect(stderr).toBe("");
  const { findings, notes } = JSON.parse(stdout);
  expect(findings.map((finding: { file: string }) => finding.file)).toContain("fine.h");
  return notes.map((note: { file: string; message: string }) => `${note.file}: ${note.message}`).join("\n");
}

const doubling = (body: (previous: string) => string, parameters = "") =>
  Array.from({ length: 40 }, (_, i) => `#define M${i + 1}${parameters} ${body(`M${i}`)}\n`).join("");
const chain = (line: (i: number) => string) => Array.from({ length: 5000 }, (_, i) => line(i)).join("\n");

test.for([
  ["a header that includes itself twice", '#include "bad.h"\n#include "bad.h"\n', /bad.h: .*nested over 200/],
  ["a macro that doubles forty times", `#define M0 x\n${doubling((m) => `${m} ${m}`)}M40`, /bad.h: .*tokens/],
  [
    "a macro that doubles forty times to nothing",
    `#define M0\n${doubling((m) => `${m} ${m}`)}#if M40 1\n#endif`,
    /bad.h: .*tokens/,
  ],
  ["an argument that doubles forty times", `#define D(x) x x\n${"D(".repeat(40)}a${")".repeat(40)}`, /bad.h: .*tokens/],
  [
    "a token that doubles forty times",
    `#define M0(x) x\n${doubling((m) => `${m}(x##x)`, "(x)")}M40(a)`,
    /bad.h: .*characters/,
  ],
  ["many large expansions", `#define M0\n${doubling((m) => `${m} ${m}`)}${"M20 ".repeat(5000)}`, /bad.h: .*tokens/],
  ["100,000 open parentheses", `int x = ${"(".repeat(100_000)}`, /bad.h: Brackets are nested/],
  ["100,000 nested namespaces", "namespace a {".repeat(100_000) + "}".repeat(100_000), /bad.h: Brackets are nested/],
  ["100,000 parts of a namespace's name", `namespace ${"a::".repeat(100_000)}b {}`, /bad.h: /],
  [
    "100,000 open angle brackets",
    `template <class T> void f() { ${"T::a<".repeat(100_000)}; }\n${"a<".repeat(100_000)};`,
    /bad.h: /,
  ],
  [
    "100,000 nested macro calls",
    `#define F(x) x\n${"F(".repeat(100_000)}${")".repeat(100_000)}`,
    /bad.h: .*(nested|tokens)/,
  ],
  ["100,000 parentheses in a condition", `#if ${"(".repeat(100_000)}\n#endif`, /bad.h: .*could not be evaluated/],
  ["100,000 nested conditionals", "#if 0\n".repeat(100_000) + "#else\n#endif\n".repeat(100_000), /^$/],
  ["100,000 stars", `int ${"*".repeat(100_000)}p;`, /bad.h: .*not understood/],
  ["5,000 aliases in a chain", `typedef int T0;\n${chain((i) => `typedef T${i}* T${i + 1};`)}\nT5000 v;`, /^$/],
  [
    "an alias that doubles forty times",
    `template <class, class> struct P; using T0 = int;\n${Array.from({ length: 40 }, (_, i) => `using T${i + 1} = P<T${i}, T${i}>;`).join("")} void g(T40) {}`,
    /^$/,
  ],
  [
    "bases in forty diamonds",
    `struct B0 {};\n${Array.from({ length: 40 }, (_, i) => `struct L${i} : B${i} {}; struct R${i} : B${i} {}; struct B${i + 1} : L${i}, R${i} { void f(X); };`).join("")} void B40::f(X) {}`,
    /^$/,
  ],
  ["5,000 overloads", chain((i) => `struct S${i}; void g(S${i}*); inline void g(S${i}*) {}`), /^$/],
] as const)("%s", ([, text, note]) => {
  expect(check(temporaryFolder({ ...HEALTHY, "bad.h": text }))).toMatch(note);
});

test("includes that double thirty times", () => {
  const levels = Array.from({ length: 30 }, (_, i) => [`${i}.h`, `#include "${i + 1}.h"\n`.repeat(2)]);
  expect(
    check(temporaryFolder({ ...HEALTHY, ...Object.fromEntries(levels), "30.h": "", "bad.h": '#include "0.h"' })),
  ).toMatch(/bad.cpp: .*includes files over/);
});

test("a generated header of 200 MB", () => {
  const root = temporaryFolder({ ...HEALTHY, "bad.h": "const char data[] = {" });
  for (let i = 0; i < 20; i++) appendFileSync(`${root}/bad.h`, "0x2a,".repeat(2_100_000));
  expect(check(root)).toMatch(/bad.h: .*MB/);
});
