import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, existsSync, readdirSync, readFileSync, symlinkSync, utimesSync } from "node:fs";
import { describe, expect, test, vi } from "vitest";
import { COMMAND, environment, odrlint, snapshotOf } from "../../test/command";
import { isRunning } from "../../test/processes";
import { findTool, requireTools } from "../../test/requirements";
import { temporaryFolder, writeFiles, type FileContents } from "../../test/temporary-folder";

vi.setConfig({ testTimeout: 60_000 });

const SOURCES = {
  "main.c": "int extra(void);\nint main(void) { return extra(); }\n",
  "extra.c": "int extra(void) { return 0; }\n",
  "spare.c": "int spare(void) { return 0; }\n",
};

/** A workspace, and a cache that lasts from one command to the next. */
function workspaceOf(files: FileContents) {
  const root = temporaryFolder({ ...SOURCES, ...files });
  const cache = `${temporaryFolder()}/my cache`;
  const run = (...args: string[]) => odrlint(root, args, { ODRLINT_CACHE_DIR: cache });
  const programs = (...args: string[]): Record<string, string[]> => {
    const listed = JSON.parse(run("programs", "--format", "json", ...args).stdout).programs;
    return Object.fromEntries(
      listed.map((it: { name: string; units: { file: string }[] }) => [
        it.name,
        it.units.map(({ file }) => file).sort(),
      ]),
    );
  };
  const check = (...args: string[]) => JSON.parse(run("check", "--format", "json", ...args).stdout);
  const buildFolders = (): string[] =>
    readdirSync(`${cache}/builds`).flatMap((name) =>
      readdirSync(`${cache}/builds/${name}`).filter((it) => it.startsWith("build-")),
    );
  return { root, cache, run, programs, check, buildFolders };
}

