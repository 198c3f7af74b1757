/**
 * Parses statements and expressions, on demand, to the plain tree of `tree.ts`.
 *
 * Tokens are rendered a fragment at a time (`rendering.ts`), with the names that must be told apart marked
 * (`ambiguities.ts`) and the grammar's gaps bridged (`gaps.ts`). tree-sitter parses the fragment (`shapes.ts`), and its
 * tree is lowered (`statements.ts`, `expressions.ts`), which leads to the fragments within. Each is shorter than the one
 * around it, so this ends. What cannot be read is an `unknown` node; nothing is thrown.
 */
import { P } from "../../preprocess/spellings";
import { has, Is } from "../facts";
import type { Declaration, TokenRange } from "../facts";
import { K } from "../keywords";
import { readName } from "../names";
import { skipMemberInitialisers } from "../simple-declaration";
import type { Tokens } from "../tokens";
import { TypeWords } from "../type-words";
import { expressionIn, initialiserIn } from "./expressions";
import { Parse } from "./fragment";
import { blockAt, statementsIn } from "./statements";
import type { Expression, FunctionBody, Initialiser, MemberInitialiser, NameOracle, Statement } from "./tree";

export function parseFunctionBody(tokens: Tokens, declaration: Declaration, oracle: NameOracle): FunctionBody {
  const { start, end } = declaration.body ?? { start: declaration.end, end: declaration.end };
  if (start === end || (tokens.at(start) === P.assign && !has(declaration, Is.Pure)))
    return { memberInitialisers: [], statement: { kind: "empty", start, end }, unread: [] };
  const parse = new Parse(tokens, oracle);
  const isTryBlock = tokens.isKeyword(start, K.try);
  const colon = isTryBlock ? start + 1 : start;
  // MSVC lets a body follow `= 0`.
  let open = tokens.at(start) === P.assign ? start + 2 : colon;
  if (tokens.at(colon) === P.colon) open = skipMemberInitialisers(tokens, colon);
  const memberInitialisers = tokens.at(colon) === P.colon ? memberInitialisersIn(parse, colon + 1, open) : [];
  const statement: Statement = isTryBlock ? statementsIn(parse, start, end)[0] : blockAt(parse, open, end);
  return { memberInitialisers, statement, unread: parse.unread };
}

function memberInitialisersIn(parse: Parse, start: number, end: number): MemberInitialiser[] {
  const { tokens } = parse;
  const all: MemberInitialiser[] = [];
  for (let at = start; at < end; at++) {
    const name = readName(tokens, at);
    const open = name?.end ?? new TypeWords(tokens).takeType(at);
    if (!tokens.isOpening(open) || open >= end) {
      parse.unknown(at, end);
      break;
    }
    at = tokens.skip(open);
    const pack = tokens.at(at) === P.ellipsis;
    all.push({ name, initialiser: initialiserIn(parse, { start: open, end: at }), pack });
    if (pack) at++;
  }
  return all;
}

/** Of a variable or a field; or the parentheses of `T x(n);`, which was read as a function and is perhaps an object. */
export function parseInitialiser(
  tokens: Tokens,
  declaration: Declaration,
  oracle: NameOracle,
): Initialiser | undefined {
  const { kind, type, body } = declaration;
  const isObject = type?.kind === "function" && has(declaration, Is.PerhapsObject);
  const range = isObject ? { start: type.at, end: tokens.skip(type.at) } : kind === "variable" ? body : undefined;
  return range && initialiserIn(new Parse(tokens, oracle), range);
}

/** A default argument, the operand of `decltype`, a template argument, a bound or an enumerator's value. */
export function parseExpression(tokens: Tokens, { start, end }: TokenRange, oracle: NameOracle): Expression {
  return expressionIn(new Parse(tokens, oracle), start, end);
}
