/** What an expression is known to be. */
import { integerValue } from "../../preprocess/condition";
import { isPlainString, kindOf, textOf, TokenKind } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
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
  constant: number | undefined;
  /** The compiler certainly does not know its value. With neither this nor `constant`, it might. */
  varies: boolean | undefined;
  /** The use of the variable that it is, or is a part of. What is done with the value settles that use's access. */
  root: Use | undefined;
  /** The type of the variable or field that it names, for `decltype`. */
  declared: Type | undefined;
  /** It is an object of this very class and of no derived one, so a virtual call on it is a direct call. */
  isExact: boolean | undefined;
  /** The literal `0`, which is also a null pointer. */
  isZero: boolean | undefined;
  /** It is a braced list of these, or a pack of parameters. */
  items: Value[] | undefined;
  /** In a list, the field that it is for; "" for a designator that is not followed. */
  designator: string | undefined;
  /** It stands for any number of operands. */
  isExpansion: boolean | undefined;
  /** It names overloads, of which the type that is wanted picks one. */
  overloads: { functions: Member[]; templateArguments: Type[] | undefined; at: number } | undefined;
  /** For the name of a member function: its class. */
  owner: Type | undefined;
  /** For a local object: its destruction, which a `return` of it may make needless. */
  destruction: Use | undefined;
}

/** Every value is made here, so that all have one layout in memory. */
export function newValue(type: Type, category: Value["category"], more?: Partial<Value>): Value {
  const value: Value = {
    type,
    category,
    constant: undefined,
    varies: undefined,
    root: undefined,
    declared: undefined,
    isExact: undefined,
    isZero: undefined,
    items: undefined,
    designator: undefined,
    isExpansion: undefined,
    overloads: undefined,
    owner: undefined,
    destruction: undefined,
  };
  return more ? Object.assign(value, more) : value;
}

/** A copy, with some changes. */
export function amend(value: Value, changes: Partial<Value>): Value {
  const copy: Value = {
    type: value.type,
    category: value.category,
    constant: value.constant,
    varies: value.varies,
    root: value.root,
    declared: value.declared,
    isExact: value.isExact,
    isZero: value.isZero,
    items: value.items,
    designator: value.designator,
    isExpansion: value.isExpansion,
    overloads: value.overloads,
    owner: value.owner,
    destruction: value.destruction,
  };
  return Object.assign(copy, changes);
}

export const UNKNOWN_VALUE: Value = newValue(UNKNOWN_TYPE, "lvalue");
export const VARYING_VALUE: Value = newValue(UNKNOWN_TYPE, "lvalue", { varies: true });
export const INVALID_VALUE: Value = newValue(INVALID_TYPE, "prvalue");
export const AUTO = builtin("auto");
export const BOOL = builtin("bool");
export const INT = builtin("int");
export const VOID = builtin("void");

export function lvalue(type: Type): Value {
  return newValue(withoutReference(type), "lvalue", { varies: true });
}

export function listOf(items: readonly Value[]): Value {
  return newValue(UNKNOWN_TYPE, "prvalue", { items: [...items] });
}

/** What a call or a cast gives. */
export function resultOf(type: Type): Value {
  if (type.kind === "builtin" && type.name === "auto") return UNKNOWN_VALUE;
  if (type.kind !== "reference")
    return newValue(type.kind === "builtin" ? withCv(type, Cv.None) : type, "prvalue", { isExact: true });
  return newValue(type.to, type.rvalue && type.to.kind !== "function" ? "xvalue" : "lvalue");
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

const PLAIN_STRING = stringOf("char");

function stringOf(character: string): Value {
  const type: Type = { kind: "array", of: constIf(true, builtin(character)), bound: TEXT_LENGTH };
  return newValue(type, "lvalue", { constant: 1 });
}

/** A spelling lasts as long as the process, and so may its value. */
const literals = new Map<Spelling, Value>();

export function literalAt(tokens: Tokens, at: number): Value {
  const spelling = tokens.at(at);
  if (isPlainString(spelling)) return PLAIN_STRING;
  let value = literals.get(spelling);
  if (!value) literals.set(spelling, (value = literalOf(spelling)));
  return value;
}

function literalOf(spelling: Spelling): Value {
  const text = textOf(spelling);
  if (kindOf(spelling) === TokenKind.String) {
    const character = CHARACTER_TYPES[/^(\w*?)R?".*"$/s.exec(text)?.[1] ?? "?"];
    return character ? stringOf(character) : UNKNOWN_VALUE;
  }
  if (text === "nullptr") return newValue(builtin("nullptr_t"), "prvalue", { constant: 0 });
  if (text === "__null") return newValue(builtin("long"), "prvalue", { constant: 0, isZero: true });
  const type = arithmeticTypeOf(text) ?? UNKNOWN_TYPE;
  const isTruth = text === "true" || text === "false";
  const number = isTruth ? Number(text === "true") : Number(integerValue(text)?.number);
  const constant = Number.isSafeInteger(number) ? number : undefined;
  return newValue(type, "prvalue", { constant, isZero: /^0[ul]*$/i.test(text) });
}
