/** The check that `function-in-header` and `variable-in-header` share. */
import { unitsEmitting, unitsIncluding } from "../link/copies";
import type { LinkedIndex, Sharing } from "../link/linked-index";
import { LinkedTogether, mayTakeTwo } from "../link/programs/linked-together";
import { fileOf, isMadeByMacro, isNamedByMacro, isTemplated, offsetOf } from "../sema/entities";
import { mayHideMacro } from "../sema/missing-macros";
import type { Entity, Placement, Unit } from "../sema/model";
import { has, Is } from "../syntax/facts";
import { isFragment, isSourceFile } from "../workspace/file-kinds";
import { headerDefinitionCause } from "./causes";
import { allInclude, includedHere, reachesOf, shortName, sourceFor } from "./phrases";
import type { Fault } from "./rule";

/** `advise` words the remedy, given where the definition could go. */
export function* checkHeaderDefinitions(
  placement: Placement,
  index: LinkedIndex,
  kind: "function" | "variable",
  advise: (entity: Entity, source: string) => string,
): Generator<Fault> {
  const { symbols, identity } = index;
  for (const entity of placement.symbols) {
    if (entity.parent || isPlainlyMerged(entity)) continue;
    const header = fileOf(entity);
    if (isSourceFile(header) || !symbols.isDefinition(entity) || identity.kindOf(entity) !== kind) continue;
    const linkage = symbols.linkageOf(entity);
    if ((linkage !== "external" && linkage !== "c-inline") || mayHideMacro(entity, index)) continue;
    const emitters = unitsEmitting(entity, index);
    const sharing = index.sharing(emitters);
    if (emitters.length === 0 || (sharing.length === 0 && isMeantForOneUnit(entity, emitters, index))) continue;

    const name = shortName(entity, index);
    const certain = index.service(LinkedTogether).firstCertain(sharing);
    const atRisk = sharing.filter((each) => mayTakeTwo(each, index));
    const worst = certain ?? atRisk.at(0) ?? sharing.at(0);
    const units = worst?.units ?? emitters.filter((unit) => unit.role !== "header");
    const problem = worst
      ? `${name} is defined in a header that ${allInclude(units, index)}, so the linker will report a multiple definition${certain ? "" : conditionFor(worst)}.`
      : `${name} is defined in a header, so the linker will report a multiple definition as soon as a second source file includes it.`;
    yield {
      rule: `${kind}-in-header`,
      severity: certain ? "error" : "warning",
      symbol: identity.spell(entity),
      message: `${problem} ${advise(entity, sourceFor(header, emitters, index))}`,
      cause: headerDefinitionCause(entity, worst?.units ?? [], index),
      latent: atRisk.length === 0,
      at: index.nameSpan(entity),
      related: includedHere(units, header, index),
      programs: worst ? (atRisk.length > 0 ? atRisk : sharing).map(({ program }) => program) : index.programsOf(units),
      reaches: reachesOf(units, header),
      subject: entity,
    };
  }
}

/** What it takes for the linker to meet two of the units. */
function conditionFor({ program, units }: Sharing): string {
  const library = units.map((unit) => program.units.get(unit)).find((name) => name !== undefined);
  return program.certain && library !== undefined
    ? ` once it takes more of the static library ${library}`
    : " when they are linked together";
}

/** Most definitions in a header say so themselves, which spares the search for their other declarations. */
function isPlainlyMerged(entity: Entity): boolean {
  return entity.placement.tokens.language === "c++" && (has(entity.declaration, Is.Inline) || isTemplated(entity));
}

/** Text that is written to be compiled once, so that a second includer is no danger to warn of. */
function isMeantForOneUnit(entity: Entity, emitters: Unit[], index: LinkedIndex): boolean {
  const header = fileOf(entity);
  const [unit] = emitters;
  // C's inline definition, which one unit has made external.
  if (has(entity.declaration, Is.Inline)) return true;
  if (isFragment(header) || unitsIncluding(header, index).length > emitters.length) return true;
  const visits = unit.visits.filter((visit) => visit.file === header);
  // Included in the middle of another scope, or more than once with other macros.
  if (visits.some(({ placement }) => !placement) || (visits.length > 1 && isMadeByMacro(entity))) return true;
  if (entity.placement.entities[0].namespace.parent) return true;
  return isSwitchedOn(entity, unit, index) || isNamedByIncluder(entity, unit, index);
}

/** `#define X_IMPLEMENTATION` before the include, in the unit or in a header on the way, or the same by a flag. */
function isSwitchedOn(entity: Entity, unit: Unit, index: LinkedIndex): boolean {
  const { preprocessor } = index;
  // A header that is read alone has only borrowed its flags, and its own macros include its guard.
  const isSource = unit.role !== "header";
  const ownMacros = isSource ? preprocessor.macrosDefinedIn(unit.file) : [];
  const switches = new Set(isSource ? unit.request.flags.macros.map((macro) => macro.name) : []);
  const chain = index.includeChain(unit, fileOf(entity)).slice(1);
  return chain.some(({ file, includer }, level) => {
    for (const name of includer ? preprocessor.macrosDefinedIn(includer.file) : []) switches.add(name);
    const offset = chain[level + 1]?.offset ?? offsetOf(entity);
    const all = preprocessor.conditionalSections(file);
    const around = all.filter(({ start, end }) => start <= offset && offset < end);
    const isOwn = (name: string): boolean => ownMacros.includes(name);
    // The unit's own macro may also work from afar, by choosing what `EXTERN` expands to.
    return (
      all.some(({ tested }) => tested.some(isOwn)) ||
      around.some(({ tested }) => tested.some((name) => switches.has(name)))
    );
  });
}

/** `#define Suite FirstSuite` before the include: each includer gets symbols of its own. */
function isNamedByIncluder(entity: Entity, unit: Unit, { preprocessor }: LinkedIndex): boolean {
  if (!isNamedByMacro(entity) || unit.role === "header") return false;
  return preprocessor.macrosDefinedIn(unit.file).some((name) => preprocessor.mentions(fileOf(entity), name));
}
