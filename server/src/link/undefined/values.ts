/** What an expression is known to be, and what it refers to. */
import { kindOf, TokenKind } from "../../preprocess/spellings";
import type { Entity, Place } from "../../sema/model";
import { arithmeticTypeOf } from "../../sema/types/literals";
import { builtin, constIf, UNKNOWN_TYPE, withoutReference } from "../../sema/types/operations";
import type { Bindings } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import type { Tokens } from "../../syntax/tokens";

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

export const UNKNOWN_VALUE: Value = { type: UNKNOWN_TYPE, category: "lvalue" };

export function lvalue(type: Type): Value {
  return { type: withoutReference(type), category: "lvalue" };
}

/** What a call or a cast gives. */
export function resultOf(type: Type): Value {
  if (type.kind === "builtin" && type.name === "auto") return UNKNOWN_VALUE;
  if (type.kind !== "reference") return { type, category: "prvalue" };
  return { type: type.to, category: type.rvalue ? "xvalue" : "lvalue" };
}

/** A template as some code instantiates it. */
export interface Instance {
  bindings: Bindings;
  /** Where argument-dependent lookup looks from. */
  point: Place;
}

export function literalAt(tokens: Tokens, at: number): Value {
  const text = tokens.text(at);
  const kind = kindOf(tokens.at(at));
  if (kind === TokenKind.String)
    return /^R?".*"$/s.test(text)
      ? lvalue({ kind: "array", of: constIf(true, builtin("char")), bound: undefined })
      : UNKNOWN_VALUE;
  if (text === "nullptr") return resultOf(builtin("nullptr_t"));
  if (text === "__null") return { ...resultOf(builtin("long")), isZero: true };
  // The second operand of a postfix `++`.
  if (kind === TokenKind.Punctuator) return resultOf(builtin("int"));
  const type = arithmeticTypeOf(text);
  return type ? { ...resultOf(type), isZero: /^0[ul]*$/i.test(text) } : UNKNOWN_VALUE;
}
