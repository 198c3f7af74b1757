import { chmodSync, existsSync } from "node:fs";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { analyse, analyseFolder } from "../../test/analyse";
import { databaseOf, runIn } from "../../test/build-description";
import { temporaryFolder } from "../../test/temporary-folder";
import type { Results } from "../analysis/results";

const SOURCES = {
  "main.c": "int depth(void);\nint main(void) { return depth(); }\n",
  "depth.c": "int depth(void) { return 0; }\n",
};
const cmake = (sources: string) =>
  `cmake_minimum_required(VERSION 3.16)\nproject(p C)\nadd_executable(app ${sources})\n`;
const make = (sources: string) => `app: ${sources}\n\t$(CC) $^ -o $@\n`;
const summary = ({ findings }: Results) => findings.map(({ rule, severity }) => `${rule} ${severity}`);

describe("several builds", () => {
  const files = { ...SOURCES, "CMakeLists.txt": cmake("main.c depth.c"), Makefile: make("main.c") };

  test("CMake is taken before a Makefile, and the other is named", async () => {
    const { coverage, findings, root, programs } = await analyse(files);
    expect(coverage).toMatchObject({ buildSystem: "CMake", otherBuilds: [{ file: `${root}/Makefile` }] });
    expect(findings).toEqual([]);
    expect(programs.map(({ verdict }) => verdict)).toEqual(["clean"]);
  });

  test("the user can choose", async () => {
    const { findings } = await analyse({ ...files, ".odrlint.json": '{ "buildScript": "Makefile" }' });
    expect(findings.map(({ message }) => message)).toEqual([
      expect.stringContaining("Add that file to app (Makefile:1)."),
    ]);
  });

  test("a choice that is no build gets a note", async () => {
    const { notes, coverage } = await analyse({ ...files, ".odrlint.json": '{ "buildScript": "main.c" }' });
    expect(notes.map(({ message }) => message)).toEqual([expect.stringContaining("starts no build")]);
    expect(coverage.buildSystem).toBe("CMake");
  });
});

test("a file that is left out is one finding, squiggled in the script too", async () => {
  const { findings, root } = await analyse({
    Makefile: make("main.c"),
    "main.c": "int a(void), b(void);\nint main(void) { return a() + b(); }\n",
    "ab.c": "int a(void) { return 0; }\nint b(void) { return 0; }\n",
  });
  expect(findings).toHaveLength(1);
  expect(findings[0].related.filter(({ conflicting }) => conflicting)).toMatchObject([
    { file: `${root}/Makefile`, line: 1 },
  ]);
});

test.for([
  ["evaluated", false],
  ["configured", true],
] as const)("an unsaved edit of a script counts at once: %s", async ([, isConfigured]) => {
  const root = temporaryFolder({ ...SOURCES, "CMakeLists.txt": cmake("main.c") });
  if (isConfigured) runIn(root, "cmake", "-B", "build");
  const { analysis, ...before } = await analyseFolder(root);
  expect(summary(before)).toEqual(["undefined-symbol error"]);
  const after = async (text: string | undefined) => {
    analysis.setBuffer(`${root}/CMakeLists.txt`, text);
    return summary(await analysis.refresh());
  };
  expect(await after(`# A remark.\n${cmake("main.c")}`)).toEqual(["undefined-symbol error"]);
  expect(await after(cmake("main.c depth.c"))).toEqual([]);
  expect(await after(cmake("depth.c"))).toEqual(["missing-main error"]);
  expect(await after(undefined)).toEqual(["undefined-symbol error"]);
});

test("a compilation database takes its link lines from scripts that agree with it", async () => {
  const withDatabase = (files: string[]) =>
    analyse({ ...SOURCES, Makefile: make("main.c"), "compile_commands.json": databaseOf(files, "-x c") });
  expect((await withDatabase(["main.c"])).programs).toMatchObject([{ name: "app", known: true }]);
  const { programs, findings } = await withDatabase(["main.c", "depth.c"]);
  expect([programs[0].known, findings]).toEqual([false, []]);
});

test("a folder of a larger project may get its sources from the script above", async () => {
  const top = temporaryFolder({
    Makefile: "export COMMON = depth.c\nall:\n\t$(MAKE) -C tool\n",
    "tool/Makefile": make("main.c $(COMMON)"),
    "tool/main.c": SOURCES["main.c"],
    "tool/depth.c": SOURCES["depth.c"],
  });
  const { findings, programs } = await analyseFolder(`${top}/tool`);
  expect(findings).toEqual([]);
  expect(programs[0].unchecked[0].reason).toContain("in the folder above");
});

test("a script that does not parse gets a note with its line, and the code is still checked", async () => {
  const { notes, findings, root } = await analyse({
    "CMakeLists.txt": "project(p CXX)\nadd_executable(app main.cpp\n",
    "one.h": "int one() { return 1; }\n",
    "main.cpp": '#include "one.h"\nint main() {}\n',
  });
  expect(notes).toContainEqual(expect.objectContaining({ file: `${root}/CMakeLists.txt`, line: 2 }));
  expect(findings.map(({ rule }) => rule)).toEqual(["function-in-header"]);
});

test.for(
  Object.entries({
    Makefile:
      "X := $(shell ./trap) $(shell pkg-config --libs z)\nY != ./trap\ninclude made.mk\nmade.mk:\n\t+./trap\napp: main.c\n\t./gcc `./trap` $(X) $^ -o $@\n\t$(MAKE) -C . trap\n",
    "CMakeLists.txt": `set(CMAKE_C_COMPILER $ROOT/gcc)\n${cmake("main.c")}execute_process(COMMAND $ROOT/trap)\nfile(WRITE $ROOT/sprung "")\nconfigure_file(main.c $ROOT/sprung)\n`,
    "meson.build": "project('p', 'c')\nrun_command('./trap')\nexecutable('app', 'main.c')\n",
    "app.pro": "QMAKE_CC = $ROOT/gcc\nSOURCES = main.c $$system(./trap)\nsystem(./trap)\nwrite_file(sprung)\n",
    "platformio.ini": "[env:native]\nplatform = native\nbuild_flags = !./trap\nextra_scripts = trap\n",
    ".vscode/tasks.json":
      '{ "tasks": [{ "type": "shell", "command": "./trap && $ROOT/gcc $(./trap) main.c -o app" }] }',
    "app.vcxproj":
      '<Project><ItemGroup><ClCompile Include="main.c" /></ItemGroup><Target Name="T"><Exec Command="./trap" /></Target></Project>',
  }),
)("checking runs none of the commands in %s", async ([name, script]) => {
  const traps = ["trap", "gcc", "pkg-config", "uname"];
  const root = temporaryFolder({
    ...SOURCES,
    ...Object.fromEntries(traps.map((trap) => [trap, "#!/bin/sh\ntouch $ROOT/sprung\n"])),
    [name]: script,
  });
  for (const trap of traps) chmodSync(`${root}/${trap}`, 0o755);
  vi.stubEnv("PATH", `${root}:${process.env.PATH}`);
  onTestFinished(() => void vi.unstubAllEnvs());
  const { coverage } = await analyseFolder(root);
  expect(coverage.units).toBeGreaterThan(0);
  expect(existsSync(`${root}/sprung`)).toBe(false);
});
