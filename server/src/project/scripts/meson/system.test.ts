import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { requireTools } from "../../../../test/requirements";
import { evaluateScript } from "../../../../test/scripts";
import type { FileContents } from "../../../../test/temporary-folder";
import type { ScriptRequest } from "../context";
import type { ScriptEdit, ScriptTarget } from "../evaluation";
import { MESON } from "./system";

const HEAD = "project('p', 'c', 'cpp', version: '1.2')\n";

const INSTALLED = {
  "installed/lib/gcc/x86_64-linux-gnu/12/include/stddef.h": "",
  "installed/lib/gcc/aarch64-linux-gnu/12/include/stddef.h": "",
  "installed/include/unistd.h": "",
  "installed/lib/libm.so": "",
  "installed/lib/pkgconfig/png.pc": "Version: 1.6\nCflags: -DPNG\nLibs: -lpng",
};

function build(text: string, files: FileContents = {}, request: Partial<ScriptRequest> = {}) {
  return evaluateScript(MESON, { "meson.build": HEAD + text, ...files }, request);
}

function doubtsOf({ unknowns }: ScriptTarget): string[] {
  return Object.entries(unknowns).flatMap(([part, doubts]) => (doubts.length > 0 ? part : []));
}

function lineOf({ link }: ScriptTarget): string {
  return [link.driver, ...link.words.map((word) => word.target ?? word.text)].join(" ");
}

/** Each leaves its result in `r`. */
const LANGUAGE = [
  ["r = 1 + 2 * 3 - -7 / 2 % 3 + 0x10 + 0b11", "24"],
  ["n = 2\nr = f'a@n@' + '@1@-@0@'.format(true, 'x') + '''\\n''' + '\\x41\\''", "a2x-true\\nA'"],
  ["r = 'a' / 'b' / join_paths('c', 'd') + ('a' / '/e')", "a/b/c/d/e"],
  ["r = '+'.join('a b  c'.split() + ['d.e'.split('.')[-1], ' F '.strip().to_lower()])", "a+b+c+e+f"],
  ["r = 'a-b.c'.underscorify().replace('_', '').substring(1) + '7'.to_int().to_string()", "bc7"],
  ["r = '1.10'.version_compare('>1.9') and not ('b' in ['a']) and 'k' not in {'j': 1} ? 'y' : 'n'", "y"],
  ["a = [1]\nb = a\na += [[2, 3]]\nr = '@0@@1@@2@'.format(a.length(), b.length(), a.contains(3))", "21true"],
  ["r = ''\nforeach k, v : {'b': 1, 'a': 2} + {'c': 3}\n r += k + v.to_string()\nendforeach", "b1a2c3"],
  ["r = 0\nforeach i : range(9)\n if i.is_odd()\n continue\n elif i > 4\n break\n endif\n r += i\nendforeach", "6"],
  ["set_variable('x' + 'y', 4)\nr = get_variable('xy') + get_variable('z', 1) + [5].get(3, 2)", "7"],
  ["c = configuration_data()\nc.set10('A', true)\nd = c\nd.set('A', 5)\nr = c.get('A')", "1"],
  ["r = 'a'\nif disabler().x()\n r = 'b'\nelse\n r = 'c'\nendif\nr += disabler().found().to_string()", "afalse"],
  ["fs = import('fs')\nr = fs.stem('a/b.c') + fs.replace_suffix('d.e', '.f') + meson.project_version()", "bd.f1.2"],
  [
    "a = configuration_data()\nb = a\nforeach c : [a]\n c.set('K', 1)\nendforeach\nr = '@0@'.format(a.has('K') and not b.has('K'))",
    "true",
  ],
  ["r = [ # one\n 'a', # two\n][0] + \\\n 'b'", "ab"],
];

