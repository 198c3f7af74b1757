/** Which of a header's internal declarations hold state, so that it matters that each unit has its own copy. */
import { isField } from "../sema/entities";
import { EMPTY_CLASSES } from "../sema/known/objects";
import type { Entity, Placement } from "../sema/model";
import { InternalNames, isDeclaredInternal, mayHaveStaticLocals } from "../sema/screens/internal-names";
import { Semantics } from "../sema/semantics";
import { cvOf } from "../sema/types/type";
import type { Type } from "../sema/types/type";
import { WrittenUses } from "../sema/uses/written-uses";
import { contains, Cv, has, Is } from "../syntax/facts";
import type { LinkedIndex } from "./linked-index";
import { UnchangingVariables } from "./unchanging";

export class PerUnitState {
  private readonly users = new Set<Placement>();
  private readonly reached = new Map<Entity, Entity | undefined>();
  private readonly reachedByWords = new Map<Entity, Entity | undefined>();
  private readonly names: InternalNames;

  constructor(private readonly index: LinkedIndex) {
    this.names = index.service(InternalNames);
  }

  /** The variable that makes this state: itself, or a function's static local; if it can, one that does change. */
  heldBy(entity: Entity): Entity | undefined {
    if (this.index.identity.kindOf(entity) === "variable") return this.canChange(entity) ? entity : undefined;
    if (!mayHaveStaticLocals(entity)) return undefined;
    const statics = this.index.lookup.locals
      .of(entity)
      .all.filter((local) => has(local.declaration, Is.Static | Is.ThreadLocal) && this.canChange(local));
    return statics.find((local) => !this.isConstantInEffect(local)) ?? statics[0];
  }

  /** A variable that lacks only the word `const`. */
  isConstantInEffect(variable: Entity): boolean {
    return this.index.service(UnchangingVariables).has(variable);
  }

  /** The uses, in an entity's body or initialiser, of internal state or of internal functions that reach some. */
  *usesIn(entity: Entity): Generator<{ at: number; used: Entity; state: Entity }> {
    for (const { at, used } of this.internalsUsedBy(entity)) {
      const state = this.reachedBy(used);
      if (state) yield { at, used, state };
    }
  }

  /** After `usesIn`: whether the placement's code may have named anything internal, with state or without. */
  usesInternals(placement: Placement): boolean {
    return this.users.has(placement);
  }

  /** The internal declaration whose state an entity is, or uses through other internal functions. */
  reachedBy(entity: Entity): Entity | undefined {
    return this.search(entity, this.reached, (user) => this.internalsUsedBy(user).map(({ used }) => used));
  }

  private search(
    entity: Entity,
    known: Map<Entity, Entity | undefined>,
    usedBy: (user: Entity) => Entity[],
  ): Entity | undefined {
    if (known.has(entity)) return known.get(entity);
    const called = new Set([entity]);
    for (const each of called) {
      const held = this.heldBy(each);
      if (held && !this.isConstantInEffect(held)) return known.set(entity, each).get(entity);
      if (each.declaration.kind === "function") for (const used of usedBy(each)) called.add(used);
    }
    for (const each of called) known.set(each, undefined);
    return undefined;
  }

  /** Code is parsed only if its words lead to some state. Most internal functions in headers have none. */
  private internalsUsedBy(user: Entity): { at: number; used: Entity }[] {
    const { index, names } = this;
    const spelled = names.spelledIn(user);
    if (spelled.length > 0) this.users.add(user.placement);
    if (!spelled.some((each) => this.search(each, this.reachedByWords, (inner) => names.spelledIn(inner)))) return [];
    const { definitions } = index.service(Semantics);
    return index
      .service(WrittenUses)
      .of(user)
      .flatMap(({ target, at, alternatives, doubtful }) => {
        if (alternatives || doubtful || !isDeclaredInternal(target.entity) || !contains(user.declaration.body, at))
          return [];
        const definition = target.part ? undefined : definitions.find(target, user.placement.home);
        return typeof definition === "object" && definition.entity !== user ? [{ at, used: definition.entity }] : [];
      });
  }

  private canChange(variable: Entity): boolean {
    const { identity } = this.index;
    if (variable.declaration.kind !== "variable" && !has(variable.declaration, Is.PerhapsObject)) return false;
    if (has(variable.declaration, Is.Constexpr | Is.Uncertain) || identity.kindOf(variable) !== "variable")
      return false;
    const type = identity.objectTypeOf(variable);
    if (type.kind === "reference" || type.kind === "unknown" || cvOf(type) & Cv.Const) return false;
    return !this.isEmptyClass(type, variable) && !this.isCapturelessLambda(variable);
  }

  private isCapturelessLambda(variable: Entity): boolean {
    const { type } = variable.declaration;
    if (type?.kind === "builtin" && type.name !== "auto") return false;
    const [value] = this.index.lookup.bodies.initialiserOf(variable)?.operands ?? [];
    return value?.kind === "lambda" && !value.captureDefault && value.captures.length === 0;
  }

  private isEmptyClass(type: Type, user: Entity): boolean {
    if (type.kind === "outside") return EMPTY_CLASSES.test(type.name);
    if (type.kind !== "class" || type.entity.declaration.kind !== "class") return false;
    const definition = this.index.lookup.definitionOf(type.entity, undefined, {
      entity: user,
      at: user.declaration.nameAt,
    });
    return definition !== undefined && this.holdsNothing(definition, new Set());
  }

  private holdsNothing(definition: Entity, seen: Set<Entity>): boolean {
    if (seen.size === seen.add(definition).size) return true;
    const { lookup, types } = this.index;
    if ([...lookup.membersOf(definition).values()].flat().some(isField)) return false;
    return definition.declaration.bases.every((base) => {
      const inner = lookup.classNamedBy(base, definition);
      if (inner) return this.holdsNothing(inner, seen);
      const type = types.resolve(base, definition);
      return type.kind !== "outside" || this.isEmptyClass(type, definition);
    });
  }
}
