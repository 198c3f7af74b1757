/** Whatever the text, an analysis ends with results. `analyse` turns a rule's exception into a failure here. */
import fc from "fast-check";
import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { lex } from "../src/preprocess/lexer";
import { Source } from "../src/preprocess/token-buffer";
import { analyse, analyseFolder } from "./analyse";
import { selfContainedCases } from "./case-file";
import { fuzzRuns } from "./fuzz-runs";
import { requireTools } from "./requirements";
import { temporaryFolder, writeFiles } from "./temporary-folder";

const soupOf = (words: string, glue: string) =>
  fc.array(fc.constantFrom(...words.split("·")), { maxLength: 60, size: "max" }).map((list) => list.join(glue));

const CHARACTERS = "\"·'·\\·\n·\r·/·*·R·u8·(·)·#·%:·<·>·.·1·e·+·é·\u{1F600}·\0· ·include·_";
const DIRECTIVES =
  '\n#define A·\n#define F(x, ...)·\n#define G(·\n#if·\n#elif·\n#else\n·\n#endif\n·\n#ifdef·\n#undef·\n#include·"a.h"·\n#pragma·pack(·push·pop·' +
  "push_macro(·A·F·G·F(·x·(·)·,·#·##·__VA_ARGS__·__VA_OPT__(·defined·__has_include(·_Pragma(·__LINE__·<·1·0·/·?·:·<<·'a'·\n·...";
const CODE =
  'template·<·>·typename·class·struct·enum·namespace·using·typedef·extern·"C"·static·inline·const·operator·friend·virtual·auto·int·void·' +
  "decltype(a)·requires·A·B·T·a·f·::·::·*·&·~·=·,·;·;·:·.·->·...·()·(a)·(T a)·{}·{ a; }·{ A::f(a); }·[]·<T>·0·import·export·module·try·catch·new·this";

test("the tokeniser accepts any text, and its offsets only go forward", () => {
  fc.assert(
    fc.property(
      fc.oneof(soupOf(CHARACTERS, ""), fc.string({ unit: "binary" })),
      fc.boolean(),
      (text, directivesOnly) => {
        const offsets = Array.from(lex(text, directivesOnly).origins, (origin) => origin >> Source.Shift);
        expect(offsets).toEqual([...new Set(offsets)].sort((a, b) => a - b));
        expect(offsets.at(-1)).toBe(text.length);
      },
    ),
    fuzzRuns(3000),
  );
});

test.for([
  ["directives", soupOf(DIRECTIVES, " ")],
  ["declarations", soupOf(CODE, " ")],
  [
    "the body of a template",
    soupOf(CODE, " ").map((body) => `struct A { void f(int); }; template <class T> void g(T a) { ${body} }`),
  ],
] as const)("any soup of %s is analysed", { timeout: 600_000 }, async ([, soup]) => {
  const { analysis, root } = await analyse({
    "a.h": "",
    "main.cpp": '#include "a.h"\nint main() {}',
    "b.cpp": '#include "a.h"',
    "c.c": '#include "a.h"',
  });
  await fc.assert(
    fc.asyncProperty(soup, async (text) => {
      analysis.setBuffer(`${root}/a.h`, text);
      for (const { location } of (await analysis.refresh()).findings)
        expect(location.end).toBeLessThanOrEqual(Math.max(text.length, 30));
    }),
    fuzzRuns(600),
  );
});

test("any compile command is read", { timeout: 600_000 }, async () => {
  const words =
    "g++·cl·clang-cl·-D·-DA=·-U·-I·/I·-include·-std=·c++17·-x·c·-o·@·@self.rsp·\"·'·\\·-Wp,·-Xclang·--sysroot·-isystem·(·a.cpp· · · ·\n";
  const root = temporaryFolder({ "a.cpp": "int main() {}", "self.rsp": "@self.rsp" });
  await fc.assert(
    fc.asyncProperty(soupOf(words, ""), async (command) => {
      writeFiles(root, { "compile_commands.json": JSON.stringify([{ directory: root, file: "a.cpp", command }]) });
      expect((await analyseFolder(root, { trusted: false })).findings).toEqual([]);
    }),
    fuzzRuns(150),
  );
});

test(
  "a clean file that is cut off anywhere gives no error in itself but for the definitions that it lost",
  { timeout: 600_000 },
  async () => {
    const clean = selfContainedCases().filter(({ keys }) => keys.truth === "clean");
    await fc.assert(
      fc.asyncProperty(
        fc.nat(clean.length - 1),
        fc.nat(),
        fc.array(fc.nat(), { minLength: 8, maxLength: 8 }),
        async (which, pick, cuts) => {
          const { files, name: caseName } = clean[which];
          const names = Object.keys(files).filter((name) => /\.(h|cpp|c)$/.test(name));
          const name = names[pick % names.length];
          const { analysis, root } = await analyse(files, { trusted: false });
          for (const cut of cuts) {
            const text = files[name].slice(0, cut % (files[name].length + 1));
            analysis.setBuffer(`${root}/${name}`, text);
            const errors = analysis
              .checkFile(`${root}/${name}`)
              .filter(
                ({ severity, rule }) =>
                  severity === "error" && rule !== "undefined-symbol" && rule !== "definition-not-visible",
              );
            expect(
              errors.map(({ message }) => message),
              `${caseName}\n${text}`,
            ).toEqual([]);
          }
        },
      ),
      fuzzRuns(60),
    );
  },
);

test("a real header that is cut off anywhere gives no error", { timeout: 600_000 }, async (context) => {
  const include = "/usr/src/googletest/googletest/include";
  requireTools(context, include);
  const text = readFileSync(`${include}/gtest/gtest.h`, "utf8").replace(
    /^#(ifndef GOOGLETEST_INCLUDE|endif +\/\/ GOOGLETEST_INCLUDE).*/gm,
    "",
  );
  const unit = '#include "copy.h"\n';
  const { analysis, root } = await analyse({
    "copy.h": text,
    "a.cpp": unit,
    "main.cpp": `${unit}int main() {}`,
    ".odrlint.json": JSON.stringify({ includePaths: [include] }),
  });
  fc.assert(
    fc.property(fc.nat(text.length), (cut) => {
      analysis.setBuffer(`${root}/copy.h`, text.slice(0, cut));
      expect(analysis.checkFile(`${root}/copy.h`).filter(({ severity }) => severity === "error")).toEqual([]);
    }),
    fuzzRuns(60),
  );
});
