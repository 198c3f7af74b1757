/**
 * Turns types as written into types as one instance of some code sees them: with the template arguments put in, default
 * arguments filled in, and `typename T::x` and `decltype` worked out. Where C++ would reject the result, it is
 * `INVALID_TYPE`, which rules a template out ([temp.deduct]); where odrlint cannot tell, it is unknown.
 */
import { P } from "../../preprocess/spellings";
import { readTypeId } from "../../syntax/declarators";
import { Cv, has, Is } from "../../syntax/facts";
import type { ParameterSyntax, TemplateHead, TemplateParameter, TokenRange, TypeSyntax } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import { extended } from "../../workspace/collections";
import { isLocal } from "../entities";
import type { Entity, Unit } from "../model";
import type { Semantics } from "../semantics";
import { decayed, numberType, packOf, referenceTo, UNKNOWN_TYPE } from "../types/operations";
import { cvOf, INVALID_TYPE, withCv } from "../types/type";
import type { Bindings, FunctionType, Type } from "../types/type";
import { declaredTypeOf } from "../uses/values";
import { UnitMemo } from "./context";
import type { Context } from "./context";

export class Substitution {
  private readonly aliases = new UnitMemo<Type>(UNKNOWN_TYPE);

  constructor(private readonly semantics: Semantics) {}

  typeOf(syntax: TypeSyntax | undefined, context: Context): Type {
    switch (syntax?.kind) {
      case undefined:
        return UNKNOWN_TYPE;
      case "builtin":
        return syntax;
      case "named":
        return qualified(this.named(syntax.at, syntax.elaborated, context), syntax.cv);
      case "unnamed": {
        const definition = this.semantics.lookupFor(context.entity).classNamedBy(syntax, context.entity);
        return definition ? qualified(this.classType(definition, [], context.bindings), syntax.cv) : UNKNOWN_TYPE;
      }
      case "computed":
        return qualified(this.computed(syntax, context), syntax.cv);
      case "pointer": {
        const to = this.typeOf(syntax.to, context);
        const memberOf = syntax.classAt < 0 ? undefined : this.named(syntax.classAt, false, context);
        if (to === INVALID_TYPE || to.kind === "reference" || memberOf === INVALID_TYPE) return INVALID_TYPE;
        return memberOf?.kind === "builtin" ? INVALID_TYPE : { kind: "pointer", to, memberOf, cv: syntax.cv };
      }
      case "reference": {
        const to = this.typeOf(syntax.to, context);
        const isVoid = to.kind === "builtin" && to.name === "void";
        return to === INVALID_TYPE || isVoid ? INVALID_TYPE : referenceTo(to, syntax.rvalue);
      }
      case "array": {
        const of = this.typeOf(syntax.of, context);
        const bound = syntax.bound.end > syntax.bound.start ? this.argument(syntax.bound, context) : undefined;
        return of === INVALID_TYPE ? of : { kind: "array", of, bound };
      }
      case "function": {
        const parameters = this.parametersOf(syntax.parameters, context);
        const returns = this.typeOf(syntax.returns, context);
        if (returns === INVALID_TYPE || parameters.includes(INVALID_TYPE)) return INVALID_TYPE;
        const { variadic, cv, ref } = syntax;
        return { kind: "function", returns, parameters, variadic, cv, ref } satisfies FunctionType;
      }
    }
  }

  /** Adjusted, and with a pack's elements in its place. */
  parametersOf(parameters: readonly ParameterSyntax[], context: Context): Type[] {
    let types: Type[] = [];
    for (const parameter of parameters) {
      const read = (inner: Context): Type => adjusted(this.typeOf(parameter.type, inner));
      if (parameter.pack) types = types.concat(this.expandType(parameter, context, read));
      else types.push(read(context));
    }
    // `f(VOID)` takes nothing.
    return types.length === 1 && types[0].kind === "builtin" && types[0].name === "void" ? [] : types;
  }

  /** What stands between a name's angle brackets, with a pack's elements in its place. */
  argumentsIn(written: TokenRange, context: Context): Type[] {
    const { tokens } = context.entity.placement;
    let types: Type[] = [];
    for (const range of tokens.splitList(written.start, written.end)) {
      const pattern = { start: range.start, end: range.end - 1 };
      if (tokens.at(pattern.end) !== P.ellipsis) types.push(this.argument(range, context));
      else types = types.concat(this.expandType(pattern, context, (inner) => this.argument(pattern, inner)));
    }
    return types;
  }

