import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import type { ScriptRequest } from "../context";
import { MAKE } from "./system";

const NONE = { sources: [], flags: [], link: [] };

/** `files` are empty, unless `more` gives their text. */
function make(
  makefile: string,
  files: string,
  more: Record<string, string> = {},
  request: Partial<ScriptRequest> = {},
) {
  const empty = Object.fromEntries(files.split(" ").map((name) => [name, ""]));
  const result = evaluateScript(MAKE, { Makefile: makefile, ...empty, ...more }, request);
  return {
    ...result,
    names: result.targets.map(({ name, dependsOn }) => name + (dependsOn ? "?" : "")),
    argsOf: (name: string, index: number = 0) => result.target(name).sources[index].command?.args.join(" "),
    wordsOf: (name: string) =>
      result
        .target(name)
        .link.words.map(
          ({ text, target, dependsOn }) =>
            text + (target && target !== name ? `=${target}` : "") + (dependsOn ? "?" : ""),
        ),
    doubtsOf: (name: string) =>
      Object.entries(result.target(name).unknowns).flatMap(([part, all]) => (all.length > 0 ? part : [])),
  };
}

describe("rules", () => {
  it("uses the built-in rules, and knows where each word was written", () => {
    const { target, sourcesOf, argsOf, textAt } = make(
      "CFLAGS = -DC\nCXXFLAGS = -DCXX\nLDLIBS = -lm\nOBJS = app.o \\\r\n  util.o # two\napp: $(OBJS)\n",
      "app.c util.cpp",
    );
    expect(sourcesOf("app")).toEqual(["app.c", "util.cpp"]);
    expect([argsOf("app", 0), argsOf("app", 1)]).toEqual(["-DC", "-DCXX"]);
    expect(target("app").sources.map(({ at }) => textAt(at))).toEqual(["app.o", "util.o"]);
    expect(target("app")).toMatchObject({ unknowns: NONE, link: { driver: "cc" } });
    expect(textAt(target("app").link.words[2].at!)).toBe("-lm");
  });

  it("follows pattern, static pattern and suffix rules, through VPATH and generators", () => {
    const { sourcesOf, argsOf, target, textAt } = make(
      `VPATH = src:lib
vpath %.cc other
app: out/a.o out/b.o s.o x.o parse.o | out
\t$(CC) $(LIBS) -o $@ $^
out/%.o: %.c ; $(CC) -DPATTERN -c $< -o $@
s.o: %.o: deep/%.c
\t$(CC) -DSTATIC=$* -c -o $@ $<
.cc.o:
\t@$(CXX) -DSUFFIX -c $<
out: ; mkdir $@
LIBS = -lz`,
      "src/a.c lib/b.c deep/s.c other/x.cc parse.y",
    );
    expect(sourcesOf("app")).toEqual(["src/a.c", "lib/b.c", "deep/s.c", "other/x.cc", "parse.c"]);
    expect([1, 2, 3].map((i) => argsOf("app", i))).toEqual(["-DPATTERN", "-DSTATIC=s", "-DSUFFIX"]);
    expect(target("app").sources[4].isGenerated).toBe(true);
    expect(target("app").unknowns).toEqual(NONE);
    expect(textAt(target("app").link.words[0].placedAt!)).toBe("$(LIBS)");
  });

  it("reads templates, second expansion, members of archives and variables of targets", () => {
    const { sourcesOf, argsOf, textAt, target } = make(
      `one_OBJS = a.o
two_OBJS = b.o
define PROGRAM
$(1): $$($(1)_OBJS)
\t$$(CC) $$^ -o $$@
endef
all: one two libm.a(c.o)
$(foreach p,one,$(eval $(call PROGRAM,$(p))))
CFLAGS = -DALL
two: CFLAGS += -DTWO
b.%: CPPFLAGS := -DB
.SECONDEXPANSION:
two: $$($$@_OBJS)
\t$(CC) $^ -o $@`,
      "a.c b.c c.c",
    );
    expect(["one", "two", "libm.a"].map(sourcesOf)).toEqual([["a.c"], ["b.c"], ["c.c"]]);
    expect([argsOf("one"), argsOf("two")]).toEqual(["-DALL", "-DALL -DTWO -DB"]);
    expect(textAt(target("one").sources[0].at)).toBe("a.o");
  });

  it("reads a list of dependencies that is checked in", () => {
    const { sourcesOf } = make("app: a.o ; cc $^ -o $@\na.o: ; cc -c $<\ninclude Makefile.dep", "a.c", {
      "Makefile.dep": "a.o: a.c",
    });
    expect(sourcesOf("app")).toEqual(["a.c"]);
  });

  it("runs sub-makes with what is passed and exported", () => {
    const { names, argsOf, wordsOf } = make(
      "export CPPFLAGS = -DE\nLOCAL = -DL\nall:\n\tfor d in lib; do $(MAKE) -C $$d CFLAGS=-DP || exit 1; done\n\tcd app && $(MAKE) -f app.mk",
      "lib/k.c app/m.c",
      {
        "lib/Makefile": "CFLAGS = -DOWN\nlibk.a: k.o\n\t$(AR) rcs $@ $^",
        "app/app.mk": "m: m.c\n\t$(CC) $(CPPFLAGS) $(LOCAL) $(X) $< -L../lib -lk -o $@",
      },
      { variables: { X: "-DX" } },
    );
    expect(names).toEqual(["libk.a", "m"]);
    expect([argsOf("libk.a"), argsOf("m")]).toEqual(["-DP -DE", "-DE -DX"]);
    expect(wordsOf("m")).toEqual(["m.c", "-L../lib", "-lk=libk.a"]);
  });
});