describe("the language", () => {
  it.each(LANGUAGE)("%j gives %s", (text, expected) => {
    const { target, notes } = build(`${text}\nexecutable('app', 'a.c', c_args: '@0@'.format(r))`);
    expect([target("app").sources[0].command!.args.at(-1), notes]).toEqual([expected, []]);
  });

  it("gives the same in Meson, as do configured files", (context) => {
    requireTools(context, "meson", "ninja");
    const { root, configuredFiles } = evaluateScript(MESON, {
      "meson.build": `project('p', version: '1.2')
${LANGUAGE.map(([text]) => `${text}\nmessage('R=@0@'.format(r))`).join("\n")}
conf = configuration_data({'ON': true, 'OFF': false, 'N': 3})
conf.set_quoted('S', 'a"b')
configure_file(input: 'a.h.in', output: '@BASENAME@', configuration: conf)
configure_file(input: 'b.in', output: 'b.h', configuration: conf, format: 'cmake')`,
      "a.h.in": "#mesondefine ON\n#mesondefine OFF\n#mesondefine S\n#mesondefine NO\nint n = @N@; // a@b\n",
      "b.in": "#cmakedefine ON\n#cmakedefine NO\nint n = ${N};\n",
    });
    const { stdout } = spawnSync("meson", ["setup", "--wrap-mode=nodownload", ".configured"], {
      cwd: root,
      encoding: "utf8",
    });
    expect([...stdout.matchAll(/R=(.*)/g)].map(([, value]) => value)).toEqual(LANGUAGE.map(([, value]) => value));
    expect(configuredFiles.size).toBe(2);
    for (const [file, text] of configuredFiles) expect(text).toBe(readFileSync(file, "utf8"));
  });
});

describe("options", () => {
  const files = {
    "meson.build": `project('p', 'c', default_options: ['tls=true', 'default_library=static'])
s = [get_option('io') + '.c']
s += get_option('tls') ? 'tls.c' : []
s += dependency('png', required: get_option('png')).found() ? 'png.c' : []
library('lib', s)`,
    "meson_options.txt": `option('io', type: 'combo', choices: ['poll', 'select'])
option('tls', type: 'boolean', value: false)
option('png', type: 'feature')`,
    ...INSTALLED,
  };

  it("have their defaults", () => {
    const { sourcesOf, target } = evaluateScript(MESON, files);
    expect([sourcesOf("lib"), target("lib").kind]).toEqual([["poll.c", "tls.c", "png.c"], "static-library"]);
  });

  it("are overridden from outside", () => {
    const variables = { io: "select", tls: "false", auto_features: "disabled", default_library: "both" };
    const { sourcesOf, targets } = evaluateScript(MESON, files, { variables });
    expect([sourcesOf("liblib.a"), targets.map(({ name }) => name)]).toEqual([["select.c"], ["liblib.so", "liblib.a"]]);
  });
});

