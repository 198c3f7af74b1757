import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse, analyseFolder, fixed } from "../../test/analyse";
import { temporaryFolder } from "../../test/temporary-folder";

const RETURN_TYPE = "template <class T> T::id first();\n";
const LOCAL = "template <class T> void run() { T::id n = 0; }\n";

async function findingsWith(command: string, text: string) {
  const root = temporaryFolder({ "main.cpp": text });
  writeFileSync(`${root}/compile_commands.json`, JSON.stringify([{ directory: root, file: "main.cpp", command }]));
  return (await analyseFolder(root)).findings;
}

async function symbolsIn(text: string) {
  return (await analyse({ "a.h": text })).findings.map(({ symbol }) => symbol);
}

test.for([
  ["g++ -std=c++14 -c main.cpp", RETURN_TYPE, ["error"]],
  ["g++ -std=c++23 -c main.cpp", RETURN_TYPE, []],
  ["g++ -c main.cpp", RETURN_TYPE, ["info"]],
  ["g++ -c main.cpp", LOCAL, ["error"]],
  ["cl /std:c++17 /c main.cpp", LOCAL, ["info"]],
  ["cl /std:c++17 /permissive- /c main.cpp", LOCAL, ["error"]],
] as const)("the severity follows the flags: %s, %s", async ([command, text, severities]) => {
  expect((await findingsWith(command, text)).map(({ severity }) => severity)).toEqual(severities);
});

test("the message names the standard that needs the keyword", async () => {
  const [{ message, location }] = await findingsWith("g++ -std=c++17 -c main.cpp", RETURN_TYPE);
  expect(message).toContain("`T::id`");
  expect(message).toContain("C++17, which main.cpp is built as");
  expect([location.column, location.endColumn]).toEqual([20, 25]);
});

test("a macro that was not found may stand for typename, or for nothing", async () => {
  const text =
    "template <class T> struct A { TYPENAME T::id a; void f() { TYPENAME T::id b; T::reset NO_EXPANSION (); } };\n";
  expect(await symbolsIn(text)).toEqual([]);
});

test("a value whose semicolon is yet to be typed is not taken for a type", async () => {
  const text = "template <class T> struct A { static int n; };\ntemplate <class T> void f() { A<T>::n\n f<T>(); }\n";
  expect(await symbolsIn(text)).toEqual([]);
});

test("a declaration that cannot be read is still searched", async () => {
  expect(await symbolsIn("template <class T> T::id (first)[2] @ { T::key k; }\n")).toContain("T::key");
});

test("aliases and initialisers that refer to themselves do no harm", async () => {
  const text =
    "template <class T> struct A : A<T>::B { typedef B C; typedef C B; void f() { auto x = x; x.g<0>(); C::y z; } };\n";
  expect(await symbolsIn(text)).toEqual([]);
});

test("deeply nested template arguments are read in one pass", async () => {
  const nest = (inner: string) => `${"V<".repeat(40)}${inner}${">".repeat(40)}`;
  const text = `template <class> struct V;\ntemplate <class T> void f() { ${nest("int")}::id a; ${nest("T")}::id b; }\n`;
  expect(await symbolsIn(text)).toEqual([`${nest("T")}::id`]);
});

test("the fix goes after the specifiers, and keeps line ends", async () => {
  const files = { "a.h": "template <class T> void f() {\r\n  static const T::id n = 0;\r\n}\r\n" };
  expect(await fixed(files, "add-typename")).toEqual({
    "a.h": "template <class T> void f() {\r\n  static const typename T::id n = 0;\r\n}\r\n",
  });
});

test("inside a macro the fault is reported, and no fix is offered", async () => {
  const text = "#define LOCAL(T) const T::id n = t.get<0>()\ntemplate <class T> void f(T t) { LOCAL(T); }\n";
  const { findings } = await analyse({ "a.h": text });
  expect(findings.map(({ rule, fixes }) => [rule, fixes]).sort()).toEqual([
    ["missing-template", []],
    ["missing-typename", []],
  ]);
});

test("a name that lacks both keywords gets both from either fix", async () => {
  const files = { "a.h": "template <class T> void f() { T::rebind<int>::other n; }\n" };
  const repaired = { "a.h": "template <class T> void f() { typename T::template rebind<int>::other n; }\n" };
  expect(await fixed(files, "add-typename")).toEqual(repaired);
  expect(await fixed(files, "add-template")).toEqual(repaired);
});
