/** What a class has of constructors, assignments, conversions and virtual functions, whether declared or not. */
import { Cv, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName, readName } from "../../syntax/names";
import { extended } from "../../workspace/collections";
import { isConstructor, isDestructor, isExplicit, isMethod } from "../classes";
import { memberOf } from "../instantiation/class-instances";
import type { ClassInstance } from "../instantiation/class-instances";
import type { Member } from "../instantiation/context";
import { sameTypes } from "../instantiation/deduction";
import type { Entity, Unit } from "../model";
import { isClass } from "../overloads/conversions";
import type { Semantics } from "../semantics";
import { withoutReference } from "../types/operations";
import { withCv } from "../types/type";
import type { Type } from "../types/type";
import type { Code, SpecialMember } from "./use";
import type { Value } from "./values";

interface Facts {
  constructors?: Member[];
  declared?: Set<SpecialMember>;
  destructor?: { code: Code | undefined };
  virtuals?: Member[];
}

export class SpecialMembers {
  private readonly facts = new Map<ClassInstance, Facts>();

  constructor(private readonly semantics: Semantics) {}

  /** Those that it declares, and those that it inherits by `using Base::Base`. */
  constructorsOf(instance: ClassInstance): readonly Member[] {
    const facts = this.factsOf(instance);
    if (facts.constructors) return facts.constructors;
    const { classes, names } = this.semantics;
    const { definition, bindings, unit } = instance;
    facts.constructors = this.ownConstructorsOf(instance).map((entity) => memberOf(instance, entity));
    for (const using of definition.members.filter(({ declaration }) => declaration.kind === "using")) {
      const name = readName(using.placement.tokens, using.declaration.fullNameAt);
      const scope =
        name && names.typeNamed({ ...name, parts: name.parts.slice(0, -1) }, { entity: using, bindings, unit }, "type");
      const base = scope && classes.instanceOf(scope, unit);
      const isInheriting = [name?.parts.at(-2)?.text, base?.definition.declaration.name].includes(
        using.declaration.name,
      );
      if (base && isInheriting && base !== instance) facts.constructors.push(...this.constructorsOf(base));
    }
    return facts.constructors;
  }

  implicitConstructorsOf(instance: ClassInstance): SpecialMember[] {
    const implicit = this.implicitOf(instance, "copy-constructor", "move-constructor");
    return this.ownConstructorsOf(instance).length === 0 ? ["default-constructor", ...implicit] : implicit;
  }

  implicitAssignmentsOf(instance: ClassInstance): SpecialMember[] {
    return this.implicitOf(instance, "copy-assignment", "move-assignment");
  }

  /** Which special member a declared function is, if any. */
  roleOf(member: Member, instance: ClassInstance): SpecialMember | undefined {
    const { entity } = member;
    const { name, templates } = entity.declaration;
    if (isDestructor(entity)) return "destructor";
    const kind = isConstructor(entity) ? "constructor" : name === "operator=" ? "assignment" : undefined;
    const type =
      kind && (templates.length === 0 || !entity.parent)
        ? this.semantics.overloads.typeOf(member, instance.unit)
        : undefined;
    if (!kind || type?.kind !== "function") return undefined;
    const [first] = type.parameters;
    if (!first) return "default-constructor";
    const taken = withoutReference(first);
    const isOwn = taken.kind === "class" && sameTypes([withCv(taken, Cv.None)], [instance.type]) !== "different";
    const takesOne =
      entity.declaration.type?.kind === "function" &&
      entity.declaration.type.parameters.slice(1).every(({ defaultAt }) => defaultAt >= 0);
    return isOwn && takesOne ? `${first.kind === "reference" && first.rvalue ? "move" : "copy"}-${kind}` : undefined;
  }

  isCopier(member: Member, instance: ClassInstance): boolean {
    return /^(copy|move)/.test(this.roleOf(member, instance) ?? "");
  }

