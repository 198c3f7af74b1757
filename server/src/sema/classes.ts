/** What a class is made of, as far as it bears on which of its members some code needs. */
import { P } from "../preprocess/spellings";
import type { Spelling } from "../preprocess/spellings";
import { has, Is } from "../syntax/facts";
import { K, Role } from "../syntax/keywords";
import { isConversionName } from "../syntax/names";
import { isField, isLocal, isTemplated } from "./entities";
import type { FrontEnd } from "./front-end";
import type { Entity } from "./model";
import { withoutReference } from "./types/operations";
import type { Type } from "./types/type";

/** `class`, `struct` or `union`, which may follow `typedef` or `static`. */
export function classKeyOf({ declaration: { specifiersAt, nameAt }, placement: { tokens } }: Entity): Spelling {
  let at = specifiersAt;
  while (at < nameAt && tokens.role(at) !== Role.ClassKey) at++;
  return tokens.at(at);
}

export function isDestructor({ declaration }: Entity): boolean {
  return declaration.name[0] === "~";
}

export function isConstructor(entity: Entity): boolean {
  const { type, name } = entity.declaration;
  const hasNoResult = type?.kind === "function" && type.returns.kind === "builtin" && type.returns.name === "";
  return hasNoResult && !isDestructor(entity) && !isConversionName(name);
}

/** As a copy constructor or a copy assignment does. */
export function takesItsOwnClass(member: Entity, { types }: FrontEnd): boolean {
  const type = types.of(member);
  const [first] = type.kind === "function" ? type.parameters.map(withoutReference) : [];
  return first?.kind === "class" && first.name === member.parent?.qualifiedName;
}

export class Classes {
  private readonly lineages = new Map<Entity, Entity[]>();
  private readonly virtuals = new Map<Entity, boolean>();

  constructor(private readonly frontEnd: FrontEnd) {}

  /** The definition that some code sees of a class. None for a template with specialisations: which applies is not worked out. */
  definitionOf(type: Type, user: Entity): Entity | undefined {
    if (type.kind !== "class" || type.entity.declaration.kind !== "class") return undefined;
    if (isLocal(type.entity)) return type.entity.declaration.body && type.entity;
    if (type.entity.declaration.body && !isTemplated(type.entity)) return type.entity;
    const definitions = new Set(this.frontEnd.lookup.definitionsOf(type.entity, user.placement.home));
    return definitions.size === 1 ? [...definitions][0] : undefined;
  }

  /** Whether it is, or stands in, a class template of which another definition might be the one that is used. */
  isSpecialised(entity: Entity | undefined): boolean {
    if (!entity || !isTemplated(entity)) return false;
    const isRival = (other: Entity): boolean =>
      other.declaration.kind === "class" && other.declaration.fullNameAt >= 0 && other.declaration.body !== undefined;
    return (
      (entity.declaration.kind === "class" && this.frontEnd.table.named(entity.qualifiedName).some(isRival)) ||
      this.isSpecialised(entity.parent)
    );
  }

  typeOf(definition: Entity, templateArguments: Type[] = []): Type {
    const { qualifiedName: name, namespace } = definition;
    return { kind: "class", name, templateArguments, entity: definition, internal: namespace.internal, cv: 0 };
  }

  /** The class, then all its bases that are in view. */
  lineageOf(definition: Entity): readonly Entity[] {
    let lineage = this.lineages.get(definition);
    if (lineage) return lineage;
    const reached = new Set([definition]);
    for (const each of reached)
      for (const base of this.frontEnd.lookup.basesOf(each)) if (typeof base !== "string") reached.add(base);
    this.lineages.set(definition, (lineage = [...reached]));
    return lineage;
  }

  /** Whether it and its bases were read whole. */
  isInView(definition: Entity): boolean {
    const { lookup } = this.frontEnd;
    return this.lineageOf(definition).every(
      (each) => !lookup.membersOf(each).has("") && lookup.basesOf(each).every((base) => typeof base !== "string"),
    );
  }

  constructorsOf(definition: Entity): Entity[] {
    return (this.frontEnd.lookup.membersOf(definition).get(definition.declaration.name) ?? []).filter(isConstructor);
  }

  inheritsConstructors(definition: Entity): boolean {
    const names = this.lineageOf(definition).map((each) => each.declaration.name);
    return definition.members.some(
      ({ declaration: { kind, name, nameAt }, placement: { tokens } }) =>
        kind === "using" &&
        (names.includes(name) || tokens.text(nameAt - 2) === name || tokens.at(nameAt - 2) === P.greater),
    );
  }

  destructorOf(definition: Entity): Entity | undefined {
    return this.frontEnd.lookup.membersOf(definition).get(`~${definition.declaration.name}`)?.[0];
  }

  conversionsOf(definition: Entity): Entity[] {
    return this.lineageOf(definition).flatMap(({ members }) =>
      members.filter(({ declaration }) => isConversionName(declaration.name)),
    );
  }

  /** The fields that its constructors and its destructor see to, which in a union are none. */
  fieldsOf(definition: Entity): Entity[] {
    return classKeyOf(definition) === K.union ? [] : definition.members.filter(isField);
  }

  /** By its own words, or by overriding. */
  isVirtual(member: Entity): boolean {
    const { declaration, parent } = member;
    if (!parent || declaration.kind !== "function" || has(declaration, Is.Static | Is.Friend)) return false;
    if (has(declaration, Is.Virtual | Is.Pure)) return true;
    if (parent.declaration.bases.length === 0) return false;
    let answer = this.virtuals.get(member);
    if (answer !== undefined) return answer;
    const { lookup, identity } = this.frontEnd;
    answer = isDestructor(member)
      ? this.hasVirtualDestructor(parent)
      : this.lineageOf(parent).some((base) =>
          lookup
            .membersOf(base)
            .get(declaration.name)
            ?.some(
              (each) => has(each.declaration, Is.Virtual) && identity.compareSignatures(each, member) !== "different",
            ),
        );
    this.virtuals.set(member, answer);
    return answer;
  }

  hasVirtualDestructor(definition: Entity): boolean {
    return this.lineageOf(definition).some((each) => {
      const destructor = this.destructorOf(each);
      return destructor !== undefined && has(destructor.declaration, Is.Virtual);
    });
  }

  /** The first virtual function that is neither pure nor inline. The vtable is emitted where it is defined. */
  keyFunctionOf(definition: Entity): Entity | undefined {
    if (isTemplated(definition)) return undefined;
    return definition.members.find(
      (member) => !member.declaration.body && !has(member.declaration, Is.Pure | Is.Inline) && this.isVirtual(member),
    );
  }

  /** For a member that is defined outside its class, the declaration inside; else the entity itself. */
  declarationOf(entity: Entity): Entity {
    const { identity, lookup } = this.frontEnd;
    const owner = entity.parent ? undefined : identity.classOf(entity);
    const namesakes = (owner && lookup.membersOf(owner).get(entity.declaration.name)) ?? [];
    if (namesakes.length === 1) return namesakes[0];
    return namesakes.find((each) => identity.compareSignatures(each, entity) === "same") ?? entity;
  }
}
