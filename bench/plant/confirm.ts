/** Plants faults one at a time, and keeps those that compile and that the toolchain shows to be real. */
import { join } from "node:path";
import { Planter, withFault } from "./kinds";
import type { Candidate, Kind, PlantedFault } from "./kinds";
import type { Project } from "./project";
import { Random } from "./random";
import { Workshop } from "./workshop";

export interface ConfirmedFault extends PlantedFault {
  /** What the linker, `nm` or the debug information said. */
  proof: string;
}

export interface Planting {
  seed: string;
  count: number;
  kinds: readonly Kind[];
}

/** After this many draws in a row with nothing to show, a kind is taken to have no places left. */
const PATIENCE = 400;
const DEBUG_FLAGS = ["-g", "-femit-class-debug-always"];

/** The kinds take turns until there are enough faults, or no more. */
export function* confirmedFaults(project: Project, { seed, count, kinds }: Planting): Generator<ConfirmedFault> {
  const workshop = new Workshop(project);
  try {
    const planter = new Planter(project, workshop, new Random(seed));
    const tried = new Set<string>();
    const next = (kind: Kind): ConfirmedFault | undefined => {
      for (let draws = 0; draws < PATIENCE; draws++) {
        const candidate = planter.draw(kind);
        const key = `${kind} ${candidate?.fault.symbol}`;
        if (!candidate || tried.has(key)) continue;
        tried.add(key);
        const proof = prove(candidate, project, workshop);
        workshop.sweep();
        if (proof) return { ...candidate.fault, proof };
      }
      return undefined;
    };
    const turns = [...kinds];
    for (let kind, made = 0; made < count && (kind = turns.shift());) {
      const fault = next(kind);
      if (!fault) continue;
      made++;
      turns.push(kind);
      yield fault;
    }
  } finally {
    workshop.close();
  }
}

function prove(candidate: Candidate, project: Project, workshop: Workshop): string | undefined {
  const { fault, unit } = candidate;
  const file = join(project.root, fault.file);
  const change = { file, text: withFault(project.source(file).text, fault) };
  const object = workshop.compile(unit, fault.kind === "rival-class" ? ["-g"] : [], change);
  if (!object) return undefined;
  if (fault.kind === "rival-class") return sizesDiffer(candidate, object, workshop);
  if (fault.kind === "copy-function") {
    // The linker is silent where it has no need of one of the two members of a static library.
    const bySymbols = definedTwice(candidate, object, workshop);
    return bySymbols && (workshop.linkerComplaint(unit, object) ?? bySymbols);
  }
  return project.linkSteps.length > 0
    ? workshop.linkerComplaint(unit, object)
    : leftUndefined(candidate, object, project, workshop);
}

function sizesDiffer({ fault, origin }: Candidate, object: string, workshop: Workshop): string | undefined {
  const planted = workshop.sizeOf(fault.symbol, object);
  const originalObject = planted && workshop.compile(origin, DEBUG_FLAGS);
  const original = originalObject && workshop.sizeOf(fault.symbol, originalObject);
  return original && original !== planted ? `debug information: ${original} bytes against ${planted}` : undefined;
}

function definedTwice({ origin }: Candidate, object: string, workshop: Workshop): string | undefined {
  const { strong } = workshop.symbolsOf(origin.object);
  const twice = [...workshop.symbolsOf(object).strong].find((name) => name !== "main" && strong.has(name));
  return twice && `nm: two objects define ${twice}`;
}

function leftUndefined({ unit }: Candidate, object: string, project: Project, workshop: Workshop): string | undefined {
  const all = [object, ...project.companionsOf(unit).map((each) => each.object)].map((each) =>
    workshop.symbolsOf(each),
  );
  const lost = [...workshop.symbolsOf(unit.object).strong].find(
    (name) => all.some((symbols) => symbols.undefined.has(name)) && !all.some(({ strong }) => strong.has(name)),
  );
  return lost && `nm: an object needs ${lost} and none defines it`;
}