  /** Undefined if it is known to do nothing. */
  destructorOf(instance: ClassInstance): Code | undefined {
    const facts = this.factsOf(instance);
    if (facts.destructor) return facts.destructor.code;
    facts.destructor = { code: undefined };
    const { classes } = this.semantics;
    const [declared] = classes.ownMembers(instance, `~${instance.definition.declaration.name}`);
    const needsOne = (type: Type): boolean => {
      const part = type.kind === "array" ? undefined : classes.instanceOf(type, instance.unit);
      return type.kind === "array"
        ? needsOne(type.of)
        : isClass(type) && part !== undefined && this.destructorOf(part) !== undefined;
    };
    if (declared) facts.destructor.code = memberOf(instance, declared);
    else if (this.partsOf(instance).some(needsOne))
      facts.destructor.code = extended(memberOf(instance, instance.definition), { part: "destructor" });
    return facts.destructor.code;
  }

  /** The types of its bases and fields. */
  partsOf(instance: ClassInstance): Type[] {
    const { classes, variables } = this.semantics;
    const fields = classes
      .fieldsOf(instance)
      .map((field) => variables.valueOf(field, instance.unit).declared)
      .filter((type) => type !== undefined);
    return [...classes.basesOf(instance), ...fields];
  }

  conversionsOf(instance: ClassInstance, implicitOnly: boolean = false): Member[] {
    const conversions: Member[] = [];
    for (const { instance: each } of this.semantics.classes.lineageOf(instance))
      for (const entity of conversionsIn(each.definition))
        if (!implicitOnly || !isExplicit(entity)) conversions.push(memberOf(each, entity));
    return conversions;
  }

  isAggregate(instance: ClassInstance): boolean {
    const isProvided = ({ entity }: Member): boolean => !has(entity.declaration, Is.Defaulted | Is.Deleted);
    const { library } = this.semantics;
    return (
      !this.constructorsOf(instance).some(isProvided) &&
      !this.isPolymorphic(instance) &&
      !library.isPartial(instance.definition)
    );
  }

  isPolymorphic(instance: ClassInstance): boolean {
    return this.semantics.classes.lineageOf(instance).some((each) => this.virtualsOf(each.instance).length > 0);
  }

  isFinal({ definition: { declaration, placement } }: ClassInstance): boolean {
    const head = { start: declaration.nameAt, end: declaration.body?.start ?? 0 };
    return placement.tokens.find(K.final, head) >= 0;
  }

  hasVirtualDestructor(instance: ClassInstance): boolean {
    return this.semantics.classes
      .lineageOf(instance)
      .some(({ instance: each }) =>
        each.definition.members.some((member) => isDestructor(member) && has(member.declaration, Is.Virtual)),
      );
  }

  /** By its own words, or by overriding. */
  isVirtual({ entity, owner }: Member, unit: Unit): boolean {
    if (!isMethod(entity) || has(entity.declaration, Is.Virtual | Is.Pure)) return isMethod(entity);
    const instance =
      owner && entity.parent?.declaration.bases.length ? this.semantics.classes.instanceOf(owner, unit) : undefined;
    return instance !== undefined && this.virtualsOf(instance).some((each) => each.entity === entity);
  }

  /** Whether a call of it on this object goes through the vtable. */
  isOverridable(member: Member, object: Value | undefined, unit: Unit): boolean {
    if (!this.isVirtual(member, unit)) return false;
    const { declaration, placement } = member.entity;
    const tail = { start: declaration.nameAt, end: declaration.body?.start ?? declaration.end };
    const instance = object && this.semantics.classes.instanceOf(object.type, unit);
    return placement.tokens.find(K.final, tail) < 0 && !(instance && this.isFinal(instance));
  }

