import { describe, expect, test } from "vitest";
import { fixedEverywhere, offersOf } from "../../test/fix-results";

const INCLUDE = '#include "a.h"\n';
const MAIN = `${INCLUDE}int main() {}\n`;

function moved(header: string, source = INCLUDE) {
  return fixedEverywhere({ "a.h": header, "a.cpp": source, "main.cpp": MAIN }, "move-to-source");
}

describe("what stays and what goes", () => {
  test.each([
    [
      "default arguments",
      "int f(int a = 1, int b = (2, 3)) { return a; }",
      "int f(int a = 1, int b = (2, 3));",
      "int f(int a, int b) { return a; }",
    ],
    [
      "a doc comment",
      "/** Doc. */\n[[nodiscard]] int f() { return 1; }  // One.",
      "/** Doc. */\n[[nodiscard]] int f();  // One.",
      "int f() { return 1; }",
    ],
    ["a brace on its own line", "void f()\n{\n} // f", "void f();", "void f()\n{\n} // f"],
    ["a comment before the body", "void f()  // Why.\n{\n}", "void f();  // Why.", "void f()  // Why.\n{\n}"],
    [
      "a member's comment",
      "struct A { void f(); };\n\n// How.\nvoid A::f() {}",
      "struct A { void f(); };",
      "// How.\nvoid A::f() {}",
    ],
    ["= default", "struct A { ~A(); };\nA::~A() = default;", "struct A { ~A(); };", "A::~A() = default;"],
    ["an earlier declaration", "int f();\nint f() { return 1; }", "int f();", "int f() { return 1; }"],
    [
      "aligned parameters",
      "static int f(int a,\n             int b) { return a; }",
      "int f(int a,\n      int b);",
      "int f(int a,\n      int b) { return a; }",
    ],
    [
      "extern C",
      'extern "C" {\nint f() { return 1; }\n}',
      'extern "C" {\nint f();\n}',
      'extern "C" int f() { return 1; }',
    ],
    [
      "an #else",
      "#ifdef X\n#else\nint n;\n#endif",
      "#ifdef X\n#else\nextern int n;\n#endif",
      "#ifndef X\nint n;\n#endif",
    ],
    ["an array's size", 'const char* v[] = {"a", "b",};', "extern const char* v[2];", 'const char* v[] = {"a", "b",};'],
    [
      "a size that cannot be counted",
      "int v[] = {\n#ifdef X\n1,\n#endif\n2};",
      "extern int v[];",
      "int v[] = {\n#ifdef X\n1,\n#endif\n2};",
    ],
    ["thread_local", "static thread_local int n{1};", "extern thread_local int n;", "thread_local int n{1};"],
    ["an unnamed namespace", "namespace {\n  int n = 0;\n}  // namespace", "extern int n;", "int n = 0;"],
    [
      "two in an unnamed namespace",
      "namespace {\nint n;\nint m;\n}",
      "extern int n;\nextern int m;",
      "int n;\n\nint m;",
    ],
    [
      "a macro in the type",
      "#define T(x) x\nT(int) f() { return 1; }",
      "#define T(x) x\nT(int) f();",
      "T(int) f() { return 1; }",
    ],
    [
      "nested templates",
      "template <class> struct V {};\nV<V<int>> v{};",
      "template <class> struct V {};\nextern V<V<int>> v;",
      "V<V<int>> v{};",
    ],
  ])("%s", async (_, header, declaration, definition) => {
    expect(await moved(`${header}\n`)).toEqual({ "a.h": `${declaration}\n`, "a.cpp": `${INCLUDE}\n${definition}\n` });
  });

  test("each file keeps its line ends", async () => {
    expect(await moved("void f() {\n}\nvoid g() {}\n", '#include "a.h"\r\nint x;')).toEqual({
      "a.h": "void f();\nvoid g();\n",
      "a.cpp": '#include "a.h"\r\nint x;\r\n\r\nvoid f() {\r\n}\r\n\r\nvoid g() {}\r\n',
    });
  });

  test("neighbours that go together leave one gap", async () => {
    const type = "struct A { void f(); void g(); };\n";
    const files = await moved(`${type}\nvoid A::f() {}\nvoid A::g() {}\n\nint h();\n`);
    expect(files["a.h"]).toBe(`${type}\nint h();\n`);
  });

  test("hundreds of moves go into one block, in order", async () => {
    const names = Array.from({ length: 300 }, (_, i) => `void f${i}()`);
    const { "a.cpp": source } = await moved(`namespace n {\n${names.map((name) => `${name} {}\n`).join("")}}\n`);
    expect(source).toBe(`${INCLUDE}\nnamespace n {\n${names.map((name) => `\n${name} {}\n`).join("")}\n}\n`);
  });
});

