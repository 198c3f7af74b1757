/** Finds the definitions of a declared class or enum, however many other scopes have a class of its name. */
import { addTo } from "../../workspace/collections";
import { compareEntities, isLocal, isSpecialisation } from "../entities";
import { Namespace } from "../model";
import type { Entity, Unit } from "../model";
import { FEW_NAMESAKES } from "../namesakes";
import type { SymbolTable } from "../symbol-table";
import type { Scope } from "./found";
import type { Lookup } from "./lookup";
import { specialisedArguments } from "./specialisations";

interface Definitions {
  /** The primary template and each specialisation. */
  all: readonly Entity[];
  /** By their spelled arguments; the primary template, or a plain class, is under undefined. */
  byArguments?: Map<string | undefined, Entity>;
}

interface ByScope {
  resolved: Map<string, Entity[]>;
  /** Their qualifiers do not resolve, or were being resolved. */
  others: Entity[];
}

/** Remembers its answers, so it serves one state of the table only. */
export class ClassDefinitions {
  private readonly byName = new Map<string, ByScope>();
  private readonly many = new Map<Entity, Map<Unit, Definitions>>();

  constructor(
    private readonly lookup: Lookup,
    private readonly table: SymbolTable,
  ) {}

  all(declared: Entity, unit: Unit): readonly Entity[] {
    return this.find(declared, unit).all;
  }

  /** The specialisation for these arguments, or else the primary template. */
  choose(declared: Entity, spelledArguments: string | undefined, unit: Unit): Entity | undefined {
    const definitions = this.find(declared, unit);
    if (spelledArguments === undefined) return definitions.all.find((each) => !isSpecialisation(each));
    definitions.byArguments ??= new Map(definitions.all.toReversed().map((each) => [specialisedArguments(each), each]));
    return definitions.byArguments.get(spelledArguments) ?? definitions.byArguments.get(undefined);
  }

  private find(declared: Entity, unit: Unit): Definitions {
    const known = this.many.get(declared)?.get(unit);
    if (known) return known;
    const { lookup } = this;
    const { name, kind } = declared.declaration;
    const owner = lookup.ownerOf(declared);
    const isOne = (each: Entity): boolean =>
      each.declaration.name === name &&
      each.declaration.kind === kind &&
      each.declaration.body !== undefined &&
      unit.visitOf.has(each.placement) &&
      isSameScope(lookup.ownerOf(each), owner);
    const definitions = { all: [...this.beside(declared), ...this.outsideClasses(name, owner)].filter(isOne) };
    if (definitions.all.length > FEW_NAMESAKES)
      this.many.set(declared, (this.many.get(declared) ?? new Map<Unit, Definitions>()).set(unit, definitions));
    return definitions;
  }

  private beside(declared: Entity): readonly Entity[] {
    const { parent, declaration } = declared;
    if (!parent?.members.length) return isLocal(declared) ? [declared] : [];
    return this.lookup.membersOf(parent).get(declaration.name) ?? (declaration.name === "" ? parent.members : []);
  }

  /** Those that may be members of `owner`. */
  private outsideClasses(name: string, owner: Scope | undefined): readonly Entity[] {
    const namesakes = this.table.outsideClassesNamed(name);
    if (namesakes.length <= FEW_NAMESAKES) return namesakes;
    const { resolved, others } = this.byName.get(name) ?? this.group(name, namesakes);
    const inScope = (owner && resolved.get(this.nameOf(owner))) ?? [];
    return others.length === 0 ? inScope : [...inScope, ...others].sort(compareEntities);
  }

  private group(name: string, namesakes: readonly Entity[]): ByScope {
    const definitions = namesakes.filter(
      ({ declaration: { kind, body } }) => body && (kind === "class" || kind === "enum"),
    );
    // A qualifier may hold this very name, as in `struct A::Impl::B::Impl {}`.
    this.byName.set(name, { resolved: new Map(), others: definitions });
    const groups: ByScope = { resolved: new Map(), others: [] };
    for (const definition of definitions) {
      const owner = this.lookup.ownerOf(definition);
      const scope = owner && this.nameOf(owner);
      if (scope === undefined) groups.others.push(definition);
      else addTo(groups.resolved, scope, definition);
    }
    this.byName.set(name, groups);
    return groups;
  }

  private nameOf(scope: Scope): string {
    return scope instanceof Namespace ? scope.qualifiedName : this.lookup.qualifiedNameOf(scope);
  }
}

function isSameScope(a: Scope | undefined, b: Scope | undefined): boolean {
  if (!a || !b || a instanceof Namespace || b instanceof Namespace) return a === b;
  return a === b || (a.qualifiedName !== "" && a.qualifiedName === b.qualifiedName && a.placement !== b.placement);
}
