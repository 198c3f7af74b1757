import { createColors } from "picocolors";
import { expect, test } from "vitest";
import { findingAt, locate, resultsOf } from "../../test/sample-finding";
import type { Results } from "../analysis/results";
import { renderJson } from "./json";
import { printable } from "./terminal";
import { renderText } from "./text";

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
    coverage: { origin: "none", units: 2, files: 3, lines: 30 },
  });
});
