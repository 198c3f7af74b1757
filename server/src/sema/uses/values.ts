/** What an expression is known to be. */
import { integerValue } from "../../preprocess/condition";
import { kindOf, TokenKind } from "../../preprocess/spellings";
import { Cv } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import type { Member } from "../instantiation/context";
import { arithmeticTypeOf } from "../types/literals";
import { builtin, constIf, decayed, referenceTo, UNKNOWN_TYPE, withoutReference } from "../types/operations";
import { cvOf, INVALID_TYPE, withCv } from "../types/type";
import type { Type } from "../types/type";
import type { Use } from "./use";

export interface Value {
  /** Never a reference. `INVALID_TYPE` if the expression certainly does not compile. */
  type: Type;
  category: "lvalue" | "xvalue" | "prvalue";
  /** Its value, if the compiler knows it and so does odrlint. */
  constant?: number;
  /** The compiler certainly does not know its value. With neither this nor `constant`, it might. */
  varies?: boolean;
  /** The use of the variable that it is, or is a part of. What is done with the value settles that use's access. */
  root?: Use;
  /** The type of the variable or field that it names, for `decltype`. */
  declared?: Type;
  /** It is an object of this very class and of no derived one, so a virtual call on it is a direct call. */
  isExact?: boolean;
  /** The literal `0`, which is also a null pointer. */
  isZero?: boolean;
  /** It is a braced list of these, or a pack of parameters. */
  items?: Value[];
  /** In a list, the field that it is for; "" for a designator that is not followed. */
  designator?: string;
  /** It stands for any number of operands. */
  isExpansion?: boolean;
  /** It names overloads, of which the type that is wanted picks one. */
  overloads?: { functions: Member[]; templateArguments: Type[] | undefined; at: number };
  /** For the name of a member function: its class. */
  owner?: Type;
  /** For a local object: its destruction, which a `return` of it may make needless. */
  destruction?: Use;
}

export const UNKNOWN_VALUE: Value = { type: UNKNOWN_TYPE, category: "lvalue" };
export const VARYING_VALUE: Value = { type: UNKNOWN_TYPE, category: "lvalue", varies: true };
export const INVALID_VALUE: Value = { type: INVALID_TYPE, category: "prvalue" };
export const AUTO = builtin("auto");
export const BOOL = builtin("bool");
export const INT = builtin("int");
export const VOID = builtin("void");

export function lvalue(type: Type): Value {
  return { type: withoutReference(type), category: "lvalue", varies: true };
}

export function listOf(items: readonly Value[]): Value {
  return { type: UNKNOWN_TYPE, category: "prvalue", items: [...items] };
}

/** What a call or a cast gives. */
export function resultOf(type: Type): Value {
  if (type.kind === "builtin" && type.name === "auto") return UNKNOWN_VALUE;
  if (type.kind !== "reference")
    return { type: type.kind === "builtin" ? withCv(type, Cv.None) : type, category: "prvalue", isExact: true };
  return { type: type.to, category: type.rvalue && type.to.kind !== "function" ? "xvalue" : "lvalue" };
}

/** The type that `decltype` gives an expression other than a name. */
export function declaredTypeOf({ type, category }: Value): Type {
  return category === "prvalue" || type.kind === "unknown" ? type : referenceTo(type, category === "xvalue");
}

/** The type of `auto x`, `const auto& x`, `auto&& x` or `auto* x`, given its initialiser. */
export function deduceAuto(written: Type, initial: Value): Type {
  const { type } = initial;
  if (type.kind === "unknown") return written.kind === "reference" ? { ...written, to: UNKNOWN_TYPE } : UNKNOWN_TYPE;
  if (written.kind === "reference") {
    if (written.to.kind !== "builtin") return { ...written, to: deduceAuto(written.to, initial) };
    const rvalue = written.rvalue && initial.category !== "lvalue";
    return referenceTo(withCv(type, cvOf(type) | written.to.cv), rvalue);
  }
  const copy = decayed(type);
  if (written.kind !== "pointer") return withCv(copy, cvOf(written));
  return copy.kind === "pointer"
    ? { ...copy, to: withCv(copy.to, cvOf(copy.to) | cvOf(written.to)), cv: written.cv }
    : UNKNOWN_TYPE;
}

/** One for all string literals, so that a template is not read again for each length. */
const TEXT_LENGTH: Type = { kind: "value", name: "n", exact: false, cv: Cv.None };
const CHARACTER_TYPES: Record<string, string> = { "": "char", L: "wchar_t", u: "char16_t", U: "char32_t" };

export function literalAt(tokens: Tokens, at: number): Value {
  const text = tokens.text(at);
  if (kindOf(tokens.at(at)) === TokenKind.String) {
    const character = CHARACTER_TYPES[/^(\w*?)R?".*"$/s.exec(text)?.[1] ?? "?"];
    if (!character) return UNKNOWN_VALUE;
    return {
      type: { kind: "array", of: constIf(true, builtin(character)), bound: TEXT_LENGTH },
      category: "lvalue",
      constant: 1,
    };
  }
  if (text === "nullptr") return { type: builtin("nullptr_t"), category: "prvalue", constant: 0 };
  if (text === "__null") return { type: builtin("long"), category: "prvalue", constant: 0, isZero: true };
  const type = arithmeticTypeOf(text) ?? UNKNOWN_TYPE;
  const isTruth = text === "true" || text === "false";
  const number = isTruth ? Number(text === "true") : Number(integerValue(text)?.number);
  const constant = Number.isSafeInteger(number) ? number : undefined;
  return { type, category: "prvalue", constant, isZero: /^0[ul]*$/i.test(text) };
}
