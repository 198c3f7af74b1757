/** The installed CMake is the oracle for the language, the flags and the order of link lines. */
import { execFileSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { expect, it } from "vitest";
import { requireTools } from "../../../../test/requirements";
import { evaluateScript } from "../../../../test/scripts";
import { definesName } from "../../../libraries/defines-name";
import { splitCommand } from "../../flags/command-line";
import { Machine } from "../../installed/machine";
import type { ScriptRequest } from "../context";
import { CMAKE } from "./system";

function configureBoth(files: Record<string, string>, request: Partial<ScriptRequest> = {}) {
  const ours = evaluateScript(CMAKE, files, request);
  const build = `${ours.root}/.configured`;
  const options = ["-G", "Unix Makefiles", "-DCMAKE_EXPORT_COMPILE_COMMANDS=ON", "-DCMAKE_SKIP_RPATH=ON", "-Wno-dev"];
  execFileSync("cmake", ["-S", ours.root, "-B", build, ...options], { stdio: "pipe" });
  return { ours, build, read: (name: string) => readFileSync(`${build}/${name}`, "utf8") };
}

/** Each leaves its result in `r`. */
const SNIPPETS = String.raw`
set(a 1 2 3) | set(r "x%{a}y" x%{a}y)
set(n a) | set(r %{%{n}} "\%{a}" [=[%{a}]]]=] a\;b -DA="b c")
set(r a "" b) | list(LENGTH r n) | list(APPEND r %{n} "")
set(r c a b a) | list(REMOVE_DUPLICATES r) | list(SORT r ORDER DESCENDING) | list(INSERT r 1 x y) | list(REMOVE_AT r -1)
set(l a.c b.h c.c) | list(FILTER l INCLUDE REGEX "\\.c$") | list(TRANSFORM l PREPEND src/ OUTPUT_VARIABLE r)
set(r a1 b2 c3) | list(TRANSFORM r REPLACE "([a-z])([0-9])" "\\2\\1" REGEX "^[ab]") | list(TRANSFORM r TOUPPER AT -1)
set(l a b c d) | list(POP_FRONT l x) | list(POP_BACK l y) | list(GET l -1 0 g) | list(FIND l c i) | list(JOIN l + j) | set(r %{x} %{y} %{g} %{i} %{j})
set(l a b c d) | list(SUBLIST l 1 2 r) | list(REVERSE r) | list(PREPEND r z) | list(REMOVE_ITEM r b)
string(REGEX REPLACE "^v([0-9]+)\\.([0-9]+).*" "\\2-\\1" r "v10.2.3") | string(APPEND r " " %{CMAKE_MATCH_1})
string(REGEX MATCHALL "[^ ]+" r "a bb  c") | string(REGEX MATCH "(x|y)+z?" m "axyxq") | list(APPEND r %{m} %{CMAKE_MATCH_1})
string(REGEX REPLACE "^a" "" r "aab") | string(REPLACE ";" " " s "a;b") | string(REPLACE "b" "" t a b c) | list(APPEND r %{s} %{t})
string(SUBSTRING abcdef 2 3 a) | string(FIND abab b f REVERSE) | string(STRIP " x " s) | string(MAKE_C_IDENTIFIER 1a-b c) | string(JOIN - r %{a} %{f} %{s} %{c})
set(V 3) | set(E OFF) | string(CONFIGURE "#cmakedefine V @V@\n#cmakedefine E\n# cmakedefine01 E\n\%{V}" r)
math(EXPR r "(7 + 0x10) * -2 / 3 % 4 | 1 << 4") | math(EXPR h "255" OUTPUT_FORMAT HEXADECIMAL) | list(APPEND r %{h})
foreach(m DIRECTORY NAME EXT NAME_WE LAST_EXT NAME_WLE) | get_filename_component(p a/b/c.tar.gz %{m}) | list(APPEND r %{p}) | endforeach()
set(p a/b/c.x.y) | cmake_path(GET p STEM s) | cmake_path(REPLACE_EXTENSION p LAST_ONLY z) | cmake_path(APPEND p .. d OUTPUT_VARIABLE q) | cmake_path(NORMAL_PATH q) | set(r %{s} %{p} %{q})
file(RELATIVE_PATH r /a/b /a/c/d) | file(GLOB_RECURSE g RELATIVE %{CMAKE_SOURCE_DIR} *.dat) | file(STRINGS in/a.dat s REGEX "^k") | list(APPEND r %{g} %{s})
foreach(i RANGE 1 9 2) | if(i EQUAL 3) | continue() | elseif(i GREATER 6) | break() | endif() | list(APPEND r %{i}) | endforeach()
set(a 1 2) | set(b x y) | foreach(p q IN ZIP_LISTS a b) | list(APPEND r %{p}%{q}) | endforeach() | foreach(i IN LISTS a b ITEMS z) | list(APPEND r %{i}) | endforeach()
set(i 0) | while(i LESS 3) | math(EXPR i "%{i} + 1") | string(APPEND r %{i}) | endwhile()
function(f a) | set(r "%{a}/%{ARGC}/%{ARGN}/%{ARGV1}" PARENT_SCOPE) | set(a lost) | endfunction() | f("1;2" 3 4)
macro(m v) | if(v) | set(r wrong) | endif() | list(APPEND %{v} %{ARGN}) | endmacro() | m(r a b)
function(g) | cmake_parse_arguments(P "A;B" "ONE" "MANY" %{ARGN}) | set(r %{P_A} %{P_B} %{P_ONE} / %{P_MANY} / %{P_UNPARSED_ARGUMENTS} PARENT_SCOPE) | endfunction() | g(u MANY 1 2 A v ONE x y MANY 3)
function(h) | cmake_parse_arguments(PARSE_ARGV 1 P "" "ONE" "MANY") | set(r %{P_ONE} / %{P_MANY} PARENT_SCOPE) | endfunction() | h(skip ONE "a b" MANY c d)
set(r 1) | block(PROPAGATE b) | set(r 2) | set(b 3) | endblock() | function(p) | set(c 4) | return(PROPAGATE c) | endfunction() | cmake_language(CALL p) | list(APPEND r %{b} %{c})
set(r normal) | set(r cached CACHE STRING "") | set(s %{r}) | unset(r) | set(t %{r}) | unset(r CACHE) | set(r %{s} %{t})
set(o ON) | option(o "" OFF) | option(o2 "" yes) | include(CMakeDependentOption) | cmake_dependent_option(o3 "" ON "o;NOT o2" no) | set(r %{o} %{o2} %{o3})
set(r "-a 'b c' -d") | separate_arguments(r UNIX_COMMAND %{r}) | cmake_language(EVAL CODE "list(APPEND r e)")
set_property(GLOBAL APPEND PROPERTY P a) | set_property(GLOBAL APPEND_STRING PROPERTY P b) | get_property(r GLOBAL PROPERTY P) | get_property(s GLOBAL PROPERTY Q SET) | list(APPEND r %{s})
`;

const CONDITIONS = String.raw`
1 OR 0 AND 0 | NOT no AND (yes OR off) | name | %{name} | "name" | unset | 0.0 | 2 | x-NOTFOUND | empty | list
name STREQUAL other | "name" STREQUAL name | unset STREQUAL "" | unset STREQUAL unset | NOT name MATCHES "^o.*r$"
1.10 VERSION_GREATER 1.9 | 1.2 VERSION_EQUAL 1.2.0 | 10 LESS 9 | 10 STRLESS 9 | x EQUAL 0 | b IN_LIST list | name IN_LIST list
DEFINED empty | DEFINED unset | DEFINED ENV{NO_SUCH_THING} | EXISTS %{CMAKE_SOURCE_DIR}/in | IS_DIRECTORY %{CMAKE_SOURCE_DIR}/in/a.dat
COMMAND add_library | COMMAND nothing | TARGET nothing | POLICY CMP0077 | POLICY CMP9999 | IS_ABSOLUTE a/b | %{unset} | UNIX AND NOT WIN32
`;

it("gives variables and conditions the values that CMake gives", (context) => {
  requireTools(context, "cmake", "make");
  const conditions = CONDITIONS.trim().split(/\n| \| /);
  const snippets = [
    ...SNIPPETS.trim().split("\n"),
    ...conditions.map(
      (each) =>
        `set(name other) | set(empty "") | set(list a b) | if(${each}) | set(r yes) | else() | set(r no) | endif()`,
    ),
  ];
  const blocks = snippets.map(
    (snippet, i) =>
      `block()\n${snippet.replace(/(?<=\)) \| /g, "\n")}\nfile(APPEND %{CMAKE_BINARY_DIR}/out.h "${i}: %{r}\\n")\nendblock()`,
  );
  const { ours, build, read } = configureBoth({
    "CMakeLists.txt": ["cmake_minimum_required(VERSION 3.25)", "project(p NONE)", ...blocks, ""]
      .join("\n")
      .replaceAll("%{", "${"),
    "in/a.dat": "key 1\nother\nkey 2\n",
  });
  expect(ours.notes).toEqual([]);
  expect(ours.configuredFiles.get(`${build}/out.h`)).toBe(read("out.h"));
});

const FLAGS_PROJECT = String.raw`
cmake_minimum_required(VERSION 3.16)
project(p C CXX)
set(CMAKE_BUILD_TYPE Release)
set(CMAKE_CXX_FLAGS "%{CMAKE_CXX_FLAGS} -fno-rtti")
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
add_definitions(-DALL=1 -fno-common)
add_compile_options($<$<COMPILE_LANGUAGE:CXX>:-fno-exceptions>)
add_library(headers INTERFACE)
target_include_directories(headers SYSTEM INTERFACE third)
target_compile_features(headers INTERFACE cxx_std_20)
target_sources(headers INTERFACE shared.cpp)
add_library(kit::headers ALIAS headers)
add_library(parts OBJECT part.c)
target_compile_definitions(parts PUBLIC "$<$<CONFIG:Release>:FAST;LEAN>" PRIVATE OWN)
add_library(my-kit SHARED kit.cpp)
target_include_directories(my-kit PUBLIC $<BUILD_INTERFACE:%{CMAKE_SOURCE_DIR}/api> $<INSTALL_INTERFACE:include>)
target_link_libraries(my-kit PRIVATE kit::headers PUBLIC parts)
set_target_properties(my-kit PROPERTIES VISIBILITY_INLINES_HIDDEN ON)
add_executable(app main.cpp part.c $<$<PLATFORM_ID:Windows>:windows.cpp>)
set_source_files_properties(main.cpp PROPERTIES COMPILE_DEFINITIONS "NAME=\"a b\"" COMPILE_FLAGS "-O0 -DX")
set_target_properties(app PROPERTIES CXX_STANDARD 14 CXX_EXTENSIONS OFF C_STANDARD 99)
target_link_libraries(app my-kit)
include_directories(late)
`;

it("compiles each source with the flags that CMake gives", (context) => {
  requireTools(context, "cmake", "make", "cc", "c++");
  const sources = Object.fromEntries(["shared.cpp", "part.c", "kit.cpp", "main.cpp"].map((name) => [name, ""]));
  const { ours, read } = configureBoth({ "CMakeLists.txt": FLAGS_PROJECT.replaceAll("%{", "${"), ...sources });
  const real = (JSON.parse(read("compile_commands.json")) as { command: string; file: string }[]).map(
    ({ command, file }) =>
      `${/CMakeFiles\/(.*)\.dir/.exec(command)![1]} ${file} ${splitCommand(command, "posix").slice(1, -4).sort()}`,
  );
  const evaluated = ours.targets.flatMap(({ name, sources }) =>
    sources.map(({ file, command }) => `${name} ${file} ${command!.args.toSorted()}`),
  );
  expect(evaluated.sort()).toEqual(real.sort());
});

it("orders link lines as CMake does", (context) => {
  requireTools(context, "cmake", "make", "cc");
  const mention = fc.tuple(fc.constantFrom("PUBLIC", "PUBLIC", "PRIVATE", "INTERFACE"), fc.nat(8));
  const library = fc.tuple(
    fc.constantFrom("STATIC", "STATIC", "STATIC", "SHARED", "INTERFACE"),
    fc.array(mention, { maxLength: 3 }),
  );
  const graph = fc.tuple(
    fc.array(library, { minLength: 6, maxLength: 6 }),
    fc.array(fc.nat(8), { maxLength: 4 }),
    fc.boolean(),
  );
  const graphs = fc.sample(graph, { numRuns: 40, seed: 1 });
  const lines = graphs.flatMap(([libraries, named, hasCycles], g) => {
    const nameOf = (i: number) => (i < 6 ? `g${g}_${i}` : `outside${i}`);
    return [
      ...libraries.flatMap(([written, mentions], i) => {
        // Only archives may need each other.
        const kind = hasCycles ? "STATIC" : written;
        return [
          `add_library(${nameOf(i)} ${kind} ${kind === "INTERFACE" ? "" : "a.c"})`,
          ...mentions
            .filter(([, other]) => (hasCycles ? other !== i : other > i))
            .map(
              ([scope, other]) =>
                `target_link_libraries(${nameOf(i)} ${kind === "INTERFACE" ? kind : scope} ${nameOf(other)})`,
            ),
        ];
      }),
      `add_executable(app${g} a.c)`,
      `target_link_libraries(app${g} ${nameOf(0)} ${named.map(nameOf).join(" ")})`,
    ];
  });
  const script = ["cmake_minimum_required(VERSION 3.16)", "project(p C)", ...lines, ""].join("\n");
  const { ours, build, read } = configureBoth({ "CMakeLists.txt": script, "a.c": "" });
  const apps = graphs.map((_, g) => `app${g}`);
  const real = apps.map(
    (app) =>
      read(`CMakeFiles/${app}.dir/link.txt`)
        .match(/lib\w+\.(a|so)|-loutside\d/g)
        ?.join(" ") ?? "",
  );
  const evaluated = apps.map((app) =>
    ours
      .target(app)
      .link.words.slice(1)
      .map(({ text }) => text.replace(`${build}/`, ""))
      .join(" "),
  );
  expect(evaluated).toEqual(real);
});

it("answers tests for headers and functions as the compiler does, or not at all", (context) => {
  requireTools(context, "cmake", "make", "gcc");
  const answered = [
    "check_include_file(no/such.h %)",
    "check_function_exists(strdup %)",
    "check_function_exists(cos %)",
    'check_library_exists(m cos "" %)',
    "check_symbol_exists(select sys/select.h %)",
    "check_symbol_exists(kqueue sys/types.h %)",
  ];
  const checks = [...answered, "check_symbol_exists(pipe2 unistd.h %)"].map((each, i) => each.replace("%", `R${i}`));
  const modules = ["IncludeFile", "FunctionExists", "LibraryExists", "SymbolExists"].map(
    (name) => `include(Check${name})`,
  );
  const results = answered.map((_, i) => `\${R${i}}`).join();
  const ending = [
    `file(WRITE \${CMAKE_BINARY_DIR}/out.h "${results}")`,
    `add_library(kit a.c $<$<BOOL:\${R${answered.length}}>:b.c>)`,
  ];
  const { ours, build, read } = configureBoth(
    { "CMakeLists.txt": ["project(p C)", ...modules, ...checks, ...ending].join("\n"), "a.c": "", "b.c": "" },
    { machine: new Machine("/nowhere", undefined, definesName) },
  );
  expect([ours.configuredFiles.get(`${build}/out.h`), read("out.h")]).toEqual([",1,,1,1,", ",1,,1,1,"]);
  expect(ours.sourcesOf("kit")).toEqual(["a.c", "b.c?"]);
});
