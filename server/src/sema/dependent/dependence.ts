/** Whether a name or a type depends on a template parameter: [temp.dep.type]. */
import { readScopedName, templateArgumentsIn } from "../../syntax/dependent/scoped-names";
import type { ScopedName } from "../../syntax/dependent/scoped-names";
import { contains, has, Is } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { Role } from "../../syntax/keywords";
import type { Name, NamePart } from "../../syntax/names";
import { fullNameOf, isLocal } from "../entities";
import type { FrontEnd } from "../front-end";
import { isStandardName } from "../known/standard-templates";
import type { Entity, Place } from "../model";
import type { Found, Wanted } from "../names/found";
import type { Lookup } from "../names/lookup";
import { compareArguments, isInTemplate, openClassesAt } from "./current-instantiation";
import { ExpressionTypes } from "./expression-types";
import { DEPENDENT, OTHER } from "./meaning";
import type { Meaning } from "./meaning";
import { argumentKind, parameterKind } from "./parameter-kinds";
import { requiresParameterAt } from "./sites";
import { ValueDependence } from "./value-dependence";

/** Aliases and initialisers can be circular in code that does not compile. */
const DEEPEST = 48;

export class Dependence {
  readonly expressions = new ExpressionTypes(this);
  readonly values = new ValueDependence(this);
  readonly lookup: Lookup;
  private readonly declared = new Map<Entity, Meaning>();
  private depth = 0;

  constructor(private readonly index: FrontEnd) {
    this.lookup = index.lookup;
  }

  /** What the first `count` parts of a name stand for; for a variable, its type. */
  ofName(name: ScopedName, entity: Entity, count: number = name.parts.length): Meaning {
    if (this.depth > DEEPEST) return OTHER;
    this.depth++;
    try {
      const place = { entity, at: name.start };
      let meaning = name.operand ? this.ofDecltype(name.operand, entity) : OTHER;
      for (const [index, part] of name.parts.slice(0, count).entries()) {
        const wanted = index === name.parts.length - 1 ? "any" : "type";
        if (meaning.kind === "dependent") meaning = this.ofMember(meaning, part, place);
        else if (index === 0 && !name.global && !name.operand) meaning = this.ofUnqualified(name, place, wanted);
        else if (part.templateArguments && !name.operand)
          meaning = this.ofTemplateId(this.lookup.resolve(name, place, wanted, index + 1), name, index, place);
      }
      return meaning;
    } finally {
      this.depth--;
    }
  }

  /** Pointers, references and arrays count as what they lead to. */
  ofType(type: TypeSyntax, entity: Entity): Meaning {
    const { tokens } = entity.placement;
    if (type.kind === "pointer" || type.kind === "reference") return this.ofType(type.to, entity);
    if (type.kind === "array") return this.ofType(type.of, entity);
    if (type.kind !== "named" && type.kind !== "computed") return OTHER;
    const start = type.kind === "named" ? type.at : type.start;
    const name = readScopedName(tokens, start);
    if (name) return this.ofName(name, entity);
    if (tokens.role(start) !== Role.TypeOperator) return OTHER;
    return this.ofDecltype({ start: start + 2, end: tokens.skip(start + 1) - 1 }, entity);
  }

  /** Whether the compiler must wait for the template's arguments to look this member up. */
  hidesMember(scope: Meaning, name: string, place: Place): boolean {
    if (scope.kind !== "dependent") return false;
    if (scope.own && scope.own.declaration.kind === "enum") return false;
    const current = this.currentInstantiation(scope, place);
    if (!current) return true;
    if (name === current.declaration.name || this.lookup.membersOf(current).has(name)) return false;
    return this.inheritsFromDependentBase(current, name);
  }

  /** Whether a member of the current instantiation is brought in by a `using` from a dependent base. */
  isBorrowed(scope: Meaning, name: string, place: Place): boolean {
    const current = this.currentInstantiation(scope, place);
    const members = current && this.lookup.membersOf(current).get(name);
    return (
      members?.every((each) => each.declaration.kind === "using" && this.ofDeclared(each).kind === "dependent") ?? false
    );
  }

  /** The class that a type is, if code at this place is inside it. */
  currentInstantiation(scope: Meaning, place: Place): Entity | undefined {
    return scope.kind === "dependent" && scope.own && this.isOpen(scope.own, place) ? scope.own : undefined;
  }

