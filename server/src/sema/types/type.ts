/** Types with their names resolved, how two of them compare, and how one is spelled. */
import { COST, spend } from "../../preprocess/budget";
import { Cv } from "../../syntax/facts";
import { allOf } from "../model";
import type { Comparison, Entity } from "../model";
import { isStandardClass } from "./standard-types";

export interface FunctionType {
  kind: "function";
  returns: Type;
  /** Adjusted as [dcl.fct] says: no top-level `const`, and arrays and functions as pointers. */
  parameters: Type[];
  variadic: boolean;
  cv: Cv;
  ref: string;
}

/** The template arguments in force, for each depth of template head. */
export type Bindings = readonly (readonly (Type | undefined)[] | undefined)[];

export type Type =
  | { kind: "builtin"; name: string; cv: Cv }
  /** A class or an enum of the workspace. `entity` is some declaration of it. `internal`: each unit has its own. */
  | {
      kind: "class";
      name: string;
      templateArguments: Type[];
      entity: Entity;
      internal: boolean;
      cv: Cv;
      /** The arguments of the templates around it, once they are put in. */
      outer?: Bindings;
    }
  /** Declared in a header outside the workspace, or in one that is missing. Unless `isClass`, it may be an alias for anything. */
  | {
      kind: "outside";
      name: string;
      templateArguments: Type[];
      /** It is a class or an enum, and `name` is its own qualified name. */
      isClass?: boolean;
      isEnum?: boolean;
      /** Where the workspace names it, so that `OutsideTypes` can look it up. `isTag`: after `struct` or its kin. */
      written?: { entity: Entity; isTag: boolean };
      cv: Cv;
    }
  | { kind: "parameter"; name: string; depth: number; index: number; pack?: boolean; cv: Cv }
  /** A value as a template argument or an array's bound. `exact`: a number, so that another number differs from it. */
  | { kind: "value"; name: string; exact: boolean; cv: Cv }
  /** `name` is its text. */
  | { kind: "unknown"; name: string; cv: Cv }
  /** The type of one lambda. */
  | { kind: "closure"; name: string; cv: Cv }
  /** A class or alias template, as a template argument. */
  | { kind: "template"; name: string; entity: Entity; outer: Bindings; cv: Cv }
  /** What a parameter pack is bound to. */
  | { kind: "pack"; name: string; items: Type[]; cv: Cv }
  /** `pattern...` in a list, while its packs are not bound. */
  | { kind: "expansion"; name: string; pattern: Type; cv: Cv }
  | { kind: "pointer"; to: Type; memberOf: Type | undefined; cv: Cv }
  | { kind: "reference"; to: Type; rvalue: boolean }
  | { kind: "array"; of: Type; bound: Type | undefined }
  | FunctionType;

/** What C++ certainly rejects, such as a member that its class lacks. It is told from other unknown types by identity. */
export const INVALID_TYPE: Type = { kind: "unknown", name: "(invalid)", cv: Cv.None };

export function cvOf(type: Type): Cv {
  if (type.kind === "array") return cvOf(type.of);
  return type.kind === "reference" || type.kind === "function" ? Cv.None : type.cv;
}

export function withCv(type: Type, cv: Cv): Type {
  if (type.kind === "array") return { ...type, of: withCv(type.of, cv) };
  if (type.kind === "reference" || type.kind === "function" || type === INVALID_TYPE || type.cv === cv) return type;
  // Overload resolution does this for every operand, and a literal is made many times faster than a spread.
  if (type.kind === "builtin") return { kind: "builtin", name: type.name, cv };
  if (type.kind === "pointer") return { kind: "pointer", to: type.to, memberOf: type.memberOf, cv };
  if (type.kind !== "class") return { ...type, cv };
  const { name, templateArguments, outer, entity, internal } = type;
  return { kind: "class", name, templateArguments, outer, entity, internal, cv };
}

const NO_PARTS: readonly Type[] = [];

/** The types that one is made of. */
export function partsOf(type: Type): readonly Type[] {
  spend(1);
  switch (type.kind) {
    case "class":
    case "outside":
      return type.templateArguments;
    case "pack":
      return type.items;
    case "expansion":
      return [type.pattern];
    case "pointer":
      return type.memberOf ? [type.to, type.memberOf] : [type.to];
    case "reference":
      return [type.to];
    case "array":
      return type.bound ? [type.of, type.bound] : [type.of];
    case "function":
      return [type.returns, ...type.parameters];
    default:
      return NO_PARTS;
  }
}

export function someType(type: Type, test: (part: Type) => boolean): boolean {
  if (test(type)) return true;
  const parts = partsOf(type);
  for (let i = 0; i < parts.length; i++) if (someType(parts[i], test)) return true;
  return false;
}

