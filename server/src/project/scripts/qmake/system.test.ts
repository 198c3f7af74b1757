import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { requireTools } from "../../../../test/requirements";
import { evaluateScript } from "../../../../test/scripts";
import type { FileContents } from "../../../../test/temporary-folder";
import { Machine } from "../../installed/machine";
import { QMAKE } from "./system";

const LINUX = { system: "linux", processor: "x64", dialect: "gcc" } as const;

const QT = {
  "installed/lib/qt5/mkspecs/qconfig.pri": "QT_VERSION = 5.15.2\nQT_MAJOR_VERSION = 5\n",
  "installed/lib/qt5/mkspecs/features/qwt.prf": "",
  "installed/lib/qt5/mkspecs/modules/qt_lib_core.pri": `QT.core.name = QtCore
QT.core.module = Qt5Core
QT.core.includes = $$QT_MODULE_INCLUDE_BASE $$QT_MODULE_INCLUDE_BASE/QtCore
QT.core.DEFINES = QT_CORE_LIB`,
  "installed/lib/qt5/mkspecs/modules/qt_lib_sql.pri": `QT.sql.name = QtSql
QT.sql.module = Qt5Sql
QT.sql.depends = core`,
  "installed/include/qt5/QtCore/QObject": "",
};

function project(text: string, files: FileContents = {}) {
  const result = evaluateScript(QMAKE, { "app.pro": text, ...files });
  const app = result.target("app");
  const doubts = Object.entries(app.unknowns).flatMap(([part, unknowns]) => (unknowns.length > 0 ? part : []));
  return { ...result, app, doubts, sources: result.sourcesOf("app") };
}

/** Each line leaves its result in `R`. */
const LANGUAGE = [
  ["A = a b c\nR = x$${A}y", "xa b cy"],
  ['A = a b\nB = "$$A" $$A\nR = $$size(B)', "3"],
  ["R = a b a\nR -= a\nR *= b c\nR += c", "b c c"],
  ["R = a.c b.c\nR ~= s/\\\\.c/.o/", "a.o b.c"],
  ["R = a.c b.c\nR ~= s/(.)\\\\.c/x\\\\1/g", "xa xb"],
  ["R = a \\ # one\n  # two\n  b \\\n\nX = c", "a b"],
  ["false: R = a\nelse: false: R = b\nelse: R = c", "c"],
  ["false {\n R = a\n}\nelse:true { R = b } else { R = c }", "b"],
  ["true|false:false: R = a\ntrue|if(false:false): R += b\n!false:!!true: R += c", "b c"],
  ["CONFIG += x y\nCONFIG(x, x|y): R += a\nCONFIG(y, x|y): R += b\nx*: R += c", "b c"],
  ["L = a b c d\nfor(x, L) {\n equals(x, b): next()\n equals(x, d): break()\n R += $$x\n}", "a c"],
  ["for(i, 3..1): R += $$i\nfor(x, $$list(p q)): R += $$x", "3 2 1 p q"],
  ["for(ever) {\n R += a\n count(R, 2, >=): break()\n}", "a a"],
  ["defineReplace(twice) {\n R = lost\n return($$1 $$1 $$2)\n}\nR += $$twice(a b, c)", "a b a b c"],
  ["defineTest(add) {\n R += $$ARGS\n export(R)\n return(false)\n}\n!add(a, b): R += c", "a b c"],
  ["P = a/b/c.d e/f\nR = $$basename(P) $$dirname(P) $$section(P, /, 1, 1)", "c.d f a/b e b f"],
  ["L = a b c\nR = $$join(L, -, <, >) $$member(L, 1) $$member(L, -1, 1) $$last(L)", "<a-b-c> b c b c"],
  ["V = 1.2.3\nR = $$split(V, .) $$replace(V, \\\\., _) $$upper(x) $$num_add(1, 2)", "1 2 3 1_2_3 X 3"],
  ["L = ab cd\ncontains(L, a.*): R += a\ncontains(L, a): R += b\nR += $$find(L, d)", "a cd"],
  ["N = 10\ngreaterThan(N, 9): R += a\nV = 5.9\nversionAtLeast(V, 5.10): R += b\nisEmpty(Z): R += c", "a c"],
  ["N = R\neval($$N += a)\n$${N} += b\nM = N\nR += $$eval($$M)", "a b R"],
  ["R = $$sprintf(%2-%1, a, b) $$clean_path(a/../b//c/) $$relative_path(/a/b, /a/c)", "b-a b/c ../b"],
  ["A = x\nunset(A)\n!defined(A, var): R = a\nB = $$quote(p q)\nR += $$size(B)", "a 1"],
];

