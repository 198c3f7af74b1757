import { execSync } from "node:child_process";
import { join } from "node:path";
import { expect, test } from "vitest";
import { requireTools } from "../../server/test/requirements";
import { temporaryFolder } from "../../server/test/temporary-folder";
import { confirmedFaults } from "./confirm";
import { KINDS } from "./kinds";
import { Project } from "./project";
import { askOdrlint, summarise } from "./score";

const FILES = {
  "CMakeLists.txt":
    "cmake_minimum_required(VERSION 3.16)\nproject(shop CXX)\nadd_library(shop STATIC till.cpp tax.cpp)\n" +
    "add_executable(app main.cpp)\ntarget_link_libraries(app shop)\n",
  "till.h":
    "#pragma once\nnamespace shop {\nstruct Till {\n  int opening() const;\n  int spare();\n  int cash;\n};\n}\n",
  "till.cpp":
    '#include "till.h"\nnamespace shop {\nint Till::opening() const { return 5; }\nint Till::spare() { return 1; }\n}\n',
  "tax.h": "#pragma once\nint tax(int price);\n",
  // A byte-order mark must not shift the edits.
  "tax.cpp": '\ufeff#include "tax.h"\nint tax(int price) { return price / 5; }\n',
  "main.cpp": '#include "tax.h"\n#include "till.h"\nint main() { return tax(shop::Till().opening()) - 1; }\n',
};

const checksums = (root: string) => execSync("find . -type f | sort | xargs cksum", { cwd: root, encoding: "utf8" });

test("each kind is planted, confirmed and found, and the project is left as it was", async (context) => {
  requireTools(context, "g++", "cmake", "ninja", "nm", "gdb");
  const root = temporaryFolder(FILES);
  execSync("cmake -G Ninja -B build -DCMAKE_EXPORT_COMPILE_COMMANDS=ON && ninja -C build", { cwd: root });
  const before = checksums(root);
  const project = new Project(root, join(root, "build"));

  const faults = [...confirmedFaults(project, { seed: "1", count: 100, kinds: KINDS })];
  // Nothing calls `spare`, so losing it is no fault.
  expect(faults.map(({ kind, symbol }) => `${kind} ${symbol}`).sort()).toEqual([
    "change-parameter tax",
    "copy-function shop::Till::opening",
    "copy-function shop::Till::spare",
    "copy-function tax",
    "delete-definition shop::Till::opening",
    "delete-definition tax",
    "drop-qualifier shop::Till::opening",
    "rival-class shop::Till",
  ]);

  const outcomes = [];
  const harmless = { ...faults[0], start: 0, end: 0, text: "\n" };
  for await (const outcome of askOdrlint(root, project.buildDir, [...faults, harmless])) outcomes.push(outcome);
  expect(outcomes.map(({ found }) => found)).toEqual([...faults.map(() => true), false]);
  expect(summarise(outcomes)).toContain(`missed: delete-definition ${harmless.symbol} at ${harmless.file}:1`);
  expect(checksums(root)).toBe(before);
});

test("with no link lines, nm is the judge", (context) => {
  requireTools(context, "g++", "nm");
  const commands = ["tax.cpp", "main.cpp"].map((file) => ({ directory: "$ROOT", file, command: `g++ -c ${file}` }));
  const root = temporaryFolder({ ...FILES, "compile_commands.json": JSON.stringify(commands) });
  expect(() => new Project(root, root)).toThrow("Build the project first");
  execSync("g++ -c tax.cpp main.cpp", { cwd: root });
  const faults = [...confirmedFaults(new Project(root, root), { seed: "1", count: 1, kinds: ["change-parameter"] })];
  expect(faults.map(({ proof }) => proof)).toEqual(["nm: an object needs tax(int) and none defines it"]);
});
