/**
 * The places where C++ reads in two ways, and a grammar with no symbol table must be told which. Lookup is asked only
 * when the tokens leave it open. Where it does not know either, each function says which reading it takes.
 */
import { END, isIdentifier, OPERATOR_WORDS, P, spellingSet } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import { lastPart, readName, startsName } from "../names";
import type { Name } from "../names";
import type { Tokens } from "../tokens";
import { TypeWords } from "../type-words";
import { isType } from "./name-kinds";
import type { NameKinds } from "./name-kinds";

export interface Code {
  tokens: Tokens;
  names: NameKinds;
}

/** Where a declaration could start. A `substatement` is the body of an `if` or a loop that has no braces. */
export type Position = "statement" | "substatement" | "condition";

const SIGNS = spellingSet("+ - * &");
const STEPS = spellingSet("++ --");
const NEGATIONS = spellingSet("! ~ not compl");
const LOGICAL = spellingSet("&& || and or ?");
const AFTER_DECLARED_NAME = spellingSet("; , ( [");

/** A keyword that only a type or a declaration can start with. */
export function startsType(tokens: Tokens, at: number): boolean {
  const role = tokens.role(at);
  if (role === Role.None) return tokens.at(at) === K.typeof && tokens.at(at + 1) === P.lparen;
  return role !== Role.Other || tokens.at(at) === K.typename;
}

/** A token that can start an operand, and cannot follow one. */
function onlyStartsOperand(tokens: Tokens, at: number): boolean {
  const spelling = tokens.at(at);
  if (NEGATIONS.has(spelling) || tokens.isLiteral(at) || tokens.isName(at)) return true;
  return isIdentifier(spelling) && !OPERATOR_WORDS.has(tokens.text(at));
}

/** Reads a name in code, where the `<` after it may compare: `a < b || c > (d)`. */
export function readCodeName(
  code: Code & { limit: number },
  at: number,
  afterAccess: boolean,
  position: Position | undefined,
): Name | undefined {
  const name = readName(code.tokens, at, true);
  const written = name && lastPart(name).templateArguments;
  // With nothing after it, the `>` cannot compare: `std::is_class_v<T>` as a template argument.
  if (!name || !written || name.end === code.limit) return name;
  const parts = [...name.parts.slice(0, -1), { ...lastPart(name), templateArguments: undefined }];
  const bare = { ...name, end: written.start - 1, parts };
  return takesArguments(code, bare, written, afterAccess, position) ? name : bare;
}

/** Unknown: they are arguments if they look it and are called, `a.f<0>(1)`, or start a declaration, `V<T> v`. */
function takesArguments(
  code: Code,
  bare: Name,
  written: TokenRange,
  afterAccess: boolean,
  position: Position | undefined,
): boolean {
  const { tokens } = code;
  const after = written.end + 1;
  const next = tokens.at(after);
  if (written.start === written.end || tokens.isKeyword(lastPart(bare).at - 1, K.template)) return true;
  const hasOperand = next === P.lparen && tokens.at(after + 1) !== P.rparen;
  const mayCompare = hasOperand || next === P.greater || SIGNS.has(next) || STEPS.has(next);
  if (!mayCompare && !onlyStartsOperand(tokens, after)) return true;
  const kind = code.names.of(bare, afterAccess);
  if (kind !== "unknown") return kind !== "value";
  if (next !== P.lparen && !(position && next !== P.greater && !tokens.isLiteral(after))) return false;
  if (startsType(tokens, written.start) && tokens.at(written.start + 1) !== P.lparen) return true;
  for (let at = written.start; at < written.end; at = tokens.skip(at)) {
    if (tokens.at(at) === P.less) at = Math.max(at, tokens.skipAngles(at, true) - 1);
    else if (LOGICAL.has(tokens.at(at)) && !endsTypeArgument(tokens, at + 1))
      return (
        position !== undefined &&
        tokens.isName(after) &&
        (position !== "condition" || tokens.at(after + 1) === P.assign)
      );
  }
  return true;
}

function endsTypeArgument(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.greater || tokens.at(at) === P.comma || tokens.at(at) === P.ellipsis;
}

