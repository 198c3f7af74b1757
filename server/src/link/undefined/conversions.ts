/** How well an argument suits a parameter: [over.best.ics], with room for what is not known. */
import { Classes } from "../../sema/classes";
import type { Entity } from "../../sema/model";
import { constIf, decayed, isConst, isEnum, withoutReference } from "../../sema/types/operations";
import { isStandardClass } from "../../sema/types/standard-types";
import { compareTypes, withCv } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import { Cv, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import type { LinkedIndex } from "../linked-index";
import type { Value } from "./values";

export const enum Rank {
  Exact,
  AddsConst,
  Promotion,
  Conversion,
  UserDefined,
  Ellipsis,
  None,
}

/** The rank lies between `best` and `worst`. */
export interface Fit {
  best: Rank;
  worst: Rank;
  /** Set for a reference. Of two that are otherwise equal, the lower binds better. */
  binding?: number;
}

export const ANY_FIT: Fit = { best: Rank.Exact, worst: Rank.None };

export function exactly(rank: Rank): Fit {
  return { best: rank, worst: rank };
}

function atBest(rank: Rank): Fit {
  return { best: rank, worst: Rank.None };
}

const NO_FIT = exactly(Rank.None);
const PROMOTED_TO_INT = /^(bool|((un)?signed )?(char|short))$/;
const STREAM_BASES: Record<string, RegExp> = {
  "std::ostream": /^std::(o|io|of|f|ostring|string)stream$/,
  "std::istream": /^std::(i|io|if|f|istring|string)stream$/,
};

export function isExplicit({ declaration, placement }: Entity): boolean {
  return placement.tokens.find(K.explicit, { start: declaration.start, end: declaration.nameAt }) >= 0;
}

function isOpaque(type: Type): boolean {
  if (type.kind === "outside") return !isStandardClass(type.name) || type.name === "std::atomic";
  if (type.kind === "builtin") return type.name === "auto";
  return type.kind === "unknown" || type.kind === "parameter" || type.kind === "value";
}

export class Conversions {
  private readonly classes: Classes;

  constructor(private readonly index: LinkedIndex) {
    this.classes = index.service(Classes);
  }

  /** `user` is the code that passes the argument. With `standardOnly`, no constructor may convert it. */
  fit(argument: Value, parameter: Type, user: Entity, standardOnly: boolean = false): Fit {
    const target = withoutReference(parameter);
    if (isOpaque(argument.type) || isOpaque(target)) {
      const isSame = target.kind === "outside" && compareTypes(decayed(argument.type), decayed(target)) === "same";
      if (!isSame) return ANY_FIT;
    }
    if (target.kind === "array" || target.kind === "function") {
      // A deduced array shares its bound with the argument.
      const isDeduced =
        target.kind === "array" && argument.type.kind === "array" && target.bound === argument.type.bound;
      return isDeduced && compareTypes(target, constIf(isConst(target), argument.type)) === "same"
        ? exactly(Rank.Exact)
        : ANY_FIT;
    }
    const fit = this.byValue(argument, withCv(target, Cv.None), user, standardOnly);
    if (parameter.kind !== "reference" || fit.best === Rank.None) return fit;
    const isObject = argument.type.kind === "class" || argument.type.kind === "outside";
    const bindsDirectly =
      fit.worst === Rank.Exact || (isObject && target.kind !== "builtin" && fit.worst === Rank.Conversion);
    if (!bindsDirectly || argument.type.kind === "array") {
      if (parameter.rvalue || isConst(target)) return { ...fit, binding: parameter.rvalue ? 0 : 2 };
      return isObject || fit.best === Rank.Exact ? atBest(fit.best) : NO_FIT;
    }
    const isLvalue = argument.category === "lvalue";
    if (isConst(argument.type) && !isConst(target)) return NO_FIT;
    if (parameter.rvalue ? isLvalue : !isLvalue && !isConst(target)) return NO_FIT;
    return { ...fit, binding: Number(isConst(target)) + Number(!parameter.rvalue) };
  }

  private byValue(argument: Value, to: Type, user: Entity, standardOnly: boolean): Fit {
    const from = decayed(argument.type);
    const comparison = compareTypes(from, to);
    if (comparison === "same") return exactly(Rank.Exact);
    if (comparison === "unknown") return ANY_FIT;
    const derivation = this.derivation(from, to, user);
    if (derivation.best !== Rank.None) return derivation;
    const standard = this.standard(from, to, argument, user);
    if (standard.best !== Rank.None || standardOnly) return standard;
    const source = this.classes.definitionOf(from, user);
    if (source && this.classes.conversionsOf(source).length > 0) return atBest(Rank.UserDefined);
    if (to.kind === "outside") return intoStandardClass(from, to.name, argument);
    return to.kind === "class" && !isEnum(to) ? this.byConstructor(argument, to, user) : NO_FIT;
  }

  /** From a class to one of its bases. */
  private derivation(from: Type, to: Type, user: Entity): Fit {
    if (from.kind === "outside" && to.kind === "outside")
      return STREAM_BASES[to.name]?.test(from.name) ? exactly(Rank.Conversion) : NO_FIT;
    if (from.kind !== "class" || isEnum(from)) return NO_FIT;
    const definition = this.classes.definitionOf(from, user);
    if (!definition) return atBest(Rank.Conversion);
    const bases = this.classes.lineageOf(definition).slice(1);
    if (to.kind === "class" && bases.some((base) => base.qualifiedName === to.name))
      return to.templateArguments.length > 0 ? atBest(Rank.Conversion) : exactly(Rank.Conversion);
    return this.classes.isInView(definition) ? NO_FIT : atBest(Rank.Conversion);
  }

  private standard(from: Type, to: Type, argument: Value, user: Entity): Fit {
    const isNull = from.kind === "builtin" && from.name === "nullptr_t";
    if (to.kind === "pointer") {
      if (isNull || argument.isZero) return exactly(Rank.Conversion);
      return from.kind === "pointer" ? this.betweenPointers(from.to, to.to, user) : NO_FIT;
    }
    if (to.kind !== "builtin" || isNull) return NO_FIT;
    if (from.kind === "pointer") return to.name === "bool" ? exactly(Rank.Conversion) : NO_FIT;
    if (from.kind === "class" && isEnum(from))
      return has(from.entity.declaration, Is.Scoped) ? NO_FIT : { best: Rank.Promotion, worst: Rank.Conversion };
    if (from.kind !== "builtin") return NO_FIT;
    const promotes =
      to.name === "int" ? PROMOTED_TO_INT.test(from.name) : to.name === "double" && from.name === "float";
    return exactly(promotes ? Rank.Promotion : Rank.Conversion);
  }

  private betweenPointers(from: Type, to: Type, user: Entity): Fit {
    // Old compilers let a string literal lose its `const`.
    if (isConst(from) && !isConst(to))
      return from.kind === "builtin" && to.kind === "builtin" ? atBest(Rank.Conversion) : NO_FIT;
    const comparison = compareTypes(withCv(from, Cv.None), withCv(to, Cv.None));
    if (comparison === "same") return exactly(Rank.AddsConst);
    if (to.kind === "builtin" && to.name === "void") return exactly(Rank.Conversion);
    if (comparison === "unknown" || (from.kind === "pointer" && to.kind === "pointer")) return ANY_FIT;
    return this.derivation(from, to, user);
  }

  private byConstructor(argument: Value, to: Type, user: Entity): Fit {
    const definition = this.classes.definitionOf(to, user);
    if (!definition || this.classes.inheritsConstructors(definition)) return atBest(Rank.UserDefined);
    let fit = this.index.lookup.membersOf(definition).has("") ? atBest(Rank.UserDefined) : NO_FIT;
    for (const constructor of this.classes.constructorsOf(definition)) {
      const { type: syntax, templates } = constructor.declaration;
      const type = this.index.types.of(constructor);
      if (syntax?.kind !== "function" || type.kind !== "function" || isExplicit(constructor)) continue;
      if (syntax.parameters.slice(1).some(({ defaultAt, pack }) => defaultAt < 0 && !pack)) continue;
      if (type.parameters.length === 0 && !type.variadic) continue;
      const first =
        templates.length > 0 || type.variadic ? ANY_FIT : this.fit(argument, type.parameters[0], user, true);
      if (first.worst !== Rank.None) return exactly(Rank.UserDefined);
      if (first.best !== Rank.None) fit = atBest(Rank.UserDefined);
    }
    return fit;
  }
}

function intoStandardClass(from: Type, to: string, argument: Value): Fit {
  if (to === "std::string" || to === "std::string_view") {
    const isText = from.kind === "pointer" && from.to.kind === "builtin" && from.to.name === "char";
    if (isText || (from.kind === "outside" && from.name === "std::string")) return exactly(Rank.UserDefined);
    return argument.isZero ? atBest(Rank.UserDefined) : NO_FIT;
  }
  return /^std::(optional|variant|any|function|span|complex|bitset|\w+_ptr|pair|tuple)$/.test(to)
    ? atBest(Rank.UserDefined)
    : NO_FIT;
}
