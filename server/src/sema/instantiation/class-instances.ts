/** A class with its template arguments: which definition it has, what its bases are, and what its members mean. */
import { has, Is } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import { fullNameOf, isField, isSpecialisation, isTemplated, orderIn } from "../entities";
import { Namespace } from "../model";
import type { Comparison, Entity, Unit } from "../model";
import { declaresType, suits } from "../names/found";
import type { Wanted } from "../names/found";
import type { Semantics } from "../semantics";
import { UNKNOWN_TYPE } from "../types/operations";
import { INVALID_TYPE, withCv } from "../types/type";
import type { Bindings, Type } from "../types/type";
import { flattened, headCountOf, keyOfClass, NO_BINDINGS, UnitMemo } from "./context";
import type { Context, Member } from "./context";
import { Deduction, isMoreSpecialised, sameTypes } from "./deduction";
import { INVALID_MEANING, UNKNOWN_MEANING } from "./name-resolution";
import type { Meaning } from "./name-resolution";

export type ClassType = Type & { kind: "class" };

export interface ClassInstance {
  /** Not `const`. */
  type: ClassType;
  /** Of the class or enum: the primary template's, or that of the specialisation that the arguments pick. */
  definition: Entity;
  /** For the definition's own head, and those around it. */
  bindings: Bindings;
  /** The one that its own declarations are read in. */
  unit: Unit;
  bases?: Type[];
  lineage?: Ancestor[];
  members: Map<string, Meaning>;
}

/** The class itself, or a base at some distance. */
export interface Ancestor {
  instance: ClassInstance;
  distance: number;
}

const LONGEST_LINEAGE = 256;

export class ClassInstances {
  private readonly byType = new UnitMemo<ClassInstance | undefined>(undefined);
  private readonly byDefinition = new UnitMemo<ClassInstance | undefined>(undefined);

  constructor(private readonly semantics: Semantics) {}

  /** Undefined for any other type, for an incomplete class, and where it is not known which specialisation applies. */
  instanceOf(type: Type, unit: Unit): ClassInstance | undefined {
    if (type.kind !== "class") return undefined;
    const isPlain = type.templateArguments.length === 0 && !type.outer?.length;
    const key = isPlain ? type.entity : keyOfClass(type);
    return this.byType.get(unit, key, () =>
      this.semantics.nested(() => this.choose(withCv(type, 0) as ClassType, unit), undefined),
    );
  }

  /** The class that a declaration is a member of. */
  ownerOf(entity: Entity): Entity | undefined {
    const owner = this.semantics.lookupFor(entity).ownerOf(entity);
    if (!owner || owner instanceof Namespace) return undefined;
    const { kind, name } = owner.declaration;
    // The names in a plain enum or an anonymous union belong to the scope around it.
    if (kind === "enum" || (kind === "class" && name === "" && owner.parent?.declaration.kind === "class"))
      return this.ownerOf(owner);
    return kind === "class" ? owner : undefined;
  }

  /** The classes whose scope some code is in, innermost first. */
  *around({ entity, bindings, unit }: Context): Generator<ClassInstance> {
    const lookup = this.semantics.lookupFor(entity);
    for (let inner: Entity | Namespace | undefined = entity; inner && !(inner instanceof Namespace);) {
      const instance = inner.declaration.kind === "class" ? this.ofDefinition(inner, bindings, unit) : undefined;
      if (instance) yield instance;
      inner = inner.parent ?? lookup.ownerOf(inner);
    }
  }

