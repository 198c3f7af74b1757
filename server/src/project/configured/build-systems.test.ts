import { cpSync, readdirSync, rmSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { buildOf, runIn, targetsIn } from "../../../test/build-description";
import { requireTools } from "../../../test/requirements";
import { temporaryFolder, writeFiles } from "../../../test/temporary-folder";

vi.setConfig({ testTimeout: 120_000 });

const SOURCES = Object.fromEntries(
  ["main.cpp", "object.cpp", "shared.cpp", "plugin.cpp", "my lib/static.c", "start.S", "pch/all.h"].map((name) => [
    name,
    "",
  ]),
);

const CMAKE_PROJECT = {
  ...SOURCES,
  "CMakeLists.txt": `cmake_minimum_required(VERSION 3.16)
project(all C CXX ASM)
add_subdirectory("my lib")
add_library(object OBJECT object.cpp)
add_library(shared SHARED shared.cpp)
set_target_properties(shared PROPERTIES VERSION 1.2 SOVERSION 1 CXX_VISIBILITY_PRESET hidden)
add_library(plugin MODULE plugin.cpp)
add_custom_command(OUTPUT made.cpp COMMAND touch made.cpp)
add_executable(app main.cpp made.cpp start.S)
target_precompile_headers(app PRIVATE pch/all.h)
target_compile_definitions(app PRIVATE "NAME=\\"a b\\"")
target_link_libraries(app object shared -Wl,--whole-archive static -Wl,--no-whole-archive m z)
add_executable(again main.cpp)
set_target_properties(again PROPERTIES CXX_STANDARD 20)
add_executable(unity main.cpp object.cpp)
set_target_properties(unity PROPERTIES UNITY_BUILD ON)
`,
  "my lib/CMakeLists.txt": `add_library(static STATIC static.c $<TARGET_OBJECTS:object>)
target_include_directories(static PUBLIC .)
add_executable(bare $<TARGET_OBJECTS:object>)
target_link_libraries(bare shared)
`,
};

const RESPONSE_FILES = [
  "-DCMAKE_NINJA_FORCE_RESPONSE_FILE=ON",
  ...["OBJECTS", "LIBRARIES", "INCLUDES"].map((what) => `-DCMAKE_CXX_USE_RESPONSE_FILE_FOR_${what}=ON`),
];

function configure(root: string, buildDir: string, generator: string, ...options: string[]): void {
  writeFiles(buildDir, { ".cmake/api/v1/query/codemodel-v2": "" });
  runIn(root, "cmake", "-S", ".", "-B", buildDir, "-G", generator, "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", ...options);
}

test.for([
  ["Ninja"],
  ["Unix Makefiles"],
  ["Ninja Multi-Config"],
  ["Ninja", ...RESPONSE_FILES],
  ["Unix Makefiles", ...RESPONSE_FILES],
])("a CMake project for %s (%#), from each of its descriptions", ([generator, ...options], context) => {
  requireTools(context, "cmake", "ninja", "make", "g++");
  const root = temporaryFolder(CMAKE_PROJECT);
  configure(root, `${root}/build`, generator, ...options);

  const check = (origin: string) => {
    const build = buildOf(root);
    expect(build).toMatchObject({ origin, buildDir: `${root}/build`, notes: [], outOfDate: false });
    expect(targetsIn(build, root)).toEqual({
      app: {
        kind: "executable",
        units: ["main.cpp"],
        links: ["object", "shared", "static"],
        wholeArchives: ["static"],
        outsideLibraries: ["-lz"],
        opaqueSources: ["build/made.cpp", "start.S"],
      },
      again: { kind: "executable", units: ["main.cpp"] },
      bare: { kind: "executable", links: ["object", "shared"] },
      unity: { kind: "executable", units: ["build/CMakeFiles/unity.dir/Unity/unity_0_cxx.cxx"] },
      object: { kind: "object-library", units: ["object.cpp"] },
      shared: { kind: "shared-library", units: ["shared.cpp"] },
      plugin: { kind: "shared-library", units: ["plugin.cpp"] },
      static: { kind: "static-library", units: ["my lib/static.c"], links: ["object"] },
    });
    const flagsOf = (name: string) => build.units.find(({ target }) => target === name)!.flags;
    expect(flagsOf("app").macros).toContainEqual({ name: "NAME", value: '"a b"' });
    expect(flagsOf("app")).toMatchObject({
      includeDirs: [`${root}/my lib`],
      forcedIncludes: [expect.stringMatching(/cmake_pch\.hxx$/)],
      compiler: expect.stringMatching(/\+\+$/),
    });
    expect(flagsOf("again").standard).toBe(2020);
    expect(flagsOf("shared").hiddenVisibility).toBe(true);
    expect(flagsOf("static").language).toBe("c");
    expect(build.watched).toContain(`${root}/build/made.cpp`);
  };
  check("cmake-file-api");
  rmSync(`${root}/build/.cmake`, { recursive: true });
  check("compile-commands");
  if (generator === "Ninja") {
    writeFileSync(`${root}/build/compile_commands.json`, runIn(`${root}/build`, "ninja", "-t", "compdb", "-x"));
    check("compile-commands");
  }
  rmSync(`${root}/build/compile_commands.json`);
  check("cmake-folder");

  writeFileSync(`${root}/build/made.cpp`, "");
  expect(buildOf(root).units).toContainEqual(
    expect.objectContaining({ file: `${root}/build/made.cpp`, target: "app" }),
  );
});

test("a CMake build as it is linked to, copied, damaged and outgrown", (context) => {
  requireTools(context, "cmake", "ninja", "g++");
  const project = { "main.cpp": "", "CMakeLists.txt": "project(one CXX)\nadd_executable(app main.cpp)\n" };
  const root = temporaryFolder(project);
  const buildDir = temporaryFolder();
  configure(root, buildDir, "Ninja");
  const targets = { app: { kind: "executable", units: ["main.cpp"] } };
  expect(targetsIn(buildOf(root, { buildDir }), root)).toEqual(targets);

  symlinkSync(`${buildDir}/compile_commands.json`, `${root}/compile_commands.json`);
  expect(buildOf(root)).toMatchObject({ origin: "cmake-file-api", buildDir });
  rmSync(`${root}/compile_commands.json`);
  cpSync(`${buildDir}/compile_commands.json`, `${root}/compile_commands.json`);
  expect(targetsIn(buildOf(root), root)).toEqual(targets);

  const alias = `${temporaryFolder()}/alias`;
  symlinkSync(root, alias);
  expect(targetsIn(buildOf(alias, { buildDir }), alias)).toEqual(targets);

  const copy = temporaryFolder(project);
  cpSync(buildDir, `${copy}/build`, { recursive: true });
  expect(buildOf(copy)).toMatchObject({
    origin: "scripts",
    notes: [{ message: expect.stringContaining("for another folder") }],
  });

  const reply = `${buildDir}/.cmake/api/v1/reply`;
  const damaged = `${reply}/${readdirSync(reply).find((name) => name.startsWith("target-"))}`;
  writeFileSync(damaged, "{");
  expect(buildOf(root, { buildDir })).toMatchObject({ origin: "compile-commands", notes: [{ file: damaged }] });

  const tomorrow = new Date(Date.now() + 86_400_000);
  utimesSync(`${root}/CMakeLists.txt`, tomorrow, tomorrow);
  expect(buildOf(root)).toMatchObject({ outOfDate: false, notes: [] });
  writeFileSync(`${root}/CMakeLists.txt`, "add_executable(");
  utimesSync(`${root}/CMakeLists.txt`, tomorrow, tomorrow);
  expect(buildOf(root)).toMatchObject({
    outOfDate: true,
    notes: [{ message: expect.stringContaining("CMakeLists.txt has changed") }],
  });
});

test("a Meson project", (context) => {
  requireTools(context, "meson", "ninja", "g++");
  const root = temporaryFolder({
    ...SOURCES,
    "meson.build": `project('all', 'c', 'cpp', default_options: ['cpp_std=c++17'])
static = static_library('static', 'my lib/static.c', c_args: '-DSIZE=64')
whole = static_library('whole', 'object.cpp')
shared = shared_library('shared', 'shared.cpp', version: '1.2.3')
made = custom_target('made', output: 'made.cpp', command: ['touch', '@OUTPUT@'])
executable('app', 'main.cpp', made, 'start.S', link_with: [static, shared], link_whole: whole, cpp_pch: 'pch/all.h')
executable('static', 'main.cpp', objects: whole.extract_all_objects(recursive: false))
`,
  });
  runIn(root, "meson", "setup", "builddir");
  const build = buildOf(root);
  expect(build).toMatchObject({ origin: "meson", notes: [] });
  expect(targetsIn(build, root)).toEqual({
    app: {
      kind: "executable",
      units: ["main.cpp"],
      links: ["whole", "libstatic.a", "shared"],
      wholeArchives: ["whole"],
      opaqueSources: ["builddir/made.cpp", "start.S"],
    },
    static: { kind: "executable", units: ["main.cpp"], links: ["objects of whole"] },
    "libstatic.a": { kind: "static-library", units: ["my lib/static.c"] },
    shared: { kind: "shared-library", units: ["shared.cpp"] },
    whole: { kind: "static-library", links: ["objects of whole"] },
    "objects of whole": { kind: "object-library", units: ["object.cpp"] },
  });
  const flagsOf = (name: string) => build.units.find(({ target }) => target === name)!.flags;
  expect(flagsOf("app")).toMatchObject({ standard: 2017, forcedIncludes: [`${root}/pch/all.h`] });
  expect(flagsOf("libstatic.a").macros).toContainEqual({ name: "SIZE", value: "64" });

  rmSync(`${root}/builddir/meson-info`, { recursive: true });
  expect(targetsIn(buildOf(root), root).app).toMatchObject({
    links: ["libwhole.a", "libstatic.a", "libshared.so.1.2.3"],
  });
});

test("Meson's own link arguments stand in for a Ninja file", () => {
  const target = (name: string, type: string, file: string, parameters: string[]) => ({
    name,
    type,
    filename: [`$ROOT/build/${file}`],
    target_sources: [
      { language: "c", compiler: ["ccache", "cc"], parameters: [], sources: [`$ROOT/${name}.c`] },
      { linker: ["cc"], parameters },
    ],
  });
  const targets = [
    target("app", "executable", "app", ["libutil.a"]),
    target("util", "static library", "libutil.a", ["csr"]),
  ];
  const root = temporaryFolder({
    "app.c": "",
    "util.c": "",
    "build/meson-info/intro-targets.json": JSON.stringify(targets),
  });
  expect(targetsIn(buildOf(root), root)).toEqual({
    app: { kind: "executable", units: ["app.c"], links: ["util"] },
    util: { kind: "static-library", units: ["util.c"] },
  });
});
