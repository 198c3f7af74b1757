/** Turns types as written into types as the compiler sees them, by resolving their names. */
import { integerValue } from "../../preprocess/condition";
import { LIMITS } from "../../preprocess/limits";
import { intern, P, spellingSet } from "../../preprocess/spellings";
import { readTypeId } from "../../syntax/declarators";
import { Cv, has, Is } from "../../syntax/facts";
import type { TokenRange, TypeSyntax } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { lastPart, readName } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { isLocal, isTemplated } from "../entities";
import { Namespace } from "../model";
import type { Entity } from "../model";
import type { Lookup } from "../names/lookup";
import { arithmeticTypeOf } from "./literals";
import { builtin, constIf, decayed, referenceTo, substitute, UNKNOWN_TYPE, withoutReference } from "./operations";
import { standardTypedef, withStandardPrefix } from "./standard-types";
import { cvOf, isInternalType, someType, withCv } from "./type";
import type { Type } from "./type";

/** Template arguments within template arguments. */
const DEEPEST = 24;
const ATTRIBUTE = intern("__attribute__");
const RETYPING = spellingSet(
  "vector_size __vector_size__ ext_vector_type __ext_vector_type__ neon_vector_type mode __mode__",
);
const TYPE_OF = spellingSet("decltype typeof __typeof__ __typeof");

/** Remembers its answers, so it serves one state of the table only. */
export class Types {
  private readonly declared = new Map<Entity, Type>();
  private readonly privateDefaults = new Map<Entity, number>();
  private depth = 0;
  private aliasDepth = 0;

  constructor(private readonly lookup: Lookup) {}

  /** The type of a function or a variable, or what an alias stands for. */
  of(entity: Entity): Type {
    let type = this.declared.get(entity);
    if (type) return type;
    if (this.aliasDepth > LIMITS.lookupDepth) return UNKNOWN_TYPE;
    this.declared.set(entity, UNKNOWN_TYPE);
    this.aliasDepth++;
    type = entity.declaration.type ? this.resolve(entity.declaration.type, entity) : UNKNOWN_TYPE;
    this.aliasDepth--;
    if (entity.declaration.kind === "alias" && (isTooLarge(type) || isRetyped(entity))) type = UNKNOWN_TYPE;
    if (isLocal(entity)) this.declared.delete(entity);
    else this.declared.set(entity, type);
    return type;
  }

  /** Resolves a type that is written somewhere in an entity's declaration or body. */
  resolve(syntax: TypeSyntax, entity: Entity): Type {
    switch (syntax.kind) {
      case "builtin":
        return syntax;
      case "named":
        return this.named(syntax.at, syntax.elaborated, syntax.cv, entity);
      case "unnamed": {
        const definition = this.lookup.classNamedBy(syntax, entity);
        return definition ? this.classType(definition, [], syntax.cv) : UNKNOWN_TYPE;
      }
      case "computed": {
        const type = this.ofOperand(syntax, entity);
        return type ? withCv(type, cvOf(type) | syntax.cv) : unknownType(entity, syntax, syntax.cv);
      }
      case "pointer": {
        const memberOf = syntax.classAt < 0 ? undefined : this.named(syntax.classAt, false, Cv.None, entity);
        return { kind: "pointer", to: this.resolve(syntax.to, entity), memberOf, cv: syntax.cv };
      }
      case "reference":
        return referenceTo(this.resolve(syntax.to, entity), syntax.rvalue);
      case "array": {
        const bound = syntax.bound.end > syntax.bound.start ? this.value(syntax.bound, entity) : undefined;
        return { kind: "array", of: this.resolve(syntax.of, entity), bound };
      }
      case "function": {
        const parameters = syntax.parameters.map(({ type }) => decayed(this.resolve(type, entity)));
        // `f(VOID)` takes nothing.
        if (parameters.length === 1 && parameters[0].kind === "builtin" && parameters[0].name === "void")
          parameters.pop();
        const { variadic, cv, ref } = syntax;
        return { kind: "function", returns: this.resolve(syntax.returns, entity), parameters, variadic, cv, ref };
      }
    }
  }

