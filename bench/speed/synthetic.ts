/** Writes a healthy workspace of any size: modules of one header and one source, each built on a few earlier ones. */
import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";

const CLASSES_PER_MODULE = 8;
const METHODS_PER_CLASS = 8;
/** A header includes only headers of its own group, so that a unit's size does not grow with the workspace's. */
const MODULES_PER_GROUP = 20;

/** Each module is about 600 lines. */
export function writeSyntheticWorkspace(folder: string, modules: number): void {
  const write = (name: string, lines: string[]): void => {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), `${lines.join("\n")}\n`);
  };
  write("base.h", [
    "#pragma once",
    "#include <cassert>",
    "#include <string>",
    "#include <vector>",
    "#define CHECKED(x) (assert((x) >= 0), (x))",
  ]);
  for (let module = 0; module < modules; module++) {
    write(`${pathOf(module)}.h`, headerOf(module));
    write(`${pathOf(module)}.cpp`, sourceOf(module));
  }
  write("main.cpp", [`#include "${pathOf(0)}.h"`, 'int main() { return m0::Part0().step0("", 0); }']);
}

export function pathOf(module: number): string {
  return `group${Math.floor(module / MODULES_PER_GROUP)}/module${module}`;
}

function times(count: number, lines: (index: number) => string[]): string[] {
  return Array.from({ length: count }, (_, index) => lines(index)).flat();
}

function headerOf(module: number): string[] {
  const earlier = [1, 3, 7]
    .filter((distance) => distance <= module % MODULES_PER_GROUP)
    .map((distance) => module - distance);
  return [
    "#pragma once",
    '#include "base.h"',
    ...earlier.map((other) => `#include "${pathOf(other)}.h"`),
    `namespace m${module} {`,
    ...times(CLASSES_PER_MODULE, (part) => [
      `class Part${part} {`,
      " public:",
      ...times(METHODS_PER_CLASS, (step) => [`  int step${step}(const std::string& name, int count) const;`]),
      "  template <class Range> int total(const Range& range) const {",
      "    typename Range::value_type sum{};",
      "    for (const auto& item : range) sum += item;",
      "    return sum;",
      "  }",
      " private:",
      "  std::vector<int> sizes_;",
      "};",
    ]),
    "}",
  ];
}

function sourceOf(module: number): string[] {
  const next = (step: number): string =>
    module % MODULES_PER_GROUP === 0 ? "count" : `m${module - 1}::Part0().step${step}(name, count)`;
  return [
    `#include "${pathOf(module)}.h"`,
    `namespace m${module} {`,
    ...times(CLASSES_PER_MODULE, (part) =>
      times(METHODS_PER_CLASS, (step) => [
        `int Part${part}::step${step}(const std::string& name, int count) const {`,
        "  // Add up what is there, then ask the module below.",
        "  for (int size : sizes_) {",
        `    if (name.size() > ${step}) count += CHECKED(size);`,
        "  }",
        `  return total(sizes_) + ${next(step)};`,
        "}",
      ]),
    ),
    "}",
  ];
}