  /** A type, a template or a constant. */
  argument(range: TokenRange, context: Context): Type {
    const { semantics } = this;
    const { tokens } = context.entity.placement;
    const name = readName(tokens, range.start);
    if (name?.end === range.end) {
      const meaning = semantics.names.resolve(name, context, "any");
      if (meaning.kind === "type" || meaning.kind === "argument") return meaning.type;
      if (meaning.kind === "outside") return semantics.names.outsideType(meaning, context);
      if (meaning.kind === "template") {
        const { entity, bindings: outer } = meaning.template;
        return { kind: "template", name: semantics.nameOf(entity), entity, outer, cv: Cv.None };
      }
      if (meaning.kind !== "values") return meaning.kind === "invalid" ? INVALID_TYPE : UNKNOWN_TYPE;
    } else if (!name || semantics.names.resolve(name, context, "any").kind !== "values") {
      const syntax = readTypeId(tokens, range);
      // `Flag<T>()` reads as a function type too, and as one it is no constant.
      if (syntax) return this.typeOf(syntax, context);
    }
    const { type, constant } = semantics.unevaluated(range, context);
    return type === INVALID_TYPE ? type : constant === undefined ? UNKNOWN_TYPE : numberType(constant);
  }

  /** How many elements the packs in a pattern have; undefined if that is not known. */
  packLengthIn(
    { start, end }: TokenRange,
    context: Context,
    isCounted: boolean = false,
  ): number | "unbound" | undefined {
    const { entity, bindings } = context;
    const { tokens } = entity.placement;
    const lookup = this.semantics.lookupFor(entity);
    for (let at = start; at < end; at++) {
      if (!tokens.isName(at) || [P.scope, P.dot, P.arrow].includes(tokens.at(at - 1))) continue;
      // What `sizeof...(T)` counts is not expanded.
      if (!isCounted && tokens.at(at - 1) === P.lparen && tokens.at(at - 2) === P.ellipsis) continue;
      const found = lookup.unqualified(tokens.text(at), { entity, at }, "any");
      if (found.kind === "template-parameter" && found.parameter.pack) {
        const pack = bindings[found.depth]?.[found.index];
        return pack === undefined ? "unbound" : pack.kind === "pack" ? pack.items.length : undefined;
      }
      const [local] = found.kind === "entities" ? found.entities : [];
      if (local && isParameterPack(local) && local.declaration.nameAt !== at) {
        const { declaration } = local;
        const known = context.locals?.get(declaration.nameAt)?.items;
        return known?.length ?? this.packLengthIn({ start: declaration.start, end: declaration.nameAt }, context);
      }
    }
    return undefined;
  }

  private expandType(pattern: TokenRange, context: Context, read: (context: Context) => Type): Type[] {
    const length = this.packLengthIn(pattern, context);
    if (typeof length === "number")
      return Array.from({ length }, (_, packIndex) => read(extended(context, { packIndex })));
    const unexpanded = length ? read(extended(context, { packIndex: undefined })) : UNKNOWN_TYPE;
    return [{ kind: "expansion", name: "...", pattern: unexpanded, cv: Cv.None }];
  }

  /** Sets arguments against a head's parameters: the rest go into a pack. Those that are not given stay undefined. */
  distribute({ parameters }: TemplateHead, given: readonly Type[]): (Type | undefined)[] | undefined {
    const packAt = parameters.findIndex(({ pack }) => pack);
    if (packAt < 0 || given.length <= packAt) return given.length > parameters.length ? undefined : [...given];
    return [...given.slice(0, packAt), packOf(given.slice(packAt))];
  }

  /**
   * Fills in default arguments and empty packs, and checks the types of value parameters, where `enable_if` hides.
   * `declarations` are those of the template, any of which may hold a default.
   */
  complete(
    declarations: readonly Entity[],
    own: (Type | undefined)[],
    outer: Bindings,
    unit: Unit,
  ): "valid" | "invalid" | "unknown" {
    let outcome: "valid" | "unknown" = "valid";
    const parametersOf = ({ declaration }: Entity): TemplateParameter[] =>
      declaration.templates.at(-1)?.parameters ?? [];
    for (const [i, parameter] of parametersOf(declarations[0]).entries()) {
      const contextOf = (entity: Entity): Context => ({ entity, bindings: [...outer, [...own]], unit });
      const computed = [this.typeOfValueParameter(parameter, contextOf(declarations[0]))];
      const holder = own[i] ? undefined : declarations.find((each) => parametersOf(each)[i]?.defaultAt >= 0);
      if (holder) {
        const { defaultAt, end } = parametersOf(holder)[i];
        const argument = this.argument({ start: defaultAt + 1, end }, contextOf(holder));
        own[i] = argument;
        if (parameter.kind === "type" || argument === INVALID_TYPE) computed.push(argument);
      } else if (parameter.pack) own[i] ??= packOf([]);
      const argument = own[i];
      if (!argument || computed.includes(INVALID_TYPE) || isWrongKind(argument, parameter, computed[0]))
        return "invalid";
      if (computed.some((type) => type && isUndecided(type))) outcome = "unknown";
    }
    return outcome;
  }