describe("where it lands", () => {
  const HEADER =
    "namespace n {\ntemplate <class> struct V {};\nstruct A { void g(); V<A> f(); };\nV<A> A::f() { return {}; }\n}\n";
  test.each([
    [
      "in the namespace, at its indentation",
      "namespace n {\n\tvoid A::g() {}\n}\nnamespace m {}\n",
      "namespace n {\n\tvoid A::g() {}\n\n\tV<A> A::f() { return {}; }\n}\nnamespace m {}\n",
    ],
    [
      "qualified, where the file qualifies",
      "void n::A::g() {}\n",
      "void n::A::g() {}\n\nn::V<n::A> n::A::f() { return {}; }\n",
    ],
    [
      "unqualified, where the file has using",
      "using namespace n;\nvoid A::g() {}\n",
      "using namespace n;\nvoid A::g() {}\n\nV<A> A::f() { return {}; }\n",
    ],
    [
      "outside an unrelated conditional",
      "#if 1\nnamespace n {\n}\n#endif\n",
      "#if 1\nnamespace n {\n}\n#endif\n\nnamespace n {\n\nV<A> A::f() { return {}; }\n\n}\n",
    ],
    [
      "outside an unnamed namespace",
      "namespace n {\nnamespace {\n}\n}\n",
      "namespace n {\nnamespace {\n}\n\nV<A> A::f() { return {}; }\n}\n",
    ],
  ])("%s", async (_, before, after) => {
    expect((await moved(HEADER, INCLUDE + before))["a.cpp"]).toBe(INCLUDE + after);
  });

  test("a variable comes before the file's own", async () => {
    const { "a.cpp": source } = await moved(
      "int a = 1;\nint b = a;\n",
      `${INCLUDE}#include <vector>\n\n// Own.\nint c = b;\n`,
    );
    expect(source).toBe(`${INCLUDE}#include <vector>\n\nint a = 1;\n\nint b = a;\n\n// Own.\nint c = b;\n`);
  });

  test("a variable stays out of a comment that starts on the include's line", async () => {
    const include = '#include "a.h" /* One,\n two. */\n';
    expect((await moved("int a = 1;\n", `${include}int b;\n`))["a.cpp"]).toBe(`${include}\nint a = 1;\n\nint b;\n`);
  });

  test.each(["using namespace y;", "using y::v;"])("a function comes before %s", async (line) => {
    const header = "extern int v;\nnamespace y { extern int v; }\nnamespace n {\nint f() { return v; }\n}\n";
    expect((await moved(header, `${INCLUDE}namespace n { ${line} }\n`))["a.cpp"]).toMatch(/return v;[^]*using/);
  });

  test("a namesake that lacks the include gets it once", async () => {
    expect((await moved("void f() {}\nvoid g() {}\n", "#include <vector>\n"))["a.cpp"]).toBe(
      `#include <vector>\n${INCLUDE}\nvoid f() {}\n\nvoid g() {}\n`,
    );
    expect((await moved("void f() {}\nvoid g() {}\n", ""))["a.cpp"]).toBe(`${INCLUDE}\nvoid f() {}\n\nvoid g() {}\n`);
  });

  test("a namespace that macros open is opened by them again", async () => {
    const macros = "#define OPEN namespace n { inline namespace v1 {\n#define CLOSE } }\n";
    expect((await moved(`${macros}OPEN\nvoid f() {}\nvoid g() {}\nCLOSE\n`))["a.cpp"]).toBe(
      `${INCLUDE}\nOPEN\n\nvoid f() {}\n\nvoid g() {}\n\nCLOSE\n`,
    );
  });
});

