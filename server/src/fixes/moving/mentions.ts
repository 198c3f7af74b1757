/** Who may be using a symbol, going by its name alone. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Spelling } from "../../preprocess/spellings";
import { compareUnits, fileOf } from "../../sema/entities";
import type { Entity, Placement, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { mentionsOf as mentionsInCode } from "../../sema/screens/mentions";
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { addTo } from "../../workspace/collections";
import { holdersOf } from "../holders";

interface Mention {
  placement: Placement;
  at: number;
  /** Undefined in an enum, an assertion or what could not be read. */
  holder?: Entity;
}

const NOT_CODE = /^(enum|assertion|concept|unknown)$/;
const rangesByPlacement = new WeakMap<Placement, TokenRange[]>();

function rangesOutsideCode(placement: Placement): TokenRange[] {
  let ranges = rangesByPlacement.get(placement);
  if (ranges) return ranges;
  const { tokens, entities, parsed } = placement;
  ranges = parsed.imbalance
    ? [{ start: 0, end: tokens.length }]
    : entities.map(({ declaration }) => declaration).filter(({ kind }) => NOT_CODE.test(kind));
  rangesByPlacement.set(placement, ranges);
  return ranges;
}

/** The names that the search for uses passes over: those in enums and assertions, and in what could not be read. */
class NamesOutsideCode {
  readonly mentions = new Map<Spelling, Mention[]>();

  constructor({ table }: LinkedIndex) {
    for (const placement of table.placements)
      for (const { start, end } of rangesOutsideCode(placement))
        for (let at = start; at < end; at++) if (placement.tokens.isName(at)) this.add({ placement, at });
  }

  private add(mention: Mention): void {
    const name = mention.placement.tokens.at(mention.at);
    addTo(this.mentions, name, mention);
  }
}

/** Where some units spell an entity's name, other than to declare something of that name. It may mean another thing. */
export function* mentionsOf(entity: Entity, units: readonly Unit[], index: LinkedIndex): Generator<Mention> {
  const name = entity.placement.tokens.at(entity.declaration.nameAt);
  const declarations = index.table.named(entity.qualifiedName);
  const wanted = new Set(units);
  for (const { holder, at } of mentionsInCode(name, wanted, index)) {
    const { placement } = holder;
    if (!declarations.some((each) => each.placement === placement && each.declaration.nameAt === at))
      yield { placement, at, holder };
  }
  for (const mention of index.service(NamesOutsideCode).mentions.get(name) ?? [])
    if (overlaps(mention.placement.units, wanted)) yield mention;
}

/** Leaves out only the units that surely do not use the symbol. */
export function usersAmong(units: readonly Unit[], entity: Entity, index: LinkedIndex): readonly Unit[] {
  if (units.length === 0 || isUsedUnnamed(entity, index)) return units;
  const silent = new Set(units);
  let last: Placement | undefined;
  for (const { placement } of mentionsOf(entity, units, index)) {
    if (placement !== last) for (const unit of placement.units) silent.delete(unit);
    if (silent.size === 0) break;
    last = placement;
  }
  return units.filter((unit) => !silent.has(unit));
}

/** Operators, constructors, virtual functions and what a range-based `for` calls are used without being named. */
function isUsedUnnamed(entity: Entity, { identity, table }: LinkedIndex): boolean {
  const { name } = entity.declaration;
  if (isOperatorName(name) || /^(main|begin|end|get|swap)$/.test(name)) return true;
  const owner = identity.classOf(entity);
  if (!owner) return false;
  return (
    owner.declaration.bases.length > 0 ||
    name.replace("~", "") === owner.declaration.name ||
    table.named(entity.qualifiedName).some(({ declaration }) => has(declaration, Is.Virtual))
  );
}

/** The units that declare the symbol without seeing this definition, in the programs that have it. */
export function unitsOnlyDeclaring(entity: Entity, index: LinkedIndex): Unit[] {
  const { symbols } = index;
  const declarations = symbols
    .candidatesFor(entity)
    .filter(
      (other) =>
        fileOf(other) !== fileOf(entity) &&
        !symbols.isDefinition(other) &&
        symbols.compare(entity, other) !== "different",
    );
  if (declarations.length === 0) return [];
  const holders = new Set(holdersOf(entity, index));
  const others = declarations.flatMap(({ placement }) => [...placement.units].filter((unit) => !holders.has(unit)));
  if (others.length === 0) return [];
  const programs = new Set(index.programsOf(holders));
  return [...new Set(others)]
    .sort(compareUnits)
    .filter((unit) =>
      unit.programs.some((program) => [program, ...program.sharedLibraries].some((each) => programs.has(each))),
    );
}
