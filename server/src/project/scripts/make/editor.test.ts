import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import type { WantedLibrary } from "../evaluation";
import { MAKE } from "./system";

const FILES = { "main.c": "", "util.c": "", "new.c": "", "t.c": "", "src/a.c": "" };

function evaluate(makefile: string) {
  const result = evaluateScript(MAKE, { Makefile: makefile, ...FILES });
  return { ...result, app: result.target("app") };
}

describe("addSource", () => {
  it.each([
    [
      "O = main.o \\\r\n    util.o\r\napp: $(O) ; cc $^ -o $@",
      "O = main.o new.o \\\r\n    util.o\r\napp: $(O) ; cc $^ -o $@",
    ],
    ["app: main.o util.o\n\tcc main.o util.o -o app", "app: main.o new.o util.o\n\tcc main.o new.o util.o -o app"],
    ["app:\n\tcc -c main.c\n\tcc main.o -o app", "app:\n\tcc -c main.c new.c\n\tcc main.o new.o -o app"],
    [
      "app: main.o\n\tcc $^ -o app\nmain.o: main.c t.c\n\tcc -O2 -c main.c\n",
      "app: main.o new.o\n\tcc $^ -o app\nmain.o: main.c t.c\n\tcc -O2 -c main.c\n\nnew.o: new.c\n\tcc -O2 -c new.c\n",
    ],
    [
      "C = main.o\napp: $(C) util.o ; cc $^ -o $@\nt: $(C) t.o",
      "C = main.o\napp: $(C) util.o new.o ; cc $^ -o $@\nt: $(C) t.o",
    ],
    [
      "app: util.o main.o ; cc $^ -o $@\nutil.o: util.c\nmain.o: main.c ; cc -mavx -c $<",
      "app: util.o new.o main.o ; cc $^ -o $@\nutil.o: util.c\nmain.o: main.c ; cc -mavx -c $<",
    ],
    ["app: $(wildcard src/*.c) ; cc $^ -o $@", "app: $(wildcard src/*.c) new.c ; cc $^ -o $@"],
  ])("%j", (before, after) => {
    const { editor, app, root, edited } = evaluate(before);
    expect(edited([...editor.addSource(app, `${root}/new.c`)].find((way) => way.length > 0)!)).toEqual({
      Makefile: after,
    });
  });

  it("leaves a file to a glob, and refuses a name that Make or the shell would read", () => {
    const { editor, app, root } = evaluate("app: main.c $(wildcard src/*.c) ; cc $^ -o $@");
    expect([...editor.addSource(app, `${root}/src/$(shell x).c`)]).toEqual([[]]);
  });
});

describe("linkLibrary", () => {
  const LIBM: WantedLibrary = { kind: "prebuilt", name: "m", file: "/usr/lib/libm.so" };
  it.each<[string, WantedLibrary, string]>([
    [
      "LIBS = -lz # z\napp: main.o\n\tcc $^ -o $@ $(LIBS)",
      LIBM,
      "LIBS = -lz -lm # z\napp: main.o\n\tcc $^ -o $@ $(LIBS)",
    ],
    ["LDLIBS =\napp: main.o\n\tcc $^ -o $@ $(LDLIBS)", LIBM, "LDLIBS = -lm\napp: main.o\n\tcc $^ -o $@ $(LDLIBS)"],
    ["app: main.o\n\tcc $^ -o $@\n", LIBM, "app: main.o\n\tcc $^ -o $@ -lm\n"],
    [
      "CFLAGS = -g\napp: main.o\napp.o: main.c ; cc -c $< -o $@",
      LIBM,
      "CFLAGS = -g\nLDLIBS = -lm\napp: main.o\napp.o: main.c ; cc -c $< -o $@",
    ],
    ["app: main.o\n\t$(CC) $^ -o $@", { kind: "c++-runtime" }, "app: main.o\n\t$(CXX) $^ -o $@"],
    [
      "app: main.o\n\tcc $^ -o $@\nlibt.a: t.o ; ar rc $@ $^",
      { kind: "target", name: "libt.a" },
      "app: main.o libt.a\n\tcc $^ -o $@\nlibt.a: t.o ; ar rc $@ $^",
    ],
  ])("%j", (before, library, after) => {
    const { editor, app, edited } = evaluate(before);
    expect(edited([...editor.linkLibrary(app, library)][0])).toEqual({ Makefile: after });
  });
});

describe("linkLater", () => {
  it.each([
    ["L = -lz\napp: main.o\n\tcc $(L) $^ -o $@", undefined, "L = -lz\napp: main.o\n\tcc $^ $(L) -o $@"],
    ["L = -lz -lpng\napp: main.o\n\tcc $^ $(L) -o $@", "-lpng", "L = -lpng -lz\napp: main.o\n\tcc $^ $(L) -o $@"],
    [
      "LDFLAGS = -s -lz\napp: main.o\napp.o: t.c ; cc -c $< -o $@",
      undefined,
      "LDFLAGS = -s\nLDLIBS = -lz\napp: main.o\napp.o: t.c ; cc -c $< -o $@",
    ],
  ])("%j", (before, behind, after) => {
    const { editor, app, edited } = evaluate(before);
    const [z, anchor] = ["-lz", behind].map((name) => app.link.words.find(({ text }) => text === name));
    expect(edited([...editor.linkLater(app, [z!], anchor)][0])).toEqual({ Makefile: after });
  });
});