describe("which file", () => {
  const FUNCTION = "int g();\nint h();\nint f() { return 1; }\n";
  const USER = `${INCLUDE}int main() { return f(); }\n`;
  const titles = async (files: Record<string, string>) =>
    (await offersOf(files, "move-to-source")).map(({ title, safe }) => [title, safe]);

  test("the namesake is the one safe choice", async () => {
    expect(
      await titles({ "a.h": FUNCTION, "a.cpp": INCLUDE, "b.cpp": `${INCLUDE}int g() { return 0; }`, "main.cpp": USER }),
    ).toEqual([["Move to a.cpp", true]]);
  });

  test("each file that defines the header's functions is a choice", async () => {
    const files = {
      "a.h": FUNCTION,
      "g.cpp": `${INCLUDE}int g() { return 0; }`,
      "h.cpp": `${INCLUDE}int h() { return 0; }`,
      "main.cpp": USER,
    };
    expect(await offersOf(files, "move-to-source")).toMatchObject([
      { title: "Move to g.cpp", choice: "g.cpp", safe: false },
      { title: "Move to h.cpp", choice: "h.cpp", safe: false },
    ]);
  });

  test("a namesake that one of the programs does not link is passed over", async () => {
    const files = { "a.h": FUNCTION, "a.cpp": USER, "tool.cpp": USER };
    expect(await offersOf(files, "move-to-source")).toMatchObject([{ choice: "a_impl.cpp", safe: false }]);
  });

  test("a new file that no list takes comes with advice", async () => {
    expect(await offersOf({ "a.h": FUNCTION, "main.cc": USER }, "move-to-source")).toMatchObject([
      {
        title: "Move to new file a.cc (it must be added to the build)",
        safe: false,
        advice: expect.stringContaining("Add a.cc to the build"),
      },
    ]);
  });

  test.each([
    ["static int n;\ninline void count() { ++n; }", "all files will share one copy"],
    ["int p(long);\nint f() { return p(1); }\nint p(int);", "it will see the later overloads of p"],
    ["int seed();\nint a = seed();\nconst int b = a;", "b may be initialised before it"],
    ["int p(long);\nint f() { return p(1); }\nint p(long);", undefined],
    ["int a = 1;\nconst int b = a;", undefined],
  ])("the title says what may change in %j", async (header, remark) => {
    expect(await titles({ "a.h": `${header}\n`, "a.cpp": INCLUDE, "main.cpp": MAIN })).toEqual([
      remark ? [`Move to a.cpp (${remark})`, false] : ["Move to a.cpp", true],
    ]);
  });

  test.each([
    ["my a", "CMakeLists.txt", "add_executable(app main.cpp)", 'add_executable(app main.cpp "my a.cpp")'],
    [
      "größe",
      "CMakeLists.txt",
      "add_executable(app ${CMAKE_SOURCE_DIR}/main.cpp)",
      'add_executable(app ${CMAKE_SOURCE_DIR}/main.cpp "${CMAKE_SOURCE_DIR}/größe.cpp")',
    ],
    ["my a", "CMakeLists.txt", 'add_executable(app "main.cpp")', 'add_executable(app "main.cpp" "my a.cpp")'],
    [
      "my a",
      "meson.build",
      "project('p', 'cpp')\nexecutable('app', files('main.cpp'))",
      "project('p', 'cpp')\nexecutable('app', files('main.cpp', 'my a.cpp'))",
    ],
    ["a;b", "CMakeLists.txt", "add_executable(app main.cpp)", undefined],
  ])("%s is quoted in %s, where that is enough", async (stem, list, before, after) => {
    const files = { [`${stem}.h`]: FUNCTION, "main.cpp": USER.replace("a.h", `${stem}.h`), [list]: before };
    const changed = await fixedEverywhere(files, "move-to-source");
    expect([changed[list], `${stem}.cpp` in changed]).toEqual([after, true]);
  });

  test("a header with a source suffix in its name gets one new file", async () => {
    const include = '#include "a.cpp.hpp"\n';
    const files = {
      "a.cpp.hpp": `${FUNCTION}int k() { return 2; }\n`,
      "b.cpp": include,
      "main.cpp": `${include}int main() {}\n`,
    };
    expect(Object.keys(await fixedEverywhere(files, "move-to-source")).sort()).toEqual(["a.cpp", "a.cpp.hpp"]);
  });

  test("no new file is made for a section that the includer switches on", async () => {
    const files = { "a.h": `#ifdef ON\n${FUNCTION}#endif\n`, "b.cpp": `#define ON\n${INCLUDE}` };
    expect(await offersOf({ ...files, "main.cpp": `#define ON\n${USER}` }, "move-to-source")).toEqual([]);
  });

  test.each([
    ["CMakeLists.txt", "add_executable(app main.cpp)\n", "add_executable(app main.cpp a.cpp)\n"],
    [
      "CMakeLists.txt",
      'set(S\r\n  "${CMAKE_CURRENT_SOURCE_DIR}/main.cpp")\r\nadd_executable(app ${S})\r\n',
      'set(S\r\n  "${CMAKE_CURRENT_SOURCE_DIR}/main.cpp"\r\n  "${CMAKE_CURRENT_SOURCE_DIR}/a.cpp")\r\nadd_executable(app ${S})\r\n',
    ],
    ["CMakeLists.txt", "# add_executable(app main.cpp)\ninstall(FILES main.cpp)\nfile(GLOB S *.cpp)\n", undefined],
    [
      "meson.build",
      "project('p', 'cpp')\nexecutable('app', 'main.cpp', install: true)\n",
      "project('p', 'cpp')\nexecutable('app', 'main.cpp', 'a.cpp', install: true)\n",
    ],
    [
      "meson.build",
      "project('p', 'cpp')\nsources = [\n  'main.cpp',  # Entry.\n]\nexecutable('app', sources)\n",
      "project('p', 'cpp')\nsources = [\n  'main.cpp',  # Entry.\n  'a.cpp',\n]\nexecutable('app', sources)\n",
    ],
    ["meson.build", "source = 'main.cpp'\n", undefined],
  ])("a new file joins %s: %j", async (name, before, after) => {
    const files = await fixedEverywhere(
      { "a.h": `${FUNCTION}int k() { return 2; }\n`, "main.cpp": USER, [name]: before },
      "move-to-source",
    );
    expect(files[name]).toBe(after);
    expect(files["a.cpp"]).toBe(`${INCLUDE}\nint f() { return 1; }\n\nint k() { return 2; }\n`);
  });

  test("a new file joins each program that needs it", async () => {
    const lists = "add_executable(one one.cpp)\nadd_executable(two two.cpp)\n";
    const files = await fixedEverywhere(
      { "a.h": FUNCTION, "one.cpp": USER, "two.cpp": USER, "CMakeLists.txt": lists },
      "move-to-source",
    );
    expect(files["CMakeLists.txt"]).toBe("add_executable(one one.cpp a.cpp)\nadd_executable(two two.cpp a.cpp)\n");
  });
});

