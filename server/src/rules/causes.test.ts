import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";

const MAIN = "int main() { return 0; }\n";

async function causesIn(files: Record<string, string>): Promise<Record<string, string | undefined>> {
  const { findings } = await analyse(files);
  return Object.fromEntries(findings.map(({ symbol, cause }) => [symbol, cause]));
}

const twoUnits = (text: string): Record<string, string> => ({ "one.cpp": text, "main.cpp": text + MAIN });

test("a header's functions and variables share a cause, which another header's do not", async () => {
  expect(
    await causesIn({
      "lib/a.h": "int count;\nint next() { return ++count; }\n",
      "b.h": "#define NAMED(x) b_##x\n#define COUNTER(x) int x = 0;\nint NAMED(open)() { return 0; }\nCOUNTER(hits)\n",
      ...twoUnits('#include "lib/a.h"\n#include "b.h"\n'),
    }),
  ).toEqual({
    count: "the definitions in `lib/a.h`",
    "next()": "the definitions in `lib/a.h`",
    "b_open()": "the definitions in `b.h`",
    hits: "the definitions in `b.h`",
  });
});

test("a switch that two units turn on is the cause in every header that tests it", async () => {
  expect(
    await causesIn({
      "kit.h": '#ifdef KIT_IMPL\n#include "more.h"\nint kit_open() { return 0; }\n#endif\n',
      "more.h": "int kit_errors;\n",
      ...twoUnits('#define KIT_IMPL\n#include "kit.h"\n'),
    }),
  ).toEqual({ "kit_open()": "the switch `KIT_IMPL`", kit_errors: "the switch `KIT_IMPL`" });
});

test("a macro that makes definitions in other headers is their cause", async () => {
  expect(
    await causesIn({
      "define.h": "#pragma once\n#define GETTER(type, name) type name() { return 0; }\n",
      "a.h": '#include "define.h"\nGETTER(int, width)\n',
      "b.h": '#include "define.h"\nGETTER(long, height)\n',
      ...twoUnits('#include "a.h"\n#include "b.h"\n'),
    }),
  ).toEqual({ "width()": "the macro `GETTER`", "height()": "the macro `GETTER`" });
});

test("a macro that splits definitions in several headers is one cause, and another macro is another", async () => {
  const split = (name: string, macro: string): string =>
    `struct ${name} {\n#ifdef ${macro}\n int id;\n#endif\n int n;\n};\n`;
  const includes = '#include "a.h"\n#include "b.h"\n#include "c.h"\n';
  expect(
    await causesIn({
      "a.h": split("A", "TRACE"),
      "b.h": split("B", "TRACE"),
      "c.h": split("C", "STATS"),
      "one.cpp": `#define TRACE\n#define STATS\n${includes}`,
      "main.cpp": includes + MAIN,
    }),
  ).toEqual({
    A: "the value of the macro `TRACE`",
    B: "the value of the macro `TRACE`",
    C: "the value of the macro `STATS`",
  });
});

test("two versions of a header are one cause", async () => {
  const version = (n: number): string => `enum Mode { Last = ${n} };\ninline int version() { return ${n}; }\n`;
  const cause = "what `new/kit.h` and `old/kit.h` both define";
  expect(
    await causesIn({
      "old/kit.h": version(1),
      "new/kit.h": version(2),
      "one.cpp": '#include "old/kit.h"\n',
      "main.cpp": `#include "new/kit.h"\n${MAIN}`,
    }),
  ).toEqual({ Mode: cause, "version()": cause });
});

test("a macro whose body lacks a keyword is the cause at each use", async () => {
  const text = `#define FIRST(T) T::iterator first = items.begin()
template <class A> void f(A& items) { FIRST(A); }
template <class B> void g(B& items) { FIRST(B); }
template <class C> void h(C& items) { C::iterator first = items.begin(); }
`;
  expect(await causesIn({ "main.cpp": text + MAIN })).toEqual({
    "A::iterator": "the macro `FIRST`",
    "B::iterator": "the macro `FIRST`",
    "C::iterator": undefined,
  });
});

test("a fault of its own has no cause to share", async () => {
  expect(await causesIn(twoUnits("int limit = 1;\n"))).toEqual({ limit: undefined });
});