  /** The instance that a definition is, within code that has these bindings. */
  ofDefinition(definition: Entity, all: Bindings, asker: Unit): ClassInstance | undefined {
    const count = headCountOf(definition);
    const bindings = all.length === count ? all : all.slice(0, count);
    if (bindings.length < count || !definition.declaration.body) return undefined;
    const unit = this.semantics.unitFor(definition, bindings, asker);
    return this.byDefinition.ofMember(unit, definition, bindings, () => {
      const { substitution } = this.semantics;
      const written = fullNameOf(definition)?.parts.at(-1)?.templateArguments;
      const owner = this.ownerOf(definition) ?? definition.parent;
      const outer = bindings.slice(0, owner ? headCountOf(owner) : 0);
      const own = written
        ? substitution.argumentsIn(written, { entity: definition, bindings, unit })
        : flattened(bindings[outer.length] ?? []);
      const primary = { entity: this.primaryOf(definition), bindings: outer };
      const whole = written && this.semantics.names.instantiate(primary, own, { entity: definition, bindings, unit });
      const type = whole?.kind === "class" ? whole : substitution.classType(primary.entity, own, outer);
      return { type, definition, bindings, unit, bases: undefined, lineage: undefined, members: new Map() };
    });
  }

  /** The declaration of the template that a specialisation is of; any other declaration itself. */
  primaryOf(declared: Entity): Entity {
    if (!isSpecialisation(declared)) return declared;
    const { library, frontEnd } = this.semantics;
    const { name } = declared.declaration;
    const isPrimary = (each: Entity): boolean =>
      each.declaration.name === name && each.declaration.kind === "class" && !isSpecialisation(each);
    const modelled = library.find(declared.qualifiedName, "type");
    if (modelled?.kind === "entities") return modelled.entities[0];
    const { home } = declared.placement;
    const namesakes = declared.parent?.members ?? frontEnd.table.named(declared.qualifiedName);
    const visible = namesakes.filter((each) => isPrimary(each) && home.visitOf.has(each.placement));
    return visible.sort(orderIn(home))[0] ?? declared;
  }

  /** Those of a template that may hold its default arguments, the given one first. */
  declarationsOf(template: Entity, unit: Unit): Entity[] {
    const { declaration, parent, namespace } = template;
    const others = parent || declaration.kind !== "class" ? [] : (namespace.members.get(declaration.name) ?? []);
    const isRedeclaration = (each: Entity): boolean =>
      each !== template && each.declaration.kind === "class" && unit.visitOf.has(each.placement);
    return [template, ...others.filter(isRedeclaration)];
  }

  /** In order. One that is not understood is an unknown type. */
  basesOf(instance: ClassInstance): readonly Type[] {
    if (instance.bases) return instance.bases;
    instance.bases = [];
    const { substitution } = this.semantics;
    const types = instance.definition.declaration.bases.map((base) =>
      this.semantics.nested(() => substitution.typeOf(base, contextOf(instance)), UNKNOWN_TYPE),
    );
    return (instance.bases = types.map((type) => (type === INVALID_TYPE ? UNKNOWN_TYPE : type)));
  }

  /** The class, then all its bases that are in view, the nearest first. */
  lineageOf(instance: ClassInstance): readonly Ancestor[] {
    if (instance.lineage) return instance.lineage;
    const lineage = [{ instance, distance: 0 }];
    for (const { instance: derived, distance } of lineage) {
      for (const type of this.basesOf(derived)) {
        const base = this.instanceOf(type, instance.unit);
        if (base && lineage.length < LONGEST_LINEAGE && lineage.every((each) => each.instance !== base))
          lineage.push({ instance: base, distance: distance + 1 });
      }
    }
    return (instance.lineage = lineage);
  }

  /** Whether all its bases are in view. */
  hasKnownBases(instance: ClassInstance): boolean {
    return this.lineageOf(instance).every((each) =>
      this.basesOf(each.instance).every((type) => this.instanceOf(type, instance.unit)),
    );
  }

  /** Whether it and its bases were read whole. */
  isInView(instance: ClassInstance): boolean {
    return (
      this.hasKnownBases(instance) &&
      this.lineageOf(instance).every((each) => this.ownMembers(each.instance, "").length === 0)
    );
  }

  /** What could not be read is under "". */
  ownMembers({ definition }: ClassInstance, name: string): readonly Entity[] {
    return this.semantics.lookupFor(definition).membersOf(definition).get(name) ?? [];
  }

