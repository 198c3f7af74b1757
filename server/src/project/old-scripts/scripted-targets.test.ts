import { writeFileSync } from "node:fs";
import { expect, test } from "vitest";
import { analyse } from "../../../test/analyse";

const SOURCES = {
  "main.cpp": "int limit();\nint main() { return limit(); }\n",
  "a.cpp": "int limit() { return 0; }\n",
  "b.cpp": "int limit() { return 1; }\n",
};
const cmake = (text: string) => ({ "CMakeLists.txt": text });
const meson = (text: string) => ({ "meson.build": text });
const make = (text: string) => ({ Makefile: text });

async function severitiesWith(scripts: Record<string, string>) {
  const { findings } = await analyse({ ...SOURCES, ...scripts });
  return findings.map(({ rule, severity }) => `${rule} ${severity}`);
}

test.for([
  cmake("add_executable(app main.cpp a.cpp)\nadd_library(plug MODULE b.cpp)"),
  cmake("add_executable(app main.cpp b.cpp)\nadd_library(spare a.cpp)"),
  cmake("add_executable(app main.cpp a.cpp)\nadd_library(so SHARED b.cpp)\ntarget_link_libraries(app so)"),
  cmake("add_executable(app main.cpp a.cpp) # b.cpp"),
  cmake("set(S main.cpp a.cpp)\nadd_executable(app ${S})\nset(S b.cpp)\nadd_library(plug SHARED ${S})"),
  cmake("if(FAST)\nset(S a.cpp)\nelse()\nset(S b.cpp)\nendif()\nadd_executable(app main.cpp ${S})"),
  cmake("file(GLOB S *.cpp)\nlist(REMOVE_ITEM S ${CMAKE_SOURCE_DIR}/b.cpp)\nadd_executable(app ${S})"),
  cmake('file(GLOB_RECURSE S *.cpp)\nlist(FILTER S EXCLUDE REGEX "b.cpp$")\nadd_executable(app ${S})'),
  meson("executable('app', 'main.cpp', 'a.cpp')\nshared_module('plug', 'b.cpp')"),
  meson("s = ['main.cpp']\nif fast\n s += 'a.cpp'\nelse\n s += files('b.cpp')\nendif\nexecutable('app',\n s)"),
  make("all: app b.so\napp: main.o a.o\n\t$(CXX) $^ -o $@\nb.so: b.o\n\t$(CXX) -shared $< -o $@\nclean:\n\trm *.o"),
  make("all:\n\tg++ main.cpp a.cpp -o app\n\tg++ -shared b.cpp -o plug.so"),
  make("S = $(filter-out b.cpp, $(wildcard *.cpp))\nO = $(S:%.cpp=out/%.o)\napp: $(O)\n\t$(CXX) -o $@ $(O)"),
  make("O = main.o\nifdef FAST\nO += a.o\nelse\nO += b.o\nendif\nmain: $(O)"),
  { "Makefile.am": "app_SOURCES = main.cpp \\\n  a.cpp\nlibplug_la_SOURCES = b.cpp" },
])("files that a script keeps apart are no duplicates: %j", async (scripts) => {
  expect(await severitiesWith(scripts)).toEqual([]);
});

test.for([
  {},
  cmake("add_executable(app main.cpp a.cpp b.cpp)"),
  cmake("project(p)\nadd_executable(${PROJECT_NAME} main.cpp a.cpp)\ntarget_sources(p PRIVATE b.cpp)"),
  cmake("aux_source_directory(. S)\nif(APP)\nadd_executable(app ${S})\nendif()"),
  cmake("our_program(app main.cpp a.cpp b.cpp)"),
  {
    ...cmake("add_subdirectory(sub)\ninclude(more.cmake)\nadd_executable(app main.cpp ${S})"),
    "sub/CMakeLists.txt": "set(S ${CMAKE_CURRENT_SOURCE_DIR}/../a.cpp PARENT_SCOPE)",
    "more.cmake": "list(APPEND S b.cpp)",
  },
  { ...meson("subdir('sub')\nexecutable('app', 'main.cpp', 'b.cpp', s)"), "sub/meson.build": "s = files('../a.cpp')" },
  make("S := $(wildcard *.cpp)\napp: $(patsubst %.cpp,%.o,$(S))\n\t$(CXX) $^ -o $@"),
  make("app: b.o\napp: main.o a.o\n\t$(CXX) $^ -o $@"),
  make("app:\n\tg++ *.cpp -o app"),
])("files that no script keeps apart are: %j", async (scripts) => {
  expect(await severitiesWith(scripts)).toEqual(["duplicate-definition error"]);
});

test.for([
  cmake("add_executable(app main.cpp a.cpp)\ntarget_link_libraries(app PRIVATE lib)\nadd_library(lib b.cpp)"),
  meson("lib = static_library('lib', 'b.cpp')\nexecutable('app', 'main.cpp', 'a.cpp', link_with: lib)"),
  make("app: main.o a.o libb.a\n\t$(CXX) -o $@ main.o a.o -L. -lb\nlibb.a: b.o\n\t$(AR) rcs $@ $^"),
])("a static library may hide a duplicate: %j", async (scripts) => {
  expect(await severitiesWith(scripts)).toEqual(["duplicate-definition warning"]);
});

test.for([
  cmake(`set(S x)\n${"set(S ${S} ${S}${S})\n".repeat(60)}add_subdirectory(.)\nendif()) if(`),
  meson(`s = ['x']\n${"s += s\n".repeat(60)}subdir('.')\nsubdir(`),
  make(`${Array.from({ length: 60 }, (_, i) => `V${i} = $(V${i + 1}) $(V${i + 1}) $(V0)\n`).join("")}app: $(V0) $(`),
])("a script that is broken or grows without end says nothing: %#", async (scripts) => {
  expect(await severitiesWith(scripts)).toEqual(["duplicate-definition error"]);
});

test("an edit to a script is followed", async () => {
  const { analysis, root } = await analyse({ ...SOURCES, ...cmake("add_executable(app main.cpp a.cpp b.cpp)") });
  writeFileSync(`${root}/CMakeLists.txt`, "add_executable(app main.cpp a.cpp)");
  analysis.pathsChanged([`${root}/CMakeLists.txt`]);
  expect((await analysis.refresh()).findings).toEqual([]);
});