describe("odrlint configure", () => {
  test("runs CMake outside the sources; checks use that until the user has a build folder", (context) => {
    requireTools(context, "cmake", "make", "gcc");
    const { root, run, programs, check, buildFolders } = workspaceOf({
      "CMakeLists.txt": `cmake_minimum_required(VERSION 3.16)
project(one C)
if(BREAK)
  message(FATAL_ERROR "told to break")
endif()
execute_process(COMMAND echo \${MORE} OUTPUT_VARIABLE more OUTPUT_STRIP_TRAILING_WHITESPACE)
add_executable(app main.c \${more})
`,
    });
    const before = snapshotOf(root);
    const first = run("configure", "--set", "MORE=extra.c");
    expect(first).toMatchObject({
      status: 0,
      stdout: expect.stringContaining("Checks now use it: 1 target, 2 units."),
    });
    expect(first.stderr).toMatch(
      /^Configuring CMakeLists.txt with CMake runs the project's scripts.*\n-- The C compiler/,
    );
    expect(snapshotOf(root)).toEqual(before);
    expect(programs("--no-cache")).toEqual({ app: ["extra.c", "main.c"] });

    const failed = run("configure", "--set", "BREAK=ON");
    expect(failed).toMatchObject({
      status: 2,
      stderr: expect.stringMatching(/told to break[^]*cmake failed \(exit status 1\)/),
    });
    expect(programs()).toEqual({ app: ["extra.c", "main.c"] });
    expect(buildFolders()).toHaveLength(1);

    const named = `${temporaryFolder()}/new folder`;
    expect(run("configure", "--build-dir", named, "--set", "MORE=spare.c").status).toBe(0);
    expect(check()).toMatchObject({ findings: [{ rule: "undefined-symbol", severity: "error" }] });
    expect(buildFolders()).toEqual([]);

    const database = [{ directory: root, file: "spare.c", command: "cc -c spare.c" }];
    writeFiles(root, { "build/compile_commands.json": JSON.stringify(database) });
    expect(check().coverage.buildFile).toBe("build/compile_commands.json");
  });

  test("runs Meson", (context) => {
    requireTools(context, "meson", "ninja", "gcc");
    const { run, programs } = workspaceOf({
      "meson.build":
        "project('one', 'c')\nexecutable('app', 'main.c', run_command('echo', get_option('more'), check: true).stdout().strip())\n",
      "meson_options.txt": "option('more', type: 'string', value: 'spare.c')\n",
    });
    expect(run("configure", "--set", "more=extra.c").status).toBe(0);
    expect(programs()).toEqual({ app: ["extra.c", "main.c"] });
  });

  test("reads what make -n prints, through sub-makes that name no folder, and sees a changed makefile", (context) => {
    requireTools(context, "make");
    const { root, run, programs, check } = workspaceOf({
      Makefile: `TOP := $(dir $(abspath $(firstword $(MAKEFILE_LIST))))
include $(TOP)list.mk
$(info Don't panic)
all: library $(SOURCES:.c=.o)
\t$(MAKE) --no-print-directory -C app OBJECTS="$(SOURCES:%.c=../%.o)"
library:
\t$(MAKE) --no-print-directory -C lib
Makefile:
\ttouch remade
`,
      "list.mk": "SOURCES := $(shell expr $(FIRST) : '\\(.*\\)')\n",
      "lib/config.mk": "# Mine.\n",
      "lib/Makefile":
        "libextra.a: extra.o\n\t$(AR) rcs $@ $^\nextra.o: ../extra.c\n\t$(CC) -c \\\n\t  $< -o $@\ninclude config.mk\nconfig.mk:\n\techo > $@\n",
      "app/Makefile": "app: $(OBJECTS) ../lib/libextra.a\n\t$(CC) -o $@ $^\n",
    });
    const before = snapshotOf(root);
    expect(run("configure", "--set", "FIRST=main.c").status).toBe(0);
    expect(snapshotOf(root)).toEqual(before);
    expect(programs()).toEqual({ app: ["extra.c", "main.c"] });
    expect(check()).toMatchObject({
      findings: [],
      notes: [],
      coverage: { origin: "dry-run" },
      programs: [{ known: true, verdict: "clean" }],
    });

    writeFiles(root, {
      "lib/Makefile": "libextra.a: spare.o\n\t$(AR) rcs $@ $^\nspare.o: ../spare.c\n\t$(CC) -c $< -o $@\n",
    });
    const later = new Date(Date.now() + 10_000);
    utimesSync(`${root}/lib/Makefile`, later, later);
    expect(programs()).toEqual({ app: ["main.c", "spare.c"] });
  });

  test.for(["$(wildcard *.c)", "$(shell find . -name '*.c' | sort)"])(
    "a source that %s would now find is not called left out",
    (sources, context) => {
      requireTools(context, "make");
      const { root, run, check } = workspaceOf({ Makefile: `app: ${sources}\n\t$(CC) -o $@ $^\n` });
      expect(run("configure").status).toBe(0);
      writeFiles(root, {
        "main.c": "int later(void);\nint main(void) { return later(); }\n",
        "later.c": "int later(void) { return 0; }\n",
      });
      expect(check()).toMatchObject({ findings: [], coverage: { origin: "dry-run" } });
    },
  );

  test("runs qmake, with its sub-projects", (context) => {
    requireTools(context, "qmake", "make", "g++");
    const { root, run, programs, check } = workspaceOf({
      "all.pro": "TEMPLATE = subdirs\nCONFIG += ordered\nSUBDIRS = core app\n",
      "core/core.pro": "TEMPLATE = lib\nCONFIG += staticlib\nCONFIG -= qt\nSOURCES = $$system(echo ../extra.c)\n",
      "app/app.pro":
        "CONFIG -= qt\nSOURCES = ../main.c\nLIBS += -L../core -lcore\nPRE_TARGETDEPS += ../core/libcore.a\n",
    });
    const before = snapshotOf(root);
    expect(run("configure").status).toBe(0);
    expect(snapshotOf(root)).toEqual(before);
    expect(programs()).toEqual({ app: ["extra.c", "main.c"] });
    expect(check()).toMatchObject({ findings: [], notes: [], programs: [{ verdict: "clean" }] });
  });

  test.skipIf(process.platform === "win32")(
    "ends the tool's children when it is cancelled, and leaves nothing",
    async (context) => {
      requireTools(context, "make");
      const { root, cache, buildFolders } = workspaceOf({
        Makefile: "X := $(shell sleep 60 & echo $$! > pid; wait)\nmain: main.o\n",
      });
      const child = spawn(process.execPath, [COMMAND, "configure"], {
        cwd: root,
        env: environment({ ODRLINT_CACHE_DIR: cache }),
      });
      const end = once(child, "exit");
      const pid = await vi.waitUntil(
        () => existsSync(`${root}/pid`) && Number(readFileSync(`${root}/pid`, "utf8")),
        30_000,
      );
      child.kill("SIGINT");
      expect((await end)[0]).toBe(2);
      await vi.waitUntil(() => !isRunning(pid), 30_000);
      expect(buildFolders()).toEqual([]);
    },
  );

  test("takes no tool from the workspace", (context) => {
    requireTools(context, "sh");
    const { root } = workspaceOf({
      "CMakeLists.txt": "project(one C)\nadd_executable(app main.c)\n",
      "bin/cmake": "#!/bin/sh\n: > $ROOT/ran\n",
    });
    chmodSync(`${root}/bin/cmake`, 0o755);
    const outside = temporaryFolder();
    symlinkSync(`${root}/bin/cmake`, `${outside}/cmake`);
    symlinkSync(findTool("sh")!, `${outside}/sh`);
    const result = odrlint(root, ["configure"], { PATH: `${root}/bin:bin:${outside}` });
    expect(result).toMatchObject({
      status: 2,
      stderr: expect.stringContaining("needs `cmake`, which is not on the PATH"),
    });
    expect(existsSync(`${root}/ran`)).toBe(false);
  });

  test.for<[FileContents, string[], string]>([
    [{}, [], "There is no CMake, Meson, qmake or Make build here"],
    [
      { "a/Makefile": "a: a.o\n", "a/a.c": "", "b/Makefile": "b: b.o\n", "b/b.c": "" },
      [],
      "several builds here, such as a/Makefile and b/Makefile",
    ],
    [{ Makefile: "main: main.o\n" }, ["--set", "--eval=x"], "NAME=VALUE"],
    [{ Makefile: "main: main.o\n" }, ["--build-script", "main.c"], "main.c starts no build"],
    [{ Makefile: "main: main.o\n" }, ["--build-dir", "."], "it holds the sources"],
    [{ Makefile: "main: main.o\n", "notes/a.txt": "" }, ["--build-dir", "notes"], "it holds other files"],
    [{ Makefile: "all:\n\techo hello\n" }, [], "its result is not used, because it lists no C or C++ sources"],
    [{ Makefile: "include gone.mk\nmain: main.o\n" }, [], "gone.mk"],
  ])("says why it cannot (%#)", ([files, args, message], context) => {
    requireTools(context, "make");
    const { root, run } = workspaceOf(files);
    const before = snapshotOf(root);
    expect(run("configure", ...args)).toMatchObject({ status: 2, stderr: expect.stringContaining(message) });
    expect(snapshotOf(root)).toEqual(before);
  });
});

test("the summary names the build that is used, and --build-script picks another", () => {
  const { run, programs, check } = workspaceOf({
    "CMakeLists.txt": "project(one C)\nadd_executable(app main.c extra.c)\n",
    Makefile: "tool: main.o extra.o spare.o\n\t$(CC) -o $@ $^\n",
  });
  expect(run("check").stdout).toContain("build from CMakeLists.txt; --build-script picks another, such as Makefile");
  expect(check().coverage).toMatchObject({
    buildFile: "CMakeLists.txt",
    otherBuilds: [{ system: "Make", file: "Makefile" }],
  });
  expect(run("report", "--format", "markdown").stdout).toMatch(/CMake scripts.*`CMakeLists.txt`.*Not read: `Makefile`/);
  expect(programs("--build-script", "Makefile")).toEqual({ tool: ["extra.c", "main.c", "spare.c"] });
  expect(run("check", "--build-script", "gone.mk")).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("does not exist"),
  });
});