/** The index after any `*`, `&`, `&&` and `A::*`, with their qualifiers. */
export function skipPointerOperators(tokens: Tokens, at: number): number {
  for (;;) {
    at = skipAttributes(tokens, at);
    const spelling = tokens.at(at);
    const role = tokens.role(at);
    if (spelling === P.star || spelling === P.amp || spelling === P.ampAmp) at++;
    else if (role === Role.Const || role === Role.Volatile) at++;
    else {
      const next = tokens.at(at + 1);
      const mayQualify = spelling === P.scope || next === P.scope || next === P.less;
      const end = mayQualify ? readName(tokens, at, true)?.end : undefined;
      if (end === undefined || tokens.at(end) !== P.scope || tokens.at(end + 1) !== P.star) return at;
      at = end + 2;
    }
  }
}

/** Whether a range is a type: yes, no, or if this name is one, as in `a` and `a[3]`. */
export function typeEvidence(tokens: Tokens, start: number, end: number): boolean | Name {
  const byKeyword = startsType(tokens, start);
  const name = !byKeyword && startsName(tokens, start) ? readName(tokens, start, true) : undefined;
  if (!byKeyword && !name) return false;
  const words = name ? undefined : new TypeWords(tokens);
  const afterWords = name?.end ?? words?.takeType(start) ?? start;
  if (afterWords > end || words?.hasType === false) return false;
  let at = Math.min(end, skipPointerOperators(tokens, afterWords));
  const isCertain = at > afterWords;
  if (at < end && tokens.at(at) === P.lparen) {
    // `T (*)(int)`
    const inner = skipPointerOperators(tokens, at + 1);
    return inner > at + 1 && (tokens.at(inner) === P.rparen || tokens.at(inner) === P.lbracket);
  }
  while (at < end && tokens.at(at) === P.lbracket) at = tokens.skip(at);
  if (at < end) return false;
  return isCertain || (name ?? !isMemberOfComputed(tokens, start, afterWords));
}

/** `decltype(a)::b` is a value, unless `typename` says otherwise. */
export function isMemberOfComputed(tokens: Tokens, start: number, end: number): boolean {
  return tokens.role(start) === Role.TypeOperator && tokens.skip(start + 1) < end;
}

/** For the operand of `sizeof` and its kin. Unknown: an expression. */
export function holdsType({ tokens, names }: Code, start: number, end: number): boolean {
  const evidence = typeEvidence(tokens, start, end);
  return typeof evidence === "boolean" ? evidence : isType(names.of(evidence));
}

/**
 * `(a)(b)`, `(a) - b`. Unknown: a cast, since what outside headers declare and code puts in parentheses is mostly a
 * type; but not `(std::max)(a, b)`, nor `(T::a) - b`, which would need `typename`.
 */
export function isCast({ tokens, names }: Code, open: number, after: number, limit: number): boolean {
  if (after >= limit) return false;
  const next = tokens.at(after);
  const isCertain = next === P.lbrace || next === P.scope || onlyStartsOperand(tokens, after);
  const mayBe = next === P.lparen || next === P.lbracket || next === P.ampAmp || SIGNS.has(next) || STEPS.has(next);
  if (!isCertain && !mayBe) return false;
  // `(struct { int a; }){1}`
  if (tokens.role(open + 1) === Role.ClassKey) return true;
  const name = typeEvidence(tokens, open + 1, after - 1);
  if (isCertain) return name !== false || tokens.role(open + 1) === Role.TypeOperator;
  if (typeof name === "boolean") return name;
  if (name.end < after - 1 || next === P.ampAmp) return false;
  if (STEPS.has(next)) return after + 1 < limit && (tokens.isName(after + 1) || tokens.at(after + 1) === P.lparen);
  const kind = names.of(name);
  if (kind !== "unknown" || next === P.lbracket) return isType(kind);
  if (next === P.lparen) {
    const close = tokens.skip(after) - 1;
    return close > after + 1 && tokens.skipExpression(after + 1, close) === close;
  }
  return name.parts.length === 1 || !isType(names.of({ ...name, parts: name.parts.slice(0, 1) }));
}

