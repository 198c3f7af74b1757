import { execFileSync } from "node:child_process";
import fc from "fast-check";
import { expect, it } from "vitest";
import { fuzzRuns } from "../../../test/fuzz-runs";
import { resolveLine } from "../../../test/link-lines";
import { requireTools } from "../../../test/requirements";
import { temporaryFolder } from "../../../test/temporary-folder";
import { openPrebuilt } from "../open";
import type { SharedLibrary } from "../prebuilt";
import { readExportRules } from "./export-files";
import type { Exports } from "./exports";
import type { ExportQuestion } from "./spellings";

const SOURCE = `
  extern "C" { void kit_open() {} void kit_debug() {} void other() {} }
  namespace kit {
  int count;
  void put(int) {}
  void put(const char*) {}
  struct Box { Box(); int size() const; bool operator!(); };
  Box::Box() {}
  int Box::size() const { return 0; }
  bool Box::operator!() { return false; }
  namespace detail { void help() {} }
  }
  void loose(int) {}`;
const KEYS = new Map<string, ExportQuestion>([
  ...["kit_open", "kit_debug", "other"].map((name) => [name, { name, signature: "" }] as const),
  ["_ZN3kit5countE", { name: "kit::count", signature: "" }],
  ["_ZN3kit3putEi", { name: "kit::put", signature: "(int)" }],
  ["_ZN3kit3putEPKc", { name: "kit::put", signature: "(const char*)" }],
  ["_ZN3kit3BoxC1Ev", { name: "kit::Box::Box", signature: "()" }],
  ["_ZNK3kit3Box4sizeEv", { name: "kit::Box::size", signature: "() const" }],
  ["_ZN3kit3BoxntEv", { name: "kit::Box::operator!", signature: "()" }],
  ["_ZN3kit6detail4helpEv", { name: "kit::detail::help", signature: "()" }],
  ["_Z5loosei", { name: "loose", signature: "(int)" }],
]);
const SCRIPTS = [
  "{ global: kit_open; local: *; };",
  "/* c */ V1 { global: kit_*; # c\n local: kit_debug; *; }; V2 { other; } V1;",
  "{ global: *; local: kit_[a-e]e?ug; _ZN3kit6detail*; };",
  "{ global: _ZN3kit*; _ZNK3kit*; local: *; };",
  "{ global: _ZN3kit3putEPKc; _ZN3kit5countE; local: *; };",
  '{ global: extern "C++" { kit::*; other }; local: *; };',
  '{ global: extern "C++" { "kit::put(char const*)"; kit::count; "kit::Box::size() const"; loose; }; local: *; };',
  '{ local: extern "C++" { kit::detail::*; }; };',
];

function exportsOf(words: string, files: Record<string, string>): Exports {
  return resolveLine(words, temporaryFolder(files)).exports;
}

it("reads version scripts as GNU ld does", (context) => {
  requireTools(context, "g++");
  const root = temporaryFolder({
    "kit.cpp": SOURCE,
    ...Object.fromEntries(SCRIPTS.map((text, i) => [`${i}.map`, text])),
  });
  execFileSync("g++", ["-fPIC", "-c", "kit.cpp"], { cwd: root });
  SCRIPTS.forEach((script, i) => {
    execFileSync("ld", ["-shared", "kit.o", `--version-script=${i}.map`, "-o", `${i}.so`], { cwd: root });
    const { symbols } = openPrebuilt(`${root}/${i}.so`) as SharedLibrary;
    const { exports } = resolveLine(`g++ -shared -Wl,--version-script,${i}.map`, root);
    for (const [symbol, key] of KEYS) {
      const expected = symbols.defines(symbol) ? /^(exported|unlisted)$/ : /^hidden$/;
      expect(exports.of(key).outcome, `${symbol} under ${script}`).toMatch(expected);
      expect(exports.of({ name: symbol, signature: "" }).outcome, `${symbol} under ${script}`).toMatch(expected);
    }
  });
});

it("does not know what depends on a part of the name that the key lacks", () => {
  const script = '{ global: *Box*; extern "C++" { kit::*; "f(int)"; }; local: *; };';
  const exports = exportsOf("gcc -Wl,--version-script=v", { v: script });
  const outcomeOf = (question: ExportQuestion): string => exports.of(question).outcome;
  expect(outcomeOf({ name: "kit::put", signature: undefined })).toBe("exported");
  expect(outcomeOf({ name: "kit::make", signature: undefined, isInstance: true })).toBe("unknown");
  expect(outcomeOf({ name: "f", signature: undefined })).toBe("unknown");
  expect(outcomeOf({ name: "g", signature: "(Box&)" })).toBe("unknown");
  expect(exports.of({ name: "g", signature: "" })).toMatchObject({
    outcome: "hidden",
    rule: { at: { start: script.indexOf("*; };", 40) } },
  });
});

it.each([
  ["gcc -Wl,--dynamic-list=list", "{ a; b*; };", ["exported", "exported", "unlisted"]],
  ["gcc -Wl,--version-script=list", "{ global: a local: *; };", ["unknown", "unknown", "unknown"]],
  ["gcc -Wl,--version-script=gone", "", ["unknown", "unknown", "unknown"]],
  [
    "clang --target=arm64-apple-macos -exported_symbols_list list",
    "_a # _c\n_b*\n",
    ["exported", "exported", "hidden"],
  ],
  ["clang --target=arm64-apple-macos -Wl,-unexported_symbols_list,list", "_a", ["hidden", "unlisted", "unlisted"]],
  ["link /DEF:list", "LIBRARY c\r\nEXPORTS a @1\r\n  bb=real DATA ; c\r\n;c", ["exported", "exported", "unlisted"]],
  ["link /EXPORT:c,DATA", "", ["unlisted", "unlisted", "exported"]],
])("reads the list of %s", (words, list, outcomes) => {
  const exports = exportsOf(words, { list });
  expect(["a", "bb", "c"].map((name) => exports.of({ name, signature: "" }).outcome)).toEqual(outcomes);
});

it("keeps the places of a damaged list within its text", () => {
  const forms = fc.constantFrom("version-script", "exported-list", "def" as const);
  const texts = fc.constantFrom(...SCRIPTS, "EXPORTS\n a=b\n");
  const property = fc.property(forms, texts, fc.nat(60), fc.string(), (form, whole, at, inserted) => {
    const text = whole.slice(0, at) + inserted + whole.slice(at + 2);
    for (const rule of readExportRules(text, { form, file: "list" }) ?? [])
      expect(rule.at!.end).toBeLessThanOrEqual(text.length);
  });
  fc.assert(property, fuzzRuns(500));
});
