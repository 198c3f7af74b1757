import { cpSync, rmSync } from "node:fs";
import { expect, test, vi } from "vitest";
import { buildOf, runIn, targetsIn } from "../../../test/build-description";
import { requireTools } from "../../../test/requirements";
import { temporaryFolder, writeFiles } from "../../../test/temporary-folder";
import type { BuildDescription } from "../description";

vi.setConfig({ testTimeout: 60_000 });

/** The generators order macros in their own ways. */
function unitsOf({ units }: BuildDescription): object[] {
  return units.map((unit) => ({
    ...unit,
    flags: { ...unit.flags, macros: unit.flags.macros.map(({ name, value }) => `${name}=${value}`).sort() },
  }));
}

test.for(["Unix Makefiles", "Ninja"])("a plain folder for %s says what the file API does", (generator, context) => {
  requireTools(context, "cmake", "ninja", "make", "gcc");
  const root = temporaryFolder({
    "main.c": "",
    "o#d d.c": "",
    "a=b.c": "",
    "CMakeLists.txt": String.raw`cmake_minimum_required(VERSION 3.16)
project(one C)
set(CMAKE_C_COMPILER_LAUNCHER time -p)
add_custom_target(make BYPRODUCTS ${"$"}{CMAKE_SOURCE_DIR}/made.c COMMAND cc -c main.c)
add_executable(app main.c "o#d d.c" a=b.c made.c)
target_compile_definitions(app PRIVATE "PRICE=$x" "LIST=a\;b")
target_compile_options(app PRIVATE "-DHASH=a#b")
set_source_files_properties(main.c PROPERTIES COMPILE_DEFINITIONS "OWN=\"x y\"" INCLUDE_DIRECTORIES /own COMPILE_OPTIONS -O2)
`,
    "build/.cmake/api/v1/query/codemodel-v2": "",
  });
  runIn(root, "cmake", "-B", "build", "-G", generator);
  const described = buildOf(root);
  rmSync(`${root}/build/.cmake`, { recursive: true });
  const plain = buildOf(root);
  expect(plain).toMatchObject({ origin: "cmake-folder", notes: [] });
  expect(targetsIn(plain, root)).toEqual(targetsIn(described, root));
  expect(plain.units).toHaveLength(3);
  expect(unitsOf(plain)).toEqual(expect.arrayContaining(unitsOf(described)));
  expect(plain.units.find(({ file }) => file === `${root}/main.c`)?.flags.macros).toEqual(
    expect.arrayContaining([
      { name: "OWN", value: '"x y"' },
      { name: "PRICE", value: "$x" },
    ]),
  );

  const copy = temporaryFolder();
  cpSync(root, copy, { recursive: true });
  expect(buildOf(copy).notes).toMatchObject([{ message: expect.stringContaining("for another folder") }]);
});

test("NMake has its response files and its link lines in the recipes", () => {
  const target = (name: string, link: string): string =>
    [
      `CMakeFiles\\${name}.dir\\${name}.cpp.obj: CMakeFiles\\${name}.dir\\flags.make`,
      `CMakeFiles\\${name}.dir\\${name}.cpp.obj: ..\\${name}.cpp`,
      "\t$(CMAKE_COMMAND) -E cmake_cl_compile_depends --dep-file=x.d -- cl.exe @<<",
      ` /nologo /TP $(CXX_DEFINES) $(CXX_FLAGS) /FoCMakeFiles\\${name}.dir\\${name}.cpp.obj /FS -c ..\\${name}.cpp`,
      "<<",
      `${name}_OBJECTS = \\`,
      `"CMakeFiles\\${name}.dir\\${name}.cpp.obj"`,
      `${name}.out: CMakeFiles\\${name}.dir\\build.make`,
      `\t${link}`,
      "\t$(CMAKE_COMMAND) -E copy other.lib dist",
    ].join("\r\n");
  const flags = "CMAKE_COMMAND = cmake.exe\r\nCXX_DEFINES = -DSIZE=4\r\nCXX_FLAGS = -std:c++17\r\n";
  const root = temporaryFolder({ "app.cpp": "", "util.cpp": "" });
  writeFiles(`${root}/build`, {
    "CMakeCache.txt": `CMAKE_GENERATOR:INTERNAL=NMake Makefiles\r\nCMAKE_HOME_DIRECTORY:INTERNAL=${root}\r\n`,
    "CMakeFiles/TargetDirectories.txt": `${root}/build/CMakeFiles/app.dir\r\n${root}/build/CMakeFiles/util.dir\r\n`,
    "CMakeFiles/app.dir/flags.make": flags,
    "CMakeFiles/util.dir/flags.make": flags,
    "CMakeFiles/util.dir/build.make": target("util", "lib.exe /nologo /out:util.lib $(util_OBJECTS)"),
    "CMakeFiles/app.dir/build.make": target(
      "app",
      "$(CMAKE_COMMAND) -E vs_link_exe --intdir=x -- link.exe $(app_OBJECTS) @<<\r\n /out:app.exe util.lib ws2_32.lib\r\n<<",
    ),
  });
  const build = buildOf(root);
  expect(targetsIn(build, root)).toMatchObject({
    app: { kind: "executable", units: ["app.cpp"], links: ["util"], outsideLibraries: ["ws2_32.lib"] },
    util: { kind: "static-library", units: ["util.cpp"] },
  });
  expect(build.units[0].flags).toMatchObject({
    compiler: "cl.exe",
    standard: 2017,
    macros: [{ name: "SIZE", value: "4" }],
  });
});

