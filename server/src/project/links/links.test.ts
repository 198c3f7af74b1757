import { expect, test } from "vitest";
import { buildOf, targetsIn } from "../../../test/build-description";
import { temporaryFolder } from "../../../test/temporary-folder";
import { readNinjaFile } from "../configured/ninja-file";
import { targetsOf, type LinkStep } from "./link-line";

function linkOf(line: string) {
  const library = (name: string, output: string): LinkStep => {
    const kind = output.endsWith(".so") ? "shared-library" : "static-library";
    return { name, kind, outputs: [output], directory: "/b", args: [] };
  };
  const app: LinkStep = {
    name: "app",
    kind: "executable",
    outputs: ["/b/app"],
    directory: "/b",
    args: line.split(" "),
  };
  const libraries = [library("a", "/b/lib/liba.a"), library("m", "/b/m.lib"), library("s", "/b/libs.so")];
  return targetsOf([app, ...libraries], () => undefined)[0];
}

test.each([
  ["libs.so.1.2 lib/liba.a libs.so", { links: ["s", "a"], wholeArchives: [], outsideLibraries: [] }],
  ["libs.so.1.3.1-motley", { links: ["s"], outsideLibraries: [] }],
  [
    "/opt/x.so.2-rc1 /opt/liby.sl /opt/z.rlib",
    { outsideLibraries: ["/opt/x.so.2-rc1", "/opt/liby.sl", "/opt/z.rlib"] },
  ],
  ["-Llib -la -L . -l s", { links: ["a", "s"], outsideLibraries: [] }],
  ["-Wl,--whole-archive lib/liba.a libs.so -Wl,--no-whole-archive m.lib", { wholeArchives: ["a"] }],
  ["-Wl,-force_load,lib/liba.a m.lib", { wholeArchives: ["a"] }],
  [
    "m.lib /WHOLEARCHIVE:m.lib /implib:app.lib kernel32.lib ws2_32.lib",
    { wholeArchives: ["m"], outsideLibraries: ["ws2_32.lib"] },
  ],
  [
    "-lm -lpthread -lz /usr/lib/libssl.so -framework Cocoa",
    { outsideLibraries: ["-lz", "/usr/lib/libssl.so", "-framework Cocoa"] },
  ],
  ["-Wl,-soname,libs.so -Wl,-rpath,/b -o libx.so", { links: [], outsideLibraries: [] }],
  [
    "-T flash.ld -Wl,--wrap=malloc blob.o",
    { outsideLibraries: ["-T flash.ld", "--wrap=malloc"], opaqueSources: ["/b/blob.o"] },
  ],
  ["-Wl,-z,muldefs", { allowsDuplicates: true }],
])("the link line `%s`", (line, expected) => expect(linkOf(line)).toMatchObject(expected));

test("Ninja's escapes, scopes and includes", () => {
  const root = temporaryFolder({
    "build.ninja":
      "dir = a$ b\r\ninclude rules.ninja\nsubninja sub.ninja\nbuild ${dir}/x | y: r c$:/i $\n    j | k || l\n  own = $$$dir\n",
    "rules.ninja": "# rules\nrule r\n  command = $dir $own $command\ninclude build.ninja\n",
    "sub.ninja": "dir = inner\nbuild s: r\n",
  });
  const [inner, outer] = readNinjaFile(`${root}/build.ninja`, root);
  expect(outer).toMatchObject({ rule: "r", outputs: ["a b/x", "y"], inputs: ["c:/i", "j"] });
  expect(outer.variable("command")).toBe("a b $a b ");
  expect(inner.variable("command")).toBe("inner  ");
});

function ninjaProject(ninja: string) {
  const sources = ["main", "tool", "util"];
  const commands = sources.map((name) => ({
    directory: "$ROOT",
    file: `${name}.c`,
    command: `cc -c ${name}.c -o ${name}.o`,
  }));
  const files = Object.fromEntries(sources.map((name) => [`${name}.c`, ""]));
  return temporaryFolder({ ...files, "compile_commands.json": JSON.stringify(commands), "build.ninja": ninja });
}

test("in a hand-written Ninja file, an object that two programs take is in both", () => {
  const root = ninjaProject(`
rule ld
  command = cc -o $out @$out.rsp
  rspfile = $out.rsp
  rspfile_content = $in -lz
rule stamp
  command = touch $out
build app: ld main.o util.o
build tool: ld tool.o util.o
build done: stamp main.o
`);
  const links = ["objects of app, tool"];
  expect(targetsIn(buildOf(root), root)).toEqual({
    app: { kind: "executable", units: ["main.c"], links, outsideLibraries: ["-lz"] },
    tool: { kind: "executable", units: ["tool.c"], links, outsideLibraries: ["-lz"] },
    "objects of app, tool": { kind: "object-library", units: ["util.c"] },
  });
});

test("a library's name on macOS is no response file", () => {
  const root = ninjaProject(`
rule C_SHARED_LIBRARY_LINKER
  command = cc -dynamiclib -o $out -install_name @rpath/$out $in
rule C_EXECUTABLE_LINKER
  command = cc $in -o $out -Wl,-rpath,@loader_path libutil.dylib
build libutil.1.dylib: C_SHARED_LIBRARY_LINKER util.o
build app: C_EXECUTABLE_LINKER main.o
`);
  expect(targetsIn(buildOf(root), root).app).toEqual({
    kind: "executable",
    units: ["main.c"],
    links: ["libutil.1.dylib"],
  });
});

test("MSVC's link commands, as CMake writes them", () => {
  const root = ninjaProject(String.raw`
rule C_SHARED_LIBRARY_LINKER__util_Debug
  command = cmd.exe /C "$PRE_LINK && "C:\Program Files\cmake.exe" -E vs_link_dll -- C:\VC\link.exe $in /out:$out /dll && $POST_BUILD"
rule C_EXECUTABLE_LINKER__app_Debug
  command = cmd.exe /C "$PRE_LINK && C:\VC\link.exe $in /out:$out /implib:app.lib $LINK_LIBRARIES && $POST_BUILD"
build bin\util.dll lib\util.lib: C_SHARED_LIBRARY_LINKER__util_Debug util.o
  OBJECT_DIR = CMakeFiles\util.dir
build app.exe: C_EXECUTABLE_LINKER__app_Debug main.o tool.o | lib\util.lib
  OBJECT_DIR = CMakeFiles\app.dir
  LINK_LIBRARIES = lib\util.lib user32.lib
  POST_BUILD = copy other.dll bin
`);
  expect(targetsIn(buildOf(root), root)).toEqual({
    util: { kind: "shared-library", units: ["util.c"] },
    app: { kind: "executable", units: ["main.c", "tool.c"], links: ["util"] },
  });
});

test.each([
  ["include gone.ninja\n", /cannot be read: it does not exist/],
  [`a = x\n${"a = $a$a\n".repeat(60)}`, /over the limit/],
])("an unreadable Ninja file costs only the link lines", (ninja, message) => {
  const build = buildOf(ninjaProject(ninja));
  expect(build).toMatchObject({
    origin: "compile-commands",
    targets: [],
    notes: [{ message: expect.stringMatching(message) }],
  });
  expect(build.units).toHaveLength(3);
});
