import { describe, expect, it } from "vitest";
import { fuzzEvaluator } from "../../../../test/script-fuzzing";
import { evaluateScript } from "../../../../test/scripts";
import type { FileContents } from "../../../../test/temporary-folder";
import { PLATFORMIO } from "./system";

const SOURCES = { "src/main.cpp": "", "src/net/wifi.c": "", "src/old/a.cpp": "", "src/old/b.cpp": "", "src/x.h": "" };
const NATIVE = "[env:pc]\nplatform = native\n";
const UNO = "[env:uno]\nplatform = atmelavr\nboard = uno\nframework = arduino\n";

function evaluate(ini: string, files: FileContents = {}) {
  const result = evaluateScript(PLATFORMIO, { "platformio.ini": ini, ...SOURCES, ...files });
  const argsOf = (name: string) =>
    result.target(name).sources[0].command!.args.map((arg) => arg.replace(result.root, "."));
  return { ...result, argsOf, names: result.targets.map(({ name }) => name) };
}

describe("an environment", () => {
  it("builds all of src, with the framework as the unknown that it is", () => {
    const { target, sourcesOf, textAt } = evaluate(`${UNO}lib_deps =\n  bblanchon/ArduinoJson @ ^6\n${NATIVE}`);
    const uno = target("uno");
    expect(sourcesOf("uno")).toEqual(["src/main.cpp", "src/net/wifi.c", "src/old/a.cpp", "src/old/b.cpp"]);
    expect(uno.sources.slice(0, 2).map(({ command }) => command?.compiler)).toEqual(["avr-g++", "avr-gcc"]);
    expect([textAt(uno.at), uno.entryPoints]).toEqual(["env:uno", ["setup", "loop"]]);
    expect(uno.unknowns).toMatchObject({
      sources: [],
      flags: [{ what: "the board's macros and the framework's headers" }],
      link: [{ what: "the library `bblanchon/ArduinoJson @ ^6`" }, { what: "the framework `arduino`" }],
    });
  });

  it("is each default one that has other sources, else the first", () => {
    expect(evaluate(UNO + NATIVE).names).toEqual(["uno"]);
    const envs = `${UNO}${NATIVE}[env:part]\nextends = env:pc\nsrc_filter = +<net>\n`;
    expect(evaluate(`[platformio]\ndefault_envs = pc, uno, part\n${envs}`).names).toEqual(["pc", "part"]);
  });

  it("inherits and interpolates options, across files", () => {
    const ini = `[platformio]\nextra_configs = more/*.ini\n[env]\nplatform = native\nbuild_flags = -DALL ; why\n
[a]\nflags = -DLOST\nbuild_src_flags = -DA\n[b]\nbuild_src_flags = -DB\n
[env:pc]\nextends = a, b\nbuild_unflags = -D GONE\nbuild_flags =\n  \${env.build_flags} \${a.flags}\n  # -DNO\n
  -D NAME=\\"\${this.__env__}\\" '-D TEXT="a b"' -DGONE -I inc -lm\n`;
    const { argsOf, target, textAt } = evaluate(ini.replaceAll("\n", "\r\n"), {
      "more/own.ini": "[a]\nflags =\n -DX\n -DY\n",
    });
    expect(
      argsOf("pc")
        .filter((arg) => arg.startsWith("-D"))
        .slice(1),
    ).toEqual(["-DALL", "-DX", "-DY", '-DNAME="pc"', '-DTEXT="a b"', "-DB"]);
    expect(argsOf("pc").slice(0, 3)).toEqual(["-I./include", "-I./src", "-I./inc"]);
    expect(target("pc").unknowns).toEqual({ sources: [], flags: [], link: [] });
    expect(textAt(target("pc").link.words[1].at!)).toBe("-lm");
  });

  it.each([
    ["+<*> -<old/>", ["src/main.cpp", "src/net/wifi.c"]],
    ["+<**/*.cpp> -<old> +<old/b.cpp>", ["src/main.cpp", "src/old/b.cpp"]],
    ["-<*> +<*.cpp> +<../extra/[e]*>", ["extra/e.cpp", "src/main.cpp"]],
  ])("applies the filter %s in order", (filter, sources) => {
    expect(evaluate(`${NATIVE}build_src_filter = ${filter}`, { "extra/e.cpp": "" }).sourcesOf("pc")).toEqual(sources);
  });

  it("lets a command or a script reach only what it can", () => {
    const partsOf = (line: string) =>
      Object.entries(evaluate(NATIVE + line).target("pc").unknowns).flatMap(([part, all]) =>
        all.length > 0 ? part : [],
      );
    expect(partsOf("build_flags = !python version.py")).toEqual(["flags", "link"]);
    expect(partsOf("build_flags = !echo -DX")).toEqual([]);
    expect(partsOf("extra_scripts = post:sign.py")).toEqual(["flags", "link"]);
    expect(partsOf("extra_scripts = pre:make.py")).toEqual(["sources", "flags", "link"]);
    expect(evaluate("[env:e]\nframework = espidf").sourcesOf("e")[0]).toBe("src/main.cpp?");
  });

  it("takes the board's flags from the file that PlatformIO made for it", () => {
    const generated = (environment: string) => ({
      ".vscode/c_cpp_properties.json": JSON.stringify({
        configurations: [
          {
            includePath: ["/usr", `.pio/libdeps/${environment}/X`, ""],
            defines: ["PLATFORMIO=1", "F_CPU=8", ""],
            compilerPath: "/opt/avr-gcc",
          },
        ],
      }),
    });
    const { target, argsOf } = evaluate(UNO, generated("uno"));
    expect([target("uno").unknowns.flags, target("uno").link.driver]).toEqual([[], "/opt/avr-g++"]);
    expect(argsOf("uno")).toContain("F_CPU=8");
    expect(evaluate(UNO, generated("other")).target("uno").unknowns.flags).toHaveLength(1);
  });

  it.each([
    [`${NATIVE}build_flags = \${env:pc.build_flags}`, "refers to itself"],
    [`${NATIVE}build_flags = \${no.such}`, "nothing sets `no.such`"],
    [`${NATIVE}-DSTRAY`, "neither a section nor an option"],
  ])("notes the line of a mistake", (ini, cause) => {
    const { notes, targets } = evaluate(ini);
    expect(notes).toMatchObject([{ line: 3, message: expect.stringContaining(cause) as string }]);
    expect(targets.filter(({ unknowns }) => unknowns.sources.length === 0)).toEqual([]);
  });
});