  private typeOfValueParameter(
    { kind, name, pack, start, end, defaultAt }: TemplateParameter,
    context: Context,
  ): Type | undefined {
    if (kind === "type" || kind === "template" || pack) return undefined;
    const range = { start, end: (defaultAt < 0 ? end : defaultAt) - Number(name !== "") };
    return this.typeOf(readTypeId(context.entity.placement.tokens, range), context);
  }

  /** What an alias stands for. `bindings` end with its own arguments, if it is a template. */
  aliased(alias: Entity, bindings: Bindings, { unit: asker, locals }: Context): Type {
    const isModelled = this.semantics.library.declares(alias) && !isLocal(alias);
    const unit = isModelled ? this.semantics.unitFor(alias, bindings, asker) : asker;
    const resolve = (): Type =>
      this.semantics.nested(
        () => this.typeOf(alias.declaration.type, { entity: alias, bindings, unit, locals }),
        UNKNOWN_TYPE,
      );
    return isLocal(alias) ? resolve() : this.aliases.ofMember(unit, alias, bindings, resolve);
  }

  /** `outer` are the arguments of the templates around the class. */
  classType(entity: Entity, templateArguments: Type[], outer: Bindings): Type & { kind: "class" } {
    const name = this.semantics.nameOf(entity);
    return { kind: "class", name, templateArguments, outer, entity, internal: entity.namespace.internal, cv: Cv.None };
  }

  private named(at: number, elaborated: boolean, context: Context): Type {
    const name = readName(context.entity.placement.tokens, at);
    return name ? this.semantics.names.typeNamed(name, context, elaborated ? "tag" : "type") : UNKNOWN_TYPE;
  }

  /** `decltype(…)` or `typeof(…)`, perhaps with `::member` after it. */
  private computed({ start, end }: TokenRange, context: Context): Type {
    const { semantics } = this;
    const { tokens } = context.entity.placement;
    const keyword = tokens.text(start);
    if (tokens.at(start + 1) !== P.lparen || !/^_*(decltype|typeof)/.test(keyword)) return UNKNOWN_TYPE;
    const close = tokens.skip(start + 1);
    const operand = { start: start + 2, end: close - 1 };
    const value = semantics.unevaluated(operand, context);
    const isParenthesised = tokens.at(operand.start) === P.lparen && tokens.skip(operand.start) === operand.end;
    const type = keyword.includes("typeof")
      ? value.type
      : (!isParenthesised && value.declared) || declaredTypeOf(value);
    const member = close < end ? readName(tokens, close + 1) : undefined;
    return member ? semantics.names.typeWithin(type, member, context) : type;
  }
}

export function isParameterPack({ declaration, placement }: Entity): boolean {
  return has(declaration, Is.Parameter) && placement.tokens.at(declaration.nameAt - 1) === P.ellipsis;
}

/** `std::get<Item>` is not the `std::get` that takes an index, nor `std::get<0>` the one that takes a type. */
function isWrongKind({ kind }: Type, parameter: TemplateParameter, typeOfValue: Type | undefined): boolean {
  if (parameter.kind === "type") return kind === "value";
  const isType = kind === "builtin" || kind === "class" || kind === "pointer" || kind === "reference";
  return isType && typeOfValue?.kind === "builtin";
}

/** Whether substitution might have failed, had more been known. */
export function isUndecided(type: Type): boolean {
  if (type.kind === "pointer" || type.kind === "reference") return isUndecided(type.to);
  return type.kind === "unknown" || (type.kind === "outside" && type.templateArguments.length > 0);
}

function qualified(type: Type, cv: Cv): Type {
  return cv === Cv.None || type === INVALID_TYPE ? type : withCv(type, cvOf(type) | cv);
}

function adjusted(type: Type): Type {
  return type === INVALID_TYPE ? type : decayed(type);
}
