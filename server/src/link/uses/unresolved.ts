/**
 * The symbols that a program uses and the linker will not find. The work goes from the cheap to the dear: a declaration
 * with no definition in some link, then a certain use of it there, then all that might define it out of view.
 */
import { intern } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import { folderOf } from "../../workspace/paths";
import { compareEntities, fileOf, hasQualifier, isSameText, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Program, Unit } from "../model";
import { companionsOf } from "../programs/newly-listed";
import { blockDeclarationsIn } from "./block-declarations";
import { isDestructor } from "./classes";
import { Emission } from "./emission";
import type { Use } from "./emission";
import { instancesOf, InstantiatedClasses, mayBeOneInstance, maySupply } from "./instantiations";
import { findNearMiss } from "./near-miss";
import type { NearMiss } from "./near-miss";
import { Ownership } from "./ownership";
import type { Site } from "./references";
import { isCInline, Supply } from "./supply";
import type { Link } from "./supply";
import { UnseenDefiners } from "./unseen-definers";

export interface Unresolved {
  declared: Entity;
  use: Use;
  /** The executables whose link fails. */
  programs: Program[];
  nearMiss: NearMiss | undefined;
  /** It may link by luck: the optimiser or the linker drops the reference, or the defining file happens to emit a copy. */
  mayLink: boolean;
}

/** How many using units are tried for one that the linker takes and that was read whole. */
const MOST_USES = 8;

export class UnresolvedSymbols {
  private readonly byPlacement = new Map<Placement, Unresolved[]>();
  private readonly byDeclaration = new Map<Entity, Unresolved | undefined>();
  private readonly supplied = new Set<Entity>();
  private readonly withUsedGaps = new Set<Placement>();
  private readonly withGaps = new Set<Placement>();
  private readonly supply: Supply;

  constructor(private readonly index: LinkedIndex) {
    this.supply = index.service(Supply);
  }

  /** Those declared in a placement. Of several declarations of one symbol, only the first counts. */
  declaredIn(placement: Placement): readonly Unresolved[] {
    let found = this.byPlacement.get(placement);
    if (found) return found;
    const isLinked = this.isLinked(placement);
    const inBlocks = isLinked ? blockDeclarationsIn(placement, this.index) : [];
    // The table does not hold these, so the loss of their definition would not lead here.
    if (inBlocks.length > 0) this.withUsedGaps.add(placement);
    const declarations = isLinked ? [...placement.symbols, ...inBlocks] : [];
    found = declarations.flatMap((each) => this.of(each) ?? []).filter((each) => !this.isReportedElsewhere(each));
    this.byPlacement.set(placement, found);
    return found;
  }

  /** Does the slow part of `declaredIn`, and yields after each search for a use. */
  *searchAhead(placement: Placement): Generator<undefined> {
    for (const declared of this.isLinked(placement) ? placement.symbols : []) {
      const searches = this.byDeclaration.size;
      this.of(declared);
      if (this.byDeclaration.size > searches) yield undefined;
    }
  }

  private isLinked({ home }: Placement): boolean {
    return this.supply.hasLinks && home.role === "source";
  }

  /**
   * After `declaredIn`: whether something declared there lacks a definition, so that a new use of it matters. That use
   * must be in a unit that sees the declaration; but one that exists can start to count through a change anywhere.
   */
  hasGaps(placement: Placement): boolean | "in its units" {
    return this.withUsedGaps.has(placement) || (this.withGaps.has(placement) && "in its units");
  }

  of(declared: Entity): Unresolved | undefined {
    if (!this.needsDefinition(declared) || this.supplied.has(declared)) return undefined;
    if (this.byDeclaration.has(declared)) return this.byDeclaration.get(declared);
    const definitions = this.supply.definitionsOf(declared);
    const links = this.supply.linksLacking(declared, definitions);
    if (links.length === 0) {
      this.supplied.add(declared);
      return undefined;
    }
    this.withGaps.add(declared.placement);
    const unresolved = this.isExempt(declared) ? undefined : this.findFailure(declared, definitions, links);
    this.byDeclaration.set(declared, unresolved);
    return unresolved;
  }

  private needsDefinition(entity: Entity): boolean {
    const { declaration } = entity;
    if (declaration.kind === "function" && declaration.body) return isCInline(entity);
    if (has(declaration, Is.Instantiation | Is.Uncertain) || hasQualifier(entity)) return false;
    if (has(declaration, Is.Pure) && !isDestructor(entity)) return false;
    return (
      (declaration.kind === "function" || declaration.kind === "variable") && !this.index.symbols.isDefinition(entity)
    );
  }

  private isExempt(declared: Entity): boolean {
    const { symbols, identity } = this.index;
    const { tokens } = declared.placement;
    const declarations = [declared, ...symbols.redeclarationsOf(declared).map(({ entity }) => entity)];
    const exempting = Is.Weak | Is.Imported | Is.Aliased | Is.GnuInline | Is.Uncertain | Is.Deleted;
    if (declarations.some(({ declaration }) => has(declaration, exempting))) return true;
    if (declared.parent && has(declared.parent.declaration, Is.Imported | Is.Uncertain)) return true;
    const head = {
      start: declared.declaration.start,
      end: declared.declaration.body?.start ?? declared.declaration.end,
    };
    // A call to such a function is inlined whatever the flags, or is meant to be optimised away.
    const words = ["always_inline", "__always_inline__", "__forceinline", "__error__", "error"];
    if (tokens.find(intern("__attribute__"), head) >= 0 && words.some((word) => tokens.find(intern(word), head) >= 0))
      return true;
    return identity.kindOf(declared) === "unknown";
  }

