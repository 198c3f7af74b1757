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

test("a fault of its own has no cause to share", async () => {
  expect(await causesIn(twoUnits("int limit = 1;\n"))).toEqual({ limit: undefined });
});
