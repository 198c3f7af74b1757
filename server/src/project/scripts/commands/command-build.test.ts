import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import { folderOf } from "../../../workspace/paths";
import { Budget } from "../budget";
import type { BuildSystem } from "../evaluation";
import { CommandBuild } from "./command-build";
import { writtenText } from "./text";

const SHELL_SCRIPT: BuildSystem = {
  id: "make",
  name: "sh",
  scriptsIn: () => [],
  evaluate(file, context) {
    const build = new CommandBuild(context, new Budget());
    const directory = folderOf(file);
    build.run(writtenText(context.read(file)!, file, 0), { directory, at: { file, start: 0, end: 0 } });
    const editor = { addSource: () => [], linkLibrary: () => [], linkLater: () => [] };
    return { targets: build.targets(directory), unknowns: [], configuredFiles: new Map(), notes: [], editor };
  },
};

const FILES = { "a.c": "", "b.c": "", "main.cpp": "", "lib/x.c": "", "lib/y.c": "", "old.o": "", "w.h": "" };
const PACKAGE = { "installed/lib/pkgconfig/z.pc": "Version: 1\nCflags: -DZ\nLibs: -lz\n" };

function run(script: string) {
  const result = evaluateScript(SHELL_SCRIPT, { "build.sh": script, ...FILES, ...PACKAGE });
  const wordsOf = (name: string) =>
    result.target(name).link.words.map(({ text, target }) => (target ? `${text}=${target}` : text));
  return { ...result, wordsOf };
}

describe("commands", () => {
  it("reads a command that compiles and links", () => {
    const { target, sourcesOf, wordsOf, textAt } = run(`ccache g++ -I inc -DA='"x y"' main.cpp *.c old.o -lm -o app`);
    expect(sourcesOf("app")).toEqual(["main.cpp", "a.c", "b.c"]);
    expect(target("app").sources[1].command).toMatchObject({ language: "c++", args: ["-I", "inc", '-DA="x y"'] });
    expect(textAt(target("app").sources[1].at)).toBe("*.c");
    expect(wordsOf("app")).toEqual(["main.cpp=app", "a.c=app", "b.c=app", "old.o", "-lm"]);
    expect(target("app").unknowns).toEqual({ sources: [], flags: [], link: [] });
  });

  it("follows objects through folders, loops, archives and links", () => {
    const { sourcesOf, wordsOf } = run(`(cd lib && for f in *.c; do cc -c $f || exit 1; done; ar rcs libk.a *.o)
      cc -shared b.c -o libs.so.1 && ln -sf libs.so.1 libs.so
      if [ -f a.c ]; then cc -c a.c; else cc -c b.c -o a.o; fi
      cc a.o -Llib -L. -lk -ls -lm`);
    expect(sourcesOf("libk.a")).toEqual(["lib/x.c", "lib/y.c"]);
    expect(sourcesOf("a.out")).toEqual(["a.c"]);
    expect(wordsOf("a.out")).toEqual(["a.o=a.out", "-Llib", "-L.", "-lk=libk.a", "-ls=libs.so.1", "-lm"]);
  });

  it("answers pkg-config, and lets any other output reach only what it can", () => {
    const { target, wordsOf } = run(`cc a.c $(pkg-config --cflags --libs z 2>/dev/null) -o known
      cc a.c \`wx-config --libs\` -o options
      cc -Iinc a.c \`sh list.sh\` -o anything
      cc a.c -DV="\\"$(git describe)\\"" -o version
      if grep -q x y; then cc a.c -o perhaps; fi`);
    expect(wordsOf("known")).toEqual(["a.c=known", "-lz"]);
    expect(target("options").unknowns).toMatchObject({
      sources: [],
      link: [{ what: "the output of `wx-config --libs`" }],
    });
    expect(target("anything").unknowns.sources).toHaveLength(1);
    expect(target("anything").defaultCommands?.c?.args).toEqual(["-Iinc"]);
    expect(target("version").unknowns).toEqual({ sources: [], flags: [], link: [] });
    expect(target("perhaps").dependsOn?.what).toBe("the result of `grep -q x y`");
  });

  it("reads MSVC's tools, libtool and moc", () => {
    const { target, sourcesOf, wordsOf, root } = run(`cl /c /DX a.c /Foout/ && lib /out:k.lib out/a.obj
      cl.exe /EHsc /Fe: w.exe main.cpp /link k.lib
      sh ./libtool --tag=CC --mode=compile gcc -c -o b.lo b.c
      sh ./libtool --mode=link gcc -o libb.la b.lo -lm
      moc w.h -o moc_w.cpp; g++ -c moc_w.cpp main.cpp
      sh ./libtool --mode=link g++ -o qt main.o moc_w.o libb.la`);
    expect(sourcesOf("k.lib")).toEqual(["a.c"]);
    expect(wordsOf("w.exe")).toEqual(["main.cpp=w.exe", "k.lib=k.lib"]);
    expect(wordsOf("qt")).toEqual(["main.o=qt", "moc_w.o=qt", "libb.la=libb.la", "-lm"]);
    expect(target("qt").mocInputs).toEqual([`${root}/w.h`]);
  });

  it.each([
    ["mkdir o; cc -c *.c; mv *.o o; cc o/[ab].o -o app", 0],
    ["bison -d g.y; cc *.c -o app", 1],
    ["cc -c a.c $(cat list); cc *.o -o app", 1],
    ["cc -c a.c; ar x libk.a; cc *.o -o app", 1],
    ["cc -c a.c; objcopy --weaken a.o; cc a.o -o app", 1],
  ])("knows whether it sees all the inputs of %j", (script, count) => {
    expect(run(script).target("app").unknowns.sources).toHaveLength(count);
  });

  it("does not call a target complete that takes an object from nowhere", () => {
    expect(run("cc a.c gone.o -o app").target("app").unknowns.sources).toMatchObject([
      { what: "`gone.o`, which no command of the build makes" },
    ]);
  });
});