describe("libraries", () => {
  const LIBRARIES = {
    "src/main.cpp": '#include "config.h"\n',
    "include/config.h": "#ifndef C_H\n#define C_H\n#include <Foo.h>\n#if BIG\n#include <Big.h>\n#endif\n#endif\n",
    "lib/Foo/Foo.h": "",
    "lib/Foo/Foo.cpp": "#include <Near.h>\n",
    "lib/Foo/sub/extra.cpp": "#include <Far.h>\n",
    "lib/Foo/examples/demo.cpp": "",
    ...Object.fromEntries(
      ["Near", "Far", "Big"].flatMap((name) =>
        [`lib/${name}/src/${name}.h`, `lib/${name}/src/a.c`].map((path) => [path, ""]),
      ),
    ),
  };

  it.each([
    ["", "Foo Big Near"],
    ["lib_ldf_mode = deep", "Foo Big Near Far"],
    ["lib_ldf_mode = chain+", "Foo Near Big?"],
    ["lib_ldf_mode = off\nlib_deps = Far", "Far"],
    ["lib_ignore = Big, Near", "Foo"],
  ])("are those that the dependency finder reaches with '%s'", (options, expected) => {
    const { words } = evaluate(NATIVE + options, LIBRARIES).target("pc").link;
    expect(words.flatMap(({ target, dependsOn }) => (target ? target + (dependsOn ? "?" : "") : [])).join(" ")).toBe(
      expected,
    );
  });

  it("are archives in one group, unless their manifest says otherwise", () => {
    const manifest = {
      name: "Wide",
      build: { srcFilter: ["+<*>", "-<a.c>"], libArchive: false, flags: "-DWIDE" },
      dependencies: { Far: "*" },
    };
    const { target, sourcesOf, argsOf } = evaluate(NATIVE, {
      ...LIBRARIES,
      "lib/Big/library.json": JSON.stringify(manifest),
      "lib/Big/src/b.c": "",
    });
    expect(sourcesOf("Foo")).toEqual(["lib/Foo/Foo.cpp", "lib/Foo/sub/extra.cpp"]);
    expect([target("Wide").kind, sourcesOf("Wide")]).toEqual(["object-library", ["lib/Big/src/b.c"]]);
    expect([argsOf("Wide").includes("-DWIDE"), argsOf("pc").includes("-DWIDE")]).toEqual([true, false]);
    expect(
      target("pc")
        .link.words.map(({ text, target }) => target ?? text)
        .join(" "),
    ).toBe("Wide -Wl,--start-group Foo Near Far -Wl,--end-group");
  });
});