describe("goals", () => {
  it("takes the default goal's way, and the other programs too", () => {
    const { names, argsOf, sourcesOf } = make(
      `app: a.o ; $(CC) $^ -o $@
debug: CFLAGS += -DDEBUG
debug: app
release: ; $(CC) -O2 a.c t.c -o app
again: ; $(MAKE) CFLAGS=-DAGAIN app
tests: a.o t.o ; $(CC) $^ -o $@
check: CFLAGS += -DCHECK
check: tests
mac: a.c ; $(CC) $^ -framework Cocoa -o $@
win.exe: a.c ; x86_64-w64-mingw32-gcc $^ -o $@
old: gone.c ; $(CC) $^ -o $@
clean: ; rm -f *.o app`,
      "a.c t.c",
    );
    expect(names).toEqual(["app", "tests", "mac?", "win.exe?", "old?"]);
    expect([sourcesOf("app"), argsOf("app"), argsOf("tests")]).toEqual([["a.c"], "", "-DCHECK"]);
  });

  it("prefers a plain goal to one that only changes flags", () => {
    const { names, argsOf } = make("help:\nlog: ; $(MAKE) CFLAGS=-DLOG t\ntests: t\nt: t.o", "t.c");
    expect([names, argsOf("t")]).toEqual([["t"], ""]);
  });

  it("does not choose among the goals of platforms", () => {
    const makefile = "help: ; @echo choose\naix linux: ; $(MAKE) app OS_OBJ=$@.o\napp: a.o $(OS_OBJ) ; $(CC) $^ -o $@";
    expect(make(makefile, "a.c aix.c linux.c").names).toEqual(["app?"]);
    expect(make("help:\naix: ; cc aix.c -o app\nlinux: ; cc linux.c -o app", "aix.c linux.c").names).toEqual(["app?"]);
  });

  it("doubts a goal that the Makefile tests for", () => {
    const { doubtsOf } = make(
      "S = a.c\nifeq ($(MAKECMDGOALS),test)\nS += t.c\nendif\napp test tool: $(S) ; cc $^ -o $@",
      "a.c t.c",
    );
    expect(["app", "test", "tool"].map(doubtsOf)).toEqual([[], ["sources", "flags", "link"], []]);
  });

  it("is not the system of a generated Makefile", () => {
    expect(make("# CMAKE generated file: DO NOT EDIT!\napp: a.c ; cc a.c -o app", "a.c").targets).toEqual([]);
  });
});