  ofMember(scope: Meaning, part: NamePart, place: Place): Meaning {
    if (this.hidesMember(scope, part.text, place)) return DEPENDENT;
    const current = this.currentInstantiation(scope, place);
    const members = current && this.lookup.membersOf(current).get(part.text);
    return members ? this.ofEntities(members, part, place) : OTHER;
  }

  /** The type of an alias or a variable; what a function returns. */
  ofDeclared(entity: Entity): Meaning {
    let meaning = this.declared.get(entity);
    if (meaning) return meaning;
    this.declared.set(entity, OTHER);
    const { kind, type } = entity.declaration;
    if (kind === "using") meaning = this.ofUsing(entity);
    else if (kind === "variable") meaning = this.expressions.ofVariable(entity);
    else
      meaning = type
        ? this.ofType(type.kind === "function" && kind === "function" ? type.returns : type, entity)
        : OTHER;
    this.declared.set(entity, meaning);
    return meaning;
  }

  private ofDecltype(operand: TokenRange, entity: Entity): Meaning {
    const meaning = this.expressions.of(this.lookup.bodies.expressionIn(entity, operand), entity);
    return meaning.kind === "dependent" && meaning.own && !isLocal(meaning.own) ? OTHER : meaning;
  }

  /** The first part of a name. */
  private ofUnqualified(written: Name, place: Place, wanted: Wanted): Meaning {
    const { lookup } = this;
    const [part] = written.parts;
    const parameter = requiresParameterAt(place, lookup);
    if (parameter) return this.ofType(parameter.type, place.entity);
    const found = lookup.unqualified(part.text, place, "any");
    if (found.kind === "template-parameter") {
      const kind = parameterKind(found.parameter, found.owner, this.index);
      return kind === "type" || (kind === "template" && part.templateArguments) ? DEPENDENT : OTHER;
    }
    // Nothing is known of the scopes and names that unreadable code declares.
    if (place.entity.declaration.kind === "unknown" && !(found.kind === "outside" && isStandardName(found.name)))
      return OTHER;
    if (found.kind === "entities" && this.isInOpenScope(found.entities[0], place)) {
      const { kind } = found.entities[0].declaration;
      const isValue = kind === "variable" || kind === "function";
      return found.doubtful || (isValue && wanted === "type") ? OTHER : this.ofEntities(found.entities, part, place);
    }
    // Lookup has followed any `using Base::x;` into the base, which the compiler cannot do yet.
    for (const { definition, name } of openClassesAt(place, lookup)) {
      if (name === part.text && part.templateArguments) break;
      if (name === part.text) return definition ? ownClass(definition) : OTHER;
      const members = definition && lookup.membersOf(definition).get(part.text);
      if (members) return this.ofEntities(members, part, place);
    }
    return part.templateArguments ? this.ofTemplateId(found, written, 0, place) : OTHER;
  }

  /** For locals, and for members of the current instantiation. */
  private ofEntities(entities: readonly Entity[], part: NamePart, place: Place): Meaning {
    const [entity] = entities;
    const { kind, templates } = entity.declaration;
    if (isDeclaredTooLate(entity, place)) return OTHER;
    if (kind === "enum") return isInTemplate(entity, this.lookup) ? ownClass(entity) : OTHER;
    if (kind === "class") {
      if (isLocal(entity)) return isInTemplate(entity, this.lookup) ? ownClass(entity) : OTHER;
      if (part.templateArguments) return this.ofOpenTemplate(part, place) ?? { kind: "dependent", declared: entity };
      const open = openClassesAt(place, this.lookup).find(({ name }) => name === part.text);
      if (open) return open.definition ? ownClass(open.definition) : OTHER;
      return templates.length > 0 ? OTHER : ownClass(this.lookup.definitionOf(entity, undefined, place) ?? entity);
    }
    if (kind === "alias" && templates.length > 0) {
      const name = { start: part.at, end: part.at + 1, global: false, parts: [part] };
      return this.ofTemplateId({ kind: "entities", entities: [entity], doubtful: false }, name, 0, place);
    }
    if (kind === "alias" || kind === "using") return this.ofDeclared(entity);
    return kind === "variable" && !part.templateArguments ? this.ofDeclared(entity) : OTHER;
  }