describe("unknowns", () => {
  const app = (text: string, files: FileContents = {}) => {
    const { target, sourcesOf } = build(
      `cc = meson.get_compiler('c')\nu = cc.compiles('')\nout = run_command('x').stdout()
s = ['a.c']\nflags = []\ndeps = []\n${text}\nexecutable('app', s, c_args: flags, dependencies: deps)`,
      { ...INSTALLED, ...files },
    );
    return [sourcesOf("app").join(" "), doubtsOf(target("app")).join(" ")];
  };

  it.each([
    ["if u\n s += 'b.c'\nelse\n s = []\nendif", "a.c? b.c?", ""],
    ["if u\n s += 'b.c'\nelse\n s += ['c.c', 'b.c']\nendif", "a.c c.c? b.c", ""],
    ["if u or true\n s += 'b.c'\nendif\nif u and false\n s += 'c.c'\nendif", "a.c b.c", ""],
    ["if u\n s += 'b.c'\nelse\n error('no')\nendif", "a.c b.c", ""],
    ["s += (u ? 'p' : 'q') + '.c'", "a.c p.c? q.c?", ""],
    ["foreach x : ['p', 'q']\n s += x + '.c'\n if u\n break\n endif\nendforeach", "a.c p.c q.c?", ""],
    ["c = configuration_data()\nif u\n c.set('X', 1)\nendif\ns += c.has('X') ? 'b.c' : []", "a.c b.c?", ""],
    ["s += cc.has_header('unistd.h') ? 'b.c' : []\ns += cc.has_header('windows.h') ? 'c.c' : []", "a.c b.c", ""],
    ["s += cc.find_library('m', required: false).found() ? 'b.c' : []", "a.c b.c", ""],
    ["s += dependency('png', version: '>=2', required: false).found() ? 'b.c' : []", "a.c", ""],
    ["s += dependency('boost', required: false).found() ? 'b.c' : []", "a.c b.c?", ""],
    ["flags += cc.get_supported_arguments('-Wextra')\ninstall_data('x', install_dir: out)", "a.c", ""],
    ["flags += cc.get_supported_arguments('-mavx')", "a.c", "flags"],
    ["flags += cc.get_supported_arguments('-fvisibility=hidden', '/utf-8')", "a.c", ""],
    ["s += import('gnome').mkenums('e', c_template: 'e.c.in', h_template: 'e.h.in')", "a.c .configured/e.c", ""],
    ["flags += '-DV=' + out", "a.c", "flags"],
    ["configure_file(output: 'config.h', configuration: {'V': out})", "a.c", "flags"],
    ["deps += dependency('absent')", "a.c", "flags link"],
    ["s += out.split()", "a.c", "sources"],
    ["foreach x : out.split()\n s += x + '.c'\nendforeach", "a.c", "sources"],
    ["s += import('wayland').scan_xml('p.xml')", "a.c", "sources"],
    ["s += custom_target(output: ['g.c', 'g.h'], command: 'x')", "a.c .configured/g.c", ""],
    ["s += generator('x', output: '@BASENAME@.c').process('p.y')", "a.c .configured/p.c", ""],
    ["subdir('absent')", "a.c", "sources flags link"],
    ["set_variable(out, 1)", "a.c", "sources flags link"],
    ["error('needs more')", "a.c", "sources flags link"],
    ["deps += dependency('z', fallback: ['z', 'z_dep'])", "a.c", "sources flags link"],
  ])("%j", (text, sources, doubts) => {
    expect(app(text)).toEqual([sources, doubts]);
  });

  it("reach what follows a doubtful end of a subfolder, and no further", () => {
    const { target, sourcesOf } = build("s = []\nsubdir('x')\nexecutable('app', s, 'a.c')", {
      "x/meson.build":
        "if run_command('x').returncode() == 0\n subdir_done()\nendif\ns += files('b.c')\nexecutable('x', s)",
    });
    expect([sourcesOf("app"), sourcesOf("x")]).toEqual([["x/b.c?", "a.c"], ["x/b.c"]]);
    expect([target("app").dependsOn, target("x").dependsOn?.what]).toEqual([
      undefined,
      "the result of `run_command('x')`",
    ]);
  });

  it("leave out a target that a disabler reaches", () => {
    const text =
      "d = dependency('absent', required: false, disabler: true)\nexecutable('app', 'a.c', dependencies: [d])";
    expect(build(text, INSTALLED).targets).toEqual([]);
  });
});

