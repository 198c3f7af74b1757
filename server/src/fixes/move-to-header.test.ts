import { expect, test } from "vitest";
import { fixedEverywhere, offersOf } from "../../test/fix-results";
import { requireTools } from "../../test/requirements";

const INCLUDE = '#include "a.h"\n';
const DECLARATION = "template <class T> T f(T t);\n";
const project = (header: string, source: string, call = "f(0)") => ({
  "a.h": header,
  "a.cpp": INCLUDE + source,
  "main.cpp": `${INCLUDE}int main() { return ${call}; }\n`,
});

test("it lands inside the guard and the namespace, with its comment", async () => {
  const around = (code: string) => `#ifndef A_H\n#define A_H\nnamespace n {\n  ${DECLARATION}${code}}\n#endif\n`;
  const source = "namespace n {\n\n// How.\ntemplate <class T> T f(T t) {\n  return t;\n}\n\nint g;\n}\n";
  expect(await fixedEverywhere(project(around(""), source, "n::f(0)"), "move-to-header")).toEqual({
    "a.h": around("\n  // How.\n  template <class T> T f(T t) {\n    return t;\n  }\n"),
    "a.cpp": `${INCLUDE}namespace n {\n\nint g;\n}\n`,
  });
});

test("standard names bring their include and their qualifier", async () => {
  const source =
    "#include <iostream>\n#include <map>\nusing namespace std;\ntemplate <class T> T f(T t) { cout << t; return t; }\n";
  expect((await fixedEverywhere(project(`#pragma once\n\n${DECLARATION}`, source), "move-to-header"))["a.h"]).toBe(
    `#pragma once\n\n#include <iostream>\n\n${DECLARATION}\ntemplate <class T> T f(T t) { std::cout << t; return t; }\n`,
  );
});

test.each([
  ["a static function", "static int g() { return 1; }", "g()"],
  ["a constant", "const int k = 1;", "k"],
  ["a type", "struct S { int n; };", "S().n"],
  ["a macro", "#define N 1", "N"],
  ["a private overload", "static int shared(long) { return 1; }", "shared(1L)"],
  ["a name found through using", "using namespace lib;", "answer()"],
  ["a class that the header only declares", "struct Impl { int n; };", "impl()->n"],
])("it is withheld where the body names %s of the source file", async (_, own, expression) => {
  const header = `struct Impl;\nImpl* impl();\nint shared(int);\nnamespace lib { int answer(); }\n${DECLARATION}`;
  const source = `${own}\ntemplate <class T> T f(T t) { return t + ${expression}; }\n`;
  expect(await offersOf(project(header, source), "move-to-header")).toEqual([]);
});

test("standard macros bring their includes, once each", async (context) => {
  // The macros come from the compiler's own headers.
  requireTools(context, "g++");
  const header = `#pragma once\n#include <map> /* One,\n two. */\n${DECLARATION}template <class T> T g(T t);\n`;
  const source = `#include <cassert>
#include <climits>
template <class T> T f(T t) { assert(t < INT_MAX); return t; }
template <class T> T g(T t) { assert(t); return t; }
`;
  const files = await fixedEverywhere(project(header, source, "f(0) + g(1)"), "move-to-header");
  expect(files["a.h"]).toContain(" two. */\n#include <cassert>\n#include <climits>\ntemplate");
});
