/** Files as people save and name them give the findings of the clean file, and a fix leaves every other byte. */
import { readFileSync, symlinkSync, truncateSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse } from "../../test/analyse";
import { databaseOf } from "../../test/build-description";
import { checkAsJson, odrlint } from "../../test/command";
import { locate } from "../../test/sample-finding";
import { ENCODED_FORMS, type SavedForm } from "../../test/saved-forms";
import { FUNCTION_IN_HEADER, under } from "../../test/small-workspaces";
import { temporaryFolder } from "../../test/temporary-folder";

/** `@` marks where the fix goes, and `NAME` is the function's name. */
const headerWith = (words: string) => `#pragma once\n// ${words}\n/* ${words} */ @int NAME(int n) { return n; }\n`;
const CLEAN = headerWith("plain");
const utf8 = (text: string) => Buffer.from(text);
const latin1 = (text: string) => Buffer.from(text, "latin1");

const FORMS: { form: string; text: string; save?: (text: string) => Buffer; name?: string }[] = [
  ...Object.entries(ENCODED_FORMS).map(([form, { words, save }]) => ({ form, text: headerWith(words), save })),
  { form: "UTF-16 from Visual Studio", ...ENCODED_FORMS["UTF-16 LE with a mark"], text: CLEAN.replace(/\n/g, "\r\n") },
  { form: "a mark before the fault", text: "@int NAME(int n) { return n; }\n", save: (text) => utf8(`\ufeff${text}`) },
  { form: "mixed bytes", text: CLEAN.replace("plain", "\xe8\xa1\xa8\xe8\xa1\xa8 \xff \x95\\"), save: latin1 },
  { form: "CRLF", text: CLEAN.replaceAll("\n", "\r\n") },
  { form: "CR", text: CLEAN.replaceAll("\n", "\r") },
  { form: "mixed line ends", text: CLEAN.replace("\n", "\r\n") },
  { form: "no final newline", text: CLEAN.trimEnd() },
  { form: "splices", text: "#pragma \\\nonce\n// a \\\nint hidden() {}\n@in\\\r\nt NAME(int n) { ret\\\nurn n; }\n" },
  { form: "tabs", text: "#pragma\tonce\n\t\t@int\tNAME(int n)\t{ return n; }\n" },
  { form: "a non-ASCII name", text: CLEAN, name: "größe面积" },
];

const includersOf = (names: string[]) => {
  const includes = names.map((name) => `#include "${name}"\n`).join("");
  return { "main.cpp": `${includes}int main() {}\n`, "other.cpp": includes };
};

test("every encoding and layout gives the same finding at the right column, and a fix that keeps its bytes", () => {
  const headers = FORMS.map(({ form, text, save = utf8, name }, index) => {
    const [file, symbol] = [`${form}.h`, name ?? `f${index}`];
    const [before, after] = ["", "inline "].map((fix) => text.replace("NAME", symbol).replace("@", fix));
    const { line, column } = locate(file, before, symbol);
    return { file, before: save(before), after: save(after), place: `${file}:${line}:${column}` };
  });
  const root = temporaryFolder({
    ...Object.fromEntries(headers.map(({ file, before }) => [file, before])),
    ...includersOf(headers.map(({ file }) => file)),
  });

  const { places, notes } = checkAsJson(root);
  expect(places.sort()).toEqual(headers.map(({ place }) => `${place} error function-in-header`).sort());
  expect(notes).toEqual([]);
  expect(odrlint(root, ["fix"])).toMatchObject({ status: 0, stderr: "" });
  for (const { file, after } of headers) expect(readFileSync(`${root}/${file}`), file).toEqual(after);
});

const laidOut = (change: (text: string) => string) => ({ words: "größe", save: (text: string) => utf8(change(text)) });

const JSON_FORMS: Record<string, SavedForm> = {
  ...ENCODED_FORMS,
  CRLF: laidOut((text) => text.replaceAll("\n", "\r\n")),
  CR: laidOut((text) => text.replaceAll("\n", "\r")),
  "tabs and no final newline": laidOut((text) => text.replace(/^ +/gm, "\t").trimEnd()),
};