  /** `V<…>`, where `V` itself is not dependent. */
  private ofTemplateId(found: Found, template: Name, partIndex: number, place: Place): Meaning {
    const part = template.parts[partIndex];
    if (!part.templateArguments || (found.kind !== "entities" && found.kind !== "outside")) return OTHER;
    const declared = found.kind === "entities" ? found.entities[0] : undefined;
    const kind = declared?.declaration.kind ?? "class";
    if ((kind !== "class" && kind !== "alias") || !this.hasDependentArgument(template, partIndex, place)) return OTHER;
    if (declared && kind === "alias") {
      const target = this.ofDeclared(declared);
      if (target.kind !== "dependent") return OTHER;
      const targetName = target.declared?.declaration.name;
      return openClassesAt(place, this.lookup).some(({ name }) => name === targetName) ? OTHER : target;
    }
    return (
      this.ofOpenTemplate(part, place) ?? {
        kind: "dependent",
        declared,
        outsideName: found.kind === "outside" ? found.name : undefined,
      }
    );
  }

  private hasDependentArgument(template: Name, part: number, { entity, at }: Place): boolean {
    const { tokens } = entity.placement;
    const list = template.parts[part].templateArguments;
    const items = list ? templateArgumentsIn(tokens, list) : [];
    // A class template's own name may be passed as a template, and then it is not dependent.
    const isOwnName = ({ start, end }: TokenRange): boolean =>
      end === start + 1 &&
      openClassesAt({ entity, at }, this.lookup).some((open) => open.name === tokens.text(start) && open.arguments[0]);
    return items.some(
      (item, index) =>
        this.values.ofArgument(item, entity) &&
        (!isOwnName(item) ||
          argumentKind({ template, part, isMember: false, index, followsPack: false }, entity, this.index) === "type"),
    );
  }

  /** Undefined unless the template-id is, or may be, one of the classes that the code is in. */
  private ofOpenTemplate(part: NamePart, place: Place): Meaning | undefined {
    for (const open of openClassesAt(place, this.lookup)) {
      if (open.name !== part.text || !part.templateArguments) continue;
      const comparison = compareArguments(open, part.templateArguments, place, this.lookup);
      if (comparison !== "different")
        return comparison === "same" && open.definition ? ownClass(open.definition) : OTHER;
    }
    return undefined;
  }

  private ofUsing(using: Entity): Meaning {
    const name = fullNameOf(using);
    if (!name || name.parts.length < 2) return OTHER;
    const scope = this.ofName(name, using, name.parts.length - 1);
    return this.hidesMember(scope, using.declaration.name, { entity: using, at: name.start }) ? DEPENDENT : OTHER;
  }

  /** True only if no base that can be looked into has the member, or might have it. */
  inheritsFromDependentBase(derived: Entity, name: string): boolean {
    if (this.lookup.membersOf(derived).has("") || has(derived.declaration, Is.Uncertain)) return false;
    const place = { entity: derived, at: derived.declaration.nameAt };
    let hasDependentBase = false;
    for (const base of derived.declaration.bases) {
      const meaning = this.ofType(base, derived);
      if (meaning.kind === "dependent") {
        if (meaning.own && this.isOpen(meaning.own, { ...place, at: place.at + 1 })) return false;
        hasDependentBase = true;
        continue;
      }
      const known = this.lookup.classNamedBy(base, derived);
      if (!known || isInTemplate(known, this.lookup) || this.lookup.hasHiddenMembers(known)) return false;
      if (this.lookup.member(known, name, place, "any").kind !== "unknown") return false;
    }
    return hasDependentBase;
  }

  private isOpen(definition: Entity, place: Place): boolean {
    return openClassesAt(place, this.lookup).some((open) => open.definition === definition);
  }

  /** A member of any other class was reached through a base that is not dependent, and so is not either. */
  isInOpenScope(entity: Entity, place: Place): boolean {
    let scope = entity.parent;
    if (scope?.declaration.kind === "enum") scope = scope.parent;
    return scope !== undefined && (isLocal(entity) || this.isOpen(scope, place));
  }
}

/** Outside the bodies of its functions, a class sees only the members that it has declared so far. */
function isDeclaredTooLate(member: Entity, { entity, at }: Place): boolean {
  const isInFunction = entity.declaration.kind === "function" ? contains(entity.declaration.body, at) : isLocal(entity);
  return !isInFunction && member.placement === entity.placement && member.declaration.start > at;
}

function ownClass(definition: Entity): Meaning {
  return { kind: "dependent", declared: definition, own: definition };
}