test("the solution for Visual Studio", () => {
  const debug = `Condition="'$(Configuration)|$(Platform)'=='Debug|x64'"`;
  const project = (name: string, type: string, outDir: string, items: string, link = ""): string => `<Project>
  <ItemGroup Label="ProjectConfigurations"><ProjectConfiguration Include="Debug|x64" /></ItemGroup>
  <PropertyGroup Label="Globals"><ProjectName>${name}</ProjectName></PropertyGroup>
  <PropertyGroup ${debug} Label="Configuration"><ConfigurationType>${type}</ConfigurationType></PropertyGroup>
  <PropertyGroup>
    <OutDir ${debug}>${outDir}</OutDir>
    <IntDir ${debug}>${name}.dir\\Debug\\</IntDir>
  </PropertyGroup>
  <ItemDefinitionGroup ${debug}>
    <ClCompile><PreprocessorDefinitions>%(PreprocessorDefinitions);IN_${name}</PreprocessorDefinitions></ClCompile>
    <Link><AdditionalDependencies>${link}</AdditionalDependencies></Link>
    <ProjectReference><LinkLibraryDependencies>false</LinkLibraryDependencies></ProjectReference>
  </ItemDefinitionGroup>
  <ItemGroup>${items}</ItemGroup>
</Project>`;
  const source = (name: string): string => `<ClCompile Include="$ROOT\\${name}.cpp" />`;
  const names = ["ALL_BUILD", "app", "core", "parts"];
  const root = temporaryFolder({
    "app.cpp": "",
    "core.cpp": "",
    "parts.cpp": "",
    "build/CMakeCache.txt":
      "CMAKE_GENERATOR:INTERNAL=Visual Studio 18 2026\nCMAKE_PROJECT_NAME:STATIC=one\nCMAKE_HOME_DIRECTORY:INTERNAL=$ROOT\n",
    "build/one.slnx": `<Solution>${names.map((name) => `<Project Path="${name}.vcxproj" />`).join("")}</Solution>`,
    "build/ALL_BUILD.vcxproj": project("ALL_BUILD", "Utility", "Debug\\", ""),
    "build/core.vcxproj": project("core", "StaticLibrary", "$ROOT\\build\\Debug\\", source("core")),
    "build/parts.vcxproj": project("parts", "StaticLibrary", "parts.dir\\Debug\\", source("parts")),
    "build/app.vcxproj": project(
      "app",
      "Application",
      "$ROOT\\build\\Debug\\",
      `${source("app")}<Object Include="$ROOT\\build\\parts.dir\\$(Configuration)\\parts.obj" /><ProjectReference Include="$ROOT\\build\\parts.vcxproj" />`,
      "Debug\\core.lib;ws2_32.lib;kernel32.lib",
    ),
  });
  const build = buildOf(root);
  expect(build).toMatchObject({ origin: "cmake-folder", notes: [] });
  expect(targetsIn(build, root)).toEqual({
    app: { kind: "executable", units: ["app.cpp"], links: ["parts", "core"], outsideLibraries: ["ws2_32.lib"] },
    core: { kind: "static-library", units: ["core.cpp"] },
    parts: { kind: "object-library", units: ["parts.cpp"] },
  });
  expect(build.units.find(({ target }) => target === "core")?.flags.macros).toContainEqual({
    name: "IN_core",
    value: "1",
  });
});
