/** How well an argument suits a parameter: [over.best.ics], with room for what is not known. */
import { Cv, has, Is } from "../../syntax/facts";
import { sameType } from "../instantiation/deduction";
import type { Comparison, Unit } from "../model";
import type { Semantics } from "../semantics";
import { decayed, isConst, isEnum, withoutReference } from "../types/operations";
import { cvOf, someType, withCv } from "../types/type";
import type { Type } from "../types/type";
import { resultOf } from "../uses/values";
import type { Value } from "../uses/values";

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
  /** Of two conversions of one rank the shorter is better: to a near base, to a far one, to `void*`, to `bool`. */
  distance: number | undefined;
  /** Set for a reference. Of two that are otherwise equal, the lower binds better. */
  binding: number | undefined;
}

export const ANY_FIT = between(Rank.Exact, Rank.None);
export const NO_FIT = exactly(Rank.None);

/** Every fit is made here, so that all have one layout in memory. */
function between(best: Rank, worst: Rank, binding?: number, distance?: number): Fit {
  return { best, worst, distance, binding };
}

export function exactly(rank: Rank, binding?: number, distance?: number): Fit {
  return between(rank, rank, binding, distance);
}

function atBest(rank: Rank): Fit {
  return between(rank, Rank.None);
}

const TO_VOID_POINTER = 1000;
const TO_BOOL = 1001;
const PROMOTED_TO_INT = /^(bool|((un)?signed )?(char|short)|wchar_t|char(8|16)_t)$/;
/** A conversion may need another: to the element of a list, or in the constraint of a converting constructor. */
const DEEPEST = 6;
const OPAQUE_KINDS = new Set<Type["kind"]>(["unknown", "outside", "parameter", "value", "expansion", "pack"]);

/** It could be of any kind at all. */
export function isOpaque(type: Type): boolean {
  if (type.kind === "builtin") return type.name === "auto";
  return OPAQUE_KINDS.has(type.kind);
}

export function isClass(type: Type): type is Type & { kind: "class" } {
  return type.kind === "class" && !isEnum(type);
}

export class Conversions {
  /** How many conversions are being tried, each for the sake of the one before. */
  depth = 0;

  constructor(private readonly semantics: Semantics) {}

  /** With `standardOnly`, no constructor or conversion function may take part. */
  fit(argument: Value, parameter: Type, unit: Unit, standardOnly: boolean = false): Fit {
    if (argument.isExpansion || this.depth > DEEPEST) return ANY_FIT;
    const fit = this.rank(argument, parameter, unit, standardOnly);
    // Whatever the rank turns out to be, a copy or a `const T&` never binds better than another reference.
    const bindsWorst = parameter.kind !== "reference" || (!parameter.rvalue && isConst(parameter.to));
    return fit === ANY_FIT && bindsWorst ? between(fit.best, fit.worst, 2) : fit;
  }

  private rank(argument: Value, parameter: Type, unit: Unit, standardOnly: boolean): Fit {
    const target = withoutReference(parameter);
    const asTemporary = (fit: Fit): Fit => {
      if (parameter.kind !== "reference" || fit.best === Rank.None) return fit;
      if (parameter.rvalue || isConst(target))
        return between(fit.best, fit.worst, parameter.rvalue ? 0 : 2, fit.distance);
      // Only a conversion function can give what a plain reference binds to.
      const mayConvert = isClass(argument.type) || argument.type.kind === "outside";
      return mayConvert && fit.best === Rank.UserDefined && this.hasConversions(argument, unit)
        ? atBest(Rank.UserDefined)
        : NO_FIT;
    };
    if (argument.items) return asTemporary(this.ofList(argument.items, target, unit, standardOnly));
    if (argument.overloads)
      return isClass(target) ? atBest(Rank.UserDefined) : target.kind === "builtin" ? NO_FIT : ANY_FIT;
    if (parameter.kind === "reference") {
      const distance = this.distance(argument.type, target, unit);
      if (distance === "unknown") return ANY_FIT;
      if (distance !== undefined) return bindingFit(argument, parameter, distance);
    }
    return asTemporary(this.byValue(argument, withCv(target, Cv.None), unit, standardOnly));
  }

  /** What a type from outside the workspace stands for, if that is made only of built-in types and plain classes. */
  resolved(type: Type, isParameter: boolean = false): Type {
    const resolved = this.semantics.frontEnd.outsideTypes.resolve(type);
    const isUnclear = (part: Type): boolean =>
      part.kind === "outside" && (!part.isClass || part.templateArguments.length > 0);
    if (resolved === type || someType(resolved, isUnclear)) return type;
    return isParameter ? decayed(resolved) : resolved;
  }

