import { execFileSync } from "node:child_process";
import { chmodSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { odrlint, snapshotOf } from "../../test/command";
import { requireTools } from "../../test/requirements";
import { findingAt, locate, resultsOf } from "../../test/sample-finding";
import { ENCODED_FORMS } from "../../test/saved-forms";
import { FUNCTION_IN_HEADER, HEADER_WITHOUT_SOURCE, SHARED_HEADER, TWICE } from "../../test/small-workspaces";
import { temporaryFolder } from "../../test/temporary-folder";
import { saveFixes } from "./save-fixes";

const FIXED = { ...SHARED_HEADER, "twice.h": `${SHARED_HEADER["twice.h"]}inline ${TWICE}` };

test("fixes, and a second run changes nothing", () => {
  const root = temporaryFolder(FUNCTION_IN_HEADER);
  expect(odrlint(root, ["fix"])).toEqual({
    status: 0,
    stdout: "twice.h:4:5: fixed `twice(int)`: Make inline [function-in-header]\nApplied 1 fix to 1 file.\n",
    stderr: "",
  });
  expect(odrlint(root, ["fix"])).toMatchObject({ status: 0, stdout: "There is nothing to fix.\n" });
  expect(snapshotOf(root)).toEqual(FIXED);
});

test("--rule leaves other rules' findings", () => {
  const root = temporaryFolder(FUNCTION_IN_HEADER);
  expect(odrlint(root, ["fix", "--rule", "variable-in-header"]).status).toBe(0);
  expect(snapshotOf(root)).toEqual(FUNCTION_IN_HEADER);
});

test("--dry-run changes nothing, and git applies what it prints", (context) => {
  requireTools(context, "git");
  const root = temporaryFolder(FUNCTION_IN_HEADER);
  const { stdout, stderr } = odrlint(root, ["fix", "--dry-run"]);
  expect(stderr).toContain("Would apply 1 fix to 1 file.");
  expect(snapshotOf(root)).toEqual(FUNCTION_IN_HEADER);
  execFileSync("git", ["apply"], { cwd: root, input: stdout });
  expect(snapshotOf(root)).toEqual(FIXED);
});

test("many functions move to one new file, which takes the header's encoding and line ends", (context) => {
  requireTools(context, "g++");
  const bodies = Array.from({ length: 200 }, (_, i) => `const char* f${i}() { return "これ"; }\r\n`);
  const header = `#pragma once\r\nint twice(int n) { return 2 * n; }\r\n${bodies.join("")}`;
  const root = temporaryFolder({ ...HEADER_WITHOUT_SOURCE, "twice.h": ENCODED_FORMS["Shift-JIS"].save(header) });
  const { status, stdout } = odrlint(root, ["fix", "--prefer", "move-to-source"]);
  expect([status, stdout]).toEqual([0, expect.stringMatching(/Created twice\.cpp\.[^]*Applied 201 fixes to 2 files/)]);
  const source = snapshotOf(root)["twice.cpp"];
  expect(source.match(/"\x82\xb1\x82\xea"/g)).toHaveLength(200);
  expect(source).not.toMatch(/[^\r]\n/);
  execFileSync("g++", ["main.cpp", "other.cpp", "twice.cpp"], { cwd: root });
});

test("a read-only file is left, with the reason, and the others are fixed", () => {
  const root = temporaryFolder({ ...FUNCTION_IN_HEADER, "other.h": "int other() { return 0; }\n" });
  chmodSync(`${root}/twice.h`, 0o444);
  expect(odrlint(root, ["fix"])).toMatchObject({
    status: 1,
    stderr: 'twice.h:4:5: not fixed `twice(int)`: "Make inline" must write twice.h, and it is read-only.\n',
  });
  expect(snapshotOf(root)).toEqual({ ...FUNCTION_IN_HEADER, "other.h": "inline int other() { return 0; }\n" });
});

test("nothing is written through a link that leaves the workspace", () => {
  const { "twice.h": header, ...sources } = FUNCTION_IN_HEADER;
  const [outside, root] = [temporaryFolder({ "twice.h": header }), temporaryFolder(sources)];
  symlinkSync(`${outside}/twice.h`, `${root}/twice.h`);
  expect(odrlint(root, ["fix"])).toMatchObject({ status: 1, stderr: expect.stringContaining("outside the workspace") });
  expect(snapshotOf(outside)).toEqual({ "twice.h": header });
});

test("a file that changed meanwhile holds back the fixes tied to it, and no others", () => {
  const root = temporaryFolder({ "a.h": "old", "b.h": "old", "a.c": "theirs", "free.h": "old" });
  const applied = [["a.h", "a.c"], ["free.h"], ["b.h", "a.h"]].map((names) => ({
    finding: findingAt(locate(`${root}/${names[0]}`, "old", "old")),
    offer: { id: "move-to-source", title: "Move", safe: true } as const,
    files: names.map((name) => `${root}/${name}`),
  }));
  const files = new Map(applied.flatMap((it) => it.files).map((file) => [file, { before: "old", after: "new" }]));
  const saved = saveFixes({ applied, files, refused: [], results: resultsOf([]), settled: true }, false);
  expect(snapshotOf(root)).toEqual({ "a.h": "old", "b.h": "old", "a.c": "theirs", "free.h": "new" });
  expect(saved.refused.map(({ file }) => file)).toEqual([`${root}/a.c`, `${root}/a.c`]);
  expect([saved.applied.length, saved.left.length]).toEqual([1, 2]);
});
