import type { LinkedIndex } from "../link/linked-index";
import { Initialisation } from "../link/start-up/initialisation";
import { RunTimeReads } from "../link/start-up/run-time-reads";
import type { Read } from "../link/start-up/run-time-reads";
import { fileOf } from "../sema/entities";
import type { Entity, Placement, Program } from "../sema/model";
import { overlaps } from "../sema/overlap";
import { Twins } from "../sema/screens/twins";
import { shortName } from "./phrases";
import type { Fault, Rule } from "./rule";

export const staticInitOrder: Rule = {
  info: {
    id: "static-init-order",
    summary: "A global's initialiser reads a variable that another unit initialises at run time.",
    severity: "warning",
    explanation:
      "Within one unit, globals are initialised from top to bottom; between units the order is left to the linker. If the " +
      "reader goes first, it finds zero, or an object that has not been constructed. The program can work for years and " +
      "break when a file is added to the build.\n\n" +
      "Make the variable that is read `constexpr` or `constinit`, or turn it into a function that returns a `static` local, " +
      "which is initialised on first use. Reads are also followed three calls deep into the functions, constructors, " +
      "operators, templates and lambdas that the initialiser runs, where no condition guards them.",
    silentOn:
      "Constant initialisation, taking an address, binding a reference, function-local statics, variables of the same " +
      "unit or of a shared library, `init_priority`, and calls through a pointer or a vtable.",
    bad: {
      "paths.h": "#pragma once\n#include <string>\nextern const std::string root;\n",
      "paths.cpp": '#include "paths.h"\nconst std::string root = "/srv";\n',
      "main.cpp":
        '#include "paths.h"\nconst std::string journal = root + "/journal";\nint main() { return journal.empty(); }\n',
    },
    good: {
      "paths.h": "#pragma once\n#include <string>\nconst std::string& root();\n",
      "paths.cpp":
        '#include "paths.h"\nconst std::string& root() {\n  static const std::string path = "/srv";\n  return path;\n}\n',
      "main.cpp":
        '#include "paths.h"\nconst std::string journal = root() + "/journal";\nint main() { return journal.empty(); }\n',
    },
    fixes: [],
    clangTidyChecks: ["cppcoreguidelines-interfaces-global-init"],
  },

  *check(placement, index) {
    if (!isLinkedWithOthers(placement)) return;
    const initialisation = index.service(Initialisation);
    const runTimeReads = index.service(RunTimeReads);
    const twins = new Twins(placement, runTimeReads.followedVirtuals, index);
    const harmless = new Set<number>();
    for (const reader of placement.symbols) {
      if (!initialisation.mayRunCode(reader) || (harmless.size > 0 && harmless.has(twins.formOf(reader)))) continue;
      const reads = runTimeReads.of(reader);
      if (reads.every(({ definition }) => definition.placement === placement)) harmless.add(twins.formOf(reader));
      const reported = new Set<Entity>();
      for (const read of reads) {
        const programs = reported.has(read.definition) ? [] : programsAtRisk(reader, read, index);
        if (programs.length === 0) continue;
        reported.add(read.definition);
        yield report(reader, read, programs, index);
      }
      yield undefined;
    }
  },

  watchesOtherCode: ({ symbols }, index) => symbols.some((each) => index.service(Initialisation).mayRunCode(each)),
};

/** With one unit to a program there is no order to get wrong. */
function isLinkedWithOthers({ units }: Placement): boolean {
  for (const { programs } of units) if (programs.some((program) => program.units.size > 1)) return true;
  return false;
}

/** The programs that link the reader and all that the read goes through, with the variable in another unit. */
function programsAtRisk(reader: Entity, { definition, path }: Read, index: LinkedIndex): Program[] {
  const definitions = index.service(Initialisation).definitionsOf(definition);
  const units = [...reader.placement.units].filter(
    (unit) => !definitions.some(({ placement }) => unit.visitOf.has(placement)),
  );
  const needed = [definition, ...path.map(({ owner }) => owner)];
  return index
    .programsOf(units)
    .filter((program) => needed.every(({ placement }) => overlaps(placement.units, program.units)));
}

function report(reader: Entity, { definition, path }: Read, programs: Program[], index: LinkedIndex): Fault {
  const [first, ...calls] = path.map(({ owner, at }) => ({ owner, span: index.tokenSpan(owner.placement.tokens, at) }));
  const name = shortName(definition, index);
  const through = calls.length > 0 ? `, in ${shortName(calls[calls.length - 1].owner, index)}` : "";
  return {
    rule: "static-init-order",
    severity: "warning",
    symbol: index.identity.spell(definition),
    message: `Initialising ${shortName(reader, index)} uses ${name}${through}, but ${index.fileLabel(fileOf(definition))} initialises that at run time and may not have done so yet: the order between files is not defined. Make ${name} constexpr, or a static local of a function that returns it.`,
    at: first.span,
    related: [
      ...calls.map(({ span }, i) => ({
        ...span,
        message: i === calls.length - 1 ? "it is used here" : "through this call",
      })),
      { ...index.nameSpan(definition), message: "initialised at run time here" },
    ],
    programs,
    subject: reader,
    others: [definition],
  };
}
