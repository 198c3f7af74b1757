import { fileOf } from "../link/entities";
import { Initialisation } from "../link/start-up/initialisation";
import type { LinkedIndex } from "../link/linked-index";
import type { Entity, Program } from "../link/model";
import { StartUpCode } from "../link/start-up/start-up-code";
import type { Step } from "../link/start-up/start-up-code";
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
      "which is initialised on first use. Reads are also followed into the constructors and functions that the initialiser " +
      "calls, where no condition guards them.",
    silentOn:
      "Constant initialisation, taking an address, binding a reference, function-local statics, variables of the same " +
      "unit or of a shared library, and `init_priority`.",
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
    // With one unit to a program there is no order to get wrong.
    if (![...placement.units].some(({ programs }) => programs.some(({ units }) => units.size > 1))) return;
    const initialisation = index.service(Initialisation);
    for (const reader of placement.symbols) {
      if (!initialisation.takesItsTurn(reader)) continue;
      const reported = new Set<Entity>();
      for (const read of index.service(RunTimeReads).of(reader, 0)) {
        const programs = reported.has(read.definition) ? [] : programsAtRisk(reader, read, index);
        if (programs.length === 0) continue;
        reported.add(read.definition);
        yield report(reader, read, programs, index);
      }
      yield undefined;
    }
  },

  watchesOtherCode: ({ symbols }, index) => symbols.some((each) => index.service(Initialisation).takesItsTurn(each)),
};

/** A read of a variable that is initialised at run time. The path leads from the initialiser, call by call, to the read. */
interface Read {
  definition: Entity;
  path: { owner: Entity; at: number }[];
}

/** How many calls deep a read is looked for. */
const DEEPEST = 3;

class RunTimeReads {
  private readonly byDepth: Map<Entity, Read[]>[] = [];
  private readonly bodies = new Map<Entity, Entity[]>();

  constructor(private readonly index: LinkedIndex) {}

  of(owner: Entity, depth: number): Read[] {
    const known = (this.byDepth[depth] ??= new Map<Entity, Read[]>());
    let reads = known.get(owner);
    reads ??= this.index
      .service(StartUpCode)
      .stepsOf(owner)
      .flatMap((step) =>
        this.madeBy(step, owner, depth).map(({ definition, path }) => ({
          definition,
          path: [{ owner, at: step.at }, ...path],
        })),
      );
    known.set(owner, reads);
    return reads;
  }

  private madeBy(step: Step, owner: Entity, depth: number): Read[] {
    const [code, initialisation] = [this.index.service(StartUpCode), this.index.service(Initialisation)];
    if (step.does === "read") {
      const definitions = initialisation.definitionsOf(step.variable).filter((each) => initialisation.isDynamic(each));
      return definitions.map((definition) => ({ definition, path: [] }));
    }
    if (depth === DEEPEST) return [];
    const callees = code.calleesOf(step, owner);
    const bodies = (callees.length === 1 && this.bodies.get(callees[0])) || code.bodiesOf(callees);
    if (callees.length === 1) this.bodies.set(callees[0], bodies);
    return [...bodies, ...code.fieldsInitialisedBy(step, owner)].flatMap((body) => this.of(body, depth + 1));
  }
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
    .filter((program) => needed.every(({ placement }) => [...placement.units].some((unit) => program.units.has(unit))));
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