  fieldsOf(instance: ClassInstance): Member[] {
    return instance.definition.members.filter(isField).map((entity) => memberOf(instance, entity));
  }

  /** `invalid` if it certainly has none of this name. */
  member(instance: ClassInstance, name: string, wanted: Wanted): Meaning {
    const key = wanted === "any" ? name : `${wanted} ${name}`;
    let meaning = instance.members.get(key);
    if (meaning) return meaning;
    // While the bases are being worked out, they cannot be searched.
    instance.members.set(key, UNKNOWN_MEANING);
    meaning = this.semantics.nested(() => this.findMember(instance, name, wanted), UNKNOWN_MEANING);
    const mayChange = meaning === UNKNOWN_MEANING || (meaning === INVALID_MEANING && !this.semantics.isSettled);
    if (mayChange) instance.members.delete(key);
    else instance.members.set(key, meaning);
    return meaning;
  }

  private findMember(instance: ClassInstance, name: string, wanted: Wanted): Meaning {
    const { definition, type, unit } = instance;
    if (name === definition.declaration.name) return { kind: "type", type };
    const namesakes = this.ownMembers(instance, name);
    const own = namesakes.length > 0 ? this.chooseMember(instance, namesakes, wanted) : undefined;
    if (own) return own;
    let isOpen = this.ownMembers(instance, "").length > 0 || this.semantics.library.isPartial(definition);
    for (const baseType of this.basesOf(instance)) {
      const base = this.instanceOf(baseType, unit);
      const inherited = base ? this.member(base, name, wanted) : UNKNOWN_MEANING;
      if (inherited.kind === "unknown") isOpen = true;
      else if (inherited.kind !== "invalid") return inherited;
    }
    return isOpen ? UNKNOWN_MEANING : INVALID_MEANING;
  }

  private chooseMember(instance: ClassInstance, all: readonly Entity[], wanted: Wanted): Meaning | undefined {
    const { type, bindings } = instance;
    const namesakes = all.filter(({ declaration }) => suits(declaration, wanted));
    const declared = namesakes.filter(({ declaration }) => declaration.kind !== "using");
    const values = declared.filter(({ declaration }) => !declaresType(declaration));
    const chosen =
      values.length > 0 ? values : [...declared.filter((each) => !isSpecialisation(each)), ...declared].slice(0, 1);
    let meaning =
      chosen.length > 0 ? this.semantics.names.ofEntities(chosen, bindings, contextOf(instance), type) : undefined;
    for (const using of namesakes.filter((each) => !declared.includes(each))) {
      const target = this.targetOf(using, instance, wanted);
      if (!meaning) meaning = target;
      else if (meaning.kind === "values")
        meaning =
          target.kind === "values"
            ? { ...meaning, members: [...meaning.members, ...target.members] }
            : { ...meaning, doubtful: true };
    }
    return meaning;
  }

  /** What `using Base::name` brings in. */
  private targetOf(using: Entity, { bindings, unit }: ClassInstance, wanted: Wanted): Meaning {
    const name = readName(using.placement.tokens, using.declaration.fullNameAt);
    const target = name && this.semantics.names.resolve(name, { entity: using, bindings, unit }, wanted);
    return !target || target.kind === "invalid" || target.kind === "outside" ? UNKNOWN_MEANING : target;
  }

