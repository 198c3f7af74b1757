/** What can be made out of nothing in a given unit, so that a stub compiles there. */
import type { LinkedIndex } from "../../link/linked-index";
import { isField } from "../../sema/entities";
import {
  ACCEPTS_INCOMPLETE_TYPE,
  DEFAULT_CONSTRUCTIBLE_BASES,
  HOLDS_VALUES,
  NO_DEFAULT_CONSTRUCTOR,
  NUMBER_TYPES,
} from "../../sema/known/standard-classes";
import type { Entity, Unit } from "../../sema/model";
import { isStandardClass } from "../../sema/types/standard-types";
import { cvOf, someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { Cv, has, Is } from "../../syntax/facts";
import type { TypeSyntax } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";

export class DefaultValues {
  constructor(
    /** The declaration that is to be defined. */
    private readonly user: Entity,
    private readonly unit: Unit,
    private readonly index: LinkedIndex,
  ) {}

  /** False only for a class of the workspace that the unit has no definition of. */
  isComplete(type: Type): boolean {
    if (type.kind === "array") return this.isComplete(type.of);
    return type.kind !== "class" || type.entity.declaration.kind === "enum" || this.definitionOf(type) !== undefined;
  }

  /** Whether `T{}` is sure to compile. */
  canMake(type: Type, depth: number = 0): boolean {
    if (type.kind === "builtin" || type.kind === "pointer") return true;
    if (type.kind === "array") return this.canMake(type.of, depth);
    if (type.kind === "outside") {
      if (!isStandardClass(type.name)) return NUMBER_TYPES.test(type.name);
      if (HOLDS_VALUES.test(type.name))
        return type.templateArguments.every((each) => each.kind === "value" || this.canMake(each, depth));
      return !NO_DEFAULT_CONSTRUCTOR.test(type.name) && this.canDestroy(type);
    }
    if (type.kind !== "class") return false;
    if (type.entity.declaration.kind === "enum") return true;
    const definition = this.definitionOf(type);
    if (!definition || depth > 16 || definition.members.some(({ declaration }) => has(declaration, Is.Pure)))
      return false;
    return this.hasDefaultConstructor(definition, false, depth);
  }

  /** Whether a constructor with an empty body leaves no base or member that needs an argument. */
  canMakeParts(definition: Entity, depth: number = 0): boolean {
    const { types, lookup } = this.index;
    const canMakeBase = (base: TypeSyntax): boolean => {
      const own = lookup.classNamedBy(base, definition);
      if (own) return this.hasDefaultConstructor(own, true, depth + 1);
      const type = types.resolve(base, definition);
      return this.canMake(type) || (type.kind === "outside" && DEFAULT_CONSTRUCTIBLE_BASES.test(type.name));
    };
    return (
      depth <= 16 &&
      definition.declaration.bases.every(canMakeBase) &&
      definition.members.filter(isField).every((field) => {
        const type = types.of(field);
        return field.declaration.body
          ? this.canDestroy(type)
          : !(cvOf(type) & Cv.Const) && this.canMake(type, depth + 1);
      })
    );
  }

  /** A `unique_ptr` or a container cannot destroy what is only declared. */
  canDestroy(type: Type): boolean {
    return !someType(
      type,
      (part) =>
        part.kind === "outside" &&
        !ACCEPTS_INCOMPLETE_TYPE.test(part.name) &&
        !part.templateArguments.every((each) => this.isComplete(each)),
    );
  }

  private hasDefaultConstructor(definition: Entity, asBase: boolean, depth: number): boolean {
    const constructors = this.index.lookup.membersOf(definition).get(definition.declaration.name) ?? [];
    if (constructors.length === 0) return this.canMakeParts(definition, depth);
    return constructors.some((constructor) => {
      const { declaration, placement } = constructor;
      const { type, start, nameAt } = declaration;
      if (
        type?.kind !== "function" ||
        has(declaration, Is.Deleted) ||
        type.parameters.some(({ defaultAt }) => defaultAt < 0)
      )
        return false;
      const access = accessAt(placement.tokens, definition, start);
      if (asBase) return access !== "private";
      return access === "public" && !/\bexplicit\b/.test(placement.tokens.spell(start, nameAt));
    });
  }

  private definitionOf({ entity }: Type & { kind: "class" }): Entity | undefined {
    const { user, unit } = this;
    return this.index.lookup.definitionOf(entity, undefined, { entity: user, at: user.declaration.end, unit });
  }
}

function accessAt(tokens: Tokens, { declaration: { body, start: head } }: Entity, member: number): string {
  let access = /\bclass\b/.test(tokens.spell(head, body?.start ?? head).replace(/template<.*?>/, ""))
    ? "private"
    : "public";
  for (let at = (body?.start ?? member) + 1; at < member; at = tokens.skip(at))
    if (/^(public|protected|private)$/.test(tokens.text(at)) && tokens.text(at + 1) === ":") access = tokens.text(at);
  return access;
}
