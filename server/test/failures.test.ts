/** A bug that strikes while odrlint answers about one file leaves a note on that file, and the rest is checked. */
import { afterEach, beforeEach, describe, expect, test, vi } from "vitest";
import * as inspection from "../src/analysis/inspection";
import { Locator } from "../src/analysis/locator";
import * as notes from "../src/analysis/notes";
import { Unpacker } from "../src/analysis/parallel/packed-units";
import { Workers } from "../src/analysis/parallel/workers";
import type { Results } from "../src/analysis/results";
import * as fixes from "../src/fixes/catalog";
import * as refactorings from "../src/fixes/refactorings";
import * as suppliers from "../src/link/programs/suppliers";
import { Expander } from "../src/preprocess/expander";
import { LIMITS } from "../src/preprocess/limits";
import { Preprocessor } from "../src/preprocess/preprocessor";
import { intern } from "../src/preprocess/spellings";
import { Word } from "../src/preprocess/token-buffer";
import * as inference from "../src/project/infer/programs";
import { RULES } from "../src/rules/catalog";
import * as entities from "../src/sema/entities";
import { Lookup } from "../src/sema/names/lookup";
import * as outline from "../src/syntax/outline";
import { Tokens } from "../src/syntax/tokens";
import { nameOf } from "../src/workspace/paths";
import { analyse } from "./analyse";

const BAD =
  '#include "api.h"\nint Api::poison() { return 1; }\nint helper();\nstruct B { static int n; };\nstatic int B::n;\n';
const FILES = {
  "api.h": "struct Api { static int poison(); };\n",
  "bad.cpp": BAD,
  "fine.h": "int twice(int n) { return 2 * n; }\n",
  "main.cpp": '#include "api.h"\n#include "fine.h"\nint main() { return Api::poison() + twice(0); }\n',
};

const isBad = (file: string) => nameOf(file) === "bad.cpp";
const told = ({ notes }: Pick<Results, "notes">) => notes.map(({ file, message }) => `${nameOf(file)}: ${message}`);
const foundElsewhere = ({ findings }: Pick<Results, "findings">) =>
  findings.flatMap(({ rule, location: { file } }) => (isBad(file) ? [] : [`${nameOf(file)} ${rule}`]));

function crash(): never {
  throw new Error("injected");
}

function overflow(): number {
  return overflow() + 1;
}

/** Never yields, as a token reader that fails to advance would not. */
function spin(): void {
  const tokens = new Tokens({ file: "", spellings: new Int32Array(1), origins: new Int32Array(1), packing: [] }, "c");
  for (;;) tokens.at(0);
}

/** Makes a function go wrong for some of its calls. */
function inject<Key extends string, Arguments extends unknown[], Owner extends Record<Key, unknown>>(
  owner: Owner & Record<Key, (...given: Arguments) => unknown>,
  key: Key,
  isHit: (...given: Arguments) => boolean,
  fault: () => unknown,
) {
  const original: (...given: Arguments) => unknown = owner[key];
  vi.spyOn(owner as Record<string, (...given: Arguments) => unknown>, key as string).mockImplementation(function (
    this: unknown,
    ...given: Arguments
  ) {
    if (isHit(...given)) fault();
    return original.apply(this, given);
  });
}

type Injection = (fault: () => unknown) => void;
const aRule = RULES.find(({ info }) => info.id === "function-in-header") as Required<(typeof RULES)[number]>;

/** Macros and includes have limits of their own, which `limits.test.ts` tries. */
const UNBUDGETED: Record<string, Injection> = {
  "expanding macros": (fault) =>
    inject(
      Expander.prototype,
      "start",
      ({ words }) => words.some((word) => word >> Word.Shift === intern("helper")),
      fault,
    ),
  "following includes": (fault) => inject(Preprocessor.prototype, "preprocess", ({ file }) => isBad(file), fault),
  placing: (fault) =>
    inject(entities, "makeEntities", (all, { placement }) => all.length > 0 && isBad(placement.file), fault),
};
const BUDGETED: Record<string, Injection> = {
  parsing: (fault) => inject(outline, "readView", (tokens) => isBad(tokens.fileOf(0)), fault),
  "looking a name up": (fault) =>
    inject(Lookup.prototype, "unqualified", (_, { entity }) => isBad(entity.placement.file), fault),
  "inferring programs": (fault) => inject(suppliers, "suppliersOf", ({ placement }) => isBad(placement.file), fault),
  "a rule": (fault) => inject(aRule, "check", ({ file }) => isBad(file), fault),
  "offering a fix": (fault) => inject(fixes, "proposalsFor", ({ at }) => isBad(at.file), fault),
  "locating a finding": (fault) => inject(Locator.prototype, "locate", ({ file }) => isBad(file), fault),
};