  private choose(type: ClassType, unit: Unit): ClassInstance | undefined {
    const { entity, templateArguments: given, outer = NO_BINDINGS } = type;
    const head = given.length > 0 || isTemplated(entity) ? ownHeadOf(entity, outer) : undefined;
    if (!head && entity.declaration.body) return this.ofDefinition(entity, outer, unit);
    const definitions = this.definitionsOf(entity, unit);
    const primary = definitions.find((each) => !isSpecialisation(each));
    if (!head) return primary && this.ofDefinition(primary, outer, unit);
    if (given.some(({ kind }) => kind === "expansion" || kind === "parameter")) return undefined;

    const matches = definitions.filter(isSpecialisation).flatMap((each) => this.match(each, type, unit) ?? []);
    const isFull = ({ definition }: Match): boolean => headCountOf(definition) === outer.length;
    const full = matches.find((each) => isFull(each) && each.certainty === "same");
    if (!full && matches.some(({ certainty }) => certainty === "unknown")) return undefined;
    const depth = outer.length;
    const best =
      full ??
      matches.find((one) =>
        matches.every((other) => one === other || isMoreSpecialised(one.patterns, depth, other.patterns, depth)),
      );
    if (best) return this.ofDefinition(best.definition, best.bindings, unit);
    const own = matches.length === 0 && this.semantics.substitution.distribute(head, given);
    if (!own || !primary) return undefined;
    const whole = head.parameters.map(({ pack }, i) => own[i] ?? (pack ? EMPTY_PACK : UNKNOWN_TYPE));
    return this.ofDefinition(primary, [...outer, whole], unit);
  }

  private definitionsOf(declared: Entity, unit: Unit): readonly Entity[] {
    const { library, frontEnd } = this.semantics;
    if (!library.declares(declared)) return frontEnd.lookup.definitionsOf(declared, unit);
    // The workspace may specialise `std::hash`.
    const added = frontEnd.table
      .named(declared.qualifiedName)
      .filter((each) => each.declaration.body && unit.visitOf.has(each.placement));
    return [...library.lookup.definitionsOf(declared, declared.placement.home), ...added];
  }

  /** [temp.spec.partial.match]. Undefined if the specialisation certainly does not apply. */
  private match(definition: Entity, type: ClassType, unit: Unit): Match | undefined {
    const { outer = NO_BINDINGS, templateArguments: given } = type;
    const written = fullNameOf(definition)?.parts.at(-1)?.templateArguments;
    if (!written) return undefined;
    const argumentsWith = (bindings: Bindings): readonly Type[] | undefined => {
      const context = { entity: definition, bindings, unit };
      const own = this.semantics.substitution.argumentsIn(written, context);
      if (own.includes(INVALID_TYPE)) return undefined;
      const whole = this.semantics.names.instantiate({ entity: type.entity, bindings: outer }, own, context);
      return whole.kind === "class" ? whole.templateArguments : own;
    };
    const patterns = argumentsWith(outer) ?? [];
    const deduction = new Deduction(outer.length);
    let certainty = deduction.matchLists(patterns, given);
    if (certainty === "different") return undefined;
    const parameters =
      headCountOf(definition) > outer.length ? definition.declaration.templates.at(-1)?.parameters : undefined;
    const bindings = parameters ? [...outer, parameters.map((_, i) => deduction.deduced[i] ?? UNKNOWN_TYPE)] : outer;
    // What is not deduced, as in `enable_if_t<…>`, must come out the same once the rest is put in.
    if (certainty === "unknown" && parameters) {
      const substituted = argumentsWith(bindings);
      certainty = substituted ? sameTypes(substituted, given) : "different";
    }
    const isConstrained =
      has(definition.declaration, Is.Constrained) ||
      parameters?.some((each, i) => each.kind === "named" && deduction.deduced[i]?.kind !== "value");
    if (certainty === "different") return undefined;
    return { definition, bindings, patterns, certainty: isConstrained ? "unknown" : certainty };
  }
}

interface Match {
  definition: Entity;
  bindings: Bindings;
  patterns: readonly Type[];
  certainty: Comparison;
}

const EMPTY_PACK: Type = { kind: "pack", name: "...", items: [], cv: 0 };

function ownHeadOf(entity: Entity, outer: Bindings): Entity["declaration"]["templates"][number] | undefined {
  return headCountOf(entity) > outer.length ? entity.declaration.templates.at(-1) : undefined;
}

export function contextOf({ definition, bindings, unit }: ClassInstance): Context {
  return { entity: definition, bindings, unit };
}

export function memberOf({ bindings, type }: ClassInstance, entity: Entity): Member {
  return { entity, bindings, owner: type };
}