  /** 0 for the same type but for `const`, more for a base, and undefined for a type that is neither. */
  distance(from: Type, to: Type, unit: Unit): number | "unknown" | undefined {
    const { classes } = this.semantics;
    const wanted = withCv(to, Cv.None);
    const comparison = this.compare(withCv(from, Cv.None), wanted);
    if (comparison !== "different") return comparison === "same" ? 0 : "unknown";
    if (from.kind === "outside") {
      // `class QObject;` in the workspace may be a base of `QWidget`.
      const mayBeBase = to.kind === "outside" || this.isModelled(to) || (isClass(to) && !classes.instanceOf(to, unit));
      return mayBeBase ? "unknown" : undefined;
    }
    if (!isClass(from) || (!isClass(to) && to.kind !== "outside")) return undefined;
    const instance = classes.instanceOf(from, unit);
    if (!instance) return from.templateArguments.length > 0 ? "unknown" : undefined;
    let isUnknown = false;
    for (const { instance: ancestor, distance } of classes.lineageOf(instance)) {
      for (const base of classes.basesOf(ancestor)) {
        const match = sameType(base, wanted);
        if (match === "same") return distance + 1;
        // A base from another library does not derive from a class of the workspace.
        const mayDerive =
          base.kind === "outside" ? to.kind === "outside" || this.isModelled(to) : !classes.instanceOf(base, unit);
        isUnknown ||= mayDerive || (match === "unknown" && base.kind !== "outside");
      }
    }
    return isUnknown ? "unknown" : undefined;
  }

  /** A plain name from outside the workspace is no alias of a class that the workspace defines. */
  private compare(a: Type, b: Type): Comparison {
    const comparison = sameType(a, b);
    if (comparison !== "unknown") return comparison;
    const isOwn = (type: Type): boolean =>
      type.kind === "class" && !this.isModelled(type) && !!type.entity.declaration.body;
    const isOutside = (type: Type): boolean => type.kind === "outside" && type.templateArguments.length === 0;
    return [a, b].some(isOwn) && [a, b].some(isOutside) ? "different" : comparison;
  }

  private isModelled(type: Type): boolean {
    return type.kind === "class" && this.semantics.library.declares(type.entity);
  }

  private byValue(argument: Value, to: Type, unit: Unit, standardOnly: boolean): Fit {
    const from = decayed(argument.type);
    if (isOpaque(from) || isOpaque(to)) {
      const comparison = this.compare(from, to);
      if (comparison === "same") return exactly(Rank.Exact);
      return comparison === "different" ? withOutsideClass(from, to) : ANY_FIT;
    }
    const standard = this.standard(from, to, argument, unit);
    if (standard.best !== Rank.None || standardOnly) return standard;
    this.depth++;
    try {
      return either(this.byConversionFunction(argument, to, unit), this.byConstructor([argument], to, unit, true));
    } finally {
      this.depth--;
    }
  }

  private standard(from: Type, to: Type, argument: Value, unit: Unit): Fit {
    const isNull = from.kind === "builtin" && from.name === "nullptr_t";
    if (from.kind === "class" || from.kind === "closure") {
      const distance = this.distance(from, to, unit);
      if (distance === "unknown") return ANY_FIT;
      if (distance !== undefined) return exactly(distance === 0 ? Rank.Exact : Rank.Conversion, undefined, distance);
      const converts = from.kind === "class" && isEnum(from) && !has(from.entity.declaration, Is.Scoped);
      if (!converts || to.kind !== "builtin" || to.name === "nullptr_t") return NO_FIT;
      // What it is promoted to depends on its values.
      const mayPromote = /^(unsigned )?(int|long)$/.test(to.name) || from.entity.declaration.type !== undefined;
      const isPlainInt = to.name === "int" && !from.entity.declaration.type;
      return isPlainInt
        ? exactly(Rank.Promotion)
        : between(mayPromote && from.entity.declaration.type ? Rank.Promotion : Rank.Conversion, Rank.Conversion);
    }
    if (to.kind === "pointer") {
      if (isNull || argument.isZero) return exactly(Rank.Conversion);
      if (from.kind !== "pointer" || !from.memberOf !== !to.memberOf) return NO_FIT;
      return to.memberOf ? ANY_FIT : this.betweenPointers(from.to, to.to, unit);
    }
    if (to.kind !== "builtin") return NO_FIT;
    if (from.kind === "pointer") return to.name === "bool" ? exactly(Rank.Conversion, undefined, TO_BOOL) : NO_FIT;
    if (from.kind !== "builtin") return NO_FIT;
    if (from.name === to.name) return exactly(Rank.Exact);
    if (to.name === "nullptr_t") return argument.isZero ? exactly(Rank.Conversion) : NO_FIT;
    if (isNull || from.name === "void" || to.name === "void") return NO_FIT;
    const promotes =
      to.name === "int" ? PROMOTED_TO_INT.test(from.name) : to.name === "double" && from.name === "float";
    return exactly(promotes ? Rank.Promotion : Rank.Conversion);
  }

  private betweenPointers(from: Type, to: Type, unit: Unit): Fit {
    // Old compilers let a string literal lose its `const`.
    if (cvOf(from) & ~cvOf(to))
      return from.kind === "builtin" && to.kind === "builtin" && from.name === to.name
        ? atBest(Rank.Conversion)
        : NO_FIT;
    const binding = Number(cvOf(from) !== cvOf(to));
    if (to.kind === "builtin" && to.name === "void" && !(from.kind === "builtin" && from.name === "void"))
      return from.kind === "function" ? NO_FIT : exactly(Rank.Conversion, binding, TO_VOID_POINTER);
    const distance = this.distance(from, to, unit);
    if (distance === "unknown") return ANY_FIT;
    if (distance === undefined)
      return from.kind === "pointer" && to.kind === "pointer" ? atBest(Rank.AddsConst) : NO_FIT;
    return distance > 0 ? exactly(Rank.Conversion, binding, distance) : exactly(binding ? Rank.AddsConst : Rank.Exact);
  }

