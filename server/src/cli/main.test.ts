import { spawnSync } from "node:child_process";
import { readdirSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { version } from "../../../package.json";
import schema from "../../../schemas/odrlint.schema.json";
import { checkAsJson, COMMAND, environment, odrlint, snapshotOf } from "../../test/command";
import { requireTools } from "../../test/requirements";
import { FUNCTION_IN_HEADER, SHARED_HEADER, TWICE, under } from "../../test/small-workspaces";
import { temporaryFolder, writeFiles } from "../../test/temporary-folder";
import { RULE_INFOS } from "../rules/catalog";

const ONE_WARNING = { "a.h": TWICE, "main.cpp": '#include "a.h"\nint main() { return twice(0); }\n' };

const shell = (cwd: string, script: string, env?: NodeJS.ProcessEnv) =>
  spawnSync("bash", ["--norc", "-c", script], {
    cwd,
    encoding: "utf8",
    env: environment({ NODE: process.execPath, COMMAND, ...env }),
  });

describe("calls", () => {
  test("--version and help succeed", () => {
    expect(odrlint(".", ["--version"])).toEqual({ status: 0, stdout: `${version}\n`, stderr: "" });
    expect(odrlint(".", ["help", "fix"])).toMatchObject({ status: 0, stdout: expect.stringContaining("--dry-run") });
  });

  test.for([
    ["chek", "Did you mean check?"],
    ["check --fromat json", "unknown option '--fromat'"],
    ["check --format xml", "text, json, sarif"],
    ["check missing", "missing: it does not exist."],
    ["check main.cpp", "it is not a folder"],
    ["check --build-dir out", "The build folder out does not exist."],
    ["check --baseline none.json", "Cannot use the baseline none.json: it does not exist."],
    ["check --write-baseline main.cpp", "main.cpp is not a baseline, so it was not overwritten."],
    ["fix --rule odr", "function-in-header"],
    ["fix --prefer inline", "make-inline"],
    ["explain odr", "function-in-header"],
    ["report --output .", "Cannot write .: it is a folder."],
  ])("`%s` exits with 2 and says why", ([call, cause]) => {
    const { status, stdout, stderr } = odrlint(temporaryFolder(SHARED_HEADER), call.split(" "));
    expect([status, stdout]).toEqual([2, ""]);
    expect(stderr).toContain(cause);
    expect(stderr).not.toContain("    at ");
  });

  test("explain lists the rules, which are those of the schema, and explains one", () => {
    const listed = odrlint(".", ["explain"]).stdout.match(/^\S+/gm);
    expect(listed).toEqual(RULE_INFOS.map(({ id }) => id));
    expect(Object.keys(schema.properties.rules.properties)).toEqual(expect.arrayContaining(listed!));
    expect(odrlint(".", ["explain", "function-in-header"]).stdout).toContain("make-inline");
  });
});

describe("check", () => {
  test("names files from the current folder, and keeps its cache out of the sources", () => {
    const root = temporaryFolder(under("app", FUNCTION_IN_HEADER));
    const before = snapshotOf(root);
    const { status, stdout, stderr } = odrlint(root, ["check", "app"]);
    expect([status, stderr]).toEqual([1, ""]);
    expect(stdout).toMatch(/^app\/twice\.h:4:5: error: .*\[function-in-header\]\n +4 \| int twice.*\n +\| {5}\^~~~~\n/);
    expect(stdout).toContain("app/main.cpp:1:");
    expect(snapshotOf(root)).toEqual(before);
  });

  test("--no-cache writes no cache", () => {
    const cache = temporaryFolder();
    const run = odrlint(temporaryFolder(SHARED_HEADER), ["check", "--no-cache"], { ODRLINT_CACHE_DIR: cache });
    expect(run).toMatchObject({ status: 0, stdout: expect.stringMatching(/^No findings in 3 files/) });
    expect(readdirSync(cache)).toEqual([]);
  });

  test("--fail-on decides the status", () => {
    const root = temporaryFolder(ONE_WARNING);
    const calls = [[], ["--fail-on", "error"], ["--fail-on", "info"], ["--fail-on", "never"]];
    expect(calls.map((flags) => odrlint(root, ["check", ...flags]).status)).toEqual([1, 0, 1, 0]);
  });

  test("a folder with no C or C++ says so", () => {
    const root = temporaryFolder({ "a.py": "" });
    expect(odrlint(root, ["check"])).toMatchObject({ status: 0, stdout: expect.stringContaining("no C or C++") });
    const { stdout, stderr } = odrlint(root, ["check", "--format", "json"]);
    expect([JSON.parse(stdout).findings, stderr]).toEqual([[], expect.stringContaining("no C or C++")]);
  });

  test("a folder of headers is not said to have 0 units", () => {
    const root = temporaryFolder({ "a.h": `inline ${TWICE}` });
    expect(odrlint(root, ["check"]).stdout).toBe("No findings in 1 file (headers only; no build description).\n");
    expect(odrlint(root, ["report", "--format", "markdown"]).stdout).toMatch(/Read 1 file and .* in headers only\./);
  });

  test("uses colour on a terminal, unless NO_COLOR is set", (context) => {
    requireTools(context, "script");
    const root = temporaryFolder(FUNCTION_IN_HEADER);
    const onTerminal = (env: NodeJS.ProcessEnv) => shell(root, `script -qec '"$NODE" "$COMMAND" check' /dev/null`, env);
    expect(onTerminal({ TERM: "xterm" }).stdout).toContain("\x1b[31merror:");
    expect(onTerminal({ TERM: "xterm", NO_COLOR: "1" }).stdout).toContain("twice.h:4:5: error:");
  });

  test("a pipe gets all of a large output, and may close early", (context) => {
    requireTools(context, "bash");
    const functions = Array.from({ length: 1000 }, (_, i) => `int f${i}() { return 0; }\n`).join("");
    const root = temporaryFolder({ ...SHARED_HEADER, "twice.h": SHARED_HEADER["twice.h"] + functions });
    const call = 'set -o pipefail; "$NODE" "$COMMAND" check';
    expect(shell(root, `${call} --format json | grep -c '"rule"'`).stdout).toBe("1000\n");
    expect(shell(root, `${call} | head -c 7`)).toMatchObject({ status: 1, stdout: "twice.h", stderr: "" });
  });

  test("follows .odrlint.json, .gitignore and comments", () => {
    const root = temporaryFolder({
      ".odrlint.json": '{ "rules": { "function-in-header": "info" },\n"exclude": ["vendor"], "colour": 1 }',
      ".gitignore": "generated.h",
      "a.h": `${TWICE}int b() { return 0; } // odrlint-ignore function-in-header\nint c() { return 0; } // NOLINT\n`,
      "generated.h": "int generated() { return 0; }",
      "vendor/v.h": "int vendored() { return 0; }",
      "main.cpp": '#include "a.h"\n#include "generated.h"\n#include "vendor/v.h"\nint main() { return vendored(); }',
    });
    const { places, notes } = checkAsJson(root);
    expect(places).toEqual(["a.h:1:5 info function-in-header"]);
    expect(notes).toEqual([{ file: ".odrlint.json", line: 2, message: expect.stringContaining("`colour`") }]);
  });

  test("a baseline hides old findings after they move, and no new one", () => {
    const root = temporaryFolder(ONE_WARNING);
    expect(odrlint(root, ["check", "--baseline", "known.json", "--write-baseline", root]).status).toBe(0);
    writeFiles(root, { "a.h": `\n\n${TWICE}` });
    expect(odrlint(root, ["check", "--baseline", "known.json"])).toMatchObject({
      status: 0,
      stderr: "The baseline hides 1 known finding.\n",
    });
    writeFiles(root, { "a.h": `int added() { return 0; }\n${TWICE}` });
    expect(checkAsJson(root, "--baseline", "known.json").findings).toMatchObject([{ symbol: "added()" }]);
  });

  test("writes SARIF to a file", () => {
    const root = temporaryFolder(FUNCTION_IN_HEADER);
    expect(odrlint(root, ["check", "--format", "sarif", "-o", "out/a.sarif"])).toMatchObject({ status: 1, stdout: "" });
    const log = JSON.parse(readFileSync(`${root}/out/a.sarif`, "utf8"));
    expect(log.runs[0].results).toMatchObject([{ ruleId: "function-in-header" }]);
  });
});

test("report writes HTML, or Markdown by the file's name", () => {
  const root = temporaryFolder(FUNCTION_IN_HEADER);
  expect(odrlint(root, ["report"])).toMatchObject({ status: 1, stdout: expect.stringMatching(/^<!doctype html>/) });
  expect(odrlint(root, ["report", "--output", "odr.md", "--fail-on", "never"]).status).toBe(0);
  expect(readFileSync(`${root}/odr.md`, "utf8")).toMatch(/^# [^]*twice/);
});

test("report sees a broken link through a lowered rule, and counts the include paths that it leaves out", () => {
  const includers = Object.fromEntries([1, 2, 3, 4, 5].map((n) => [`part${n}.cpp`, '#include "twice.h"\n']));
  const settings = { ".odrlint.json": '{ "rules": { "function-in-header": "info" } }' };
  const root = temporaryFolder({ ...FUNCTION_IN_HEADER, ...includers, ...settings });
  const { status, stdout } = odrlint(root, ["report", "--format", "markdown"]);
  expect(status).toBe(0);
  expect(stdout).toContain("**The program will not link.** 1 info.");
  expect(stdout).toMatch(/Include paths:\n\n(- .* → `twice\.h`\n){4}- and 3 more\n/);
});

test("symbols and programs show what the linker would see", () => {
  const root = temporaryFolder(FUNCTION_IN_HEADER);
  const { units } = JSON.parse(odrlint(root, ["symbols", "--format", "json"]).stdout);
  expect(units.find(({ file }) => file === "main.cpp").symbols).toContainEqual({
    ...{ name: "twice", kind: "function", linkage: "external", defined: true },
    ...{ file: "twice.h", line: 4 },
  });
  expect(odrlint(root, ["symbols"]).stdout).toMatch(/^ {2}defined +external +function +twice +twice\.h:4$/m);
  expect(odrlint(root, ["programs"])).toMatchObject({
    status: 0,
    stdout: expect.stringMatching(/: executable, 2 units \(inferred.*\)\n {2}main\.cpp\n {2}twice\.cpp\n/),
  });
  const { programs } = JSON.parse(odrlint(root, ["programs", "--format", "json"]).stdout);
  expect(programs).toMatchObject([{ known: false, units: [{ file: "main.cpp" }, { file: "twice.cpp" }] }]);
});
