import { execFileSync } from "node:child_process";
import { expect, it } from "vitest";
import type { TestContext } from "vitest";
import { resolveLine } from "../../test/link-lines";
import { requirePackages, requireTools } from "../../test/requirements";
import { temporaryFolder } from "../../test/temporary-folder";
import { Machine } from "../project/installed/machine";
import type { WantedLibrary } from "../project/scripts/evaluation";
import { Libraries } from "./libraries";

function finderIn(
  root: string,
  command: string,
  prefixes?: string[],
): (header: string, name: string) => WantedLibrary | undefined {
  const libraries = new Libraries(root, new Machine(root, prefixes));
  const line = resolveLine(command, root, {}, libraries);
  return (header, name) => libraries.findLibrary(header, line, ({ symbols }) => symbols.defines(name))?.wanted;
}

/** Each archive defines one variable. */
function withArchives(
  context: TestContext,
  archives: Record<string, string>,
  files: Record<string, string> = {},
): string {
  requireTools(context, "gcc");
  const root = temporaryFolder(files);
  const steps = Object.entries(archives).map(
    ([file, name]) =>
      `mkdir -p $(dirname ${file}) && echo 'int ${name} = 1;' | gcc -xc -c - -o x.o && ar rcs ${file} x.o`,
  );
  execFileSync("sh", ["-c", steps.join(" && ")], { cwd: root });
  return root;
}

it("finds the system's libraries", (context) => {
  requirePackages(context, "g++", "zlib1g-dev");
  const find = finderIn(temporaryFolder(), "gcc main.o");
  expect(find("/usr/include/math.h", "log")).toMatchObject({ name: "m", package: undefined, folder: undefined });
  expect(find("/usr/include/zlib.h", "gzopen")).toMatchObject({ name: "z", package: "zlib", folder: undefined });
  expect(find("/usr/include/c++/12/iostream", "_ZSt4cout")).toEqual({ kind: "c++-runtime" });
});

it("takes a library for its table, whatever its name", (context) => {
  const root = withArchives(context, {
    "opt/lib/liblens.a": "other",
    "opt/lib/libq.a": "focus",
    "sdk/libcam.a": "shoot",
  });
  const find = finderIn(root, "gcc main.o -Lsdk", []);
  expect(find(`${root}/opt/include/lens.h`, "focus")).toEqual({
    kind: "prebuilt",
    name: "q",
    file: `${root}/opt/lib/libq.a`,
    folder: `${root}/opt/lib`,
  });
  expect(find(`${root}/opt/include/lens.h`, "zoom")).toBeUndefined();
  expect(find(`${root}/sdk/api.h`, "shoot")).toEqual({ kind: "prebuilt", name: "cam", file: `${root}/sdk/libcam.a` });
});

it("goes from a package's include folder to its libraries and to those that it requires", (context) => {
  const root = withArchives(
    context,
    { "private/libone.a": "first", "private/libtwo.a": "second" },
    {
      "usr/lib/pkgconfig/top.pc": "Requires: base\nCflags: -I$ROOT/usr/include/top-1\nLibs: -L$ROOT/private -lone",
      "usr/lib/pkgconfig/base.pc": "Libs: -L$ROOT/private -ltwo",
    },
  );
  const find = finderIn(root, "gcc main.o", [`${root}/usr`]);
  expect(find(`${root}/usr/include/top-1/all.h`, "first")).toMatchObject({
    name: "one",
    package: "top",
    folder: `${root}/private`,
  });
  expect(find(`${root}/usr/include/top-1/all.h`, "second")).toMatchObject({ name: "two", package: "base" });
});
