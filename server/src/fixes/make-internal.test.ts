import { expect, test } from "vitest";
import { analyse, fixed } from "../../test/analyse";

const MAIN = "int main() {}\n";

test.for([
  ["int f() { return 1; }\n", "static int f() { return 1; }\n"],
  ["extern int f();\nint f() { return 1; }\n", "static int f();\nstatic int f() { return 1; }\n"],
  ["inline int v = 1;\n", "static int v = 1;\n"],
  ["template <class T>\nT t(T) { return 1; }\n", "template <class T>\nstatic T t(T) { return 1; }\n"],
  [
    "int n;\r\n\r\n// A size.\r\nstruct S {\r\n  int a;\r\n};  // bytes\r\n",
    "int n;\r\n\r\nnamespace {\r\n// A size.\r\nstruct S {\r\n  int a;\r\n};  // bytes\r\n}  // namespace\r\n",
  ],
  ["struct S;\nstruct S { S* next; };\n", "namespace {\nstruct S;\nstruct S { S* next; };\n}  // namespace\n"],
  [
    "template <class S> S g();\nstruct S { int a; };\n",
    "template <class S> S g();\nnamespace {\nstruct S { int a; };\n}  // namespace\n",
  ],
  ["int n; struct S { int a; }; int m;\n", "int n; namespace { struct S { int a; }; } int m;\n"],
])("%j becomes private", async ([before, after]) => {
  const main = `int f() { return 2; }\ninline int v = 2;\ntemplate <class T> T t(T) { return 2; }\nstruct S {};\n${MAIN}`;
  expect(await fixed({ "a.cpp": before, "main.cpp": main }, "make-internal")).toEqual({ "a.cpp": after });
});

test.for<[string, string, string?]>([
  [
    "a replacement operator new",
    "void* operator new(decltype(sizeof 0) n);\nvoid operator delete(void*) noexcept {}\n",
  ],
  ["a function that a header declares", '#include "f.h"\nint f() { return 1; }\n'],
  ["a definition made by a macro", "#define MAKE(name) int name() { return 1; }\nMAKE(g)\n"],
  ["a variable that a block declares first", "static int g() { extern int v; return v; }\nint v = 1;\n"],
  ["a function with a language of its own", 'extern "C" int g() { return 1; }\n'],
  [
    "a type that a function carries to another file",
    "enum E { A };\nint g(E) { return 1; }\n",
    "enum E { B, A };\nint g(E);\n",
  ],
  [
    "a class whose friend is defined outside it",
    "struct S { int a; friend int g(S); };\n",
    "struct S { long a; friend int g(S); };\n",
  ],
])("%s is not made private", async ([, ours, theirs = ours]) => {
  const { findings } = await analyse({ "f.h": "int f();\n", "a.cpp": ours, "main.cpp": theirs + MAIN });
  expect(findings.map(({ fixes }) => fixes.filter(({ id }) => id === "make-internal"))).toEqual([[]]);
});
