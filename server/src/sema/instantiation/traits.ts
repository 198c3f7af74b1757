/** The compiler's built-in questions about types, on which the model of `<type_traits>` rests. */
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import type { Unit } from "../model";
import { isClass, isOpaque, Rank } from "../overloads/conversions";
import type { Fit } from "../overloads/conversions";
import type { Semantics } from "../semantics";
import { isEnum, referenceTo } from "../types/operations";
import { INVALID_TYPE } from "../types/type";
import type { Type } from "../types/type";
import { amend, BOOL, INVALID_VALUE, resultOf } from "../uses/values";
import type { Value } from "../uses/values";
import type { Context } from "./context";
import { sameType } from "./deduction";

/** Undefined where the answer is not known. */
type Trait = (types: readonly Type[], unit: Unit, semantics: Semantics) => boolean | undefined;

/** For a trait that needs only the kind of one type. */
function byKind(test: (type: Type) => boolean): Trait {
  return ([type]) => (isOpaque(type) && !(type.kind === "outside" && type.isClass) ? undefined : test(type));
}

function isNamed(pattern: RegExp): Trait {
  return byKind((type) => type.kind === "builtin" && pattern.test(type.name));
}

function isViable({ best, worst }: Fit): boolean | undefined {
  return worst !== Rank.None ? true : best === Rank.None ? false : undefined;
}

/** What `declval` gives. */
function valueOf(type: Type): Value {
  return resultOf(referenceTo(type, true));
}

const isConvertible: Trait = ([from, to], unit, { conversions }) => {
  const voids = [from, to].map((type) => type.kind === "builtin" && type.name === "void");
  if (voids.includes(true)) return isOpaque(from) || isOpaque(to) ? undefined : !voids.includes(false);
  return isViable(conversions.fit(valueOf(from), to, unit));
};

const TRAITS: Record<string, Trait> = {
  __is_same: ([a, b]) => ({ same: true, different: false, unknown: undefined })[sameType(a, b)],
  __is_class: byKind((type) => isClass(type) || type.kind === "closure" || type.kind === "outside"),
  __is_enum: byKind(isEnum),
  __is_function: byKind(({ kind }) => kind === "function"),
  __is_integral: isNamed(/bool|char|short|int|long(?! double)/),
  __is_floating_point: isNamed(/float|double/),
  __is_unsigned: isNamed(/^(unsigned|bool|char\d)/),
  __is_member_pointer: byKind((type) => type.kind === "pointer" && type.memberOf !== undefined),
  __is_convertible: isConvertible,
  __is_base_of: ([base, derived], unit, { conversions }) => {
    const distance = conversions.distance(derived, base, unit);
    return distance === "unknown" ? undefined : distance !== undefined && isClass(base);
  },
  __is_polymorphic: ([type], unit, { classes, specialMembers }) => {
    const instance = isClass(type) ? classes.instanceOf(type, unit) : undefined;
    if (!instance) return isOpaque(type) || isClass(type) ? undefined : false;
    return specialMembers.isPolymorphic(instance) || (classes.isInView(instance) ? false : undefined);
  },
  __is_constructible: ([type, ...given], unit, semantics) => {
    const { classes, overloads, library } = semantics;
    if (!isClass(type))
      return given.length === 1 ? isConvertible([given[0], type], unit, semantics) || undefined : undefined;
    const instance = classes.instanceOf(type, unit);
    if (!instance || given.some(isOpaque)) return undefined;
    const best = overloads.best(
      overloads.constructors(instance, given.map(valueOf), unit, { implicitly: false, standardOnly: false }),
    );
    if (best.length === 0) return classes.isInView(instance) && !library.declares(type.entity) ? false : undefined;
    // An implicit member may be deleted for the sake of a field.
    if (best.length > 1 || best[0].mayDropOut || best[0].part) return undefined;
    return !has(best[0].entity.declaration, Is.Deleted) && (best[0].fits.every(isViable) || undefined);
  },
};

export function isTrait(name: string): boolean {
  return Object.hasOwn(TRAITS, name);
}

export function evaluateTrait(name: string, operands: TokenRange, context: Context, semantics: Semantics): Value {
  const types = semantics.substitution.argumentsIn(operands, context);
  if (types.includes(INVALID_TYPE)) return INVALID_VALUE;
  const isWhole = types.length >= (/same|convertible|base_of/.test(name) ? 2 : 1);
  const answer = isWhole ? TRAITS[name](types, context.unit, semantics) : undefined;
  return amend(resultOf(BOOL), { constant: answer === undefined ? undefined : Number(answer) });
}
