/** Whether the programs that need a symbol would get it from a given source file. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Program, Unit } from "../../link/model";
import { has, Is } from "../../syntax/facts";
import { classesAround } from "../text/qualify";
import { HeaderSources } from "./header-sources";
import { unitsOnlyDeclaring, usersAmong } from "./mentions";

/** A program that some definers fail. */
interface Gap {
  program: Program;
  /** Its units that could not reach the symbol; undefined if it would get the symbol twice. */
  users: Unit[][] | undefined;
}

const archiveOrders = new WeakMap<Program, (string | undefined)[]>();

/** The units that know of a symbol, by program. Most of a header's symbols have the same, and share the answers. */
class Audience {
  /** By the static library that each comes from, or undefined for the program's own. */
  private readonly programs = new Map<Program, Map<string | undefined, Unit[]>>();
  private readonly gaps = new Map<string, Gap[]>();

  constructor(
    readonly units: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    for (const unit of units) {
      for (const program of unit.programs) {
        let archives = this.programs.get(program);
        if (!archives) this.programs.set(program, (archives = new Map()));
        const members = archives.get(program.units.get(unit));
        if (members) members.push(unit);
        else archives.set(program.units.get(unit), [unit]);
      }
    }
  }

  gapsLeftBy(definers: readonly Unit[], isExported: boolean): Gap[] {
    const key = `${isExported} ${definers.map(({ sortKey }) => sortKey).join()}`;
    let gaps = this.gaps.get(key);
    if (gaps) return gaps;
    gaps = [];
    for (const [program, archives] of this.programs) {
      const own = definers.filter((unit) => program.units.has(unit));
      const groups = [...archives.values()];
      const isReached = (users: Unit[]): boolean =>
        own.length > 0
          ? own.some((definer) => this.canSupply(program, definer, users))
          : definers.some((definer) => this.comesFromOutside(program, users, definer, isExported));
      const isDoubled = own.filter((unit) => program.units.get(unit) === undefined).length > 1;
      const users = isDoubled ? undefined : groups.filter((group) => !isReached(group));
      if (users?.length !== 0) gaps.push({ program, users });
    }
    this.gaps.set(key, gaps);
    return gaps;
  }

  /** A linker searches a static library for what is missing by then. The build repeats one that a later library relies on. */
  private canSupply(program: Program, definer: Unit, users: readonly Unit[]): boolean {
    const [from, to] = [program.units.get(definer), program.units.get(users[0])];
    if (from === undefined || to === undefined || from === to) return true;
    let order = archiveOrders.get(program);
    if (!order) archiveOrders.set(program, (order = [...new Set(program.units.values())]));
    return order.indexOf(from) > order.indexOf(to) || this.index.service(HeaderSources).reliesOn(users[0], definer);
  }

  private comesFromOutside(program: Program, users: readonly Unit[], definer: Unit, isExported: boolean): boolean {
    // No link line says what goes with a library that nothing takes in. One that it relies on already will.
    if (program.kind === "library" && program.known) {
      const isInLibrary = ({ kind, units }: Program): boolean =>
        kind !== "executable" || units.get(definer) !== undefined;
      const sources = this.index.service(HeaderSources);
      return definer.programs.some(isInLibrary) && users.some((user) => sources.reliesOn(user, definer));
    }
    return (
      program.sharedLibraries.some(({ units }) => units.has(definer)) &&
      (isExported || !definer.request.flags.hiddenVisibility)
    );
  }
}

class Audiences {
  private readonly known: Audience[] = [];

  constructor(private readonly index: LinkedIndex) {}

  of(units: readonly Unit[]): Audience {
    let audience = this.known.findLast(
      (each) => each.units.length === units.length && each.units.every((unit, i) => unit === units[i]),
    );
    if (!audience) this.known.push((audience = new Audience(units, this.index)));
    return audience;
  }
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
    this.audience = index.service(Audiences).of([...holders, ...unitsOnlyDeclaring(entity, index)]);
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
    const mayUse = (unit: Unit): boolean =>
      (this.users ??= new Set(usersAmong(this.audience.units, this.entity, this.index))).has(unit);
    return this.audience
      .gapsLeftBy(definers, this.isExported)
      .filter(({ users }) => !users || evenUnused || users.some((group) => group.some(mayUse)))
      .map(({ program }) => program);
  }
}
