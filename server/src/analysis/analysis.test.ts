import { execFileSync } from "node:child_process";
import { readdirSync, utimesSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, onTestFinished, test, vi } from "vitest";
import { analyse, analyseFolder } from "../../test/analyse";
import { temporaryFolder, writeFiles } from "../../test/temporary-folder";
import { functionInHeader } from "../rules/function-in-header";
import { Analysis } from "./analysis";

const CLASH = {
  "a.h": "int f() { return 0; }\n",
  "a.cpp": '#include "a.h"\n',
  "main.cpp": '#include "a.h"\nint main() {}\n',
};
const many = (count: number, file: (i: number) => [string, string]) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => file(i)));

test("an open file is answered before anything else is indexed", async () => {
  const root = temporaryFolder(CLASH);
  const analysis = await Analysis.open({ root, trusted: false });
  expect(analysis.checkFile(`${root}/a.h`).map(({ rule }) => rule)).toEqual(["function-in-header"]);
  expect((await analysis.refresh()).findings.map(({ severity }) => severity)).toEqual(["error"]);
});

test("the quick answer for a header names all of its includers, though only one was read again", async () => {
  const { analysis, root } = await analyse({ ...CLASH, "a.h": "" });
  analysis.setBuffer(`${root}/a.h`, CLASH["a.h"]);
  expect(analysis.checkFile(`${root}/a.h`)).toEqual((await analysis.refresh()).findings);
});

test("after an edit in a function, a silent rule is asked only about that file", async () => {
  const { analysis, root } = await analyse({
    ...many(5, (i) => [`${i}.cpp`, `int f${i}() { return 0; }`]),
    "main.cpp": "int main() {}",
  });
  const check = vi.spyOn(functionInHeader, "check");
  onTestFinished(() => check.mockRestore());
  analysis.setBuffer(`${root}/3.cpp`, "int f3() { return 1 + 1; }");
  await analysis.refresh();
  expect(check.mock.calls.map(([placement]) => placement.file)).toEqual([`${root}/3.cpp`]);
});

test("of many sources that the build leaves out, the new and the open are checked", async () => {
  const fault = "template <class T> void f() { T::x y; }";
  const old = many(20, (i) => [`old${i}.cpp`, fault]);
  const root = temporaryFolder({
    ...old,
    "main.cpp": "int main() {}",
    "compile_commands.json": '[{"directory": "$ROOT", "file": "main.cpp", "command": "g++ -c main.cpp"}]',
  });
  for (const name of Object.keys(old)) utimesSync(join(root, name), 1, 1);
  writeFiles(root, { "new.cpp": fault });
  const { analysis, findings, notes } = await analyseFolder(root);
  expect(findings.map(({ location }) => location.file)).toEqual([`${root}/new.cpp`]);
  expect(notes.map(({ message }) => message).join()).toContain("and 19 other source files are not in the build");
  analysis.setBuffer(`${root}/old7.cpp`, fault);
  expect(analysis.checkFile(`${root}/old7.cpp`)).toHaveLength(1);
});

test("a header that nothing includes is checked, and one under a condition that is off is not", async () => {
  const { findings, notes, root } = await analyse({
    "loose.h": CLASH["a.h"],
    "off.h": CLASH["a.h"],
    "main.cpp": '#if 0\n#include "off.h"\n#endif\n',
  });
  expect(findings.map(({ location, severity }) => [location.file, severity])).toEqual([[`${root}/loose.h`, "warning"]]);
  expect(notes.map(({ file }) => file)).toEqual([`${root}/off.h`]);
});

test("worker threads change nothing in the results", () => {
  const unit = (i: number): [string, string] => [
    `${i}.cpp`,
    `#define N ${i % 2}\n#include <vector>\n#include "a.h"\nint g${i}() { return __LINE__; }`,
  ];
  const root = temporaryFolder({ ...CLASH, ...many(600, unit), "a.h": `${CLASH["a.h"]}struct S { int a[N + 1]; };` });
  const call = [
    join(__dirname, "../../../dist/odrlint.js"),
    "check",
    root,
    "--format",
    "json",
    "--no-cache",
    "--fail-on",
    "never",
  ];
  const [alone, helped] = ["0", "2"].map((count) =>
    execFileSync(process.execPath, call, { env: { ...process.env, ODRLINT_WORKERS: count }, encoding: "utf8" }),
  );
  expect(JSON.parse(alone).findings).toHaveLength(2);
  expect(helped).toBe(alone);
});

test("saved results are used only while all that they rest on is the same", async () => {
  const [cacheDir, outside] = [temporaryFolder(), temporaryFolder({ "lib.h": "" })];
  const root = temporaryFolder({
    ...CLASH,
    "a.h": `#include <lib.h>\n#include <later.h>\n${CLASH["a.h"]}`,
    ".odrlint.json": JSON.stringify({ includePaths: [outside] }),
  });
  const open = () => Analysis.open({ root, trusted: false, cacheDir });
  const changes = [
    () => writeFiles(root, { "a.cpp": '#include "a.h" \n' }),
    () => writeFiles(root, { "new.cpp": "" }),
    () => writeFiles(outside, { "lib.h": "#define X" }),
    () => writeFiles(outside, { "later.h": "" }),
    () => writeFiles(root, { ".odrlint.json": JSON.stringify({ includePaths: [outside], defines: ["Y"] }) }),
    () => readdirSync(`${cacheDir}/results`).forEach((name) => writeFileSync(`${cacheDir}/results/${name}`, "x\n{}")),
  ];
  for (const change of changes) {
    const first = await open();
    const results = await first.refresh();
    first.saveResults();
    expect((await open()).savedResults()).toEqual(results);
    change();
    expect((await open()).savedResults()).toBeUndefined();
  }
});

test("a cache that cannot be written costs nothing but time", async () => {
  const { analysis, findings } = await analyse(CLASH, { cacheDir: `${temporaryFolder({ file: "" })}/file` });
  analysis.saveResults();
  expect([findings.length, analysis.savedResults()]).toEqual([1, undefined]);
});
