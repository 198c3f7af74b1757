import { describe, expect, it } from "vitest";
import { evaluateScript } from "../../../../test/scripts";
import { AUTOMAKE } from "./system";

function automake(script: string, files: string, more: Record<string, string> = {}) {
  const empty = Object.fromEntries(files.split(" ").map((name) => [name, ""]));
  const result = evaluateScript(AUTOMAKE, { "Makefile.am": script, ...empty, ...more });
  return {
    ...result,
    wordsOf: (name: string) =>
      result
        .target(name)
        .link.words.flatMap(({ text, target }) => (target === name ? [] : target ? `=${target}` : text)),
  };
}

const CONDITIONAL = `bin_PROGRAMS = app
app_SOURCES = main.c
app_CPPFLAGS = -I$(top_srcdir)/inc @Z_CFLAGS@
app_LDADD = $(LIBZ)
if WITH_X
app_SOURCES += x.c
bin_PROGRAMS += xtool
xtool_SOURCES = x.c
else !WITH_X
app_SOURCES += y.c
endif
`;

describe("Automake", () => {
  it("reads programs and libraries, in subfolders and fragments", () => {
    const { targets, sourcesOf, target, wordsOf, textAt } = automake(
      `SUBDIRS = . lib
AM_CXXFLAGS = -DALL
bin_PROGRAMS = my-app$(EXEEXT) plain
LDADD = -lm
my_app_SOURCES = main.cpp main.h parse.y
nodist_my_app_SOURCES = version.c
my_app_LDADD = lib/libcore.la
include $(srcdir)/tests/local.am`,
      "main.cpp main.h parse.y plain.c lib/core.c lib/part.c tests/t.c",
      {
        "tests/local.am": "check_PROGRAMS = %D%/t\n%C%_t_SOURCES = %reldir%/t.c",
        "lib/Makefile.am":
          "lib_LTLIBRARIES = libcore.la\nnoinst_LTLIBRARIES = libpart.la\nlibcore_la_SOURCES = core.c\nlibcore_la_LIBADD = libpart.la\nlibcore_la_LDFLAGS = -version-info 1:0:0\nlibpart_la_SOURCES = part.c\nlibpart_la_LIBADD = -lz",
      },
    );
    expect(targets.map(({ name, kind }) => `${name} ${kind}`)).toEqual([
      "my-app executable",
      "plain executable",
      "t executable",
      "libcore.la shared-library",
      "libpart.la static-library",
    ]);
    expect(["my-app", "plain", "t"].map(sourcesOf)).toEqual([
      ["main.cpp", "parse.y", "version.c"],
      ["plain.c"],
      ["tests/t.c"],
    ]);
    expect(target("my-app").sources[0].command?.args).toEqual(["-I.", "-DALL"]);
    expect(textAt(target("my-app").sources[0].at)).toBe("main.cpp");
    expect([target("my-app").link.driver, wordsOf("plain")]).toEqual(["g++", ["-lm"]]);
    expect(wordsOf("libcore.la").slice(2)).toEqual([
      "-Wl,--whole-archive",
      "=libpart.la",
      "-Wl,--no-whole-archive",
      "-lz",
    ]);
    expect(targets.flatMap(({ unknowns }) => Object.values(unknowns).flat())).toEqual([]);
  });

  it("leaves to configure what it decides", () => {
    const { sourcesOf, target } = automake(CONDITIONAL, "main.c x.c y.c configure.ac");
    expect([sourcesOf("app").sort(), sourcesOf("xtool")]).toEqual([["main.c", "x.c?", "y.c?"], ["x.c"]]);
    expect(target("xtool").dependsOn?.what).toContain("WITH_X");
    expect(Object.values(target("app").unknowns).map((all) => all.length > 0)).toEqual([false, true, true]);
  });

  it("takes the answers from config.status", () => {
    const status = `S["WITH_X_TRUE"]="#"\nS["Z_CFLAGS"]="-DZ=\\\\\\"z\\\\\\" -DLO"\\\n"NG"\nS["LIBZ"]="-lz"\nS["CC"]="clang"\nS["DEFS"]="-DHAVE_CONFIG_H"\n`;
    const { targets, sourcesOf, wordsOf } = automake(CONDITIONAL, "main.c x.c y.c configure.ac", {
      "config.status": status,
    });
    expect([targets.length, sourcesOf("app"), wordsOf("app")]).toEqual([1, ["main.c", "y.c"], ["-lz"]]);
    expect(targets[0].sources[0].command).toMatchObject({
      compiler: "clang",
      args: ["-DHAVE_CONFIG_H", "-I.", "-I./inc", '-DZ="z"', "-DLONG"],
    });
    expect(targets[0].unknowns).toEqual({ sources: [], flags: [], link: [] });
  });

  it.each([
    "app_LDADD = @LIBOBJS@",
    "EXTRA_app_SOURCES = x.c\napp_LDADD = @OS_OBJ@",
    "app_SOURCES += $(more)",
    "include gone.am",
  ])("does not call the sources complete with %j", (line) =>
    expect(
      automake(`bin_PROGRAMS = app\napp_SOURCES = main.c\n${line}`, "main.c x.c").target("app").unknowns.sources,
    ).not.toEqual([]),
  );

  it("edits the target's own lists", () => {
    const script = "bin_PROGRAMS = app \\\n  tool\nLDADD = -lz\napp_SOURCES = \\\n\tmain.c \\\n\tx.c\n";
    const { editor, target, root, edited } = automake(script, "main.c x.c tool.c");
    const first = (ways: ReturnType<typeof editor.addSource>) => edited([...ways][0])["Makefile.am"];
    expect(first(editor.addSource(target("app"), `${root}/new.c`))).toBe(script.replace("\tx.c", "\tnew.c \\\n\tx.c"));
    expect(first(editor.addSource(target("tool"), `${root}/new.c`))).toBe(
      script.replace("LDADD", "tool_SOURCES = tool.c new.c\nLDADD"),
    );
    expect(first(editor.linkLibrary(target("app"), { kind: "prebuilt", name: "m", file: "/libm.so" }))).toBe(
      `${script}app_LDADD = $(LDADD) -lm\n`,
    );
  });
});
