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
  users: Unit[] | undefined;
}

/** The units that know of a symbol, by program. Most of a header's symbols have the same, and share the answers. */
class Audience {
  private readonly programs = new Map<Program, Unit[]>();
  private readonly gaps = new Map<string, Gap[]>();

  constructor(
    readonly units: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    for (const unit of units) {
      for (const program of unit.programs) {
        const members = this.programs.get(program);
        if (members) members.push(unit);
        else this.programs.set(program, [unit]);
      }
    }
  }

  gapsLeftBy(definers: readonly Unit[], isExported: boolean): Gap[] {
    const key = `${isExported} ${definers.map(({ sortKey }) => sortKey).join()}`;
    let gaps = this.gaps.get(key);
    if (gaps) return gaps;
    gaps = [];
    for (const [program, members] of this.programs) {
      const own = definers.filter((unit) => program.units.has(unit));
      if (own.filter((unit) => program.units.get(unit) === undefined).length > 1)
        gaps.push({ program, users: undefined });
      else if (
        own.length > 0 ||
        !definers.some((definer) => this.comesFromOutside(program, members, definer, isExported))
      ) {
        const users =
          own.length > 0
            ? members.filter((user) => !own.some((definer) => canSupply(program, definer, user)))
            : members;
        if (users.length > 0) gaps.push({ program, users });
      }
    }
    this.gaps.set(key, gaps);
    return gaps;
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
      .filter(({ users }) => !users || evenUnused || users.some(mayUse))
      .map(({ program }) => program);
  }
}

const archiveOrders = new WeakMap<Program, (string | undefined)[]>();

/** A linker searches each static library once, in order, for what is missing by then. */
function canSupply(program: Program, definer: Unit, user: Unit): boolean {
  const [from, to] = [program.units.get(definer), program.units.get(user)];
  if (from === undefined || to === undefined || from === to) return true;
  let order = archiveOrders.get(program);
  if (!order) archiveOrders.set(program, (order = [...new Set(program.units.values())]));
  return order.indexOf(from) > order.indexOf(to);
}
