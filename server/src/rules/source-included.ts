import { unitsEmitting } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { LinkedTogether } from "../link/programs/linked-together";
import { isCheck } from "../project/infer/variants";
import { fileOf } from "../sema/entities";
import type { Entity, Unit, Visit } from "../sema/model";
import { hasHeaderSuffix, isSourceFile } from "../workspace/file-kinds";
import { compareText, relativeTo, stemOf } from "../workspace/paths";
import { listUnits, reachesOf, shortName } from "./phrases";
import type { Fault, RelatedSpan, Rule } from "./rule";

export const sourceIncluded: Rule = {
  info: {
    id: "source-included",
    summary: "A source file is included although the program already has its definitions.",
    severity: "error",
    explanation:
      "`#include` pastes the file's text, so its functions and variables are compiled again in the including unit. If the " +
      "program also compiles that file, or includes it in a second unit, the linker finds each of them twice.\n\n" +
      "Include the header that declares them, and let the build compile the source file once. With no build description " +
      "odrlint cannot know whether an included source is also compiled, so where a `main` file includes a source that has " +
      "its own header, it only points this out as information.",
    silentOn:
      "Unity builds and amalgamations, and an included source that holds only templates and inline definitions.",
    bad: {
      "sum.h": "#pragma once\nint sum(int a, int b);\n",
      "sum.cpp": '#include "sum.h"\nint sum(int a, int b) { return a + b; }\n',
      "total.cpp": '#include "sum.cpp"\nint total() { return sum(1, 2); }\n',
      "main.cpp": '#include "sum.cpp"\nint main() { return sum(0, 0); }\n',
    },
    good: {
      "sum.h": "#pragma once\nint sum(int a, int b);\n",
      "sum.cpp": '#include "sum.h"\nint sum(int a, int b) { return a + b; }\n',
      "total.cpp": '#include "sum.h"\nint total() { return sum(1, 2); }\n',
      "main.cpp": '#include "sum.h"\nint main() { return sum(0, 0); }\n',
    },
    fixes: ["include-header"],
    clangTidyChecks: ["bugprone-suspicious-include"],
  },

  *checkUnit(unit, index) {
    if (unit.programs.length === 0) return;
    for (const visit of unit.visits) {
      if (visit.file === unit.file || !visit.placement || !isSourceFile(visit.file)) continue;
      const strong = visit.placement.symbols.filter(
        (entity) => fileOf(entity) === visit.file && index.symbols.isStrongDefinition(entity, unit),
      );
      const fault =
        firstClash(unit, visit, strong, index) ??
        (strong.length > 0 ? likelySlip(unit, visit, strong[0], index) : undefined);
      if (fault) yield fault;
    }
  },
};

function firstClash(unit: Unit, { file }: Visit, strong: Entity[], index: LinkedIndex): Fault | undefined {
  for (const entity of strong) {
    // A library's own copy is never taken from the archive once the includer has defined its symbols.
    const sharing = index.sharing(unitsEmitting(entity, index)).filter(({ program, units }) => {
      const isHidden = (each: Unit): boolean => each.file === file && program.units.get(each) !== undefined;
      return (
        units.includes(unit) &&
        units.filter(
          (each) =>
            !isHidden(each) ||
            units.some((other) => other !== each && program.units.get(other) === program.units.get(each)),
        ).length > 1
      );
    });
    if (sharing.length === 0) continue;
    const certain = index.service(LinkedTogether).firstCertain(sharing);
    const { units } = certain ?? sharing[0];
    const includers = units.filter((each) => each.file !== file);
    const lines = includers.flatMap((each) =>
      index
        .includeChain(each, file)
        .slice(-1)
        .map((visit) => index.includeSpan(visit)),
    );
    const [at, ...others] = [...new Map(lines.map((line) => [`${line.file} ${line.start}`, line])).values()].sort(
      (a, b) => compareText(a.file, b.file) || a.start - b.start,
    );
    const name = index.fileLabel(file);
    const cause =
      includers.length < units.length
        ? "is included here and also compiled on its own"
        : `is included by ${listUnits(includers, index)}`;
    const related: RelatedSpan[] = others.map((line) => ({
      ...line,
      message: "also included here",
      conflicting: true,
    }));
    return {
      rule: "source-included",
      severity: certain ? "error" : "warning",
      symbol: index.identity.spell(entity),
      message: `${name} ${cause}, so the linker will report a multiple definition of ${shortName(entity, index)}${certain ? "" : " when they are linked together"}. Include a header that declares it instead, and compile ${name} once.`,
      at,
      related: [...related, { ...index.nameSpan(entity), message: "this is defined twice" }],
      programs: sharing.map((each) => each.program),
      reaches: reachesOf(units, file),
      subject: entity,
    };
  }
  return undefined;
}

/** With no build to ask: a file with `main` that includes `x.cpp` where there is an `x.h`. */
function likelySlip(unit: Unit, visit: Visit, entity: Entity, index: LinkedIndex): Fault | undefined {
  const isOwnHeader = ({ file, includer }: Visit): boolean =>
    includer === visit && hasHeaderSuffix(file) && stemOf(file) === stemOf(visit.file);
  const header = unit.visits.find(isOwnHeader);
  const definesMain = unit.visits[0].placement?.symbols.some(({ qualifiedName }) => qualifiedName === "main");
  if (
    !unit.request.guessIncludes ||
    !header ||
    !definesMain ||
    visit.depth > 1 ||
    unit.programs.some((program) => program.known)
  )
    return undefined;
  // A test includes a source on purpose, to reach its static functions.
  if (isCheck(relativeTo(index.files.root, unit.file))) return undefined;
  if (unit.visits.filter(({ file }) => isSourceFile(file)).length > 2) return undefined;
  const name = index.fileLabel(visit.file);
  return {
    rule: "source-included",
    severity: "info",
    symbol: index.identity.spell(entity),
    message: `${name} is a source file. If it is also compiled on its own, the linker will report a multiple definition of ${shortName(entity, index)}; include ${index.fileLabel(header.file)} instead.`,
    at: index.includeSpan(visit),
    programs: unit.programs,
    subject: entity,
  };
}