describe("the language", () => {
  it.each(LANGUAGE)("%j gives %s", (text, expected) => {
    const { app, notes } = project(`CONFIG -= qt\n${text}\nSOURCES = a.c\nQMAKE_CFLAGS = "\\'$$R\\'"`);
    expect([app.sources[0].command!.args[0], notes]).toEqual([expected, []]);
  });

  it("gives the same in qmake", (context) => {
    requireTools(context, "qmake");
    const text = LANGUAGE.map(([lines]) => `R =\n${lines}\nmessage(R=$$R)\n`).join("");
    const { root } = evaluateScript(QMAKE, { "app.pro": text });
    const { stderr } = spawnSync("qmake", ["app.pro"], { cwd: root, encoding: "utf8" });
    expect([...stderr.matchAll(/R=(.*)/g)].map(([, value]) => value)).toEqual(LANGUAGE.map(([, value]) => value));
  });
});

describe("sources", () => {
  it("follow what an earlier project wrote", () => {
    const { sourcesOf, target } = evaluateScript(QMAKE, {
      "all.pro":
        'TEMPLATE = subdirs\nSUBDIRS = app\nL = "CONFIG += log" "DEFINES+=$$(X)"\nwrite_file($$OUT_PWD/.qmake.cache, L)',
      "app/app.pro": "CONFIG -= qt\nlog: SOURCES = log.c",
    });
    expect(sourcesOf("app")).toEqual(["app/log.c"]);
    expect(target("app").unknowns).toMatchObject({ sources: [], flags: [{}], link: [] });
  });

  it("are needed for a target", () => {
    expect(evaluateScript(QMAKE, { "doc.pro": "doc.files = a.txt\nINSTALLS += doc" }).targets).toEqual([]);
  });

  it("follow includes, globs, VPATH and features, and remember their words", () => {
    const { sources, app, textAt, root } = project(
      "include(io/io.pri)\nVPATH += old\nSOURCES += $$files(src/*.cpp, true) kept.c\nHEADERS = a.h\nRESOURCES = r.qrc\nCONFIG += log",
      {
        ".qmake.conf": "TOP = $$PWD",
        "features/log.prf": "SOURCES += $$TOP/log.cpp",
        "io/io.pri": "SOURCES += $$PWD/read.cpp\r\n",
        "src/deep/b.cpp": "",
        "old/kept.c": "",
      },
    );
    expect(sources).toEqual(["io/read.cpp", "src/deep/b.cpp", "old/kept.c", "log.cpp", ".configured/qrc_r.cpp"]);
    expect(textAt(app.sources[0].at)).toBe("$$PWD/read.cpp");
    expect(app.mocInputs).toContain(`${root}/a.h`);
    expect(app.unknowns.sources).toEqual([]);
  });

  it.each([
    [LINUX, "x11.cpp"],
    [{ ...LINUX, system: "macos" }, "mac.cpp"],
    [{ ...LINUX, system: "windows", dialect: "msvc" }, "win.cpp"],
  ] as const)("are those of the platform %j", (platform, expected) => {
    const text = "unix:!macx: SOURCES += x11.cpp\nmac: SOURCES += mac.cpp\nwin32-msvc*: SOURCES += win.cpp";
    expect(evaluateScript(QMAKE, { "app.pro": text }, { platform }).sourcesOf("app")).toEqual([expected]);
  });
});

