import type { LinkedIndex } from "../link/linked-index";
import { labelOf, placeOfTarget } from "../link/programs/script-places";
import { isWrittenByMoc, mocMarkOf } from "../link/undefined/moc";
import type { Unresolved } from "../link/undefined/passes";
import { UnresolvedSymbols } from "../link/undefined/unresolved";
import { fileOf } from "../sema/entities";
import { isSourceFile } from "../workspace/file-kinds";
import { stemOf } from "../workspace/paths";
import type { Rule } from "./rule";
import { evidenceOf, withDoubt } from "./unresolved-symbols";

const QT = "#pragma once\n#define Q_OBJECT public: virtual int qt_metacall(int call);\n";
const CLOCK = '#pragma once\n#include "qt.h"\nclass Clock {\n  Q_OBJECT\n};\n';
const MAIN = '#include "clock.h"\nint main() { Clock clock; }\n';
const PROJECT = "project(clock CXX)\nadd_executable(clock main.cpp clock.h)\n";

const HOW_TO_RUN_IT: Partial<Record<string, (header: string) => string>> = {
  CMake: (header) => `Set \`AUTOMOC\` on the target, and list ${header} among its sources`,
  qmake: (header) => `Add ${header} to \`HEADERS\``,
  Meson: (header) => `Add ${header} to the Qt module's \`moc_headers\``,
};

export const mocNotRun: Rule = {
  info: {
    id: "moc-not-run",
    summary: "A `Q_OBJECT` class needs code from Qt's moc, and the build does not make or link it.",
    severity: "error",
    explanation:
      "`Q_OBJECT` declares virtual functions, and a class's signals have no bodies. Qt's moc writes both. If the build does " +
      "not run it on the file, the linker reports an undefined reference to the class's vtable.\n\n" +
      "For a header, qmake needs it in `HEADERS`, and CMake needs `AUTOMOC`, with the header listed or named like a listed " +
      'source. For a class in a source file, that file must also end with `#include "NAME.moc"`.',
    silentOn:
      "A class that nothing constructs, a build that runs moc on the file, and a program whose sources are not known.",
    bad: { "CMakeLists.txt": PROJECT, "qt.h": QT, "clock.h": CLOCK, "main.cpp": MAIN },
    good: {
      "CMakeLists.txt": `${PROJECT}set_target_properties(clock PROPERTIES AUTOMOC ON)\n`,
      "qt.h": QT,
      "clock.h": CLOCK,
      "main.cpp": MAIN,
    },
    fixes: [],
  },

  *check(placement, index) {
    for (const unresolved of yield* index.service(UnresolvedSymbols).declaredIn(placement)) {
      const { declared } = unresolved;
      const mark = isWrittenByMoc(declared, index) ? mocMarkOf(declared) : undefined;
      if (!mark?.parent) continue;
      const name = mark.parent.declaration.name;
      const problem = `The build does not link what moc writes for \`${name}\`, so the linker will report an undefined reference.`;
      yield {
        rule: "moc-not-run",
        ...evidenceOf(unresolved, [], index),
        symbol: mark.parent.qualifiedName,
        message: withDoubt(`${problem} ${advise(unresolved, index)}`, unresolved),
        at: index.nameSpan(mark),
      };
    }
  },

  watchesOtherCode: (placement, index) => index.service(UnresolvedSymbols).hasGaps(placement),
};

function advise({ declared, use, programs }: Unresolved, index: LinkedIndex): string {
  const file = fileOf(declared);
  if (isSourceFile(file))
    return `End this file with \`#include "${stemOf(file)}.moc"\`, or move the class to a header.`;
  const target = use.unit.target ?? programs[0].name;
  const place = placeOfTarget(target, index);
  const system = index.build.scripts.targets.get(target)?.build.system.name ?? "";
  const header = index.fileLabel(file);
  const how = HOW_TO_RUN_IT[system]?.(header) ?? `Run moc on ${header}, and link its output into ${target}`;
  return `${how}${place ? ` (${labelOf(place, index)})` : ""}.`;
}
