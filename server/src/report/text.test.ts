import { createColors } from "picocolors";
import { expect, test } from "vitest";
import { oneCauseRun, program } from "../../test/report-samples";
import { findingAt, locate, resultsOf } from "../../test/sample-finding";
import type { Results } from "../analysis/results";
import { renderJson } from "./json";
import { printable } from "./terminal";
import { renderProgramsText, renderText } from "./text";

const render = (results: Results, text: string, verbose = false) =>
  renderText(results, () => text, { colors: createColors(false), pathOf: (file) => printable(file.slice(3)), verbose });

const HEADER = "#pragma once\r\n\t/* 表 */ int twice(int n);\r\n";
const FINDING = findingAt(locate("/w/a.h", HEADER, "twice"), {
  programs: ["app"],
  related: [{ ...locate("/w/src/b.cpp", HEADER, "#"), message: "included here" }],
  fixes: [
    { id: "make-inline", title: "Make inline", safe: true },
    { id: "move-to-source", title: "Move to a.cpp", safe: true },
  ],
});
const RESULTS = resultsOf([FINDING], { notes: [{ file: "/w/gen.cpp", line: 2, message: "Not found." }] });

test("text shows the place, the line with the name underlined, the related places and the fixes", () => {
  expect(render(RESULTS, HEADER).split("\n")).toEqual([
    "a.h:2:14: error: `twice` is defined in a header. [function-in-header]",
    "    2 |     /* 表 */ int twice(int n);",
    "      |                  ^~~~~",
    "src/b.cpp:1:1: note: included here",
    "  fix: Make inline (odrlint fix)",
    "  fix: Move to a.cpp (odrlint fix --prefer move-to-source)",
    "",
    "gen.cpp:2: note: Not found.",
    "",
    "1 error in 3 files (2 units; no build description).",
    "",
  ]);
});

test("the user's text cannot drive the terminal", () => {
  const odd = "\x1b[2J\x9b\x07\u202e";
  const text = `/*${odd}*/ int twice();`;
  const results = resultsOf([findingAt(locate(`/w/a\n${odd}.h`, text, "twice"), { message: odd })], {
    notes: [{ file: "/w/b.h", message: `\r${odd}` }],
  });
  expect(render(results, text).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  expect(render(results, text)).toMatch(/^a␊␛\[2J/);
  expect(renderJson(results).replaceAll("\n", "")).not.toMatch(/\p{Cc}/u);
  expect(JSON.parse(renderJson(results)).findings[0].message).toBe(odd);
});

test("long lists are cut short unless asked for", () => {
  const results = resultsOf([{ ...FINDING, related: Array(9).fill(FINDING.related[0]) }], {
    notes: Array(11).fill(RESULTS.notes[0]),
  });
  expect(render(results, HEADER)).toMatch(/and 3 more places;[^]*and 1 more note;/);
  expect(render(results, HEADER, true).match(/ note: /g)).toHaveLength(20);
});

test("findings with one cause are one entry, which the worst of them leads", () => {
  const { results } = oneCauseRun(7);
  results.findings[3].severity = "error";
  const text = render(results, "");
  expect(text.match(/\[variable-in-header\]/g)).toHaveLength(1);
  expect(text).toContain("error: `option3` is defined");
  expect(text).toContain(
    "  7 findings from the definitions in `options.h`: also `option0`, `option1`, `option2`, `option4` and 2 more;",
  );
  expect(text).toContain("1 error, 6 warnings in 38 files");
  expect(render(results, "", true).match(/\[variable-in-header\]/g)).toHaveLength(7);
});

test("harmless findings in vendored code are only counted, unless asked for", () => {
  const results = resultsOf([{ ...FINDING, severity: "info", harmlessVendored: true }]);
  expect(render(results, HEADER)).toMatch(/^1 finding in vendored code harms no program;.*\n\n1 info in 3 files/);
  expect(render(results, HEADER, true)).toMatch(/^a.h:2:14: info: `twice`/);
});

const UNCHECKED = [{ file: "/w/a.cpp", line: 1, reason: "It is inferred.", remedy: "Configure it." }];
const POINTER = " --verbose shows what was not checked.";

test.for<[Results["programs"], number, string]>([
  [[program("a"), program("b")], 0, ". 2 programs are clean."],
  [[program("a"), program("b", { unchecked: UNCHECKED })], 0, `, but 1 program is unproven and 1 is clean.${POINTER}`],
  [
    [program("a", { unchecked: UNCHECKED })],
    2,
    `, but 1 program is unproven, and 2 files were partly unread.${POINTER}`,
  ],
  [[], 1, `, but 1 file was partly unread.${POINTER}`],
])("with no findings, the summary tells what is in doubt: %#", ([programs, partlyUnread, ending]) => {
  const results = resultsOf([], { programs, coverage: { ...RESULTS.coverage, partlyUnread } });
  expect(render(results, "")).toBe(`No findings in 3 files (2 units; no build description)${ending}\n`);
});

test("a baseline that hides an error does not hide the verdict", () => {
  const results = { ...resultsOf([FINDING], { programs: [program("app")] }), findings: [] };
  expect(render(results, "")).toContain(", but 1 program will not link.");
});

test("verbose text gives each silence at its declaration, and each reason once", () => {
  const programs = ["a", "b"].map((name) => program(name, { unchecked: UNCHECKED }, []));
  const silence = { location: FINDING.location, symbol: "twice(int)", reason: "Unseen.", remedy: "Say.", programs: [] };
  const results = resultsOf([], { programs, silences: [silence] });
  expect(render(results, HEADER)).not.toMatch(/Unseen|inferred/);
  const text = render(results, HEADER, true);
  expect(text).toMatch(/^a.h:2:14: note: `twice\(int\)` is used, and no definition is in view. Unseen. Say.\n +2 \|/);
  expect(text).toContain("\nNot proven in a, b:\na.cpp:1: unchecked: It is inferred. Configure it.\n\n");
});

test("the list of programs gives each verdict with its reasons", () => {
  const { programs } = resultsOf([], { programs: [program("a", { unchecked: UNCHECKED }, [])] });
  const options = { colors: createColors(false), pathOf: (file: string) => file.slice(3), verbose: false };
  expect(renderProgramsText(programs, options)).toContain(
    "\n  verdict: unproven\n    a.cpp:1: unchecked: It is inferred. Configure it.\n",
  );
});

test("JSON has the documented shape, with paths relative to the root", () => {
  expect(JSON.parse(renderJson(RESULTS))).toEqual({
    findings: [
      {
        rule: "function-in-header",
        severity: "error",
        symbol: "twice(int)",
        message: "`twice` is defined in a header.",
        ...{ file: "a.h", line: 2, column: 14, endLine: 2, endColumn: 19 },
        related: [
          {
            file: "src/b.cpp",
            line: 1,
            column: 1,
            endLine: 1,
            endColumn: 2,
            message: "included here",
            conflicting: false,
          },
        ],
        fixes: FINDING.fixes,
        programs: ["app"],
      },
    ],
    notes: [{ file: "gen.cpp", line: 2, message: "Not found." }],
    programs: [],
    silences: [],
    coverage: { origin: "none", units: 2, files: 3, lines: 30, partlyUnread: 0 },
  });
});
