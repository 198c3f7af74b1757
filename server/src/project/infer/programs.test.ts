import { expect, test } from "vitest";
import { analyse } from "../../../test/analyse";
import { relativeTo } from "../../workspace/paths";

async function programsOf(files: Record<string, string>) {
  const { programs, root } = await analyse(files);
  return programs.map(({ kind, units }) => `${kind}: ${units.map(({ file }) => relativeTo(root, file)).join(" ")}`);
}

const MAIN = "int main() {}\n";
const uses = (header: string) => `#include "${header}"\n`;

test("one main takes the folders that it draws on, and no tests, plug-ins or unneeded vendored code", async () => {
  const files = {
    "main.cpp": MAIN,
    "a.cpp": "extern int b;",
    "sub/b.cpp": "int b;",
    "sub/c.cpp": "int c;",
    "plugins2/p.cpp": "int c;",
    "tests/t.cpp": "int t;",
    "vendor/v.cpp": "int v;",
  };
  expect(await programsOf(files)).toEqual([
    "executable: a.cpp main.cpp sub/b.cpp sub/c.cpp",
    "library: plugins2/p.cpp",
    "library: tests/t.cpp",
    "library: vendor/v.cpp",
  ]);
});

test("each of many mains takes only what it declares", async () => {
  const files = {
    "ex1.cpp": uses("util.h") + MAIN,
    "ex2.cpp": `int other();\n${MAIN}`,
    "ex3.cpp": MAIN,
    "util.h": "int util();",
  };
  expect(
    await programsOf({
      ...files,
      "util.cpp": `${uses("util.h")}int util() { return 0; }`,
      "other.cpp": "int other() { return 0; }",
    }),
  ).toEqual(["executable: ex1.cpp util.cpp", "executable: ex2.cpp other.cpp", "executable: ex3.cpp"]);
});

test("an app takes the real source and its test takes the stub", async () => {
  const now = `${uses("clock.h")}int now() { return 0; }`;
  const files = { "src/clock.h": "int now();", "src/clock.cpp": now, "tests/clock_stub.cpp": now };
  expect(
    await programsOf({
      ...files,
      "src/main.cpp": uses("clock.h") + MAIN,
      "tests/clock_test.cpp": uses("clock.h") + MAIN,
    }),
  ).toEqual(["executable: src/clock.cpp src/main.cpp", "executable: tests/clock_stub.cpp tests/clock_test.cpp"]);
});

test.for([
  ["io_posix.cpp", "io_os2.cpp"],
  ["render_a.cpp", "render_b.cpp"],
  ["v1/io.cpp", "v2/io.cpp"],
])("%s and %s are alternatives, so a clash elsewhere is no certain error", async ([first, second]) => {
  const io = `${uses("io.h")}int io() { return 0; }`;
  const { programs, findings } = await analyse({
    "io.h": "int io();\nint shared;",
    "main.cpp": uses("io.h") + MAIN,
    [first]: io,
    [second]: io,
  });
  expect(programs[0].units).toHaveLength(2);
  expect(findings.map(({ rule, severity }) => `${rule} ${severity}`)).toEqual(["variable-in-header warning"]);
});

test("an amalgamation stands for the sources that it includes", async () => {
  const files = { "all.cpp": uses("a.cpp") + uses("b.cpp"), "a.cpp": "int a;", "b.cpp": "int b;", "main.cpp": MAIN };
  expect(await programsOf(files)).toEqual(["executable: all.cpp main.cpp"]);
});

test("with no main, sources that implement a shared header are one library and solutions stand alone", async () => {
  const library = {
    "api.h": "int a(); int b();",
    "a.cpp": `${uses("api.h")}int a() { return 0; }`,
    "b.cpp": `${uses("api.h")}int b() { return 0; }`,
  };
  expect(
    await programsOf({ ...library, "q1.cpp": "struct Solution { int x; };", "q2.cpp": "struct Solution { int y; };" }),
  ).toEqual(["library: a.cpp b.cpp", "library: q1.cpp", "library: q2.cpp"]);
});

test("the settings state a program, less the files that they take away", async () => {
  const settings = JSON.stringify({ programs: { tests: ["src", "!./src/main.cpp", "caf\u00e9"] } });
  const files = { ".odrlint.json": settings, "src/main.cpp": MAIN, "src/a.cpp": "int a;", "cafe\u0301/t.cpp": MAIN };
  expect(await programsOf(files)).toEqual(["executable: cafe\u0301/t.cpp src/a.cpp"]);
});
