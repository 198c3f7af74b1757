import { execSync } from "node:child_process";
import { describe, expect, test } from "vitest";
import type { TestContext } from "vitest";
import { analyse, analyseFolder } from "../../test/analyse";
import { requireTools } from "../../test/requirements";
import { temporaryFolder } from "../../test/temporary-folder";

const MAIN = "int main() { return 0; }\n";

async function configured(context: TestContext, script: string, files: Record<string, string>) {
  requireTools(context, "cmake", "g++");
  const head = "cmake_minimum_required(VERSION 3.16)\nproject(p C CXX)\n";
  const root = temporaryFolder({ ...files, "CMakeLists.txt": head + script });
  execSync("cmake -S . -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON", { cwd: root, stdio: "pipe" });
  return (await analyseFolder(root)).programs.find(({ name }) => name === "app")!;
}

test("an inferred program is never clean", async () => {
  const { programs } = await analyse({ "main.cpp": MAIN });
  expect(programs).toMatchObject([
    { verdict: "unproven", unchecked: [{ reason: expect.stringContaining("inferred") }] },
  ]);
});

describe("a configured program", () => {
  const APP = "add_executable(app main.cpp)\n";

  test("that was read whole is clean", async (context) => {
    const main = `#include <vector>\nextern "C" int getpid();\nint main() { return getpid() == 0; }\n`;
    expect(await configured(context, APP, { "main.cpp": main })).toMatchObject({ verdict: "clean", unchecked: [] });
  });

  test.for<[string, string, Record<string, string>]>([
    ["`absent.h` was not found", APP, { "main.cpp": `#include "absent.h"\n${MAIN}` }],
    ["was not understood", APP, { "main.cpp": `REGISTER(a, b) { }\n${MAIN}` }],
    ["not read to its end", APP, { "main.cpp": `${MAIN}void f() {` }],
    ["No `main`", APP, { "main.cpp": '#include "absent.h"\nint f() { return 0; }\n' }],
    ["`-labsent`", `${APP}target_link_libraries(app absent)\n`, { "main.cpp": MAIN }],
    ["no `-lm`", "add_executable(app main.c)\n", { "main.c": `#include <math.h>\n${MAIN}` }],
    ["is off", APP, { "main.cpp": MAIN, ".odrlint.json": '{ "rules": { "undefined-symbol": "off" } }' }],
    ["suppressed", APP, { "main.cpp": "int f(); // odrlint-ignore undefined-symbol\nint main() { return f(); }\n" }],
    ["`_start_up()`", APP, { "main.cpp": 'extern "C" int _start_up();\nint main() { return _start_up(); }\n' }],
    [
      "stands before it",
      `${APP}add_library(low STATIC low.cpp)\nadd_library(high STATIC high.cpp)\ntarget_link_libraries(app low high)\n`,
      {
        "main.cpp": "int high(), low();\nint main() { return high() + low(); }\n",
        "high.cpp": "int low();\nint high() { return low(); }\n",
        "low.cpp": "int low() { return 0; }\n",
      },
    ],
  ])("is unproven, with the reason %s", async ([reason, script, files], context) => {
    const { verdict, unchecked } = await configured(context, script, files);
    expect(verdict).toBe("unproven");
    expect(unchecked.map((each) => each.reason).join("\n")).toContain(reason);
  });
});

describe("a silence", () => {
  const USER = {
    "codec.h": "int decode(int);\n",
    "main.c": '#include "codec.h"\nint main(void) { return decode(1); }\n',
  };

  test.for<[string, Record<string, string>]>([
    ["libcodec.a", { "libcodec.a": "not an archive\0" }],
    ["build.sh links a library", { "build.sh": "cc main.c -lcodec\n" }],
    ["`-lcodec`, which odrlint could not read", { Makefile: "app:\n\tcc main.c -lcodec\n" }],
    ["decode.s may define it", { "decode.s": "decode:\n" }],
    ["gen.py may define it", { "gen.py": 'print("int decode(int n) { return n; }")\n' }],
    ["`codec.inc` was not found", { "codec.c": '#include "codec.h"\n#include "codec.inc"\n' }],
    ["switched off", { "codec.c": "#ifdef FAST\nint decode(int n) { return n; }\n#endif\n" }],
  ])("stands at the declaration and names %s", async ([reason, files]) => {
    const { findings, silences, root } = await analyse({ ...USER, ...files });
    expect(findings).toEqual([]);
    expect(silences).toMatchObject([
      {
        symbol: "decode(int)",
        location: { file: `${root}/codec.h`, line: 1 },
        reason: expect.stringContaining(reason),
      },
    ]);
  });

  test.for<[string, Record<string, string>]>([
    ["a word in a script", { "plot.py": "text.decode('utf8')\ndecode = 1\n", "run.sh": "./app decode\n" }],
    ["a missing header of another unit", { "codec.c": '#include "codec.h"\n#include <absent/lib.h>\nint level;\n' }],
    ["a comment", { "codec.h": '// Copyright. Generated; extern "C"\nint decode(int);\n' }],
  ])("does not come from %s", async ([, files]) => {
    const { findings, silences } = await analyse({ ...USER, ...files });
    expect([findings.map(({ rule }) => rule), silences]).toEqual([["undefined-symbol"], []]);
  });
});

test("a C++ function that an unread library could define is a warning that says so", async () => {
  const { findings } = await analyse({
    Makefile: "app:\n\tc++ *.cpp -lcodec\n",
    "own.h": "int start(void);\nint stop(void);\n",
    "own.cpp": '#include "own.h"\nint start(void) { return 0; }\n',
    "main.cpp": '#include "own.h"\nint main(void) { return start() + stop(); }\n',
  });
  expect(findings).toMatchObject([{ severity: "warning", message: expect.stringContaining("`-lcodec`") }]);
});

test("a global function is no system call that takes other parameters", async () => {
  const main = "#include <sys/socket.h>\nbool shutdown();\nint main() { return shutdown(); }\n";
  expect((await analyse({ "main.cpp": main })).findings).toMatchObject([{ symbol: "shutdown()", severity: "error" }]);
});

test("a file's name does not make it the stand-in of one that it clashes with", async () => {
  const { findings } = await analyse({
    "sim.h": "void step();\nvoid draw();\n",
    "sim_step.cpp": '#include "sim.h"\nint ticks = 0;\nvoid step() {}\n',
    "view.cpp": '#include "sim.h"\nint ticks = 1;\nvoid draw() {}\n',
    "main.cpp": '#include "sim.h"\nint main() { step(); draw(); }\n',
  });
  expect(findings).toMatchObject([{ rule: "duplicate-definition", severity: "error" }]);
});
