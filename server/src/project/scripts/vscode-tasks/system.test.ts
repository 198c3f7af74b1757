import { describe, expect, it } from "vitest";
import { fuzzEvaluator } from "../../../../test/script-fuzzing";
import { evaluateScript } from "../../../../test/scripts";
import type { FileContents } from "../../../../test/temporary-folder";
import { VSCODE_TASKS } from "./system";

const TASKS = ".vscode/tasks.json";
const SOURCES = { "main.cpp": "", "util.cpp": "", "old/a.c": "", "my (new) work/b's.cpp": "" };
const DEFAULT = { group: { kind: "build", isDefault: true } };
const OUTPUT = ["-o", "${fileDirname}/${fileBasenameNoExtension}"];

function task(label: string, command: string, args: string[], more: object = {}) {
  return { type: "cppbuild", label, command, args, ...more };
}

function evaluate(tasks: object[] | string, files: FileContents = {}) {
  const text = typeof tasks === "string" ? tasks : JSON.stringify({ tasks });
  const result = evaluateScript(VSCODE_TASKS, { [TASKS]: text, ...SOURCES, ...files });
  const built = Object.fromEntries(result.targets.map(({ name }) => [name, result.sourcesOf(name)]));
  return { ...result, built };
}

describe("what a task builds", () => {
  it("is each source of its language, if it builds the open file", () => {
    const { built, targets, textAt } = evaluate([task("t", "/usr/bin/g++", ["-DA=1", "${file}", ...OUTPUT], DEFAULT)]);
    expect(built).toEqual({
      "main.cpp (t)": ["main.cpp"],
      "my (new) work/b's.cpp (t)": ["my (new) work/b's.cpp"],
      "util.cpp (t)": ["util.cpp"],
    });
    for (const target of targets) {
      expect(target).toMatchObject({ isOnlyIfEntry: true, unknowns: { sources: [], flags: [], link: [] } });
      expect(target.sources[0].command).toMatchObject({ compiler: "/usr/bin/g++", args: ["-DA=1"] });
      expect(textAt(target.sources[0].at)).toBe("${file}");
    }
  });

  it.each([
    [["${fileDirname}/*.cpp"], {}],
    [["${fileDirname}\\**.cpp"], {}],
    [["*.cpp"], { options: { cwd: "${fileDirname}" } }],
  ])("is each folder for %s", (args, more) => {
    const { built } = evaluate([task("t", "g++", [...args, ...OUTPUT], more)]);
    expect(Object.values(built)).toEqual([["main.cpp", "util.cpp"], ["my (new) work/b's.cpp"]]);
  });

  it("is one program if the open file only names it", () => {
    const { built, targets } = evaluate([task("all", "g++", ["${workspaceFolder}/*.cpp", ...OUTPUT])]);
    expect(built).toEqual({ all: ["main.cpp", "util.cpp"] });
    expect(targets[0].isOnlyIfEntry).toBeUndefined();
  });

  it("takes gcc for C++ too, unless another task has g++", () => {
    const gcc = task("c", "gcc", ["${file}"], DEFAULT);
    expect(evaluate([gcc]).target("main.cpp (c)").link.driver).toBe("gcc");
    expect(evaluate([gcc, task("c++", "g++", ["${file}"])]).built).toEqual({ "old/a.c (c)": ["old/a.c"] });
  });

  it("follows shell text, quotes, the environment and the tasks before", () => {
    const { built, target } = evaluate([
      { type: "shell", label: "lib", command: "cd old && gcc -c *.c && ar rcs libold.a a.o" },
      {
        type: "shell",
        label: "app",
        command: "g++ $FLAGS \"${workspaceFolder}/main.cpp\" 'my (new) work'/*.cpp -Lold -lold -o app && ./app",
        options: { env: { FLAGS: "-DA -DB" } },
        dependsOn: ["lib", "app"],
        ...DEFAULT,
      },
    ]);
    expect(built).toEqual({ "libold.a": ["old/a.c"], app: ["main.cpp", "my (new) work/b's.cpp"] });
    expect(target("app").sources[0].command?.args).toEqual(["-DA", "-DB"]);
    expect(target("app").link.words.at(-1)).toMatchObject({ text: "-lold", target: "libold.a" });
  });

  it("takes this platform's part, and reads a task for Windows anywhere", () => {
    const parts = { linux: { args: ["main.cpp", "-o", "l"] }, windows: { args: ["util.cpp", "-o", "w"] } };
    const files = { [TASKS]: JSON.stringify({ tasks: [task("t", "g++", [], parts)] }), ...SOURCES };
    for (const [system, name] of [
      ["linux", "l"],
      ["windows", "w"],
    ] as const) {
      const { targets } = evaluateScript(VSCODE_TASKS, files, {
        platform: { system, processor: "x64", dialect: "gcc" },
      });
      expect(targets.map((each) => each.name)).toEqual([name]);
    }
    const compiler = "C:\\Program Files (x86)\\mingw\\bin\\g++.exe";
    const { built, target } = evaluate([task("t", compiler, ["${workspaceFolder}\\*.cpp", "-o", "bin\\a.exe"])]);
    expect(built).toEqual({ "a.exe": ["main.cpp", "util.cpp"] });
    expect(target("a.exe").unknowns).toMatchObject({
      sources: [],
      link: [{ what: expect.stringContaining("Windows") as string }],
    });
    const msvc = task("t", "cl.exe", ["/EHsc", "/Fe${fileDirname}\\${fileBasenameNoExtension}.exe", "${file}"]);
    expect(evaluate([msvc]).targets).toHaveLength(4);
  });

  it("is not complete where zsh may expand `**`", () => {
    const files = { [TASKS]: JSON.stringify({ tasks: [task("t", "clang++", ["**/*.cpp"])] }), ...SOURCES };
    const { targets } = evaluateScript(VSCODE_TASKS, files, {
      platform: { system: "macos", processor: "arm64", dialect: "gcc" },
    });
    expect(targets[0].unknowns.sources).toHaveLength(1);
  });

  it("is not complete where only VS Code knows an argument", () => {
    expect(evaluate([task("t", "g++", ["main.cpp", "${input:more}"])]).targets[0].unknowns.sources).toMatchObject([
      { what: "the value of `${input:more}`" },
    ]);
    const { unknowns } = evaluate([task("t", "g++", ["main.cpp", "`wx-config", "--libs`"])]).targets[0];
    expect([unknowns.sources.length, unknowns.link.length]).toEqual([0, 1]);
  });
});