describe("unknowns", () => {
  const LINK = "\napp: $(OBJS)\n\t$(CC) $^ $(LDLIBS) -o $@\n";

  it("keeps the flags of sources that come from a command", () => {
    const { target, sourcesOf } = make(
      `SRCS := main.cpp $(shell find src -name '*.cpp')\nOBJS = $(SRCS:%.cpp=out/%.o)${LINK}out/%.o: %.cpp\n\t$(CXX) -Iinc -c $< -o $@\n-include $(OBJS:.o=.d)`,
      "main.cpp src/a.cpp",
    );
    expect(sourcesOf("app")).toEqual(["main.cpp"]);
    expect(target("app").unknowns).toMatchObject({
      sources: [{ what: "the output of `find src -name '*.cpp'`" }],
      flags: [],
    });
    expect(target("app").defaultCommands?.["c++"]?.args).toEqual(["-Iinc"]);
  });

  it.each(["app: ; $(MAKE) -C lib && cc -c a.c && cc *.o -o app", "app: a.o $(if $(shell probe),b.o) ; cc *.o -o app"])(
    "doubts a wildcard over objects that it cannot list: %s",
    (makefile) => expect(make(makefile, "a.c b.c").doubtsOf("app")).toContain("sources"),
  );

  it("follows both branches of an unknown condition", () => {
    const { sourcesOf, wordsOf, doubtsOf } = make(
      `OBJS = a.o\nifeq ($(shell probe),yes)\nOBJS += b.o c.o\nLDLIBS = -lb\nCFLAGS += -Wall\nelse\nOBJS += c.o d.o\nendif${LINK}`,
      "a.c b.c c.c d.c",
    );
    expect(sourcesOf("app")).toEqual(["a.c", "c.c", "d.c?", "b.c?"]);
    expect(wordsOf("app")).toContain("-lb?");
    expect(doubtsOf("app")).toEqual([]);
  });

  it.each([
    [
      "an unknown folder of objects",
      "D := out/$(shell git branch)\nOBJS = $(D)/a.o\n$(D)/%.o: %.c ; cc -c $< -o $@",
      [],
    ],
    ["a version", 'OBJS = a.o\nCFLAGS = -DV=\\"$(shell git describe)\\"', []],
    ["unknown flags", "OBJS = a.o\nCFLAGS = $(shell sh flags.sh)", ["flags"]],
    ["a package that is not installed", "OBJS = a.o\nLDLIBS = $(shell pkg-config --libs none)", ["link"]],
    ["uname", "ifneq ($(shell uname -s 2>/dev/null || echo no),Plan9)\nOBJS = a.o\nendif", []],
    ["an optional file that nothing makes", "OBJS = a.o\n-include local.mk", []],
    ["a missing file, before the list", "include config.mk\nOBJS = a.o", ["flags", "link"]],
    ["a missing file, after the list", "OBJS = a.o\ninclude config.mk", ["sources", "flags", "link"]],
    [
      "an optional file that a rule makes",
      "-include c.mk\nOBJS += a.o\nc.mk: ; sh probe >$@",
      ["sources", "flags", "link"],
    ],
    ["a list of dependencies", "OBJS = a.o\n.DEFAULT_GOAL = app\ninclude deps\ndeps: ; cc -MM *.c >$@", []],
    ["a folder that the user must name", "OBJS = a.o boards/$(BOARD)/pins.o", ["sources"]],
    ["an unknown name", "OBJS = a.o $(shell uname -r).o", ["sources"]],
  ])("%s", (_, head, parts) => {
    const { doubtsOf, sourcesOf } = make(head + LINK, "a.c");
    expect(doubtsOf("app")).toEqual(parts);
    if (!parts.includes("sources")) expect(sourcesOf("app")).toEqual(["a.c"]);
  });

  it("takes a branch that ends in an error for one that the user avoids", () => {
    const head =
      "OBJS = a.o\nifeq ($(BOARD),n)\nOBJS += n.o\nelse ifeq ($(BOARD),s)\nOBJS += s.o\nelse\n$(error Set BOARD)\nendif";
    expect(
      make(head + LINK, "a.c n.c s.c")
        .sourcesOf("app")
        .sort(),
    ).toEqual(["a.c", "n.c?", "s.c?"]);
    expect(make(head + LINK, "a.c n.c s.c", {}, { variables: { BOARD: "s" } }).sourcesOf("app")).toEqual([
      "a.c",
      "s.c",
    ]);
  });
});

describe("bad Makefiles", () => {
  it.each([
    ["app: a.c\n    cc a.c -o app", 2, "starts with a tab"],
    ["A = 1\nifdef A\napp: a.c ; cc a.c -o app", 2, "no `endif`"],
    ["A = $(A) x\napp: a.c\n\tcc $(A) a.c -o app", 3, "refers to itself"],
    ["include Makefile\ninclude Makefile", 1, "refers to itself"],
    ["A := $(foo\n", 1, "not closed"],
    [`A := x\n${"A := $(A) $(A)\n".repeat(60)}`, expect.any(Number), "more work"],
    ["all: ; $(MAKE) N=$(N)x", 1, "refers to itself"],
  ])("notes %j", (makefile, line, cause) => {
    const { notes, targets } = make(makefile, "a.c");
    expect(notes).toMatchObject([{ line, message: expect.stringContaining(cause) }]);
    expect(targets.filter(({ unknowns }) => unknowns.sources.length === 0)).toEqual([]);
  });
});