  /** The template arguments written anywhere in a name, in order. */
  argumentsIn({ parts }: Name, entity: Entity): Type[] {
    if (parts.length === 1 && !parts[0].templateArguments) return [];
    const { tokens } = entity.placement;
    const ranges = parts.flatMap(({ templateArguments: list }) => (list ? tokens.splitList(list.start, list.end) : []));
    if (this.depth > DEEPEST) return ranges.map(() => UNKNOWN_TYPE);
    this.depth++;
    const types = ranges.map((range) => {
      const syntax = tokens.at(range.end - 1) === P.ellipsis ? undefined : readTypeId(tokens, range);
      return syntax ? this.resolve(syntax, entity) : this.value(range, entity);
    });
    this.depth--;
    return types;
  }

  /** Whether, with so many arguments written, a template defaults another to a type of an unnamed namespace. */
  takesPrivateDefault(template: Entity, written: number, user: Entity): boolean {
    const { declaration, parent, namespace } = template;
    if ((declaration.templates.at(-1)?.parameters.length ?? 0) <= written) return false;
    // The default may stand on any of the template's declarations.
    const namesakes = parent || declaration.kind === "function" ? undefined : namespace.members.get(declaration.name);
    for (const each of namesakes ?? [template]) {
      if (user.placement.home.visitOf.has(each.placement) && this.lastPrivateDefaultOf(each) >= written) return true;
    }
    return false;
  }

  private lastPrivateDefaultOf(template: Entity): number {
    let last = this.privateDefaults.get(template);
    if (last !== undefined) return last;
    this.privateDefaults.set(template, -1);
    last = (template.declaration.templates.at(-1)?.parameters ?? []).findLastIndex(({ defaultAt, end }) => {
      const type = defaultAt < 0 ? undefined : readTypeId(template.placement.tokens, { start: defaultAt + 1, end });
      return type !== undefined && isInternalType(this.resolve(type, template));
    });
    this.privateDefaults.set(template, last);
    return last;
  }

  /** What `decltype` or `typeof` gives for a variable's name, a literal or a `sizeof`. */
  private ofOperand({ start, end }: TokenRange, entity: Entity): Type | undefined {
    const { tokens, home } = entity.placement;
    if (!TYPE_OF.has(tokens.at(start)) || tokens.skip(start + 1) !== end) return undefined;
    const [at, close] = [start + 2, end - 1];
    // Most operands are calls, which need no parse to be unknown.
    if (tokens.at(close - 1) === P.rparen && tokens.text(at) !== "sizeof") return undefined;
    const operand = this.lookup.bodies.expressionIn(entity, { start: at, end: close });
    if (operand.kind === "unevaluated" && operand.operator.startsWith("sizeof")) {
      const size = standardTypedef("size_t", home.request.toolchain);
      return size === undefined ? undefined : builtin(size);
    }
    if (operand.kind === "literal") return tokens.language === "c++" ? arithmeticTypeOf(tokens.text(at)) : undefined;
    const found = operand.kind === "name" ? this.lookup.resolve(operand.name, { entity, at }, "any") : undefined;
    const [variable] = found?.kind === "entities" && !found.doubtful ? found.entities : [];
    if (variable?.declaration.kind !== "variable" || isLocal(variable) || isTemplated(variable)) return undefined;
    const type = this.of(variable);
    const isDeduced = someType(type, (part) => part.kind === "builtin" && part.name === "auto");
    if (isDeduced || type.kind === "function" || has(variable.declaration, Is.Uncertain)) return undefined;
    return constIf(
      has(variable.declaration, Is.Constexpr),
      tokens.at(start) === K.decltype ? type : withoutReference(type),
    );
  }

  private value(range: TokenRange, entity: Entity): Type {
    const { tokens } = entity.placement;
    const text = tokens.spell(range.start, range.end);
    const number = text === "true" ? 1 : text === "false" ? 0 : integerValue(text)?.number;
    return number === undefined
      ? unknownType(entity, range, Cv.None)
      : { kind: "value", name: String(number), exact: true, cv: Cv.None };
  }