test.for(Object.keys(JSON_FORMS))("compile_commands.json and .odrlint.json are read with %s", async (form) => {
  // The words name a folder, so each file's text must be decoded exactly.
  const { words, save } = JSON_FORMS[form];
  const entries = ["main.cpp", "other.cpp"].map((file) => ({
    directory: ".",
    file,
    arguments: ["c++", `-I${words}`, "-DON", "-c", file],
  }));
  const settings = `// ${words}\n{\n "exclude": ["${words}/b.h"],\n "rules": { "function-in-header": "info" },\n "wrong": 1\n}\n`;
  const { root, findings, notes } = await analyse({
    "compile_commands.json": save(`${JSON.stringify(entries, null, 1)}\n`),
    ".odrlint.json": save(settings),
    [`${words}/a.h`]: "#ifdef ON\nint f() { return 0; }\n#endif\n",
    [`${words}/b.h`]: "int excluded() { return 0; }\n",
    ...includersOf(["a.h"]),
  });
  expect(findings).toMatchObject([
    { severity: "info", originalSeverity: "error", location: { file: `${root}/${words}/a.h` } },
  ]);
  expect(notes).toMatchObject([{ file: `${root}/.odrlint.json`, line: 5 }]);
});

test("a header is found by a backslash, the wrong case or a link, and is reported once under its own name", () => {
  const root = temporaryFolder({
    "my größe/Geo.HPP": "#pragma once\nint f() { return 0; }\n",
    "MAIN.CPP": '#include "my größe\\Geo.HPP"\n#include "alias/Geo.HPP"\nint main() {}\n',
    "other.cpp": '#include "My Größe/geo.hpp"\n',
  });
  symlinkSync("my größe", `${root}/alias`);
  symlinkSync("..", `${root}/my größe/loop`);
  symlinkSync("self.h", `${root}/self.h`);
  expect(checkAsJson(root).places).toEqual(["my größe/Geo.HPP:2:5 error function-in-header"]);
});

test("a workspace with an odd name, reached by a link, is checked and fixed", () => {
  const base = temporaryFolder(under("计算 [1] (a)", FUNCTION_IN_HEADER));
  symlinkSync("计算 [1] (a)", `${base}/link`);
  expect(odrlint(base, ["check", "计算 [1] (a)/"]).stdout).toMatch(/^计算 \[1\] \(a\)\/twice\.h:4:5: error/);
  expect(odrlint(base, ["fix", "link"])).toMatchObject({ status: 0, stdout: expect.stringMatching(/^link\/twice/) });
});

test("binary and huge files get a note each, and the rest is checked", () => {
  const binary = Buffer.from(Array.from({ length: 999 }, (_, i) => (i * i) % 256));
  const root = temporaryFolder({ ...FUNCTION_IN_HEADER, "binary.cpp": binary, "binary.h": binary, "huge.h": "" });
  truncateSync(`${root}/huge.h`, 200 * 2 ** 20);
  const { findings, notes } = checkAsJson(root);
  expect(findings).toMatchObject([{ rule: "function-in-header", file: "twice.h" }]);
  expect(notes).toMatchObject([
    { file: "binary.cpp", message: expect.stringContaining("not a text file") },
    { file: "binary.h", message: expect.stringContaining("not a text file") },
    { file: "huge.h", message: expect.stringContaining("64 MB") },
  ]);
});

test("with a build description too, an include may have backslashes, the wrong case and splices", () => {
  const root = temporaryFolder({
    "inc/Geo/Area.h": "#pragma once\nint f() { return 0; }\n",
    "main.cpp": "#include <Geo\\Area.h>\nint main() {}\n",
    "other.cpp": '#inc\\\nlude \\\r\n"geo/AREA.H"\n',
    "compile_commands.json": databaseOf(["main.cpp", "other.cpp"], "-Iinc", "."),
  });
  expect(checkAsJson(root)).toMatchObject({ places: ["inc/Geo/Area.h:2:5 error function-in-header"], notes: [] });
});

test("upper-case suffixes keep their language", () => {
  // A constant is each unit's own in C++, and external in C.
  const findingsWith = (first: string, second: string) =>
    checkAsJson(
      temporaryFolder({
        "K.H": "const int k = 1;\n",
        [first]: '#include "K.H"\nint main() { return k - 1; }\n',
        [second]: '#include "K.H"\n',
      }),
    ).places;
  expect(findingsWith("MAIN.C", "OTHER.C")).toEqual(["K.H:1:11 error variable-in-header"]);
  expect(findingsWith("main.C", "OTHER.CXX")).toEqual([]);
});