/** Made from a class of an unnamed namespace, so that no other unit can name it. */
export function isInternalType(type: Type): boolean {
  return someType(type, (part) => part.kind === "class" && part.internal);
}

export function compareTypeLists(a: readonly Type[], b: readonly Type[]): Comparison {
  return a.length !== b.length
    ? "different"
    : a.reduce((sum: Comparison, type, i) => allOf(sum, compareTypes(type, b[i])), "same");
}

/** A shorter list may be the longer one with its defaults left out. */
export function compareTemplateArguments(a: readonly Type[], b: readonly Type[]): Comparison {
  const shared = Math.min(a.length, b.length);
  return allOf(compareTypeLists(a.slice(0, shared), b.slice(0, shared)), a.length === b.length ? "same" : "unknown");
}

/** Compares all that tells overloads apart, which leaves out the return type. */
export function compareParameters(a: FunctionType, b: FunctionType): Comparison {
  return a.variadic !== b.variadic || a.cv !== b.cv || a.ref !== b.ref
    ? "different"
    : compareTypeLists(a.parameters, b.parameters);
}

export function compareTypes(a: Type, b: Type): Comparison {
  spend(COST.comparison);
  if (a === b && a.kind !== "unknown") return "same";
  if (
    (a.kind === "class" || a.kind === "outside") &&
    (b.kind === "class" || b.kind === "outside") &&
    a.name === b.name
  ) {
    return allOf(sameIf(a.cv === b.cv), compareTemplateArguments(a.templateArguments, b.templateArguments));
  }
  if (couldBeAnything(a) || couldBeAnything(b)) return "unknown";
  if (cvOf(a) !== cvOf(b)) return "different";
  if (a.kind === "builtin" && b.kind === "builtin") return sameIf(a.name === b.name);
  if (a.kind === "value" && b.kind === "value") return a.exact && b.exact ? sameIf(a.name === b.name) : "unknown";
  if (a.kind === "parameter" && b.kind === "parameter")
    return a.depth === b.depth ? sameIf(a.index === b.index) : "unknown";
  if (a.kind === "reference" && b.kind === "reference")
    return allOf(sameIf(a.rvalue === b.rvalue), compareTypes(a.to, b.to));
  if (a.kind === "function" && b.kind === "function")
    return allOf(compareParameters(a, b), compareTypes(a.returns, b.returns));
  if (a.kind === "array" && b.kind === "array")
    return a.bound && b.bound ? compareTypeLists(partsOf(a), partsOf(b)) : compareTypes(a.of, b.of);
  return a.kind === "pointer" && b.kind === "pointer" ? compareTypeLists(partsOf(a), partsOf(b)) : "different";
}

function couldBeAnything(type: Type): boolean {
  if (type.kind === "outside") return !type.isClass && !isStandardClass(type.name);
  return type.kind === "unknown" || (type.kind === "builtin" && type.name === "auto");
}

export function sameIf(condition: boolean): Comparison {
  return condition ? "same" : "different";
}

function spellCv(cv: Cv): string {
  return (cv & Cv.Const ? " const" : "") + (cv & Cv.Volatile ? " volatile" : "");
}

export function spellTemplateArguments(types: readonly Type[]): string {
  return types.length > 0 ? `<${types.map((type) => spellType(type)).join(", ")}>` : "";
}

export function spellParameters({ parameters, variadic, cv, ref }: FunctionType): string {
  return `(${[...parameters.map((type) => spellType(type)), ...(variadic ? ["..."] : [])].join(", ")})${spellCv(cv)}${ref && ` ${ref}`}`;
}

/** As a person would write it: `const char*`, `int (*)(int)`. */
export function spellType(type: Type, declarator: string = ""): string {
  const nested = /^[*&]|^[\w:]+::\*/.test(declarator.trim()) ? ` (${declarator.trim()})` : declarator;
  switch (type.kind) {
    case "pointer":
      return spellType(
        type.to,
        `${type.memberOf ? ` ${spellType(type.memberOf)}::` : ""}*${spellCv(type.cv)}${declarator}`,
      );
    case "reference":
      return spellType(type.to, (type.rvalue ? "&&" : "&") + declarator);
    case "array":
      return spellType(type.of, `${nested}[${type.bound ? spellType(type.bound) : ""}]`);
    case "function":
      return spellType(type.returns, nested + spellParameters(type));
    default:
      return `${spellCv(type.cv)} ${type.name}${spellTemplateArguments(partsOf(type))}${declarator}`.trimStart();
  }
}
