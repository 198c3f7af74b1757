/** Finds the other definitions of one thing that end up in the same program, whether or not they agree. */
import { compareUnits, isTemplated } from "../../sema/entities";
import { UNNAMED_NAMESPACE } from "../../sema/model";
import type { Entity, Placement, Program, Unit } from "../../sema/model";
import { FEW_NAMESAKES } from "../../sema/namesakes";
import { moduleLineOf } from "../../sema/modules";
import { overlaps } from "../../sema/overlap";
import { isInternalType } from "../../sema/types/type";
import { has, Is } from "../../syntax/facts";
import { isTypeDefinition } from "../../syntax/significant-tokens";
import { addTo } from "../../workspace/collections";
import { ConnectedComponents } from "../connected-components";
import type { LinkedIndex } from "../linked-index";
import { isReplaced } from "../programs/archives";

/** A program, with a unit of it that holds the one definition and a unit that holds the other. */
export interface Meeting {
  program: Program;
  units: [Unit, Unit];
}

const NONE: readonly never[] = [];

/** The definitions, in no unit with this one and in some program with it, of the same class, enum or symbol. */
export function rivalsOf(entity: Entity, index: LinkedIndex): readonly Entity[] {
  const { declaration, parent, placement, qualifiedName } = entity;
  if (parent || qualifiedName === "" || (entity.namespace.internal && !entity.inExternC)) return NONE;
  const isType = declaration.kind === "class" || declaration.kind === "enum";
  if (!declaration.body && (isType || (declaration.kind === "function" && !has(declaration, Is.PerhapsObject))))
    return NONE;
  const namesakes = isType ? index.table.named(qualifiedName) : mayShareSymbolWith(entity, index);
  if (namesakes.length < 2 || index.symbols.namesakeIndex.areAllIn(placement.home, namesakes)) return NONE;
  if (namesakes.length > FEW_NAMESAKES && !isExternalDefinition(entity, index)) return NONE;
  const neighbours = index.service(Neighbours);
  const others = neighbours
    .near(placement, index.service(ConnectedComponents).near(placement, namesakes))
    .filter(
      (other) =>
        other.placement !== placement &&
        !other.parent &&
        (isType ? isTypeDefinition(other.declaration) : mayDefineSymbol(other)) &&
        !other.placement.units.has(placement.home) &&
        neighbours.shareProgram(placement, other.placement),
    );
  if (others.length === 0 || !isExternalDefinition(entity, index)) return NONE;
  return others.filter(
    (other) =>
      !shareUnit(placement, other.placement) && isExternalDefinition(other, index) && areOneThing(entity, other, index),
  );
}

/** Cheaper than `candidatesFor` where, as nearly always, the name is mangled. */
function mayShareSymbolWith(entity: Entity, { symbols }: LinkedIndex): readonly Entity[] {
  const mayBePlain = entity.qualifiedName === entity.declaration.name || symbols.overloads.mayBeUnmangled(entity);
  return mayBePlain && !has(entity.declaration, Is.Static)
    ? symbols.candidatesFor(entity)
    : symbols.overloads.near(entity);
}

function mayDefineSymbol({ declaration }: Entity): boolean {
  const { kind, body } = declaration;
  return kind === "variable" || (kind === "function" && (body !== undefined || has(declaration, Is.PerhapsObject)));
}

/** Positions in a list of namesakes. */
interface ByProgram {
  ofOne: Map<Program, number[]>;
  ofSeveral: number[];
}

/** Remembers the programs of each placement, since common names such as `main` bring the same ones up again and again. */
class Neighbours {
  private readonly programs = new Map<Placement, ReadonlySet<Program>>();
  private readonly splits = new Map<readonly Entity[], ByProgram>();

  constructor(private readonly index: LinkedIndex) {}

  /** Narrows many namesakes, as those of a test's `main`, to those of its one program. May give others too. */
  near(placement: Placement, namesakes: readonly Entity[]): readonly Entity[] {
    const programs = namesakes.length > FEW_NAMESAKES ? this.programsOf(placement) : undefined;
    if (programs?.size !== 1) return namesakes;
    const [program] = programs;
    const { ofOne, ofSeveral } = this.split(namesakes);
    if (ofSeveral.length > FEW_NAMESAKES) return namesakes;
    return [...(ofOne.get(program) ?? []), ...ofSeveral].sort((a, b) => a - b).map((position) => namesakes[position]);
  }