describe("flags and libraries", () => {
  it("come through dependencies and a fallback", () => {
    const { target, root, sourcesOf } = build(
      `add_project_arguments('-DALL', language: 'c')
add_project_arguments('-DPNG', language: 'c', native: true)
core = static_library('core', 'core.cpp', dependencies: dependency('png'), gnu_symbol_visibility: 'hidden')
core_dep = declare_dependency(link_with: core, include_directories: 'inc', compile_args: '-DCORE', sources: 'glue.c')
executable('app', 'a.c', dependencies: [core_dep, dependency('z')], override_options: ['c_std=c11'])`,
      {
        ...INSTALLED,
        "subprojects/z.wrap": "[wrap-file]\ndirectory = z-1\n[provide]\nz = z_dep",
        "subprojects/z-1/meson.build": "project('z', 'c')\nz_dep = declare_dependency(link_with: library('z', 'z.c'))",
      },
    );
    const argsOf = (name: string) => target(name).sources[0].command!.args;
    expect(sourcesOf("app")).toEqual(["a.c", "glue.c"]);
    expect(argsOf("app")).toEqual(expect.arrayContaining([`-I${root}/inc`, "-std=c11", "-DALL", "-DCORE"]));
    expect(argsOf("core")).toEqual(expect.arrayContaining(["-fvisibility=hidden", "-DPNG"]));
    expect([argsOf("app").includes("-DPNG"), argsOf("z").includes("-DALL")]).toEqual([false, false]);
    expect(lineOf(target("app"))).toBe(
      "c++ app -Wl,--as-needed -Wl,--no-undefined -Wl,--start-group core z -lpng -Wl,--end-group",
    );
  });

  it("take whole libraries and single objects", () => {
    const { target, sourcesOf } = build(`a = static_library('a', 'a.c', 'b.c', c_args: '-DA')
shared_module('m', link_whole: static_library('outer', link_whole: a))
executable('t', 't.c', objects: a.extract_objects('b.c'))`);
    expect(lineOf(target("m"))).toContain(
      "-Wl,--allow-shlib-undefined -Wl,--start-group -Wl,--whole-archive outer a -Wl,--no-whole-archive",
    );
    expect([sourcesOf("t"), target("t").sources[1].command!.args.at(-1)]).toEqual([["t.c", "b.c"], "-DA"]);
  });

  it("name moc's inputs", () => {
    const { target, root } = build(
      "executable('app', 'a.cpp', import('qt5').preprocess(moc_headers: 'w.h', ui_files: 'w.ui'))",
    );
    expect([target("app").mocInputs, target("app").unknowns.sources]).toEqual([[`${root}/w.h`], []]);
  });
});

describe("the editor", () => {
  const first = ({ edited }: ReturnType<typeof build>, [way = []]: Iterable<ScriptEdit[]>) =>
    Object.values(edited(way))[0]?.replace(HEAD, "");

  it.each([
    [
      "s = files(\n  'a.c',\n  'c.c',\n)\nexecutable('app', s)",
      "b.c",
      "s = files(\n  'a.c',\n  'b.c',\n  'c.c',\n)\nexecutable('app', s)",
    ],
    ["executable('app', ['src/a.c'])", "io/it's.c", "executable('app', ['src/a.c', 'io/it\\'s.c'])"],
    ["m = 'a.c'\nexecutable('app', m)", "b.c", "m = 'a.c'\nexecutable('app', m, 'b.c')"],
    ["executable('app', sources: 'a.c')", "b.c", "executable('app', 'b.c', sources: 'a.c')"],
    [
      "s = ['a.c']\nexecutable('t', s)\nexecutable('app', s)",
      "b.c",
      "s = ['a.c']\nexecutable('t', s)\nexecutable('app', s, 'b.c')",
    ],
  ])("adds a source to %j", (text, file, expected) => {
    const result = build(text);
    expect(first(result, result.editor.addSource(result.target("app"), `${result.root}/${file}`))).toBe(expected);
  });

  it("adds a source in the subfolder that lists its neighbours", () => {
    const result = build("subdir('io')\nexecutable('app', 'a.c', io)", {
      "io/meson.build": "io = files(\r\n\t'b.c'\r\n)\r\n",
    });
    const ways = result.editor.addSource(result.target("app"), `${result.root}/io/c.c`);
    expect(first(result, ways)).toBe("io = files(\r\n\t'b.c',\r\n\t'c.c'\r\n)\r\n");
  });

  it.each([
    ["", { kind: "target", name: "core" }, ", link_with: core"],
    [", link_with : other", { kind: "target", name: "core" }, ", link_with : [other, core]"],
    [", install : true", { kind: "prebuilt", name: "png", file: "" }, ", install : true, dependencies : png"],
    [
      ", dependencies: [png]",
      { kind: "prebuilt", name: "z", file: "", package: "zlib" },
      ", dependencies: [png, dependency('zlib')]",
    ],
    ["", { kind: "prebuilt", name: "m", file: "" }, ", dependencies: meson.get_compiler('cpp').find_library('m')"],
    ["", { kind: "c++-runtime" }, ", link_language: 'cpp'"],
  ] as const)("links to a target with %j the library %j", (keywords, library, expected) => {
    const start = "core = library('core', 'c.c')\nother = []\npng = dependency('png')\nexecutable('app', 'a.c'";
    const result = build(`${start}${keywords})`, INSTALLED);
    expect(first(result, result.editor.linkLibrary(result.target("app"), library))).toBe(`${start}${expected})`);
  });
});