  private hasConversions({ type }: Value, unit: Unit): boolean {
    const { classes, specialMembers } = this.semantics;
    const instance = classes.instanceOf(type, unit);
    return !instance || !classes.isInView(instance) || specialMembers.conversionsOf(instance).length > 0;
  }

  private byConversionFunction(argument: Value, to: Type, unit: Unit): Fit {
    const { classes, overloads } = this.semantics;
    if (argument.type.kind === "closure")
      return to.kind === "pointer" && to.to.kind === "function" ? atBest(Rank.UserDefined) : NO_FIT;
    if (!isClass(argument.type)) return NO_FIT;
    const instance = classes.instanceOf(argument.type, unit);
    let fit = instance && classes.isInView(instance) ? NO_FIT : atBest(Rank.UserDefined);
    for (const { returns, mayDropOut } of instance
      ? overloads.conversionsTo(to, argument, instance, unit, false)
      : []) {
      const isSure = !mayDropOut && this.fit(resultOf(returns), to, unit, true).worst !== Rank.None;
      fit = either(fit, isSure ? exactly(Rank.UserDefined) : atBest(Rank.UserDefined));
    }
    return fit;
  }

  private byConstructor(operands: readonly Value[], to: Type, unit: Unit, standardOnly: boolean): Fit {
    const { classes, overloads } = this.semantics;
    if (!isClass(to)) return NO_FIT;
    const instance = classes.instanceOf(to, unit);
    if (!instance) return atBest(Rank.UserDefined);
    const viable = overloads.constructors(instance, operands, unit, { implicitly: true, standardOnly });
    const isSure = viable.some(({ fits, mayDropOut }) => !mayDropOut && fits.every(({ worst }) => worst !== Rank.None));
    if (isSure) return exactly(Rank.UserDefined);
    return viable.length > 0 || classes.ownMembers(instance, "").length > 0 ? atBest(Rank.UserDefined) : NO_FIT;
  }

  /** [over.ics.list] */
  private ofList(items: readonly Value[], to: Type, unit: Unit, standardOnly: boolean): Fit {
    const { classes, specialMembers, overloads } = this.semantics;
    if (isOpaque(to)) return ANY_FIT;
    const element = to.kind === "array" ? to.of : listElementOf(to);
    this.depth++;
    try {
      if (element) return items.map((item) => this.fit(item, element, unit)).reduce(worseOf, exactly(Rank.Exact));
      if (!isClass(to))
        return items.length > 1 ? NO_FIT : items[0] ? this.fit(items[0], to, unit) : exactly(Rank.Exact);
      if (standardOnly) return NO_FIT;
      const instance = classes.instanceOf(to, unit);
      if (!instance || specialMembers.isAggregate(instance)) return atBest(Rank.UserDefined);
      const asList = overloads.listConstructors(instance, items, unit).length > 0 ? atBest(Rank.UserDefined) : NO_FIT;
      return either(asList, this.byConstructor(items, to, unit, false));
    } finally {
      this.depth--;
    }
  }
}

/** The `T` of `std::initializer_list<T>`. */
export function listElementOf(type: Type): Type | undefined {
  return type.kind === "class" && type.name === "std::initializer_list" ? type.templateArguments[0] : undefined;
}

/** Of two types that differ. The members of an outside class are not read, so it may convert to or from anything. */
function withOutsideClass(from: Type, to: Type): Fit {
  if ([from, to].some((type) => isOpaque(type) && !(type.kind === "outside" && type.isClass)))
    return [from, to].some(isClass) ? atBest(Rank.Conversion) : ANY_FIT;
  if (from.kind === "outside" && from.isEnum && to.kind === "builtin") return atBest(Rank.Promotion);
  const areClasses = [from, to].every(({ kind }) => kind === "class" || kind === "outside");
  return atBest(areClasses ? Rank.Conversion : Rank.UserDefined);
}

/** Of a reference to the argument itself, or to a base of it. */
function bindingFit({ type, category }: Value, { to, rvalue }: Type & { kind: "reference" }, distance: number): Fit {
  const isLvalue = category === "lvalue";
  if (cvOf(type) & ~cvOf(to)) return NO_FIT;
  if (to.kind !== "function" && (rvalue ? isLvalue : !isLvalue && !isConst(to))) return NO_FIT;
  const binding = Number(isConst(to)) + Number(!rvalue);
  return exactly(distance === 0 ? Rank.Exact : Rank.Conversion, binding, distance);
}

function either(a: Fit, b: Fit): Fit {
  return between(Math.min(a.best, b.best), Math.min(a.worst, b.worst));
}

function worseOf(a: Fit, b: Fit): Fit {
  return between(Math.max(a.best, b.best), Math.max(a.worst, b.worst));
}
