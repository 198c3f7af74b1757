/** Whether the programs that need a symbol would get it from a given source file. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import { has, Is } from "../../syntax/facts";
import { classesAround } from "../text/qualify";
import { HeaderSources } from "./header-sources";
import { unitsOnlyDeclaring, usersAmong } from "./mentions";

/** A program that some definers fail. */
interface Gap {
  program: Program;
  /** The parts of it that could not reach the symbol; undefined if it would get the symbol twice. */
  unreached: (ReadonlySet<Unit> | Program["units"])[] | undefined;
}

/** A program's units by the static library that each comes from, or undefined for its own, in the linker's order. */
type Parts = Map<string | undefined, Set<Unit>>;

const partsByProgram = new WeakMap<Program, Parts>();

function partsOf(program: Program): Parts {
  let parts = partsByProgram.get(program);
  if (parts) return parts;
  partsByProgram.set(program, (parts = new Map<string | undefined, Set<Unit>>()));
  for (const [unit, archive] of program.units) parts.set(archive, (parts.get(archive) ?? new Set<Unit>()).add(unit));
  return parts;
}

/**
 * The units that know of a symbol. Most of a header's symbols have the same, and share the answers.
 * Hundreds of them may each be in hundreds of programs, so nothing here walks every such pair.
 */
class Audience {
  private readonly programs: readonly Program[];
  private readonly gaps = new Map<string, Gap[]>();

  constructor(
    readonly units: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    this.programs = index.programsOf(units);
  }

  gapsLeftBy(definers: readonly Unit[], isExported: boolean): Gap[] {
    const key = `${isExported} ${keyOf(definers)}`;
    let gaps = this.gaps.get(key);
    if (gaps) return gaps;
    gaps = this.programs
      .map((program) => ({ program, unreached: this.unreachedIn(program, definers, isExported) }))
      .filter(({ unreached }) => unreached?.length !== 0);
    this.gaps.set(key, gaps);
    return gaps;
  }

  private unreachedIn(program: Program, definers: readonly Unit[], isExported: boolean): Gap["unreached"] {
    const own = definers.filter((unit) => program.units.has(unit));
    const linkedOutright = own.filter((unit) => program.units.get(unit) === undefined).length;
    if (linkedOutright > 0) return linkedOutright > 1 ? undefined : [];
    if (own.length > 0) return this.missedByArchives(program, own);
    if (program.kind === "library" && program.known) return this.strangersTo(program, definers);
    const isShared = (definer: Unit): boolean =>
      program.sharedLibraries.some(({ units }) => units.has(definer)) &&
      (isExported || !definer.request.flags.hiddenVisibility);
    return definers.some(isShared) ? [] : [program.units];
  }

  /** A linker searches a static library for what is missing by then. The build repeats one that a later library relies on. */
  private missedByArchives(program: Program, definers: readonly Unit[]): Set<Unit>[] {
    const sources = this.index.service(HeaderSources);
    const parts = [...partsOf(program)];
    const last = parts.findLastIndex(([, part]) => definers.some((definer) => part.has(definer)));
    return parts.slice(last + 1).flatMap(([archive, part]) => {
      const user = archive === undefined ? undefined : this.units.find((unit) => part.has(unit));
      return user && !definers.some((definer) => sources.reliesOn(user, definer)) ? [part] : [];
    });
  }

  /** No link line says what goes with a library that nothing takes in. Another that it relies on already will. */
  private strangersTo(library: Program, definers: readonly Unit[]): Set<Unit>[] {
    const sources = this.index.service(HeaderSources);
    const suppliers = definers.filter((definer) =>
      definer.programs.some(({ kind, units }) => kind !== "executable" || units.get(definer) !== undefined),
    );
    return [...partsOf(library).values()].filter((part) => {
      const users = this.units.filter((unit) => part.has(unit));
      return users.length > 0 && !suppliers.some((definer) => users.some((user) => sources.reliesOn(user, definer)));
    });
  }
}

class Audiences {
  private readonly byHolders = new Map<readonly Unit[], Map<string, Audience>>();

  constructor(private readonly index: LinkedIndex) {}

  of(holders: readonly Unit[], declarers: readonly Unit[]): Audience {
    const byDeclarers = this.byHolders.get(holders) ?? new Map<string, Audience>();
    const key = keyOf(declarers);
    const audience = byDeclarers.get(key) ?? new Audience([...holders, ...declarers], this.index);
    this.byHolders.set(holders, byDeclarers.set(key, audience));
    return audience;
  }
}

function keyOf(units: readonly Unit[]): string {
  return units.map(({ sortKey }) => sortKey).join();
}

export class Needs {
  private readonly audience: Audience;
  private readonly isExported: boolean;
  private users: Set<Unit> | undefined;

  constructor(
    private readonly entity: Entity,
    holders: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    this.audience = index.service(Audiences).of(holders, unitsOnlyDeclaring(entity, index));
    const owner = index.identity.classOf(entity);
    const declarations = index.symbols.redeclarationsOf(entity).map((other) => other.entity);
    this.isExported = [entity, ...declarations, ...(owner ? [owner, ...classesAround(owner)] : [])].some(
      ({ declaration }) => has(declaration, Is.Visible),
    );
  }

  /**
   * The programs that would lack the symbol, or get it twice, if these units defined it.
   * `evenUnused` counts those too that do not use it yet.
   */
  unservedBy(definers: readonly Unit[], evenUnused: boolean = false): Program[] {
    const users = (): Set<Unit> => (this.users ??= new Set(usersAmong(this.audience.units, this.entity, this.index)));
    return this.audience
      .gapsLeftBy(definers, this.isExported)
      .filter(({ unreached }) => !unreached || evenUnused || unreached.some((part) => overlaps(part, users())))
      .map(({ program }) => program);
  }
}
