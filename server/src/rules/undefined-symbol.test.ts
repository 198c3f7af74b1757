import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";

const SHAPE = {
  "shape.h": "#pragma once\nnamespace geo {\nstruct Shape { int area(int) const; };\nint sides(int);\n}\n",
  "main.cpp": '#include "shape.h"\nint main() { return geo::Shape().area(1) + geo::sides(1); }\n',
};
const AREA = "int geo::Shape::area(int) const { return 0; }\n";
const SIDES = "int geo::sides(int) { return 0; }\n";

function withDefinitions(text: string) {
  return { ...SHAPE, "shape.cpp": `#include "shape.h"\n${text}` };
}

test.for([
  [`${SIDES}int area(int) { return 0; }`, "shape.cpp defines a free function `area`: it needs `geo::Shape::`."],
  [`${SIDES}namespace geo { int area(int) { return 0; } }`, "it needs `Shape::`."],
  [`${SIDES}int geo::Shape::area(int) { return 0; }`, "defines `geo::Shape::area(int)`, which is another function"],
  [`${AREA}int sides(int) { return 0; }`, "defines another function `sides`: it needs `geo::`."],
  [`${AREA}namespace geo { int sides(long) { return 0; } }`, "defines `geo::sides(long)`"],
  [`${AREA}namespace gfx { int sides(int) { return 0; } }`, "defines `gfx::sides`: put both in the same namespace."],
  [`${AREA}namespace geo { int Sides(int) { return 0; } }`, "defines `Sides`: spell both alike."],
  [
    AREA,
    "main.cpp uses it, but it is never defined, so the linker will report an undefined reference. Define it in shape.cpp.",
  ],
])("explains the near miss in %s", async ([definitions, explanation]) => {
  const { findings } = await analyse(withDefinitions(definitions));
  expect(findings.map(({ rule }) => rule)).toEqual(["undefined-symbol"]);
  expect(findings[0].message).toContain(explanation);
});

test("an unsaved edit in a source raises, then clears, the finding in its header", async () => {
  const files = withDefinitions(AREA + SIDES);
  const { analysis, root, findings } = await analyse(files);
  expect(findings).toEqual([]);
  analysis.setBuffer(`${root}/shape.cpp`, files["shape.cpp"].replace(AREA, ""));
  expect((await analysis.refresh()).findings).toMatchObject([
    { symbol: "geo::Shape::area(int) const", location: { file: `${root}/shape.h` } },
  ]);
  analysis.setBuffer(`${root}/shape.cpp`, undefined);
  expect((await analysis.refresh()).findings).toEqual([]);
});

test.for([
  ["is half typed", `${SIDES}int geo::Shape::area(int) const {`],
  ["includes a header that is missing", `${SIDES}#include "shape_generated.h"\n`],
  ["has a macro that was not found", `${SIDES}IMPLEMENT_CLASS(Shape)\nint other() { return 0; }`],
  ["has a qualifier that does not resolve", `${SIDES}int Unknown::area(int) const { return 0; }`],
])("says nothing while the source that would define it %s", async ([, definitions]) => {
  expect((await analyse(withDefinitions(definitions))).findings).toEqual([]);
});

test("says nothing of code that no main links", async () => {
  const files = { ...withDefinitions(SIDES), "main.cpp": SHAPE["main.cpp"].replace("main", "run") };
  expect((await analyse(files)).findings).toEqual([]);
});

test("leaves a prototype alone when the Makefile links a library, and not otherwise", async () => {
  const source = { "main.c": "int zip_open(void);\nint main(void) { return zip_open(); }\n" };
  expect((await analyse({ ...source, Makefile: "app: main.c\n\tcc main.c -lzip\n" })).findings).toEqual([]);
  expect((await analyse({ ...source, Makefile: "app: main.c\n\tcc main.c -lm\n" })).findings).toHaveLength(1);
});

test("an inline definition in C is only a warning where the build optimises", async () => {
  const files = { "main.c": "inline int zero(void) { return 0; }\nint main(void) { return zero(); }\n" };
  const { findings } = await analyse({ ...files, "compile_flags.txt": "-O2\n" });
  expect(findings).toMatchObject([{ rule: "undefined-symbol", severity: "warning" }]);
});

test("survives expressions and blocks that are nested without end", async () => {
  const calls = `${"geo::sides(".repeat(240)}1${")".repeat(240)}`;
  const body = `${"if (argc) argc++; else ".repeat(3000)}; argc = ${"argc + ".repeat(5000)}geo::sides(1); ${calls};`;
  const main = `#include "shape.h"\nint main(int argc, char**) { geo::sides(0); ${body} }\n`;
  const { findings } = await analyse({ ...withDefinitions(AREA), "main.cpp": main });
  expect(findings.map(({ symbol }) => symbol)).toEqual(["geo::sides(int)"]);
});

test("is a warning where the linker is told to drop unused functions", async () => {
  const files = {
    "main.c": "int missing(void);\nint idle(void) { return missing(); }\nint main(void) { return 0; }\n",
  };
  const Makefile = "app: main.c\n\tcc -ffunction-sections -Wl,--gc-sections main.c\n";
  expect((await analyse(files)).findings).toMatchObject([{ severity: "error" }]);
  expect((await analyse({ ...files, Makefile })).findings).toMatchObject([{ severity: "warning" }]);
});

test("is not silenced by assembly that does not name the symbol", async () => {
  const definitions = `${SIDES}const char* note = "no area yet";\nvoid pause() { asm("nop"); }\n`;
  expect((await analyse(withDefinitions(definitions))).findings).toHaveLength(1);
});

test("follows a standard class through a template to the overload that takes it", async () => {
  const main =
    "#include <string>\nvoid show(const std::string&);\nvoid show(int) {}\n" +
    "template <class T> void relay(const T& value) { show(value); }\nint main() { relay(std::string()); }\n";
  expect((await analyse({ "main.cpp": main })).findings).toMatchObject([{ symbol: "show(const std::string&)" }]);
});

test("follows a chain of << past a string literal that a template takes", async () => {
  const main =
    "struct Log {\n  template <class T> Log& operator<<(const T&) { return *this; }\n  Log& operator<<(void (*)()) { return *this; }\n" +
    '  Log& operator<<(double);\n};\nint main() { Log() << "half: " << 0.5; }\n';
  expect((await analyse({ "main.cpp": main })).findings).toMatchObject([{ symbol: "Log::operator<<(double)" }]);
});