describe("a bad script", () => {
  it.each(
    [
      "if true",
      "x = 'a",
      "subdir('.')",
      "x = 'a'\nforeach i : range(99)\n x += x\nendforeach",
      "x = ['a']\nforeach i : range(99)\n x = [x, x]\nendforeach\nfiles(x)",
      "x = range(9999999999)",
      `x = ${"[".repeat(5000)}`,
      `x = 'a'${".strip()".repeat(5000)}`,
    ].map((text) => [text.slice(0, 30), text]),
  )("gets a note: %j", (_, text) => {
    const { notes, unknowns, sourcesOf } = build(`executable('app', 'a.c')\n${text}`);
    expect([notes.length, unknowns.length > 0, sourcesOf("app")]).toEqual([1, true, ["a.c"]]);
  });

  it("never throws, and its places lie in the text", () => {
    const leaf = fc.constantFrom(
      "'a.c'",
      "''",
      "1",
      "-1",
      "true",
      "x",
      "[]",
      "{}",
      "'__proto__'",
      "meson",
      "disabler()",
      "cc",
      "cc.links('')",
      "import('fs')",
    );
    const functions =
      "executable library files dependency declare_dependency configure_file configuration_data subdir range join_paths get_option option project set_variable is_disabler custom_target subproject find_program".split(
        " ",
      );
    const methods =
      "get set format join split replace contains found keys length sizeof find_library has_header extract_objects stem require".split(
        " ",
      );
    const keywords = "sources kwargs required link_with dependencies output configuration type fallback objects".split(
      " ",
    );
    const { value } = fc.letrec<{ value: string; args: string }>((tie) => ({
      args: fc
        .array(fc.tuple(fc.constantFrom("", "", "", "", "", ...keywords.map((name) => `${name}: `)), tie("value")), {
          maxLength: 3,
        })
        .map((args) => args.map((arg) => arg.join("")).join(", ")),
      value: fc.oneof(
        { maxDepth: 3 },
        leaf,
        fc.tuple(fc.constantFrom(...functions), tie("args")).map(([name, args]) => `${name}(${args})`),
        fc
          .tuple(tie("value"), fc.constantFrom(...methods), tie("args"))
          .map(([self, name, args]) => `${self}.${name}(${args})`),
        fc
          .tuple(tie("value"), fc.constantFrom("+", "/", "==", "in", "or", "? x :"), tie("value"))
          .map((parts) => `(${parts.join(" ")})`),
      ),
    }));
    const statement = fc
      .tuple(
        fc.constantFrom(
          "x = @",
          "x += @",
          "executable('e', @)",
          "if @\nx = @\nendif",
          "foreach x : @\nbreak\nendforeach",
        ),
        value,
      )
      .map(([form, text]) => form.replaceAll("@", text));
    fc.assert(
      fc.property(fc.array(statement, { minLength: 10, maxLength: 30 }), fc.nat(40), (statements, cut) => {
        const text = `cc = meson.get_compiler('c')\n${statements.join("\n")}`.slice(0, -cut - 1);
        for (const { at } of build(text).targets.flatMap((target) => [
          target,
          ...target.sources,
          ...target.unknowns.sources,
        ]))
          expect(at.start <= at.end && at.end <= HEAD.length + text.length).toBe(true);
      }),
      { numRuns: 100, seed: 1 },
    );
  });
});