  /** Its file has been added to the link's sources since the build was last configured. */
  private awaitsConfiguring({ placement: { home } }: Entity, { closure }: Link): boolean {
    return home.role === "unlisted" && this.supply.takesAny(closure, new Set(companionsOf(home.file, this.index)));
  }

  private findFailure(
    declared: Entity,
    definitions: readonly Entity[],
    links: readonly Link[],
  ): Unresolved | undefined {
    const { index } = this;
    const emission = index.service(Emission);
    const holders = new Set(links.map(({ holder }) => holder));
    const isOwn = (unit: Unit): boolean =>
      definitions.some((each) => each.placement.units.has(unit) && !isCInline(each));
    const units = [...declared.placement.units].filter(
      (unit) => unit.programs.some((program) => holders.has(program)) && !isOwn(unit),
    );
    if (units.length === 0) return undefined;
    const instances = isTemplated(declared) ? instancesOf(declared, index) : [];
    if (instances.length > 0 && index.service(InstantiatedClasses).supply(declared)) return undefined;
    const isUnsupplied = (site: Site): boolean =>
      !instances.some((instance) => maySupply(instance, declared, site, index));
    let tried = 0;
    let latent: Unresolved | undefined;
    for (const use of emission.usesOf(declared, units, isUnsupplied)) {
      if (tried++ === MOST_USES) break;
      this.withUsedGaps.add(declared.placement);
      const { unit } = use;
      if (!this.meansTheSameIn(unit, declared)) continue;
      const own = links.filter(({ holder }) => holder.units.has(unit));
      if (definitions.some((each) => this.awaitsConfiguring(each, own[0]))) continue;
      const nearMiss = findNearMiss(declared, definitions, own[0], index);
      const isTelling =
        nearMiss !== undefined && (nearMiss.reason !== "not-linked" || isForgotten(nearMiss.definition, own[0]));
      if (index.service(UnseenDefiners).mayDefine(declared, unit, own[0], isTelling)) continue;
      const taking = emission.takenIn(unit, [
        ...new Set(own.filter((link) => isAsOpen(link, own[0])).map(({ holder }) => holder)),
      ]);
      const programs = [
        ...new Set(
          own
            .filter((link) => taking.includes(link.holder) && isAsOpen(link, own[0]))
            .map(({ executable }) => executable),
        ),
      ];
      if (programs.length > 0)
        return { declared, use, programs, nearMiss, mayLink: this.mayLink(declared, use, nearMiss) };
      // A botched definition is a fault even in a member of a library that the linker may not take yet.
      if (nearMiss && nearMiss.reason !== "not-visible" && nearMiss.reason !== "not-linked")
        latent ??= { declared, use, programs: [own[0].executable], nearMiss, mayLink: true };
    }
    return latent;
  }

  /** An earlier declaration in the unit may give it C linkage, or make a C inline definition external. */
  private meansTheSameIn(unit: Unit, declared: Entity): boolean {
    const { symbols } = this.index;
    if (isCInline(declared)) return symbols.linkageOf(declared, unit) === "c-inline";
    return symbols.hasCLinkage(declared, unit) === symbols.hasCLinkage(declared);
  }

  private mayLink(declared: Entity, { unit, site }: Use, nearMiss: NearMiss | undefined): boolean {
    if (site.user.qualifiedName !== "main" && this.index.service(Ownership).dropsUnusedCode()) return true;
    if (declared.declaration.body) return unit.request.flags.probeFlags.some((flag) => /^[-/]O(?![0d])/.test(flag));
    if (nearMiss?.reason !== "not-visible") return false;
    const { placement } = nearMiss.definition;
    const uses = this.index.service(Emission).usesOf(declared, placement.units, (own) => mayBeOneInstance(own, site));
    return !uses.next().done;
  }

  private isReportedElsewhere({ declared, programs }: Unresolved): boolean {
    const { symbols } = this.index;
    const rank = (entity: Entity): number => (isCInline(entity) ? 0 : isSourceFile(fileOf(entity)) ? 2 : 1);
    return symbols.candidatesFor(declared).some((other) => {
      if (isSameText(other, declared) || (rank(other) - rank(declared) || compareEntities(other, declared)) > 0)
        return false;
      return (
        symbols.compare(declared, other) === "same" &&
        this.of(other)?.programs.some((program) => programs.includes(program))
      );
    });
  }
}

/** In no target, though it lies among the program's own sources: so it is hardly the source of a prebuilt library. */
function isForgotten({ placement: { home } }: Entity, { holder }: Link): boolean {
  return (
    home.role === "unlisted" && [...holder.units.keys()].some(({ file }) => folderOf(file) === folderOf(home.file))
  );
}

/** Whether a link takes in no more that is out of view than another, so that what is proven of that one holds for it. */
function isAsOpen(link: Link, proven: Link): boolean {
  const unseen = ({ closure }: Link): string[] =>
    closure.flatMap((program) => [...program.outsideLibraries, ...program.opaqueSources]);
  const known = new Set(unseen(proven));
  return unseen(link).every((each) => known.has(each));
}
