/** Reads a name with its qualifiers and template arguments: `::a::b<c>::~d`, `A::operator int`. */
import { isIdentifier, kindOf, OPERATOR_WORDS, P, TokenKind } from "../preprocess/spellings";
import type { TokenRange } from "./facts";
import { K, Role } from "./keywords";
import type { Tokens } from "./tokens";

export interface NamePart {
  /** `b`, `~d`, `operator<<`, `operator int`. */
  text: string;
  at: number;
  /** What stands between its angle brackets. */
  templateArguments: TokenRange | undefined;
}

export interface Name extends TokenRange {
  /** It starts with `::`. */
  global: boolean;
  parts: NamePart[];
}

export function startsName(tokens: Tokens, at: number): boolean {
  if (tokens.at(at) === P.scope) at++;
  return tokens.isName(at) || tokens.isKeyword(at, K.operator);
}

/**
 * Reads as long a name as there is; it stops before the `::*` of a pointer to member.
 * In an expression, `<` opens template arguments only where a `>` closes them.
 */
export function readName(tokens: Tokens, start: number, inExpression: boolean = false): Name | undefined {
  const global = tokens.at(start) === P.scope;
  let parts: NamePart[] | undefined;
  let end = start;
  for (let at = global ? start + 1 : start; ; at = end + 1) {
    if (at > start && tokens.isKeyword(at, K.template)) at++;
    let text: string;
    if (tokens.isName(at)) {
      text = tokens.text(at);
      end = at + 1;
    } else if (tokens.at(at) === P.tilde && tokens.isName(at + 1)) {
      text = `~${tokens.text(at + 1)}`;
      end = at + 2;
    } else if (tokens.isKeyword(at, K.operator)) {
      [text, end] = readOperator(tokens, at + 1);
    } else break;
    const close = tokens.at(end) === P.less && tokens.language === "c++" ? tokens.skipAngles(end, inExpression) : -1;
    const part = { text, at, templateArguments: close > 0 ? { start: end + 1, end: close - 1 } : undefined };
    // Most names have one part, and a push would make room for seventeen.
    if (parts) parts.push(part);
    else parts = [part];
    if (close > 0) end = close;
    if (tokens.at(end) !== P.scope) break;
  }
  return parts && { start, end, global, parts };
}

export function lastPart({ parts }: Name): NamePart {
  return parts[parts.length - 1];
}

function readOperator(tokens: Tokens, at: number): [string, number] {
  const spelling = tokens.at(at);
  const text = tokens.text(at);
  if (spelling === P.lparen) return ["operator()", at + 2];
  if (spelling === P.lbracket) return ["operator[]", at + 2];
  if (spelling === P.greater && tokens.at(at + 1) === P.greater) return ["operator>>", at + 2];
  if (spelling === K.new || spelling === K.delete) {
    const isArray = tokens.at(at + 1) === P.lbracket && tokens.at(at + 2) === P.rbracket;
    return isArray ? [`operator ${text}[]`, at + 3] : [`operator ${text}`, at + 1];
  }
  if (text === "co_await") return ["operator co_await", at + 1];
  if (kindOf(spelling) === TokenKind.String) {
    return text === '""' ? [`operator"" ${tokens.text(at + 1)}`, at + 2] : [`operator"" ${text.slice(2)}`, at + 1];
  }
  if (OPERATOR_WORDS.has(text) || !(isIdentifier(spelling) || spelling === P.scope)) {
    return [`operator${OPERATOR_WORDS.get(text) ?? text}`, at + 1];
  }
  let end = at;
  while (isIdentifier(tokens.at(end)) || [P.scope, P.star, P.amp, P.ampAmp].includes(tokens.at(end))) {
    if (tokens.role(end++) === Role.TypeOperator) end = tokens.skip(end);
    else if (tokens.at(end) === P.less) end = Math.max(end, tokens.skipAngles(end));
  }
  return [`operator ${tokens.spell(at, end)}`, end];
}

export function isOperatorName(name: string): boolean {
  return /^operator[^\w$]/.test(name);
}

export function isConversionName(name: string): boolean {
  return name.startsWith("operator ") && !/^operator (new|delete|co_await)\b/.test(name);
}

/** Where the qualifiers before the name at `at` begin. It stops at a `::` that follows template arguments. */
export function startOfQualifiers(tokens: Tokens, at: number): number {
  while (tokens.at(at - 1) === P.scope) at -= tokens.isName(at - 2) ? 2 : 1;
  return at;
}