  private named(at: number, elaborated: boolean, cv: Cv, entity: Entity): Type {
    const name = readName(entity.placement.tokens, at);
    if (!name) return UNKNOWN_TYPE;
    const found = this.lookup.resolve(name, { entity, at }, elaborated ? "tag" : "type");
    if (found.kind === "template-parameter" && !lastPart(name).templateArguments) {
      return { kind: "parameter", name: found.parameter.name, depth: found.depth, index: found.index, cv };
    }
    if (found.kind === "outside") {
      const standard = standardTypedef(found.name, entity.placement.home.request.toolchain);
      if (standard) return { kind: "builtin", name: standard, cv };
      return {
        kind: "outside",
        name: withStandardPrefix(found.name),
        templateArguments: this.argumentsIn(name, entity),
        written: { entity, isTag: elaborated },
        cv,
      };
    }
    const target = found.kind === "entities" ? found.entities[0] : undefined;
    const kind = target?.declaration.kind;
    if (target && (kind === "class" || kind === "enum")) {
      const type = this.classType(target, this.argumentsIn(name, entity), cv);
      const written = lastPart(name).templateArguments;
      const count = written && entity.placement.tokens.splitList(written.start, written.end).length;
      return count !== undefined && this.takesPrivateDefault(target, count, entity)
        ? { ...type, internal: true }
        : type;
    }
    const aliased = target && kind === "alias" ? this.throughAlias(target, name, entity) : undefined;
    return aliased ? withCv(aliased, cvOf(aliased) | cv) : unknownType(entity, name, cv);
  }

  private classType(entity: Entity, templateArguments: Type[], cv: Cv): Type & { kind: "class" } {
    const name = entity.qualifiedName || this.lookup.qualifiedNameOf(entity);
    const hasNoLinkage = entity.declaration.name === "" && !entity.parent && entity.placement.tokens.language === "c++";
    const internal = entity.namespace.internal || hasNoLinkage;
    return { kind: "class", name, templateArguments, entity, internal, cv };
  }

  private throughAlias(alias: Entity, name: Name, user: Entity): Type | undefined {
    const type = this.of(alias);
    if (!isTemplated(alias)) return type;
    // Outside its own template, a member alias may depend on the arguments, or be another in a specialisation.
    if (alias.parent && isTemplated(alias.parent) && !this.isWithin(user, alias.parent)) return undefined;
    if (
      name.parts.slice(0, -1).some((part) => part.templateArguments) &&
      someType(type, (part) => part.kind === "parameter")
    )
      return undefined;
    const [head] = alias.declaration.templates;
    if (!head) return type;
    const given = this.argumentsIn({ ...name, parts: [lastPart(name)] }, user);
    if (alias.parent || given.length !== head.parameters.length || head.parameters.some((parameter) => parameter.pack))
      return undefined;
    return substitute(type, [given]);
  }

  private isWithin(entity: Entity, scope: Entity): boolean {
    for (let inner: Entity | Namespace | undefined = entity; inner && !(inner instanceof Namespace);) {
      if (inner === scope) return true;
      inner = inner.parent ?? this.lookup.ownerOf(inner);
    }
    return false;
  }
}

/** `typedef float v4 __attribute__((vector_size(16)))` is no `float`. */
function isRetyped({ declaration: { start, end }, placement: { tokens } }: Entity): boolean {
  for (let at = start; at < end; at = tokens.skip(at)) {
    if (tokens.at(at) !== ATTRIBUTE) continue;
    for (let inner = tokens.skip(at + 1) - 1; inner > at; inner--) if (RETYPING.has(tokens.at(inner))) return true;
  }
  return false;
}

function isTooLarge(type: Type): boolean {
  let parts = 0;
  return someType(type, () => ++parts > LIMITS.partsPerType);
}

function unknownType({ placement }: Entity, { start, end }: TokenRange, cv: Cv): Type {
  return { kind: "unknown", name: placement.tokens.spell(start, Math.min(end, start + 40)), cv };
}