describe("the tasks that count", () => {
  const tasks = [task("a", "g++", ["main.cpp", "-o", "a"], DEFAULT), task("b", "g++", ["util.cpp", "-o", "b"])];
  const launch = (label: string) => ({ ".vscode/launch.json": `{"configurations": [{"preLaunchTask": "${label}"}]}` });

  it("are the default one and those that a launch runs", () => {
    expect(Object.keys(evaluate(tasks).built)).toEqual(["a"]);
    expect(Object.keys(evaluate(tasks, launch("b")).built)).toEqual(["a", "b"]);
    expect(Object.keys(evaluate(tasks, launch("${defaultBuildTask}")).built)).toEqual(["a"]);
  });

  it("give nothing if they leave the build to another tool", () => {
    expect(evaluate([{ type: "shell", command: "make", ...DEFAULT }, tasks[1]]).built).toEqual({});
    expect(evaluate([{ type: "cmake", command: "build", ...DEFAULT }, tasks[1]]).built).toEqual({});
  });

  it("are none in a malformed file, which gets a note", () => {
    const { built, notes } = evaluate('{\n"tasks": [\n{ "command": "g++ main.cpp" "type": "shell" }]}');
    expect([built, notes]).toMatchObject([
      {},
      [{ line: 3, message: expect.stringContaining("comma expected") as string }],
    ]);
  });
});

