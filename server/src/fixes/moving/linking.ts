/** Whether the programs that need a symbol would get it from a given source file. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Program, Unit } from "../../link/model";
import { has, Is } from "../../syntax/facts";
import { classesAround } from "../text/qualify";
import { HeaderSources } from "./header-sources";
import { mayUse, unitsOnlyDeclaring } from "./mentions";

export class Needs {
  /** Each program that knows of the symbol, with its units that do. */
  private readonly programs = new Map<Program, Unit[]>();
  private readonly users = new Map<Unit, boolean>();

  constructor(
    private readonly entity: Entity,
    holders: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    for (const unit of [...holders, ...unitsOnlyDeclaring(entity, index)]) {
      for (const program of unit.programs) {
        const units = this.programs.get(program);
        if (units) units.push(unit);
        else this.programs.set(program, [unit]);
      }
    }
  }

  /**
   * The programs that would lack the symbol, or get it twice, if these units defined it.
   * `evenUnused` counts those too that do not use it yet.
   */
  unservedBy(definers: readonly Unit[], evenUnused: boolean = false): Program[] {
    return [...this.programs]
      .filter(([program, users]) => {
        const own = definers.filter((unit) => program.units.has(unit));
        if (own.filter((unit) => program.units.get(unit) === undefined).length > 1) return true;
        if (own.length === 0 && this.comesFromOutside(program, users, definers)) return false;
        return users.some(
          (user) => !own.some((definer) => canSupply(program, definer, user)) && (evenUnused || this.mayUse(user)),
        );
      })
      .map(([program]) => program);
  }

  private comesFromOutside(program: Program, users: readonly Unit[], definers: readonly Unit[]): boolean {
    const sources = this.index.service(HeaderSources);
    return definers.some((definer) => {
      const isInLibrary = ({ kind, units }: Program): boolean =>
        kind !== "executable" || units.get(definer) !== undefined;
      // No link line says what goes with a library that nothing takes in. One that it relies on already will.
      if (program.kind === "library" && program.known)
        return definer.programs.some(isInLibrary) && users.some((user) => sources.reliesOn(user, definer));
      return (
        program.sharedLibraries.some(({ units }) => units.has(definer)) &&
        (!definer.request.flags.hiddenVisibility || this.isExported())
      );
    });
  }

  private isExported(): boolean {
    const { entity, index } = this;
    const owner = index.identity.classOf(entity);
    const declarations = index.symbols.redeclarationsOf(entity).map((other) => other.entity);
    return [entity, ...declarations, ...(owner ? [owner, ...classesAround(owner)] : [])].some(({ declaration }) =>
      has(declaration, Is.Visible),
    );
  }

  private mayUse(unit: Unit): boolean {
    let uses = this.users.get(unit);
    if (uses === undefined) this.users.set(unit, (uses = mayUse(unit, this.entity, this.index)));
    return uses;
  }
}

/** A linker searches each static library once, in order, for what is missing by then. */
function canSupply({ units }: Program, definer: Unit, user: Unit): boolean {
  const [from, to] = [units.get(definer), units.get(user)];
  if (from === undefined || to === undefined || from === to) return true;
  const order = [...units.values()];
  return order.lastIndexOf(from) > order.indexOf(to);
}