describe("unknowns", () => {
  it.each([
    ["system(x): SOURCES += b.c\nelse: SOURCES -= a.c", ["a.c?", "b.c?"], []],
    ["system(x): SOURCES += b.c\nelse: SOURCES += b.c", ["a.c", "b.c"], []],
    ["system(x)|true: SOURCES += b.c\nsystem(x):false: SOURCES += c.c", ["a.c", "b.c"], []],
    ["system(x)|error(no)\nSOURCES += b.c", ["a.c", "b.c"], []],
    ["!system(x): return()\nSOURCES += b.c", ["a.c", "b.c?"], []],
    ["system(x): CONFIG += y\ny: SOURCES += b.c\nz: SOURCES += c.c", ["a.c", "b.c?"], []],
    ["system(x): QMAKE_CFLAGS += -Wextra\ntarget.path = $$(PREFIX)", ["a.c"], []],
    ["DEFINES += V=$$system(git describe)", ["a.c"], ["flags"]],
    ["LIBS += -L$(SDK)", ["a.c"], ["link"]],
    ["SOURCES += $$system(ls)", ["a.c"], ["sources"]],
    ["HEADERS += $$(MORE)", ["a.c"], []],
    ["system(x): D = p\nelse: D = q\nSOURCES += $$D/b.c", ["a.c"], ["sources"]],
    ["L = $$(X)\nfor(x, L): SOURCES += $${x}.c", ["a.c"], ["sources"]],
    ["g.input = IN\nIN = a.idl\nQMAKE_EXTRA_COMPILERS += g", ["a.c"], ["sources"]],
    ["g.input = IN\ng.CONFIG = no_link\nIN = a.ts\nQMAKE_EXTRA_COMPILERS += g", ["a.c"], []],
    ["include(absent.pri)", ["a.c"], ["sources", "flags", "link"]],
    ["exists(absent.pri): include(absent.pri)", ["a.c"], []],
    ["SOURCES += old/a.cpp", ["a.c", "old/a.cpp"], ["link"]],
    ["qtPrepareTool(T, lrelease)\nsystem(pkg-config --exists absent 2> /dev/null): SOURCES += b.c", ["a.c"], []],
    ["addMore(x)", ["a.c"], ["sources", "flags", "link"]],
    ["error(needs more)", ["a.c"], ["sources", "flags", "link"]],
    ["CONFIG += qt", ["a.c"], ["flags", "link"]],
    ["CONFIG += link_pkgconfig\nPKGCONFIG += absent", ["a.c"], ["flags", "link"]],
    [`A = ${"a".repeat(50)}\ncontains(A, (a+)+b): SOURCES += b.c`, ["a.c", "b.c?"], []],
  ])("%j", (text, sources, doubts) => {
    expect(project(`CONFIG -= qt\nSOURCES = a.c\n${text}`)).toMatchObject({ sources, doubts });
  });

  it("come from an installed feature that is not modelled", () => {
    expect(project("QT = core\nSOURCES = a.c\nCONFIG += mine", QT).doubts).toEqual([]);
    expect(project("QT = core\nSOURCES = a.c\nCONFIG += qwt", QT).doubts).toEqual(["flags", "link"]);
  });
});

describe("flags and libraries", () => {
  const TREE = {
    "all.pro": "TEMPLATE = subdirs\nSUBDIRS = core tool\ntool.file = src/app.pro",
    "core/core.pro": "TEMPLATE = lib\nCONFIG += staticlib\nQT = core\nSOURCES = core.cpp",
    "src/app.pro": `QT = sql
CONFIG += c++17 link_pkgconfig
PKGCONFIG += z
DEFINES += NAME=\\\\\\"x\\\\\\"
INCLUDEPATH += ../core
SOURCES = main.cpp
LIBS += -L../core -lcore`,
  };

  it("come from Qt, pkg-config and sibling projects", () => {
    const { target, root } = evaluateScript(QMAKE, {
      ...TREE,
      ...QT,
      "installed/lib/pkgconfig/z.pc": "Cflags: -DZ\nLibs: -lz",
    });
    const { sources, link, unknowns } = target("app");
    const flags = [
      "-DZ",
      "-std=gnu++1z",
      '-DNAME="x"',
      "-DQT_CORE_LIB",
      `-I${root}/core`,
      `-I${root}/installed/include/qt5`,
    ];
    expect(sources[0].command!.args).toEqual(expect.arrayContaining(flags));
    expect(link.words.map((word) => word.target ?? word.text).join(" ")).toBe(
      "app -L../core core -lz -lQt5Sql -lQt5Core -lpthread",
    );
    expect([target("core").kind, unknowns]).toEqual(["static-library", { sources: [], flags: [], link: [] }]);
  });

  it("come from Qt 6 if the project refuses Qt 5", () => {
    const both = {
      ...QT,
      ...Object.fromEntries(Object.entries(QT).map((entry) => entry.map((text) => text.replaceAll("5", "6")))),
    };
    const coreOf = (text: string) => project(`QT = core\nSOURCES = a.cpp\n${text}`, both).app.link.words[1].text;
    expect([coreOf(""), coreOf("lessThan(QT_MAJOR_VERSION, 6): error(old)")]).toEqual(["-lQt5Core", "-lQt6Core"]);
  });

  it("are those of qmake's Makefile", (context) => {
    requireTools(context, "qmake");
    const text = "QT += widgets\nCONFIG += c++14 debug\nDEFINES += A=1\nSOURCES = a.cpp\nLIBS += -lm -lz -lm";
    const { root, target } = evaluateScript(
      QMAKE,
      { "app.pro": text, "a.cpp": "" },
      { machine: new Machine("/nowhere") },
    );
    mkdirSync(`${root}/.configured`);
    spawnSync("qmake", [".."], { cwd: `${root}/.configured` });
    const makefile = readFileSync(`${root}/.configured/Makefile`, "utf8");
    const real = (name: string) => new RegExp(`^${name} *= (.*)`, "m").exec(makefile)![1].trim().split(/ +/);
    const telling = (args: readonly string[]) => args.filter((arg) => /^-(D|std|f|I\/.*\/Qt)/.test(arg)).sort();
    const { sources, link } = target("app");
    expect(telling(sources[0].command!.args)).toEqual(telling(["DEFINES", "CXXFLAGS", "INCPATH"].flatMap(real)));
    expect(link.words.slice(1).map(({ text }) => text)).toEqual(real("LIBS").slice(1));
  });

  it("are added and moved by the editor", () => {
    const { editor, target, edited } = evaluateScript(QMAKE, {
      ...TREE,
      ...QT,
      "src/app.pro": "QT = core\nSOURCES = main.cpp\nLIBS += -la -lb\n",
    });
    const app = target("app");
    const first = (ways: Iterable<Parameters<typeof edited>[0]>) => edited([...ways][0])["src/app.pro"];
    expect(first(editor.linkLibrary(app, { kind: "target", name: "core" }))).toContain(
      "-lb -L$$OUT_PWD/../core -lcore\n",
    );
    expect(first(editor.linkLibrary(app, { kind: "prebuilt", name: "Qt5Sql", file: "" }))).toContain("QT = core sql\n");
    expect(first(editor.linkLater(app, [app.link.words[1]], app.link.words[2]))).toContain("LIBS += -lb -la\n");
  });
});

