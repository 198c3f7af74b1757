import { rmSync } from "node:fs";
import { expect, onTestFinished, test } from "vitest";
import { checkAsJson, odrlint } from "../../test/command";
import { FUNCTION_IN_HEADER } from "../../test/small-workspaces";
import { temporaryFolder } from "../../test/temporary-folder";
import { Analysis } from "./analysis";

const sources = (count: number, textOf: (n: number) => string) =>
  Object.fromEntries(Array.from({ length: count }, (_, n) => [`f${n}.cpp`, textOf(n)]));
const needingKit = (n: number) =>
  `#include <kit/part${n}.h>\n#include <Widget${n}>\n#if KIT_AT_LEAST(${n})\n#endif\nREGISTER(a, b) {}\n`;

test("a few missing headers and what they cause get a note each", () => {
  expect(checkAsJson(temporaryFolder(sources(2, needingKit))).notes).toHaveLength(8);
});

test("a missing library gives a few notes that name every file, and does not hide another cause", () => {
  const root = temporaryFolder({ ...sources(10, needingKit), "typo.cpp": "int f( ; ) int v;\n" });
  const otherFiles = Object.keys(sources(10, needingKit)).slice(1);
  expect(checkAsJson(root).notes).toMatchObject([
    { file: "f0.cpp", line: 1, message: expect.stringMatching(/^The headers `kit\/part0.h`, .* and 2 other headers/) },
    { file: "f0.cpp", line: 2, message: expect.stringMatching(/^The headers `Widget0`, /) },
    { file: "f0.cpp", line: 3, message: expect.stringContaining("9 other directives"), otherFiles },
    { file: "f0.cpp", line: 5, message: expect.stringContaining("9 other files"), otherFiles },
    { file: "typo.cpp", message: expect.stringContaining("not understood") },
  ]);
  expect(odrlint(root, ["check", "--verbose"]).stdout).toContain("\n  f9.cpp\n");
});

test("files that vanish between the listing and the reading get a note each, and the rest is checked", async () => {
  const root = temporaryFolder({ ...FUNCTION_IN_HEADER, "gone.cpp": "int g;\n", "gone.h": "int h;\n" });
  const analysis = await Analysis.open({ root, trusted: false });
  onTestFinished(() => analysis.close());
  for (const name of ["gone.cpp", "gone.h"]) rmSync(`${root}/${name}`);
  const { findings, notes } = await analysis.refresh();
  expect(findings).toMatchObject([{ rule: "function-in-header", location: { file: `${root}/twice.h` } }]);
  expect(notes.filter(({ message }) => message.includes("does not exist"))).toMatchObject([
    { file: `${root}/gone.cpp` },
    { file: `${root}/gone.h` },
  ]);
});

test("a wrapper with the name of the missing header that it wraps is not taken for that header", () => {
  const root = temporaryFolder({
    "adapters/loopkit.h": "#pragma once\n#include <loopkit.h>\n",
    "main.c": '#include "adapters/loopkit.h"\n',
  });
  expect(checkAsJson(root).notes).toMatchObject([{ file: "adapters/loopkit.h", line: 2 }]);
});

test("notes on what programs hold come before those on files in no program", () => {
  const root = temporaryFolder({
    ".odrlint.json": '{ "programs": { "game": ["src/*.c"], "tool": ["src/shared.c", "tool.c"] } }',
    "console/pad.c": "#include <padkit.h>\n",
    "src/main.c": "#include <menukit.h>\nint main(void) { return 0; }\n",
    "src/shared.c": "#include <zipkit.h>\n",
    "tool.c": "int main(void) { return 0; }\n",
  });
  expect(checkAsJson(root).notes).toMatchObject([
    { file: "src/shared.c" },
    { file: "src/main.c" },
    { file: "console/pad.c" },
  ]);
});
