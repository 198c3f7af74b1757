/** What a name means in one instance of some code. Lookup finds its first part; the rest may depend on template arguments. */
import { Cv, has, Is } from "../../syntax/facts";
import type { Name, NamePart } from "../../syntax/names";
import { extended, innerMap } from "../../workspace/collections";
import { isLocal, isSpecialisation, isTemplated } from "../entities";
import { Namespace } from "../model";
import type { Entity, Placement } from "../model";
import { declaresType } from "../names/found";
import type { Found, Wanted } from "../names/found";
import type { Semantics } from "../semantics";
import { builtin, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { standardTypedef } from "../types/standard-types";
import { INVALID_TYPE } from "../types/type";
import type { Bindings, Type } from "../types/type";
import { flattened, headCountOf, NO_BINDINGS } from "./context";
import type { Context, Member } from "./context";

export type Meaning =
  | { kind: "type"; type: Type }
  /** A class or alias template with no arguments written. */
  | { kind: "template"; template: Member }
  /** What a value parameter of a template stands for. */
  | { kind: "argument"; type: Type }
  | { kind: "namespace"; namespace: Namespace }
  /** Functions, or one variable, enumerator or concept. `doubtful`: a base that could not be read might hide them. */
  | { kind: "values"; members: Member[]; doubtful: boolean; templateArguments?: Type[] }
  /** Neither the workspace nor the model of the standard library declares it. */
  | { kind: "outside"; name: string; templateArguments: Type[] }
  /** The class certainly has no such member. */
  | { kind: "invalid" }
  | { kind: "unknown" };

export const UNKNOWN_MEANING: Meaning = { kind: "unknown" };
export const INVALID_MEANING: Meaning = { kind: "invalid" };

export class NameResolution {
  /** A template is read anew for each list of arguments, and lookup finds the same each time. By token. */
  private readonly inTemplates: Record<Wanted, Map<Entity, Map<number, Found>>> = {
    any: new Map(),
    type: new Map(),
    tag: new Map(),
  };

  constructor(private readonly semantics: Semantics) {}

  resolve(name: Name, context: Context, wanted: Wanted): Meaning {
    const { parts } = name;
    const first = this.first(name, context, parts.length === 1 ? wanted : "type");
    return this.rest(this.withArguments(first, parts[0], context), parts, 1, context, wanted);
  }

  typeNamed(name: Name, context: Context, wanted: Wanted): Type {
    return this.asType(this.resolve(name, context, wanted), context, wanted === "tag");
  }

  /** The `a::b` of `decltype(x)::a::b`. */
  typeWithin(type: Type, { parts }: Name, context: Context): Type {
    return this.asType(this.rest({ kind: "type", type }, parts, 0, context, "type"), context);
  }

  /** The name after `.` or `->`. */
  member(object: Type, name: Name, context: Context): Meaning {
    if (name.parts.length > 1) return this.resolve(name, context, "any");
    return this.rest({ kind: "type", type: object }, name.parts, 0, context, "any");
  }

  outsideType(
    { name, templateArguments }: Meaning & { kind: "outside" },
    { unit, entity }: Context,
    isTag: boolean = false,
  ): Type {
    const standard = standardTypedef(name, unit.request.toolchain);
    if (standard) return builtin(standard);
    const written = this.semantics.library.declares(entity) ? undefined : { entity, isTag };
    return { kind: "outside", name, templateArguments, written, cv: Cv.None };
  }

  /** Whether `using namespace std` is in force, or the code stands in that namespace. */
  seesStd({ entity }: Context, at: number): boolean {
    const { semantics } = this;
    if (entity.namespace.qualifiedName === "std") return true;
    const owner = isLocal(entity) ? entity.parent : entity;
    const lookup = semantics.lookupFor(entity);
    const scope = owner && lookup.locals.bearingOn(owner, "std", at, "type");
    return (
      (scope?.directivesAt(at).some(nominatesStd) ?? false) || [...entity.placement.home.visitOf.keys()].some(opensStd)
    );
  }

  /** For declarations that were found in a class or a namespace. `bindings` are those of the templates around them. */
  ofEntities(entities: readonly Entity[], bindings: Bindings, context: Context, owner?: Type): Meaning {
    const entity = entities[0];
    if (!declaresType(entity.declaration))
      return { kind: "values", members: entities.map((each) => ({ entity: each, bindings, owner })), doubtful: false };
    const { substitution, classes } = this.semantics;
    if (isTemplate(entity)) return { kind: "template", template: { entity: classes.primaryOf(entity), bindings } };
    const isAlias = entity.declaration.kind === "alias";
    const type = isAlias
      ? substitution.aliased(entity, bindings, context)
      : substitution.classType(entity, [], bindings);
    return ofType(type);
  }

  private asType(meaning: Meaning, context: Context, isTag: boolean = false): Type {
    if (meaning.kind === "outside") return this.outsideType(meaning, context, isTag);
    return meaning.kind === "type" ? meaning.type : meaning.kind === "invalid" ? INVALID_TYPE : UNKNOWN_TYPE;
  }

  /** `namespace` is the one before its `::`, if any. */
  private lookUp(
    text: string,
    at: number,
    namespace: Namespace | undefined,
    { entity, bindings }: Context,
    wanted: Wanted,
  ): Found {
    const known = bindings.length > 0 ? innerMap(this.inTemplates[wanted], entity) : undefined;
    let found = known?.get(at);
    if (found) return found;
    const lookup = this.semantics.lookupFor(entity);
    const place = { entity, at };
    found = namespace ? lookup.member(namespace, text, place, wanted) : lookup.unqualified(text, place, wanted);
    known?.set(at, found);
    return found;
  }

  private first({ parts, global, start }: Name, context: Context, wanted: Wanted): Meaning {
    const { semantics } = this;
    const part = parts[0];
    const scope = global ? globalOf(context.entity.namespace) : undefined;
    const found = this.lookUp(part.text, start, scope, context, wanted);
    if (found.kind === "template-parameter") return ofTemplateParameter(found, context);
    const declared = found.kind === "entities" ? found.entities[0] : undefined;
    if (declared && isLocal(declared) && declared.parent?.declaration.kind !== "class")
      return this.ofFound(found, context, wanted);
    // Within a class template, its bare name is the class: [temp.local].
    const isInjected = declared?.declaration.kind === "class" && !part.templateArguments && isTemplate(declared);
    const isMember = isInjected || (declared !== undefined && semantics.classes.ownerOf(declared) !== undefined);
    const mayBeInherited = found.kind === "outside" || (found.kind === "entities" && found.doubtful);
    const inherited =
      !global && (isMember || mayBeInherited) && this.inEnclosingClasses(part, context, wanted, isMember);
    if (inherited) return inherited;
    if (found.kind !== "outside" || global || found.name.includes("::")) return this.ofFound(found, context, wanted);
    const inStd = semantics.library.find(`std::${found.name}`, wanted);
    return this.ofFound(inStd && this.seesStd(context, start) ? inStd : found, context, wanted);
  }

  /** Lookup knows no template arguments, and no base from the standard library, so a member is sought again here. */
  private inEnclosingClasses(part: NamePart, context: Context, wanted: Wanted, isMember: boolean): Meaning | undefined {
    const { classes } = this.semantics;
    for (const instance of classes.around(context)) {
      const { definition, type, bindings } = instance;
      if (part.text === definition.declaration.name) {
        const outer = bindings.slice(0, type.outer?.length ?? 0);
        return part.templateArguments ? this.ofEntities([definition], outer, context) : { kind: "type", type };
      }
      if (!isMember && definition.declaration.bases.length === 0) continue;
      const meaning = classes.member(instance, part.text, wanted);
      if (meaning.kind === "invalid" || meaning.kind === "unknown") continue;
      // A base's own name, with arguments, is its template.
      if (meaning.kind === "type" && meaning.type.kind === "class" && part.templateArguments)
        return this.ofEntities([meaning.type.entity], meaning.type.outer ?? NO_BINDINGS, context);
      // A base that depends on a template parameter is not searched: [temp.dep].
      if (isMember || !isTemplated(definition)) return meaning;
    }
    return undefined;
  }

  private ofFound(found: Found, context: Context, wanted: Wanted): Meaning {
    if (found.kind === "namespace") return found;
    if (found.kind === "outside") {
      const modelled = this.semantics.library.find(found.name, wanted);
      return modelled
        ? this.ofFound(modelled, context, wanted)
        : { kind: "outside", name: found.name, templateArguments: [] };
    }
    if (found.kind !== "entities") return UNKNOWN_MEANING;
    const { parent } = found.entities[0];
    const bindings = parent ? context.bindings.slice(0, headCountOf(parent)) : NO_BINDINGS;
    const meaning = this.ofEntities(found.entities, bindings, context);
    return meaning.kind === "values" && found.doubtful ? { ...meaning, doubtful: true } : meaning;
  }

  private rest(meaning: Meaning, parts: readonly NamePart[], from: number, context: Context, wanted: Wanted): Meaning {
    for (let i = from; i < parts.length; i++) {
      const part = parts[i];
      const within = this.within(meaning, part, context, i === parts.length - 1 ? wanted : "type");
      meaning = this.withArguments(within, part, context);
    }
    return meaning;
  }

  private within(scope: Meaning, { text, at }: NamePart, context: Context, wanted: Wanted): Meaning {
    const { semantics } = this;
    if (scope.kind === "namespace") {
      const { namespace } = scope;
      const found: Found = semantics.library.holds(namespace)
        ? { kind: "outside", name: `${namespace.qualifiedName}::${text}` }
        : this.lookUp(text, at, namespace, context, wanted);
      const meaning = this.ofFound(found, context, wanted);
      const isLibrary = meaning.kind === "outside" && !semantics.library.declares(context.entity);
      return isLibrary ? (this.addedToStd(namespace, text, at, context, wanted) ?? meaning) : meaning;
    }
    if (scope.kind === "outside") {
      const meaning = this.ofFound({ kind: "outside", name: `${scope.name}::${text}` }, context, wanted);
      return meaning.kind === "outside" ? { ...meaning, templateArguments: scope.templateArguments } : meaning;
    }
    if (scope.kind !== "type") return scope.kind === "invalid" ? scope : UNKNOWN_MEANING;
    const { type } = scope;
    if (["builtin", "pointer", "array", "reference", "function"].includes(type.kind))
      return type.kind === "builtin" && type.name === "auto" ? UNKNOWN_MEANING : INVALID_MEANING;
    const instance = semantics.classes.instanceOf(withoutReference(type), context.unit);
    return instance ? semantics.classes.member(instance, text, wanted) : UNKNOWN_MEANING;
  }

  /** What the workspace itself declares in a namespace of the standard library. */
  private addedToStd(
    modelled: Namespace,
    name: string,
    at: number,
    context: Context,
    wanted: Wanted,
  ): Meaning | undefined {
    const { lookup, table } = this.semantics.frontEnd;
    const own = table.global.children.get(modelled.qualifiedName);
    const found =
      own && own !== modelled ? lookup.member(own, name, { entity: context.entity, at }, wanted) : undefined;
    return found?.kind === "entities" ? this.ofFound(found, context, wanted) : undefined;
  }

  private withArguments(meaning: Meaning, { templateArguments: written }: NamePart, context: Context): Meaning {
    if (!written || meaning.kind === "invalid") return meaning;
    if (meaning.kind !== "template" && meaning.kind !== "values" && meaning.kind !== "outside") return UNKNOWN_MEANING;
    const { semantics } = this;
    const given = semantics.nested(() => semantics.substitution.argumentsIn(written, context), undefined);
    if (!given) return UNKNOWN_MEANING;
    if (given.includes(INVALID_TYPE)) return INVALID_MEANING;
    if (meaning.kind === "template") return ofType(this.instantiate(meaning.template, given, context));
    return extended(meaning, { templateArguments: given });
  }

  /** A class or alias template with these arguments. */
  instantiate({ entity, bindings }: Member, given: readonly Type[], context: Context): Type {
    const { substitution, classes } = this.semantics;
    const head = entity.declaration.templates.at(-1);
    const isAlias = entity.declaration.kind === "alias";
    // With `T...` among them, the arguments do not line up with the parameters yet.
    const expansionAt = given.findIndex(({ kind }) => kind === "expansion");
    const fillsPack = isAlias && head?.parameters.slice(0, expansionAt + 1).some(({ pack }) => pack);
    if (expansionAt >= 0 && !fillsPack)
      return isAlias ? UNKNOWN_TYPE : substitution.classType(entity, [...given], bindings);
    const own = head && substitution.distribute(head, given);
    if (!own) return UNKNOWN_TYPE;
    const needsMore = isAlias || own.length < head.parameters.length;
    const outcome = needsMore
      ? substitution.complete(classes.declarationsOf(entity, context.unit), own, bindings, context.unit)
      : "valid";
    if (outcome === "invalid") return own.includes(INVALID_TYPE) ? INVALID_TYPE : UNKNOWN_TYPE;
    if (isAlias) {
      const type = substitution.aliased(entity, [...bindings, own], context);
      // `void_t<unknown>` is `void` only if the unknown type exists.
      return type.kind === "builtin" && given.some(({ kind }) => kind === "unknown") ? UNKNOWN_TYPE : type;
    }
    return substitution.classType(entity, flattened(own), bindings);
  }
}

function ofType(type: Type): Meaning {
  return type === INVALID_TYPE ? INVALID_MEANING : { kind: "type", type };
}

function isTemplate(entity: Entity): boolean {
  const { templates, fullNameAt, nameAt } = entity.declaration;
  // In `template <class T> struct A<T>::B`, the head is A's.
  const isQualified = fullNameAt >= 0 && fullNameAt < nameAt;
  return isSpecialisation(entity) || (templates.length > Number(isQualified) && !has(entity.declaration, Is.Typedef));
}

function ofTemplateParameter(
  { parameter, depth, index }: Found & { kind: "template-parameter" },
  context: Context,
): Meaning {
  const { name, pack } = parameter;
  const bound = context.bindings[depth]?.[index];
  const element =
    pack && bound ? (bound.kind === "pack" && bound.items[context.packIndex ?? -1]) || UNKNOWN_TYPE : bound;
  const type: Type = element ?? { kind: "parameter", name, depth, index, pack, cv: Cv.None };
  if (type.kind === "template") return { kind: "template", template: { entity: type.entity, bindings: type.outer } };
  const isValue =
    parameter.kind === "value" || type.kind === "value" || (parameter.kind === "named" && type.kind === "unknown");
  return isValue ? { kind: "argument", type } : { kind: "type", type };
}

function globalOf(namespace: Namespace): Namespace {
  return namespace.parent instanceof Namespace ? globalOf(namespace.parent) : namespace;
}

function nominatesStd({ declaration: { kind, name } }: Entity): boolean {
  return kind === "using-namespace" && name === "std";
}

const openingStd = new WeakMap<Placement, boolean>();

function opensStd(placement: Placement): boolean {
  let answer = openingStd.get(placement);
  if (answer === undefined) openingStd.set(placement, (answer = placement.entities.some(nominatesStd)));
  return answer;
}
