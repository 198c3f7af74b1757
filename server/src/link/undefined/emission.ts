/** Whether a reference reaches the linker: its code must be emitted, in an object file that the linker takes. */
import { P } from "../../preprocess/spellings";
import { Classes } from "../../sema/classes";
import { compareUnits, isField, isTemplated } from "../../sema/entities";
import type { Entity, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { withoutPausing } from "../../sema/pausing";
import type { Pausing, Search } from "../../sema/pausing";
import { searchFor } from "../../sema/screens/mentions";
import { has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { startOfQualifiers } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import { isSourceFile } from "../../workspace/file-kinds";
import type { LinkedIndex } from "../linked-index";
import { instancesOf, instantiatesWhole, maySupply } from "./instantiations";
import { isUsedByName, References } from "./references";
import type { Site, SiteTest } from "./references";

export interface Use {
  /** Where the target is referred to. */
  site: Site;
  /** The unit that emits that code. */
  unit: Unit;
}

/** How many inline, template and static functions are followed back to a strong definition. */
const MOST_CALLERS = 120;
/** How many symbols are looked for, to learn whether the linker takes a member of a static library. */
const MOST_PULLS = 300;

export class Emission {
  private readonly references: References;
  private readonly classes: Classes;

  constructor(private readonly index: LinkedIndex) {
    this.references = index.service(References);
    this.classes = index.service(Classes);
  }

  /** One use for each of these units that certainly has one, the most direct first. */
  *usesOf(target: Entity, among: Iterable<Unit>, accepts?: SiteTest): Search<Use> {
    const open = new Set(among);
    yield* this.emitted(this.sitesNeeding(target, new Set(open), accepts), open, accepts);
    if (open.size > 0) yield* this.emitted(this.references.throughTemplates(target, new Set(open)), open, accepts);
  }

  /** Follows sites back through the code that needs them, to code that is always emitted. Takes each unit found out of `open`. */
  private *emitted(
    first: Search<Site>,
    open: Set<Unit>,
    accepts: SiteTest | undefined,
    mostCallers: number = MOST_CALLERS,
  ): Search<Use> {
    const followed = new Map<Entity, Set<Unit>>();
    const queue: { sites: Search<Site>; units: ReadonlySet<Unit>; origin?: Site }[] = [{ sites: first, units: open }];
    for (const { sites, units, origin } of queue) {
      for (const found of sites) {
        yield;
        if (!found || (!origin && accepts?.(found) === false)) continue;
        const { user } = found;
        const site = origin ?? found;
        const known = followed.get(user);
        const holding = new Set(
          [...user.placement.units].filter((unit) => units.has(unit) && open.has(unit) && !known?.has(unit)),
        );
        const emitted = holding.size > 0 ? this.emissionOf(found) : "never";
        if (emitted === "when-used" && queue.length < mostCallers) {
          followed.set(user, new Set([...(known ?? []), ...holding]));
          queue.push({ sites: this.sitesEmitting(user, holding), units: holding, origin: site });
        } else if (emitted === "always") {
          for (const unit of [...holding].sort(compareUnits)) if (open.delete(unit)) yield { site, unit };
          if (open.size === 0) return;
        }
      }
    }
  }

  /** Those for which this very definition is compiled, and not a specialisation of it or the copy that `extern template` promises. */
  private *sitesEmitting(definition: Entity, units: ReadonlySet<Unit>): Search<Site> {
    const { index } = this;
    const declared = this.classes.declarationOf(definition);
    const instances = isTemplated(declared) ? instancesOf(declared, index) : [];
    const specialisations = instances.filter(({ declaration }) => !has(declaration, Is.Instantiation));
    const replacements = [
      ...specialisations,
      ...(isTemplated(declared) ? instancesOf(declared, index, "promised") : []),
    ];
    if (specialisations.length === 0)
      for (const user of instances)
        if (instantiatesWhole(user, declared, index))
          yield { entity: declared, at: user.declaration.nameAt, runs: true, user };
    for (const site of this.sitesNeeding(declared, units))
      if (!site || !replacements.some((each) => maySupply(each, declared, site, index))) yield site;
  }

  private *sitesNeeding(needed: Entity, units: ReadonlySet<Unit>, accepts?: SiteTest): Search<Site> {
    const { declaration, parent } = needed;
    if (parent && !has(declaration, Is.Pure) && this.classes.isVirtual(needed)) {
      // With a key function in another unit, a constructor only refers to the vtable. That needs an inline member nowhere.
      const key = declaration.body || has(declaration, Is.Inline) ? this.classes.keyFunctionOf(parent) : undefined;
      const emitsVtable = ({ user }: Site): boolean =>
        !key || parent.namespace.internal || this.classes.declarationOf(user) === key;
      for (const site of this.references.to(parent, units)) if (!site || emitsVtable(site)) yield site;
      if (parent.namespace.internal && !declaration.body) yield* this.factoriesOf(parent, units);
    }
    yield* this.references.to(needed, units, accepts);
  }

  /** `new Factory<T>`, by which test frameworks and registries construct a class that is private to its unit. */
  private *factoriesOf(made: Entity, units: ReadonlySet<Unit>): Search<Site> {
    const keeps = (tokens: Tokens, at: number): boolean =>
      tokens.at(at - 1) === P.less &&
      tokens.at(at + 1) === P.greater &&
      tokens.at(startOfQualifiers(tokens, at - 2) - 1) === K.new;
    for (const mention of searchFor(made.placement.tokens.at(made.declaration.nameAt), { units, keeps }, this.index))
      yield mention && { entity: made, at: mention.at, runs: true, user: mention.holder };
  }

  private emissionOf({ user, runs }: Site): "always" | "when-used" | "never" {
    const { symbols, identity } = this.index;
    const { declaration } = user;
    if (has(declaration, Is.Consteval | Is.Uncertain)) return "never";
    if (has(declaration, Is.Instantiation)) return "always";
    if (isField(user) || isTemplated(user)) return "when-used";
    const linkage = symbols.linkageOf(user);
    if (linkage === "unknown" || linkage === "c-inline") return "never";
    if (linkage === "external" || has(declaration, Is.Weak | Is.Retained)) return "always";
    if (user.placement.tokens.weakNames && symbols.isWeak(user)) return "always";
    return runs && identity.kindOf(user) === "variable" ? "always" : "when-used";
  }

  /** Of some programs that hold a unit, some in which the linker certainly takes it. */
  takenIn(unit: Unit, programs: readonly Program[]): Program[] {
    return withoutPausing(this.findTaking(unit, programs));
  }

  /** `takenIn`, with pauses. */
  *findTaking(unit: Unit, programs: readonly Program[]): Pausing<Program[]> {
    const direct = this.takingOutright(unit, programs);
    if (direct.length > 0) return direct;
    // A chain of plain calls usually proves it, and costs a fraction of a full search.
    const byCalls = yield* this.followPulls(unit, programs, false);
    return byCalls.length > 0 ? byCalls : yield* this.followPulls(unit, programs, true);
  }

  /** It is in no static library, or holds the only `main`. */
  private takingOutright(unit: Unit, programs: readonly Program[]): Program[] {
    const isObject = ({ units }: Program): boolean => units.get(unit) === undefined;
    if (programs.every(isObject)) return [...programs];
    const main = this.index.table.named("main").find((each) => each.declaration.body && each.placement.units.has(unit));
    const rivals = main && this.rivalsOf(main, unit);
    const starts = ({ kind, units }: Program): boolean => kind === "executable" && !!rivals && !overlaps(rivals, units);
    return programs.filter((program) => isObject(program) || starts(program));
  }

  /** Goes from a member of a library to the units that need its symbols, and on, to one that is taken outright. */
  private *followPulls(unit: Unit, programs: readonly Program[], isThorough: boolean): Pausing<Program[]> {
    const queue = [{ member: unit, within: programs }];
    const seen = new Set([unit]);
    let budget = MOST_PULLS;
    for (const { member, within } of queue) {
      const unseen = new Set<Unit>();
      for (const program of within) {
        for (const other of program.units.keys()) if (!seen.has(other)) unseen.add(other);
        yield;
      }
      const sources = [...member.visitOf.keys()].filter(({ file }) => isSourceFile(file));
      for (const symbol of sources.flatMap(({ symbols }) => symbols)) {
        if (!this.index.symbols.isStrongDefinition(symbol, member)) continue;
        const declared = this.classes.declarationOf(symbol);
        if (!isThorough && (!isUsedByName(declared) || this.classes.isVirtual(declared))) continue;
        if (budget-- === 0) return [];
        const rivals = this.rivalsOf(symbol, member);
        const sole = within.filter((program) => !overlaps(rivals, program.units));
        if (sole.length === 0) continue;
        const sites = this.sitesNeeding(declared, unseen);
        for (const use of this.emitted(sites, new Set(unseen), undefined, isThorough ? MOST_CALLERS : 0)) {
          yield;
          if (!use) continue;
          const puller = use.unit;
          const shared = sole.filter((program) => program.units.has(puller));
          const taken = this.takingOutright(puller, shared);
          if (taken.length > 0) return taken;
          if (shared.length === 0) continue;
          seen.add(puller);
          unseen.delete(puller);
          queue.push({ member: puller, within: shared });
        }
      }
    }
    return [];
  }

  /** The other units that may define the symbol. With one of them, the linker need not take this unit for it. */
  private rivalsOf(symbol: Entity, unit: Unit): Set<Unit> {
    const { symbols } = this.index;
    const definitions = symbols
      .candidatesFor(symbol)
      .filter((other) => symbols.isDefinition(other) && symbols.compare(symbol, other) !== "different");
    return new Set(definitions.flatMap(({ placement }) => [...placement.units]).filter((each) => each !== unit));
  }
}
