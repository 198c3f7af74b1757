/** Whether the programs that need a symbol would get it from a given source file. */
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity, Program, Unit } from "../../link/model";
import { has, Is } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { classesAround } from "../text/qualify";
import { mentionsOf } from "./mentions";

export class Needs {
  /** Each program that includes the definition, with its units that do. */
  readonly programs = new Map<Program, Unit[]>();
  private readonly users = new Map<Unit, boolean>();

  constructor(
    private readonly entity: Entity,
    holders: readonly Unit[],
    private readonly index: LinkedIndex,
  ) {
    for (const unit of holders) {
      for (const program of unit.programs) {
        const units = this.programs.get(program);
        if (units) units.push(unit);
        else this.programs.set(program, [unit]);
      }
    }
  }

  /** The programs that would lack the symbol, or get it twice, if these units defined it. */
  unservedBy(definers: readonly Unit[]): Program[] {
    return [...this.programs]
      .filter(([program, holders]) => {
        const own = definers.filter((unit) => program.units.has(unit));
        if (own.filter((unit) => program.units.get(unit) === undefined).length > 1) return true;
        if (own.length === 0 && this.comesFromSharedLibrary(program, definers)) return false;
        return holders.some((user) => !own.some((definer) => canSupply(program, definer, user)) && this.mayUse(user));
      })
      .map(([program]) => program);
  }

  private comesFromSharedLibrary({ sharedLibraries }: Program, definers: readonly Unit[]): boolean {
    return definers.some(
      (unit) =>
        sharedLibraries.some(({ units }) => units.has(unit)) &&
        (!unit.request.flags.hiddenVisibility || this.isExported()),
    );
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
    if (uses === undefined) {
      uses = isUsedUnnamed(this.entity, this.index) || !mentionsOf(this.entity, [unit], this.index).next().done;
      this.users.set(unit, uses);
    }
    return uses;
  }
}

/** Operators, constructors and virtual functions are called without being named; a variable's initialiser just runs. */
function isUsedUnnamed(entity: Entity, { identity, table }: LinkedIndex): boolean {
  const { name, templates } = entity.declaration;
  const owner = identity.classOf(entity);
  if (isOperatorName(name) || templates.length > 0 || /^(main|begin|end|get|swap)$/.test(name)) return true;
  if (!owner) return false;
  const mayOverride = owner.declaration.bases.length > 0;
  return (
    mayOverride ||
    name.replace("~", "") === owner.declaration.name ||
    table.named(entity.qualifiedName).some(({ declaration }) => has(declaration, Is.Virtual))
  );
}

/** A linker searches each static library once, in order, for what is missing by then. */
function canSupply({ units }: Program, definer: Unit, user: Unit): boolean {
  const [from, to] = [units.get(definer), units.get(user)];
  if (from === undefined || to === undefined || from === to) return true;
  const order = [...units.values()];
  return order.lastIndexOf(from) > order.indexOf(to);
}