describe("edits", () => {
  it.each([
    [`${NATIVE}build_src_filter = +<main.cpp> ; few\n`, `${NATIVE}build_src_filter = +<main.cpp> +<old/a.cpp> ; few\n`],
    [
      "[env:pc]\r\nsrc_filter =\r\n\t+<main.cpp> ; few\r\n",
      "[env:pc]\r\nsrc_filter =\r\n\t+<main.cpp> ; few\r\n\t+<old/a.cpp>\r\n",
    ],
    [
      `[env]\nbuild_src_filter = +<*.cpp>\n${NATIVE}`,
      `[env]\nbuild_src_filter = +<*.cpp>\n${NATIVE}build_src_filter = \${env.build_src_filter} +<old/a.cpp>\n`,
    ],
  ])("add a source to the environment's own filter", (before, after) => {
    const { editor, target, root, edited } = evaluate(before);
    const [none, way] = editor.addSource(target("pc"), `${root}/src/old/a.cpp`);
    expect([none, edited(way)]).toEqual([[], { "platformio.ini": after }]);
    expect(evaluate(after).sourcesOf("pc")).toEqual(["src/main.cpp", "src/old/a.cpp"]);
    expect([...editor.addSource(target("pc"), `${root}/src/a> +<b.cpp`)]).toEqual([[]]);
  });

  it("add a library to the flags", () => {
    const { editor, target, edited } = evaluate(NATIVE);
    const [way] = editor.linkLibrary(target("pc"), { kind: "prebuilt", name: "z", file: "/lib/libz.so" });
    expect(edited(way)).toEqual({ "platformio.ini": `${NATIVE}build_flags = -lz\n` });
  });
});

it.each(["platformio.ini", "lib/L/library.json"])("survives a spoiled %s", (changed) => {
  const ini = `[platformio]\nsrc_dir = src\nextra_configs = *.ini\n[a]\nx = -D A='"b"' -I$PROJECT_DIR/i\n${UNO}extends = a
build_flags =\n \${a.x} -lm\n !echo \${this.x}\nbuild_src_filter = +<*> -<old/>\nlib_deps = L, symlink://lib/L`;
  const manifest =
    '{"name": "L", "dependencies": [{"name": "L"}], "build": {"srcDir": ".", "flags": ["-I a"], "srcFilter": "+<*>"}}';
  fuzzEvaluator(
    PLATFORMIO,
    { "platformio.ini": ini, "lib/L/library.json": manifest, "lib/L/l.c": "", ...SOURCES },
    changed,
  );
});