/** Other questions that lead to the same fault: the header's method is defined in bad.cpp, and verdicts give places. */
const ALSO_STRUCK: Record<string, ((root: string) => string[]) | undefined> = {
  "looking a name up": (root) => [`${root}/api.h`],
  "locating a finding": (root) => [root],
};

const { steps } = LIMITS;
beforeEach(() => {
  vi.stubEnv("ODRLINT_DEBUG", "");
  Object.assign(LIMITS, { steps: 10_000_000 });
});
afterEach(() => {
  Object.assign(LIMITS, { steps });
  vi.unstubAllEnvs();
  vi.restoreAllMocks();
});

describe.for([
  ["an exception", crash, /^bad.cpp: .*failed \(Error: injected\)/, { ...UNBUDGETED, ...BUDGETED }],
  ["a stack overflow", overflow, /^bad.cpp: .*failed \(RangeError/, { ...UNBUDGETED, ...BUDGETED }],
  ["an endless loop", spin, /^bad.cpp: .*took too long/, BUDGETED],
] as const)("%s", ([, fault, note, stages]) => {
  test.for(Object.keys(stages))("in %s", async (stage) => {
    stages[stage](fault);
    const { analysis, ...results } = await analyse(FILES);
    const others = ALSO_STRUCK[stage]?.(results.root) ?? [];
    expect(results.notes.map(({ file }) => file)).toEqual([...others, `${results.root}/bad.cpp`]);
    expect(told(results).at(-1)).toMatch(note);
    expect(foundElsewhere(results)).toEqual(["fine.h function-in-header"]);

    // As the editor does: the note outlasts an edit elsewhere, and the file itself can be typed in.
    analysis.setBuffer(`${results.root}/main.cpp`, FILES["main.cpp"].replace("(0)", "(1)"));
    expect(analysis.checkFile(`${results.root}/fine.h`)).toHaveLength(1);
    expect(told(await analysis.refresh())).toEqual(told(results));
    analysis.setBuffer(`${results.root}/bad.cpp`, `\n${BAD}`);
    analysis.checkFile(`${results.root}/bad.cpp`);
    expect(told(await analysis.refresh())).toEqual(told(results));

    vi.restoreAllMocks();
    analysis.setBuffer(`${results.root}/bad.cpp`, `\n\n${BAD}`);
    const mended = await analysis.refresh();
    expect(told(mended)).toEqual([]);
    expect(mended.findings.map(({ rule }) => rule)).toEqual(["static-on-member-definition", "function-in-header"]);
  });
});

test("a rule that yields for ever is stopped", async () => {
  const { check } = aRule;
  vi.spyOn(aRule, "check").mockImplementation(function* (placement, index) {
    while (isBad(placement.file)) yield;
    yield* check(placement, index);
  });
  const results = await analyse(FILES);
  expect(told(results)).toEqual([expect.stringMatching(/^bad.cpp: .*function-in-header took too long/)]);
  expect(foundElsewhere(results)).toEqual(["fine.h function-in-header"]);
});

test("only the programs that read a failed file lose their verdict, and the others keep their reasons", async () => {
  const files = {
    ".odrlint.json": '{ "programs": { "a": ["a.cpp"], "bad": ["bad.cpp"], "c": ["c.cpp"] } }',
    "a.cpp": "#include <lost.h>\nint lost(); int main() { return lost(); }\n",
    "bad.cpp": "int main() {}\n",
    "c.cpp": "int main() {}\n",
  };
  const reasons = ({ programs }: Results) => programs.map(({ unchecked }) => unchecked.map(({ reason }) => reason));
  const [ofA, ofBad, ofC] = reasons(await analyse(files));
  BUDGETED["a rule"](crash);
  const [a, bad, c] = reasons(await analyse(files));
  expect([a, bad.toSorted(), c]).toEqual([ofA, [...ofBad, "bad.cpp was not fully checked."].sort(), ofC]);
});

test("the budget grows with the workspace", async () => {
  Object.assign(LIMITS, { steps: 200_000 });
  const lines = Array.from({ length: 5000 }, (_, i) => `struct S${i} { void f(S${i}*); }; void S${i}::f(::S${i}*) {}`);
  expect(told(await analyse({ "large.cpp": `${lines.join("\n")} int main() {}` }))).toEqual([]);
});

test("a failure that belongs to no file is noted on the workspace", async () => {
  inject(inference, "inferPrograms", () => true, crash);
  const results = await analyse(FILES);
  expect(results.notes).toEqual([{ file: results.root, message: expect.stringContaining("finding its programs") }]);
  expect(foundElsewhere(results)).toEqual(["fine.h function-in-header"]);
});

test("what a worker cannot deliver is read by the main thread", async () => {
  vi.stubEnv("ODRLINT_WORKERS", "1");
  const unpack = vi.spyOn(Unpacker.prototype, "unpack").mockImplementation(crash);
  const { next } = Workers.prototype;
  // Holds the main thread back until a packed unit has come, as it would otherwise take every unit itself.
  vi.spyOn(Workers.prototype, "next").mockImplementation(function (this: Workers) {
    const queue = this["nextUnit"];
    while (unpack.mock.calls.length === 0 && Atomics.load(queue, 0) < 2)
      Atomics.wait(queue, 0, Atomics.load(queue, 0), 10);
    return next.call(this);
  });
  const results = await analyse(FILES);
  expect(unpack).toHaveBeenCalled();
  expect(told(results)).toEqual([]);
  expect(results.findings.map(({ rule }) => rule)).toEqual(["static-on-member-definition", "function-in-header"]);
});

test("a failure while writing the notes keeps the findings", async () => {
  inject(notes, "readingNotes", () => true, crash);
  const results = await analyse(FILES);
  expect(results.notes).toEqual([{ file: results.root, message: expect.stringContaining("injected") }]);
  expect(foundElsewhere(results)).toEqual(["fine.h function-in-header"]);
});

describe.for([crash, spin])("a later question that fails", (fault) => {
  const at = BAD.indexOf("poison");

  test("a hover", async () => {
    const { analysis, root } = await analyse(FILES);
    inject(inspection, "describe", ({ placement }) => isBad(placement.file), fault);
    expect(analysis.describeAt(`${root}/bad.cpp`, at)).toBeUndefined();
    expect(analysis.describeAt(`${root}/fine.h`, 5)?.symbol).toBe("twice(int)");
    expect(told(await analysis.refresh())).toEqual([expect.stringMatching(/^bad.cpp: .*describing/)]);
  });

  test("code actions", async () => {
    const { analysis, root } = await analyse(FILES);
    inject(refactorings, "refactoringsFor", () => true, fault);
    expect(analysis.refactoringsAt(`${root}/bad.cpp`, at)).toEqual([]);
    expect(told(await analysis.refresh())).toEqual([expect.stringMatching(/^bad.cpp: .*refactoring/)]);
  });

  test("a fix", async () => {
    const { analysis, findings } = await analyse(FILES);
    inject(fixes, "proposalsFor", (each) => isBad(each.at.file), fault);
    expect(findings.map((finding) => analysis.computeFix(finding, finding.fixes[0])?.files.length)).toEqual([
      undefined,
      1,
    ]);
    expect(told(await analysis.refresh())).toEqual([expect.stringMatching(/^bad.cpp: .*remove-static/)]);
  });

  test("the symbols", async () => {
    const { analysis } = await analyse(FILES);
    inject(inspection, "symbolsOf", ({ file }) => isBad(file), fault);
    expect(analysis.symbols(false).map(({ file }) => nameOf(file))).toEqual(["main.cpp"]);
    expect(told(await analysis.refresh())).toEqual([expect.stringMatching(/^bad.cpp: .*symbols/)]);
  });
});