  private split(namesakes: readonly Entity[]): ByProgram {
    const known = this.splits.get(namesakes);
    if (known) return known;
    const split: ByProgram = { ofOne: new Map(), ofSeveral: [] };
    for (const [position, { placement }] of namesakes.entries()) {
      const programs = this.programsOf(placement);
      if (programs.size > 1) split.ofSeveral.push(position);
      else for (const program of programs) addTo(split.ofOne, program, position);
    }
    this.splits.set(namesakes, split);
    return split;
  }

  shareProgram(a: Placement, b: Placement): boolean {
    return overlaps(this.programsOf(a), this.programsOf(b));
  }

  private programsOf(placement: Placement): ReadonlySet<Program> {
    let programs = this.programs.get(placement);
    if (!programs) this.programs.set(placement, (programs = new Set(this.index.programsOf(placement.units))));
    return programs;
  }
}

/**
 * Two definitions in one unit are of two things, or else the compiler itself objects. It sees no unit that is in no
 * program, such as an umbrella header that nothing includes.
 */
function shareUnit(a: Placement, b: Placement): boolean {
  const [few, many] = a.units.size <= b.units.size ? [a.units, b.units] : [b.units, a.units];
  for (const unit of few) if (unit.role === "source" && many.has(unit)) return true;
  return false;
}

/** One that other units can name, that allows no different second, and that was read with certainty. */
function isExternalDefinition(entity: Entity, index: LinkedIndex): boolean {
  const { symbols, identity, types } = index;
  const { declaration, placement, qualifiedName } = entity;
  if (placement.parsed.imbalance || has(declaration, Is.Uncertain | Is.Deleted)) return false;
  if (identity.hasPrivateArgument(entity)) return false;
  if (isTypeDefinition(declaration))
    return !qualifiedName.includes(UNNAMED_NAMESPACE) && !has(declaration, Is.Constrained);
  if (!symbols.isDefinition(entity)) return false;
  const linkage = symbols.linkageOf(entity);
  if (linkage !== "inline") return linkage === "external";
  // What C merges is weak or tentative, and so is meant to give way.
  if (placement.tokens.language === "c" || isInternalType(types.of(entity))) return false;
  const declarations = [entity, ...symbols.redeclarationsOf(entity).map((other) => other.entity)];
  return !symbols.isWeak(entity) && !declarations.some((each) => has(each.declaration, Is.GnuInline));
}

function areOneThing(a: Entity, b: Entity, index: LinkedIndex): boolean {
  if (moduleOf(a) !== moduleOf(b)) return false;
  const answer = isTypeDefinition(a.declaration) ? index.identity.compareTemplates(a, b) : index.symbols.compare(a, b);
  return answer === "same" || (answer === "unknown" && isTemplated(a) && isTemplated(b) && haveOneHead(a, b));
}

/** Constraints and dependent types do not resolve, but the same words say the same. */
function haveOneHead(a: Entity, b: Entity): boolean {
  const spell = ({ declaration: { start, body, end }, placement }: Entity): string =>
    placement.tokens.spell(start, body?.start ?? end);
  return spell(a) === spell(b);
}

/** The named module that it is attached to, which becomes part of its symbol: [module.unit]. */
function moduleOf({ placement, declaration, inExternC }: Entity): string {
  const line = placement.file === placement.home.file ? moduleLineOf(placement.home)?.declaration : undefined;
  if (!line || line.start > declaration.start || inExternC || declaration.language) return "";
  const isDetached = placement.entities.some(
    ({ declaration: { kind, language, start, end } }) =>
      kind === "block" && language && start < declaration.start && declaration.start < end,
  );
  return isDetached ? "" : line.name.split(":")[0];
}

/** Every program that links a unit from each group, the certain ones first. Units that were read whole are preferred. */
export function meetingsOf(first: Iterable<Unit>, second: Iterable<Unit>, index: LinkedIndex): Meeting[] {
  const [ofFirst, ofSecond] = [first, second].map((units) =>
    [...units].sort((a, b) => Number(a.problems.length > 0) - Number(b.problems.length > 0) || compareUnits(a, b)),
  );
  const meetings: Meeting[] = [];
  for (const program of index.programs) {
    const isLinked = (unit: Unit): boolean => program.units.has(unit) && !isReplaced(unit, program, index);
    const one = ofFirst.find(isLinked);
    const other = one && ofSecond.find((unit) => unit !== one && isLinked(unit));
    if (one && other) meetings.push({ program, units: [one, other] });
  }
  return meetings.sort((a, b) => Number(b.program.certain) - Number(a.program.certain));
}