describe("edits", () => {
  const fileWith = (command: string, ...args: string[]) =>
    `{ "tasks": [{ // mine\r\n  "type": "shell", "label": "t", "command": "${command}",\r\n  "args": [\r\n${args.map((arg) => `    "${arg}"`).join(",\r\n")}\r\n  ]\r\n}] }`;

  it("build the folder in place of the open file, or else name the source", () => {
    const { editor, target, root, edited } = evaluate(fileWith("g++", "${file}", "-g"));
    const ways = (file: string) =>
      [...editor.addSource(target("main.cpp (t)"), `${root}/${file}`)].map((way) => edited(way)[TASKS]);
    expect(ways("util.cpp")).toEqual([
      fileWith("g++", "${fileDirname}/*.cpp", "-g"),
      fileWith("g++", "${file}", "${workspaceFolder}/util.cpp", "-g"),
    ]);
    expect(ways("old/a.c")).toEqual([fileWith("g++", "${file}", "${workspaceFolder}/old/a.c", "-g")]);
    expect(ways("x/$(reboot).cpp")).toEqual([]);
  });

  it("add a word to a command in one string", () => {
    const { editor, targets, root, edited } = evaluate(fileWith("g++ main.cpp -o app"));
    const [way] = editor.addSource(targets[0], `${root}/util.cpp`);
    expect(edited(way)[TASKS]).toBe(fileWith("g++ main.cpp util.cpp -o app"));
  });

  it("change the driver, add a library, and move one", () => {
    const { editor, targets, edited } = evaluate(fileWith("/usr/bin/gcc-12", "-lz", "main.cpp", "-o", "app"));
    const [app] = targets;
    const first = ([way]: Iterable<Parameters<typeof edited>[0]>) => edited(way)[TASKS];
    expect(first(editor.linkLibrary(app, { kind: "c++-runtime" }))).toBe(
      fileWith("/usr/bin/g++-12", "-lz", "main.cpp", "-o", "app"),
    );
    expect(first(editor.linkLibrary(app, { kind: "prebuilt", name: "m", file: "/lib/libm.so" }))).toBe(
      fileWith("/usr/bin/gcc-12", "-lz", "main.cpp", "-lm", "-o", "app"),
    );
    expect(first(editor.linkLater(app, [app.link.words[0]], undefined))).toBe(
      fileWith("/usr/bin/gcc-12", "main.cpp", "-lz", "-o", "app"),
    );
  });

  it.each(["`pkg-config --libs z`", "$(pkg-config --libs z)"])("move %s whole", (command) => {
    const installed = { "installed/lib/pkgconfig/z.pc": "Version: 1\nLibs: -lz -lm\n" };
    const inOne = evaluate(fileWith(`g++ ${command} main.cpp -o app`), installed);
    const inParts = evaluate(fileWith("g++", ...command.split(" "), "main.cpp"), installed);
    const moved = [inOne, inParts].map(({ editor, targets: [app], edited }) => {
      const [way] = editor.linkLater(app, app.link.words.slice(0, 2), undefined);
      return edited(way)[TASKS];
    });
    expect(moved).toEqual([
      fileWith(`g++ main.cpp ${command} -o app`),
      fileWith("g++", "main.cpp", ...command.split(" ")),
    ]);
  });
});

it("survives a spoiled file", () => {
  const tasks = [
    task("a", "C:\\g++.exe", ["-lm", "${file}", '"${fileDirname}"/*.c', "$(pkg-config", "z)", ...OUTPUT], {
      dependsOn: "b",
    }),
    {
      type: "shell",
      label: "b",
      command: "cd $D && gcc -c 'a.c' ${input:x}",
      options: { cwd: "${fileDirname}", env: { D: "old" } },
    },
  ];
  fuzzEvaluator(VSCODE_TASKS, { [TASKS]: JSON.stringify({ tasks }), ...SOURCES }, TASKS);
});
