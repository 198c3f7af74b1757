import { expect, test } from "vitest";
import { findingAt, locate, resultsOf } from "../../test/sample-finding";
import { applyBaseline, parseBaseline, renderBaseline } from "./baseline";
import type { Finding } from "./results";

/** One finding for each `T::x`. */
function run(text: string, root = "/w", more: Partial<Finding> = {}) {
  const places = [...text.matchAll(/T::x/g)].map(({ index }) => locate(`${root}/a.h`, text, "T::x", index));
  const findings = places.map((place) => findingAt(place, { symbol: "T::x", severity: "warning", ...more }));
  return { results: resultsOf(findings, { root }), textOf: () => text };
}

function compare(old: ReturnType<typeof run>, now: ReturnType<typeof run>) {
  const outcome = applyBaseline(now.results, parseBaseline(renderBaseline(old.results, old.textOf)), now.textOf);
  return { ...outcome, fresh: outcome.fresh.map(({ location }) => location.line) };
}

test("holds when lines move or change, and in another checkout", () => {
  const moved = run("\r\n\r\n  T::x  b;\r\nT::x renamed;", "/elsewhere");
  expect(compare(run("T::x a;\nT::x b;"), moved)).toEqual({ fresh: [], hidden: 2, gone: 0 });
});

test("the file is the same after lines move", () => {
  const [a, b] = [run("T::x a;\nT::x b;"), run("\n\tT::x b;\r\nT::x a;", "/elsewhere")];
  expect(renderBaseline(b.results, b.textOf)).toBe(renderBaseline(a.results, a.textOf));
});

test("of findings that are alike, the added one is new", () => {
  expect(compare(run("T::x a;\nT::x b;"), run("T::x a;\nT::x added;\nT::x b;")).fresh).toEqual([2]);
});

test("another symbol, rule or a worse severity is new, and a milder one is not", () => {
  const fresh = (more: Partial<Finding>) => compare(run("T::x a;"), run("T::x a;", "/w", more)).fresh.length;
  expect([{ symbol: "y" }, { rule: "type-mismatch" }, { severity: "error" }].map(fresh)).toEqual([1, 1, 1]);
  expect(fresh({ severity: "info" })).toBe(0);
});

test("counts what has been fixed, and can be empty", () => {
  expect(compare(run("T::x a;"), run(""))).toEqual({ fresh: [], hidden: 0, gone: 1 });
  expect(compare(run(""), run("T::x a;")).fresh).toEqual([1]);
});

test.for([
  ["{", "it is not valid JSON"],
  ["{\n<<<<<<< HEAD\n", "it has a merge conflict"],
  ["null", "it is not an odrlint baseline"],
  ['{"findings":[]}', "it is not an odrlint baseline"],
  ['{"tool":"odrlint","version":2}', "its format version is 2, and this odrlint reads version 1"],
  ['{"tool":"odrlint","version":1,"findings":[null]}', "its entry 1 lacks"],
])("refuses %j", ([text, cause]) => {
  expect(() => parseBaseline(text)).toThrow(cause);
});