  /** The virtual functions that the class itself declares. */
  virtualsOf(instance: ClassInstance): readonly Member[] {
    const facts = this.factsOf(instance);
    if (facts.virtuals) return facts.virtuals;
    facts.virtuals = [];
    const bases = this.semantics.classes.lineageOf(instance).slice(1);
    const inherited = bases.flatMap((base) => this.virtualsOf(base.instance));
    const methods = instance.definition.members.filter(
      (each) => isMethod(each) && each.declaration.templates.length === 0,
    );
    return (facts.virtuals = methods
      .map((entity) => memberOf(instance, entity))
      .filter(
        (each) =>
          has(each.entity.declaration, Is.Virtual | Is.Pure) ||
          inherited.some((other) => this.overrides(each, other, instance.unit)),
      ));
  }

  /** What its vtable holds, pure functions among them. */
  finalOverridersOf(instance: ClassInstance): Member[] {
    const overriders: Member[] = [];
    // In a diamond, a base may be nearer than a class that derives from it.
    const lineage = this.semantics.classes.lineageOf(instance).map((each) => each.instance);
    const sizeOf = (each: ClassInstance): number => this.semantics.classes.lineageOf(each).length;
    for (const each of lineage.sort((a, b) => sizeOf(b) - sizeOf(a))) {
      const nearer = [...overriders];
      for (const member of this.virtualsOf(each))
        if (!nearer.some((other) => this.overrides(other, member, instance.unit))) overriders.push(member);
    }
    return overriders;
  }

  /** The first virtual function that is neither pure nor inline. The vtable is emitted where it is defined. */
  keyFunctionOf(instance: ClassInstance): Member | undefined {
    if (instance.bindings.length > 0) return undefined;
    return this.virtualsOf(instance).find(
      ({ entity: { declaration } }) => !declaration.body && !has(declaration, Is.Pure | Is.Inline),
    );
  }

  /** False only where it certainly does not. */
  private overrides(member: Member, other: Member, unit: Unit): boolean {
    if (isDestructor(member.entity) || isDestructor(other.entity))
      return isDestructor(member.entity) && isDestructor(other.entity);
    if (member.entity.declaration.name !== other.entity.declaration.name) return false;
    const [own, theirs] = [member, other].map((each) => this.semantics.overloads.typeOf(each, unit));
    if (own.kind !== "function" || theirs.kind !== "function") return true;
    return own.cv === theirs.cv && sameTypes(own.parameters, theirs.parameters) !== "different";
  }

  /** [class.copy.ctor], [class.copy.assign] */
  private implicitOf(instance: ClassInstance, copy: SpecialMember, move: SpecialMember): SpecialMember[] {
    const facts = this.factsOf(instance);
    if (!facts.declared) {
      facts.declared = new Set();
      for (const entity of instance.definition.members) {
        const role =
          entity.declaration.kind === "function" ? this.roleOf(memberOf(instance, entity), instance) : undefined;
        if (role && role !== "default-constructor") facts.declared.add(role);
      }
    }
    const { declared } = facts;
    if (declared.size === 0) return [copy, move];
    return declared.has(copy) || declared.has("move-constructor") || declared.has("move-assignment") ? [] : [copy];
  }

  private ownConstructorsOf(instance: ClassInstance): Entity[] {
    return this.semantics.classes.ownMembers(instance, instance.definition.declaration.name).filter(isConstructor);
  }

  private factsOf(instance: ClassInstance): Facts {
    let facts = this.facts.get(instance);
    if (!facts)
      this.facts.set(
        instance,
        (facts = { constructors: undefined, declared: undefined, destructor: undefined, virtuals: undefined }),
      );
    return facts;
  }
}

const conversionsByClass = new WeakMap<Entity, Entity[]>();

function conversionsIn(definition: Entity): Entity[] {
  let conversions = conversionsByClass.get(definition);
  if (conversions) return conversions;
  conversions = definition.members.filter(
    ({ declaration }) => declaration.kind === "function" && isConversionName(declaration.name),
  );
  conversionsByClass.set(definition, conversions);
  return conversions;
}
