import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";

const PROJECT = "project(p C)\nadd_library(plain STATIC a.c)\nadd_library(kit SHARED a.c)\n";

test.for([
  ["no file writes the macro that differs", "int both;\n", ["both", "both"]],
  ["a header tests it", "#ifdef kit_EXPORTS\nint shared;\n#else\nint fixed;\n#endif\n", ["shared", "fixed"]],
  [
    "a header tests what -fPIC changes",
    "#ifdef __PIE__\nint fixed;\n#else\nint shared;\n#endif\n",
    ["shared", "fixed"],
  ],
] as const)("a source in a static and a shared library, where %s", async ([, header, names]) => {
  const { analysis } = await analyse({ "CMakeLists.txt": PROJECT, "a.c": '#include "a.h"\n', "a.h": header });
  expect(analysis.symbols(false).map(({ symbols }) => symbols[0].name)).toEqual(names);
});
