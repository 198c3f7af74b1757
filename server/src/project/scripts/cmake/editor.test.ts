import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import type { ScriptEdit, WantedLibrary } from "../evaluation";
import { CMAKE } from "./system";

const HEAD = "project(p C CXX)\n";

function editing(script: string, files: Record<string, string> = {}) {
  const result = evaluateScript(CMAKE, {
    "CMakeLists.txt": script.includes("project(") ? script : HEAD + script,
    ...files,
  });
  const app = result.target("app");
  const first = ([edits]: Iterable<ScriptEdit[]>) =>
    edits && Object.values(result.edited(edits)).join().replace(HEAD, "");
  return {
    add: (file: string) => first(result.editor.addSource(app, `${result.root}/${file}`)),
    link: (library: WantedLibrary) => first(result.editor.linkLibrary(app, library)),
    /** Moves the first library behind the second. */
    swap: () => first(result.editor.linkLater(app, [app.link.words[1]], app.link.words[2])),
  };
}

describe("adding a source", () => {
  it.each([
    ["add_executable(app a.c)", "b.c", "add_executable(app a.c b.c)"],
    [
      "set(S\n  src/a.c # first\n)\nadd_executable(app ${S})",
      "src/b.c",
      "set(S\n  src/a.c # first\n  src/b.c\n)\nadd_executable(app ${S})",
    ],
    [
      'add_executable(app "${CMAKE_SOURCE_DIR}/x/a.c")',
      "y/b.c",
      'add_executable(app "${CMAKE_SOURCE_DIR}/x/a.c" "${CMAKE_SOURCE_DIR}/y/b.c")',
    ],
    ["add_executable(app a.c)", "b ${c}).c", 'add_executable(app a.c "b \\${c}).c")'],
    ["add_executable(app a.c)", "b;c.c", undefined],
    [
      "set(S s.c)\nadd_executable(app a.c ${S})\nadd_executable(t ${S})",
      "t.c",
      "set(S s.c)\nadd_executable(app a.c t.c ${S})\nadd_executable(t ${S})",
    ],
    [
      "function(f n)\nadd_executable(${n} ${ARGN})\nendfunction()\nf(app a.c)",
      "b.c",
      "function(f n)\nadd_executable(${n} ${ARGN})\nendfunction()\nf(app a.c b.c)",
    ],
    [
      "project(app CXX)\nadd_executable(app a.cpp glad.c)",
      "glad.c",
      "project(app C CXX)\nadd_executable(app a.cpp glad.c)",
    ],
  ])("to %j follows its style", (script, file, edited) => {
    expect(editing(script).add(file)).toBe(edited);
  });

  it("edits the included file that has the list", () => {
    const { add } = editing("include(list.cmake)\nadd_executable(app ${S})", {
      "list.cmake": "set(S\r\n  a.c\r\n)\r\n",
    });
    expect(add("b.c")).toBe("set(S\r\n  a.c\r\n  b.c\r\n)\r\n");
  });

  it("leaves to a glob only what it finds", () => {
    const { add } = editing("file(GLOB S src/*.c)\nadd_executable(app ${S})", { "src/a.c": "" });
    expect([add("src/b.c"), add("lib/b.c")]).toEqual(["", "file(GLOB S src/*.c)\nadd_executable(app ${S} lib/b.c)"]);
  });
});

describe("linking", () => {
  const kit: WantedLibrary = { kind: "prebuilt", name: "kit", file: "/opt/libkit.so" };

  it("extends the target's call, or adds one", () => {
    expect(editing("add_executable(app a.c)\ntarget_link_libraries(app m)").link(kit)).toContain("(app m kit)");
    expect(
      editing("project(app)\nADD_EXECUTABLE(${PROJECT_NAME} a.c)\n").link({ kind: "target", name: "core" }),
    ).toContain("a.c)\nTARGET_LINK_LIBRARIES(${PROJECT_NAME} PRIVATE core)\n");
  });

  it("names the imported target of a package that the script finds", () => {
    const config =
      "add_library(Kit::kit SHARED IMPORTED)\nset_property(TARGET Kit::kit PROPERTY IMPORTED_LOCATION /opt/libkit.so)";
    const { link } = editing("find_package(Kit)\nadd_executable(app a.c)", {
      "installed/share/Kit/KitConfig.cmake": config,
    });
    expect(link(kit)).toContain("target_link_libraries(app PRIVATE Kit::kit)");
  });

  it("moves a library behind the one that needs it", () => {
    const script = (libraries: string) => `add_executable(app a.c)\ntarget_link_libraries(app${libraries})`;
    expect(editing(script(" low high")).swap()).toBe(script(" high low"));
    expect(editing(script("\n  low\n  high\n")).swap()).toBe(script("\n  high\n  low\n"));
  });
});
