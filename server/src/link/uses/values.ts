/** What an expression is known to be, and what it refers to. */
import { kindOf, TokenKind } from "../../preprocess/spellings";
import { Cv } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import type { Entity, Place } from "../model";
import { cvOf, withCv } from "../types/type";
import type { Type } from "../types/type";

export interface Value {
  /** Never a reference. */
  type: Type;
  category: "lvalue" | "xvalue" | "prvalue";
  /** The literal `0`, which is also a null pointer. */
  isZero?: boolean;
  /** It names a constant whose value stands in its class. That needs a definition only if its address is needed. */
  constant?: Reference;
  /** It is a braced list of these. */
  items?: Value[];
  /** It stands for any number of operands. */
  isExpansion?: boolean;
}

/** One certain use. A class stands for its vtable, and a field for its default initialiser. */
export interface Reference {
  entity: Entity;
  at: number;
  /** It runs code, so an initialiser that holds it is kept even if nothing reads the variable. */
  runs: boolean;
  /** How many arguments a call gives. */
  operandCount?: number;
  /** A base class that could not be read might have a member of this name. */
  doubtful?: boolean;
  /** The template arguments of its class, as far as they are known. */
  classArguments?: readonly Type[];
  /** Those of the function template itself. */
  ownArguments?: readonly Type[];
}

export const UNKNOWN_TYPE: Type = { kind: "unknown", name: "?", cv: Cv.None };
export const UNKNOWN_VALUE: Value = { type: UNKNOWN_TYPE, category: "lvalue" };

export function builtin(name: string): Type {
  return { kind: "builtin", name, cv: Cv.None };
}

export function pointerTo(to: Type): Type {
  return { kind: "pointer", to, memberOf: undefined, cv: Cv.None };
}

export function lvalue(type: Type): Value {
  return { type: withoutReference(type), category: "lvalue" };
}

/** What a call or a cast gives. */
export function resultOf(type: Type): Value {
  if (type.kind === "builtin" && type.name === "auto") return UNKNOWN_VALUE;
  if (type.kind !== "reference") return { type, category: "prvalue" };
  return { type: type.to, category: type.rvalue ? "xvalue" : "lvalue" };
}

export function withoutReference(type: Type): Type {
  return type.kind === "reference" ? type.to : type;
}

/** The type of a copy. */
export function decayed(type: Type): Type {
  if (type.kind === "array") return pointerTo(type.of);
  return type.kind === "function" ? pointerTo(type) : withCv(type, Cv.None);
}

export function isConst(type: Type): boolean {
  return (cvOf(type) & Cv.Const) !== 0;
}

export function constIf(condition: boolean, type: Type): Type {
  return condition ? withCv(type, cvOf(type) | Cv.Const) : type;
}

export function isEnum(type: Type): boolean {
  return type.kind === "class" && type.entity.declaration.kind === "enum";
}

/** The template arguments in force, for each depth of template head. */
export type Bindings = readonly (readonly (Type | undefined)[] | undefined)[];

/** A template as some code instantiates it. */
export interface Instance {
  bindings: Bindings;
  /** Where argument-dependent lookup looks from. */
  point: Place;
}

/** Puts template arguments in the place of parameters. One that is not given becomes unknown. */
export function substitute(type: Type, bindings: Bindings): Type {
  const within = (part: Type): Type => substitute(part, bindings);
  switch (type.kind) {
    case "parameter":
      return constIf(isConst(type), bindings[type.depth]?.[type.index] ?? UNKNOWN_TYPE);
    case "class":
    case "outside":
      return type.templateArguments.length > 0
        ? { ...type, templateArguments: type.templateArguments.map(within) }
        : type;
    case "pointer":
      return { ...type, to: within(type.to) };
    case "reference": {
      const to = within(type.to);
      return to.kind === "reference" ? { ...to, rvalue: to.rvalue && type.rvalue } : { ...type, to };
    }
    case "array":
      return { ...type, of: within(type.of) };
    default:
      return type;
  }
}

export function literalAt(tokens: Tokens, at: number): Value {
  const text = tokens.text(at);
  const kind = kindOf(tokens.at(at));
  if (kind === TokenKind.String)
    return /^R?".*"$/s.test(text)
      ? lvalue({ kind: "array", of: constIf(true, builtin("char")), bound: undefined })
      : UNKNOWN_VALUE;
  if (kind === TokenKind.Character) return text[0] === "'" ? resultOf(builtin("char")) : UNKNOWN_VALUE;
  if (text === "true" || text === "false") return resultOf(builtin("bool"));
  if (text === "nullptr") return resultOf(builtin("nullptr_t"));
  if (text === "__null") return { ...resultOf(builtin("long")), isZero: true };
  // The second operand of a postfix `++`.
  if (kind === TokenKind.Punctuator) return resultOf(builtin("int"));
  const name = numberTypeOf(text.toLowerCase().replaceAll("'", ""));
  return name ? { ...resultOf(builtin(name)), isZero: /^0[ul]*$/i.test(text) } : UNKNOWN_VALUE;
}

function numberTypeOf(text: string): string | undefined {
  const [, digits, suffix] = /^(0x[\da-f]+|0b[01]+|\d+)([ul]*)$/.exec(text) ?? [];
  if (digits) {
    const size = suffix.includes("ll") ? "long long" : suffix.includes("l") ? "long" : "int";
    // The type of a larger number depends on the platform.
    return Number(digits) >= 2 ** 31 ? undefined : suffix.includes("u") ? `unsigned ${size}` : size;
  }
  const fraction = /^[\d.]+(?:e[-+]?\d+)?([fl]?)$/.exec(text);
  return fraction ? { f: "float", l: "long double", "": "double" }[fraction[1]] : undefined;
}