test.each([
  ["a deduced return type", "auto f() { return 1; }"],
  ["a deduced variable", "auto n = 1;"],
  ["deduced template arguments", "template <class T> struct B { B(T) {} };\nB b{1};"],
  ["a macro's expansion", "#define F(n) int n() { return 1; }\nF(f)"],
  ["a macro that the header takes back", "#define N 1\nint f() { return N; }\n#undef N"],
  ["a condition that the header changes", "#define ON\n#ifdef ON\nint n;\n#endif\n#undef ON"],
  ["a head that is split by a conditional", "#ifdef X\nint f(long) {\n#else\nint f(int) {\n#endif\nreturn 1; }"],
  ["default arguments added outside the class", "struct A { void f(int); };\nvoid A::f(int = 1) {}"],
  ["a declaration that shares its static", "static int f(), g();\nstatic int f() { return 1; }"],
  ["a member whose size is needed", "struct A { static int v[]; };\nint A::v[] = {1};\nenum { N = sizeof A::v };"],
  ["a type with no name", "static struct { int n; } s;\ninline int f() { return s.n; }"],
  ["a type of the unnamed namespace", "namespace {\nstruct S { int n; };\nS s;\nconst int& r = s.n;\n}"],
  ["a constant that is needed at compile time", "extern const int n = 2;\nusing Row = int[n];"],
  ["a size that is needed and cannot be counted", "struct P { int x, y; };\nP v[] = {1, 2};\nenum { N = sizeof v };"],
])("it is withheld for %s", async (_, header) => {
  expect(await offersOf({ "a.h": `${header}\n`, "a.cpp": INCLUDE, "main.cpp": MAIN }, "move-to-source")).toEqual([]);
});

test("it is withheld where the name would clash with another header's", async () => {
  const files = {
    "a.h": "static int n;\n",
    "b.h": "static int n;\n",
    "a.cpp": INCLUDE,
    "main.cpp": '#include "b.h"\nint main() {}\n',
  };
  expect(await offersOf(files, "move-to-source")).toEqual([]);
});
