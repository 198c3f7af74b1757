/**
 * The symbols that a program uses and the linker will not find. The work goes from the cheap to the dear: a declaration
 * with no definition in some link, then a certain use of it there, then all that might define it out of view.
 */
import { intern } from "../../preprocess/spellings";
import { isDestructor } from "../../sema/classes";
import { compareEntities, fileOf, hasQualifier, isSameText, isTemplated } from "../../sema/entities";
import { sameTypes } from "../../sema/instantiation/deduction";
import type { Entity, Placement, Program, Unit } from "../../sema/model";
import { findsAny } from "../../sema/pausing";
import type { Pausing } from "../../sema/pausing";
import { blockDeclarationsIn } from "../../sema/screens/block-declarations";
import { ExplicitInstantiations } from "../../sema/screens/explicit-instantiations";
import { Semantics } from "../../sema/semantics";
import type { Code } from "../../sema/uses/use";
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import { silence } from "../doubt";
import type { DefinerDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";
import { ArchiveMembers } from "../needs/archive-members";
import { unoptimisedRootsOf } from "../needs/emission";
import { NeedSearch, THOROUGH } from "../needs/need-search";
import type { UnitNeed } from "../needs/need-search";
import { Needs } from "../needs/needs";
import type { Need } from "../needs/needs";
import { companionsOf } from "../programs/newly-listed";
import { NO_LINKS, takesAny } from "./links";
import type { Link, LinkSet } from "./links";
import { findNearMiss } from "./near-miss";
import type { NearMiss } from "./near-miss";
import { Ownership } from "./ownership";
import { isCInline, Supply } from "./supply";
import type { Gap } from "./supply";
import { UnseenDefiners } from "./unseen-definers";

export interface Unresolved {
  declared: Entity;
  use: UnitNeed;
  /** The executables whose link fails. */
  programs: Program[];
  nearMiss: NearMiss | undefined;
  /** It may link by luck: the optimiser or the linker drops the reference, or the defining file happens to emit a copy. */
  mayLink: boolean;
  /** What could define it out of view, though that is unlikely. */
  doubt: DefinerDoubt | undefined;
}

/** A use of a symbol with no definition in view, about which nothing is reported. */
export interface Silenced {
  declared: Entity;
  doubt: DefinerDoubt;
  programs: Program[];
}

/** How many using units are tried for one that the linker takes and that was read whole. */
const MOST_USES = 8;
const DECLARATIONS_BETWEEN_PAUSES = 16;
const AWAITS_CONFIGURING = silence(
  "The file that defines it was added to the build after it was last configured.",
  "Configure the project again.",
);
const MAY_BE_UNUSED = silence(
  "It is named in code that the compiler may drop, or where another overload may be meant.",
  "Define it, or remove its declaration.",
);
const ATTRIBUTE = intern("__attribute__");
/** A call to such a function is inlined whatever the flags, or is meant to be optimised away. */
const NEVER_CALLED = ["always_inline", "__always_inline__", "__forceinline", "__error__", "error"].map(intern);

export class UnresolvedSymbols {
  /** Whole once every placement has been asked about. */
  readonly silences: Silenced[] = [];
  private readonly byPlacement = new Map<Placement, Unresolved[]>();
  private readonly byDeclaration = new Map<Entity, Unresolved | undefined>();
  private readonly withUsedGaps = new Set<Placement>();
  private readonly withGaps = new Set<Placement>();
  private readonly supply: Supply;

  constructor(private readonly index: LinkedIndex) {
    this.supply = index.service(Supply);
  }

  /** Those declared in a placement. Of several declarations of one symbol, only the first counts. */
  *declaredIn(placement: Placement): Pausing<readonly Unresolved[]> {
    let found = this.byPlacement.get(placement);
    if (found) return found;
    found = [];
    if (!this.supply.hasLinks || placement.home.role !== "source") return found;
    const inBlocks = blockDeclarationsIn(placement, this.index);
    // The table does not hold these, so the loss of their definition would not lead here.
    if (inBlocks.length > 0) this.withUsedGaps.add(placement);
    let count = 0;
    for (const declared of placement.symbols.concat(inBlocks)) {
      if (!this.needsDefinition(declared)) continue;
      if (++count % DECLARATIONS_BETWEEN_PAUSES === 0) yield;
      const gap = this.supply.gapOf(declared);
      const unresolved = gap && (yield* this.inGap(declared, gap));
      if (unresolved && !(yield* this.isReportedElsewhere(unresolved))) found.push(unresolved);
    }
    this.byPlacement.set(placement, found);
    return found;
  }

  /**
   * After `declaredIn`: whether something declared there lacks a definition, so that a new use of it matters. That use
   * must be in a unit that sees the declaration; but one that exists can start to count through a change anywhere.
   */
  hasGaps(placement: Placement): boolean | "in its units" {
    return this.withUsedGaps.has(placement) || (this.withGaps.has(placement) && "in its units");
  }

  *of(declared: Entity): Pausing<Unresolved | undefined> {
    if (this.byDeclaration.has(declared)) return this.byDeclaration.get(declared);
    const gap = this.needsDefinition(declared) ? this.supply.gapOf(declared) : undefined;
    return gap && (yield* this.inGap(declared, gap));
  }

  private *inGap(declared: Entity, gap: Gap): Pausing<Unresolved | undefined> {
    if (this.byDeclaration.has(declared)) return this.byDeclaration.get(declared);
    this.withGaps.add(declared.placement);
    const unresolved = this.isExempt(declared) ? undefined : yield* this.findFailure(declared, gap);
    this.byDeclaration.set(declared, unresolved);
    yield;
    return unresolved;
  }

  private needsDefinition(entity: Entity): boolean {
    const { declaration } = entity;
    if (declaration.kind === "function" && declaration.body) return isCInline(entity);
    if (has(declaration, Is.Instantiation) || hasQualifier(entity)) return false;
    if (has(declaration, Is.Pure) && !isDestructor(entity)) return false;
    return (
      (declaration.kind === "function" || declaration.kind === "variable") && !this.index.symbols.isDefinition(entity)
    );
  }

  private isExempt(declared: Entity): boolean {
    const { symbols, identity } = this.index;
    const { tokens } = declared.placement;
    const declarations = [declared, ...symbols.redeclarationsOf(declared).map(({ entity }) => entity)];
    const exempting = Is.Aliased | Is.GnuInline | Is.Deleted;
    if (declarations.some(({ declaration }) => has(declaration, exempting))) return true;
    // A weak definition makes no other unit's reference weak.
    if (declarations.some(({ declaration }) => has(declaration, Is.Weak) && !declaration.body)) return true;
    const head = {
      start: declared.declaration.start,
      end: declared.declaration.body?.start ?? declared.declaration.end,
    };
    if (tokens.find(ATTRIBUTE, head) >= 0 && NEVER_CALLED.some((word) => tokens.find(word, head) >= 0)) return true;
    return identity.kindOf(declared) === "unknown";
  }

  /** Its file has been added to the link's sources since the build was last configured. */
  private awaitsConfiguring({ placement: { home } }: Entity, link: Link): boolean {
    return home.role === "unlisted" && takesAny(link, new Set(companionsOf(home.file, this.index)));
  }

  private *findFailure(declared: Entity, { definitions, links: lacking }: Gap): Pausing<Unresolved | undefined> {
    const { index } = this;
    const { links } = this.supply;
    const isOwn = (unit: Unit): boolean =>
      definitions.some((each) => each.placement.units.has(unit) && !isCInline(each));
    const lackingIn = (unit: Unit): LinkSet => lacking & links.presenceOf(unit).held;
    const units = [...declared.placement.units].filter((unit) => lackingIn(unit) !== NO_LINKS && !isOwn(unit));
    if (units.length === 0) return undefined;
    if (yield* index.service(ExplicitInstantiations).cover(declared)) return undefined;
    const { definitions: known } = index.service(Semantics);
    const instances = isTemplated(declared)
      ? known.instancesOf(declared).filter(({ declaration }) => !has(declaration, Is.Extern))
      : [];
    const isUnsupplied = ({ target }: Need): boolean =>
      instances.every((instance) => known.compareInstance(instance, target, instance.placement.home) === "different");
    let tried = 0;
    let latent: Unresolved | undefined;
    const silenced: Silenced[] = [];
    const search = new NeedSearch(declared, units, index, THOROUGH, isUnsupplied);
    for (const use of search.run()) {
      yield;
      if (!use) continue;
      if (tried++ === MOST_USES) break;
      this.withUsedGaps.add(declared.placement);
      const { unit } = use;
      if (!this.meansTheSameIn(unit, declared)) continue;
      const own = links.list(lackingIn(unit));
      const [link] = own;
      const nearMiss = findNearMiss(declared, definitions, link, index);
      const doubt = definitions.some((each) => this.awaitsConfiguring(each, link))
        ? AWAITS_CONFIGURING
        : !use.isCertain
          ? MAY_BE_UNUSED
          : yield* index.service(UnseenDefiners).doubtOf(declared, use, link, nearMiss);
      if (doubt && doubt.outcome !== "warning") {
        silenced.push({ declared, doubt, programs: [...new Set(own.map(({ executable }) => executable))] });
        continue;
      }
      const proven = own.filter(asOpenAs(link));
      const taking = yield* index
        .service(ArchiveMembers)
        .findTaking(unit, [...new Set(proven.map(({ holder }) => holder))]);
      const failing = proven.filter(({ holder }) => taking.includes(holder));
      const programs = [...new Set(failing.map(({ executable }) => executable))];
      if (programs.length > 0)
        return { declared, use, programs, nearMiss, doubt, mayLink: yield* this.mayLink(declared, use, nearMiss) };
      // A botched definition is a fault even in a member of a library that the linker may not take yet.
      if (nearMiss && nearMiss.reason !== "not-visible" && nearMiss.reason !== "not-linked")
        latent ??= { declared, use, programs: [link.executable], nearMiss, doubt, mayLink: true };
    }
    if (!latent) this.silences.push(...silenced);
    return latent;
  }

  /** An earlier declaration in the unit may give it C linkage, or make a C inline definition external. */
  private meansTheSameIn(unit: Unit, declared: Entity): boolean {
    const { symbols } = this.index;
    if (isCInline(declared)) return symbols.linkageOf(declared, unit) === "c-inline";
    return symbols.hasCLinkage(declared, unit) === symbols.hasCLinkage(declared);
  }

  private *mayLink(
    declared: Entity,
    { unit, site, target }: UnitNeed,
    nearMiss: NearMiss | undefined,
  ): Pausing<boolean> {
    if (site.user.qualifiedName !== "main" && this.index.service(Ownership).dropsUnusedCode()) return true;
    if (declared.declaration.body) return unit.request.flags.probeFlags.some((flag) => /^[-/]O(?![0d])/.test(flag));
    if (nearMiss?.reason !== "not-visible") return false;
    const { placement } = nearMiss.definition;
    if (isCInline(nearMiss.definition)) return false;
    if (placement.home.request.flags.keepsInlineFunctions && !isTemplated(declared)) return true;
    // The defining file emits a copy if it uses the same specialisation itself.
    const isSameInstance = ({ bindings }: Code): boolean =>
      sameTypes(
        bindings.flat().flatMap((each) => each ?? []),
        target.bindings.flat().flatMap((each) => each ?? []),
      ) !== "different";
    const { definition } = nearMiss;
    for (const definer of placement.units) {
      let isEmitted = false;
      const follows = (code: Code): boolean => {
        isEmitted ||= code.entity === definition && isSameInstance(code);
        return !isEmitted;
      };
      const roots = unoptimisedRootsOf(definer, this.index);
      yield* findsAny(this.index.service(Needs).from(roots, definer, follows), () => isEmitted);
      if (isEmitted) return true;
    }
    return false;
  }

  private *isReportedElsewhere({ declared, programs }: Unresolved): Pausing<boolean> {
    const { symbols } = this.index;
    const rank = (entity: Entity): number => (isCInline(entity) ? 0 : isSourceFile(fileOf(entity)) ? 2 : 1);
    for (const other of symbols.candidatesFor(declared)) {
      if (isSameText(other, declared) || (rank(other) - rank(declared) || compareEntities(other, declared)) > 0)
        continue;
      const earlier = symbols.compare(declared, other) === "same" ? yield* this.of(other) : undefined;
      if (earlier?.programs.some((program) => programs.includes(program))) return true;
    }
    return false;
  }
}

/** Passes a link that takes in no more that is out of view than this one, so that what is proven here holds for it. */
function asOpenAs(proven: Link): (link: Link) => boolean {
  const unseen = ({ closure }: Link): string[] =>
    closure.flatMap((program) => [...program.outsideLibraries, ...program.opaqueSources]);
  const known = new Set(unseen(proven));
  return (link) => unseen(link).every((each) => known.has(each));
}