describe("adding a source", () => {
  it.each([
    [
      "SOURCES += \\\r\n    a.cpp \\\r\n    c.cpp\r\n",
      "b.cpp",
      "SOURCES += \\\r\n    a.cpp \\\r\n    b.cpp \\\r\n    c.cpp\r\n",
    ],
    ["SOURCES += $$PWD/a.cpp # all\n", "io/b c.cpp", 'SOURCES += $$PWD/a.cpp "$$PWD/io/b c.cpp" # all\n'],
    ["SOURCES = $$lower(A.cpp) \\", "b.cpp", "SOURCES = $$lower(A.cpp) \\\n\nSOURCES += b.cpp\n"],
    ["SOURCES += a.cpp", "$$system(x).cpp", undefined],
  ])("to %j", (text, file, expected) => {
    const { editor, app, root, edited } = project(text);
    const [way = []] = editor.addSource(app, `${root}/${file}`);
    expect(edited(way)["app.pro"]).toBe(expected);
  });

  it("edits an included list, unless another project shares it", () => {
    const files = { "app.pro": "include(io.pri)\n", "io.pri": "SOURCES += a.cpp\n", "other.pro": "include(io.pri)" };
    const editedIn = (subdirs: string) => {
      const { editor, target, root, edited } = evaluateScript(QMAKE, {
        "all.pro": `TEMPLATE = subdirs\nSUBDIRS = ${subdirs}`,
        ...files,
      });
      return edited([...editor.addSource(target("app"), `${root}/b.cpp`)][0]);
    };
    expect(editedIn("app.pro")).toEqual({ "io.pri": "SOURCES += a.cpp b.cpp\n" });
    expect(editedIn("app.pro other.pro")).toEqual({ "app.pro": "include(io.pri)\nSOURCES += b.cpp\n" });
  });
});

describe("a bad script", () => {
  it.each(
    [
      "unix {",
      'A = "b',
      "include(app.pro)",
      "defineTest(f) { f() }\nf()",
      "for(ever): A += $$A x",
      "A = x\nfor(i, 1..99): A = $$A$$A",
      `A = ${"$$f(".repeat(5000)}`,
      "x {".repeat(5000),
    ].map((text) => [text.slice(0, 30), text]),
  )("gets a note: %j", (_, text) => {
    const { notes, sources, doubts } = project(`SOURCES = a.c\n${text}`);
    expect([notes.length, sources, doubts[0]]).toEqual([1, ["a.c"], "sources"]);
  });

  it("never throws, and its places lie in the text", () => {
    const pieces = [
      ...LANGUAGE.map(([text]) => `${text}\n`),
      ...'SOURCES += |R|$$R|$$|{|}|(|)|"|\\|\n|#|:|!|,|else|system(x):|return()|break()|error(x)|__proto__| a.c '.split(
        "|",
      ),
    ];
    fc.assert(
      fc.property(fc.array(fc.constantFrom(...pieces), { maxLength: 25 }), (chosen) => {
        const text = `SOURCES = a.c\n${chosen.join("")}`;
        const { targets } = evaluateScript(QMAKE, { "app.pro": text });
        for (const { at } of targets.flatMap(({ sources, unknowns }) => [...sources, ...unknowns.sources]))
          expect(at.start <= at.end && at.end <= text.length).toBe(true);
      }),
      { numRuns: 150, seed: 1 },
    );
  });
});
