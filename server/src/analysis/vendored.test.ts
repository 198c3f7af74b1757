import { expect, test } from "vitest";
import { analyse, analyseFolder } from "../../test/analyse";
import { temporaryFolder } from "../../test/temporary-folder";
import { writeFileSync } from "node:fs";

const KIT = "int kit_open() { return 0; }\n";
const including = (header: string): string => `#include "${header}"\nint main() { return 0; }\n`;
const HARMLESS = [{ severity: "info", harmlessVendored: true }];
const OWN = [{ severity: "warning", harmlessVendored: undefined }];

test.for<[string, Record<string, string>, object[]]>([
  ["lib/kit", {}, OWN],
  ["src/third-party/kit", {}, HARMLESS],
  ["src/third_person", {}, OWN],
  ["_deps/kit-src", {}, HARMLESS],
  ["lib/kit", { ".gitmodules": '[submodule "kit"]\r\n\tpath = lib/kit # pinned\r\n' }, HARMLESS],
  ["lib/kitchen", { ".gitmodules": '[submodule "kit"]\n\tpath = lib/kit\n\tpath = .\n' }, OWN],
  ["lib/kit", { ".odrlint.json": '{ "vendored": ["lib/"] }' }, HARMLESS],
  ["external/kit", { ".odrlint.json": '{ "vendored": ["!external/kit"] }' }, OWN],
  ["vendor", { ".odrlint.json": '{ "rules": { "function-in-header": "error" } }' }, HARMLESS],
])("a header in %s that one unit includes, with %j", async ([folder, more, expected]) => {
  const files = { [`${folder}/kit.h`]: KIT, "main.cpp": including(`${folder}/kit.h`), ...more };
  expect((await analyse(files)).findings).toMatchObject(expected);
});

test("vendored code that breaks a program is still an error", async () => {
  const files = { "vendor/kit.h": KIT, "main.cpp": including("vendor/kit.h"), "one.cpp": '#include "vendor/kit.h"\n' };
  expect((await analyse(files)).findings).toMatchObject([{ severity: "error", harmlessVendored: undefined }]);
});

test.for<[string, object[]]>([
  ["-isystem", HARMLESS],
  ["-I", OWN],
])("a system folder that another unit names with %s", async ([option, expected]) => {
  const root = temporaryFolder({ "lib/kit.h": KIT, "main.cpp": including("kit.h"), "one.cpp": "" });
  const commands = [
    { directory: root, file: "main.cpp", command: "c++ -isystem lib -c main.cpp" },
    { directory: root, file: "one.cpp", command: `c++ ${option} lib -c one.cpp` },
  ];
  writeFileSync(`${root}/compile_commands.json`, JSON.stringify(commands));
  expect((await analyseFolder(root)).findings).toMatchObject(expected);
});