/** Whether a statement that starts with this name declares: `a * b;`, `a(b);`. Unknown: `a * b;` does, `a(b);` not. */
export function startsDeclaration(code: Code, name: Name, position: Position): boolean {
  const { tokens, names } = code;
  const next = skipAttributes(tokens, name.end);
  if (tokens.isName(next) || startsType(tokens, next) || tokens.isKeyword(next, K.operator)) return true;
  const at = skipPointerOperators(tokens, next);
  if (tokens.at(at) === P.lparen) {
    if (position === "condition" || !isDeclaratorGroup(tokens, at)) return false;
    const kind = names.of(name);
    if (kind !== "unknown") return isType(kind);
    // `uint8_t (*rows)[4];` declares, unless `rows` is there to be read.
    const inner = skipPointerOperators(tokens, at + 1);
    const declared = inner > at + 1 && tokens.isOpening(tokens.skip(at)) ? readName(tokens, inner) : undefined;
    return declared !== undefined && names.of(declared) === "unknown";
  }
  if (at === next || !tokens.isName(at)) return false;
  const after = tokens.at(skipAttributes(tokens, at + 1));
  if (after === P.assign || after === P.colon) return true;
  if (after !== P.lbrace && (position === "condition" || !AFTER_DECLARED_NAME.has(after))) return false;
  const kind = names.of(name);
  return kind === "unknown" ? position === "statement" && tokens.at(next) !== P.ampAmp : isType(kind);
}

/** Whether what follows a type, from this `(`, can be a declarator: `(*f)(int);`, `(a) = 1;`. [stmt.ambig] */
export function isDeclaratorGroup(tokens: Tokens, open: number): boolean {
  const nameAt = skipPointerOperators(tokens, open + 1);
  const isPointer = nameAt > open + 1;
  if (isPointer && tokens.at(nameAt) === P.lparen) {
    if (!isDeclaratorGroupWithin(tokens, nameAt)) return false;
  } else if (!tokens.isName(nameAt)) return false;
  else if (tokens.at(nameAt + 1) !== P.rparen && !(isPointer && tokens.isOpening(nameAt + 1))) return false;
  let at = tokens.skip(open);
  while (tokens.at(at) === P.lparen || tokens.at(at) === P.lbracket) at = tokens.skip(at);
  const next = tokens.at(at);
  if (next === P.semicolon || next === P.assign) return true;
  return isPointer && (next === P.comma || next === P.lbrace || next === P.colon || tokens.role(at) !== Role.None);
}

function isDeclaratorGroupWithin(tokens: Tokens, open: number): boolean {
  const nameAt = skipPointerOperators(tokens, open + 1);
  return nameAt > open + 1 && tokens.isName(nameAt);
}

/** Whether the parentheses of `T x(…)` in a block can hold parameters. Unknown: `T x(n)` is an object. */
export function mayHoldParameters({ tokens, names }: Code, open: number, close: number): boolean {
  for (let at = open + 1; at < close; at = tokens.skipExpression(at, close) + 1) {
    if (startsType(tokens, at) || tokens.at(at) === P.ellipsis) continue;
    const name = tokens.at(at) === P.tilde ? undefined : readName(tokens, at, true);
    if (!name) return false;
    const afterPointers = skipPointerOperators(tokens, name.end);
    const next = afterPointers < close ? tokens.at(afterPointers) : END;
    if (afterPointers === name.end ? tokens.isName(name.end) : next === END || next === P.comma) continue;
    if (next === P.dot || next === P.arrow || next === P.lbrace || !isType(names.of(name))) return false;
    // `T x(U(n))` declares a function, but not with `U(1)` or `U(a, b)`.
    if (next === P.lparen && tokens.at(afterPointers + 2) !== P.rparen) {
      const isPointer = skipPointerOperators(tokens, afterPointers + 1) > afterPointers + 1;
      if (tokens.at(afterPointers + 1) !== P.rparen && !(isPointer && tokens.isOpening(tokens.skip(afterPointers))))
        return false;
    } else if (next === P.lparen && !tokens.isName(afterPointers + 1)) return false;
  }
  return true;
}
