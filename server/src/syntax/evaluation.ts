/** Which names in an initialiser or a function's body are evaluated whenever it runs, and how each stands there. */
import { intern, P, spellingSet } from "../preprocess/spellings";
import type { Lambda } from "./body/tree";
import type { TokenRange } from "./facts";
import { K, Role, UNEVALUATED } from "./keywords";
import { readName } from "./names";
import type { Name } from "./names";
import type { Tokens } from "./tokens";

const BRANCHES = spellingSet("if switch");
const SHORT_CIRCUITS = spellingSet("&& || ? and or");
const EXITS = spellingSet("return goto");
const CONSTEXPR = intern("constexpr");

/** In a function's body, what a condition guards is left out: the condition may be just what makes it safe. */
export function* evaluatedNames(
  tokens: Tokens,
  { start, end }: TokenRange,
  isBody: boolean,
  lambdas: () => readonly Lambda[],
): Generator<Name> {
  for (let at = start; at < end;) {
    const spelling = tokens.spellings[at];
    const previous = tokens.at(at - 1);
    const lambda = spelling === P.lbracket ? lambdas().find((each) => each.start === at) : undefined;
    const name = readName(tokens, at, true);
    if (lambda) {
      if (tokens.at(lambda.end) === P.lparen) yield* evaluatedNames(tokens, lambda.body, true, lambdas);
      at = lambda.end;
    } else if (UNEVALUATED.has(spelling)) {
      at = tokens.at(at + 1) === P.lparen ? tokens.skip(at + 1) : endOfOperand(tokens, at + 1);
    } else if (name) {
      if (previous !== P.dot && previous !== P.arrow) yield name;
      at = name.end;
    } else if (BRANCHES.has(spelling) || spelling === K.catch) {
      const open = at + 1 + Number(tokens.at(at + 1) === CONSTEXPR);
      const branch = tokens.skip(open);
      if (spelling !== K.catch && open === at + 1)
        yield* evaluatedNames(tokens, { start: open, end: branch }, true, lambdas);
      at = endOfBranches(tokens, branch, end);
      if (spelling !== K.catch && tokens.spellings.subarray(branch, at).some((each) => EXITS.has(each))) return;
    } else if (isBody && SHORT_CIRCUITS.has(spelling)) at = tokens.skipExpression(at + 1, end);
    else if (tokens.role(at) === Role.ClassKey) at = endOfBranches(tokens, at, end);
    else at++;
  }
}

/** The index after a statement, with any `else` that follows. */
function endOfBranches(tokens: Tokens, at: number, limit: number): number {
  for (; at < limit && !tokens.isClosing(at); at = tokens.skip(at)) {
    const endsHere = tokens.at(at) === P.semicolon || tokens.at(at) === P.lbrace;
    if (endsHere && tokens.at(tokens.skip(at)) !== K.else) return tokens.skip(at);
  }
  return at;
}

/** The index after the operand of a `sizeof` with no parentheses. */
function endOfOperand(tokens: Tokens, at: number): number {
  while (tokens.at(at) === P.star || tokens.at(at) === P.amp) at++;
  return readName(tokens, at, true)?.end ?? at;
}

/** What the code around a variable's name does with the object, or with the member or element that it picks. */
export type Handling =
  /** It takes the address, or discards it. */
  | { as: "untouched" }
  | { as: "operand" }
  | { as: "returned" }
  /** It stands alone after the `=` at `at`. */
  | { as: "assigned"; at: number }
  /** It stands alone, as item `position`, in the parentheses or braces that open at `open`. */
  | { as: "argument"; open: number; position: number };

export function handlingOf(tokens: Tokens, name: TokenRange): Handling {
  let { start, end } = name;
  for (;;) {
    if (tokens.at(end) === P.lbracket) end = tokens.skip(end);
    else if (tokens.at(end) === P.dot && tokens.isName(end + 1)) end += 2;
    else if (tokens.at(start - 1) === P.lparen && tokens.at(end) === P.rparen && !endsCallee(tokens, start - 2))
      [start, end] = [start - 1, end + 1];
    else break;
  }
  const [before, after] = [tokens.at(start - 1), tokens.at(end)];
  if (after === P.lparen || after === P.arrow) return { as: "operand" };
  if (before === P.amp && isUnary(tokens, start - 1)) return { as: "untouched" };
  if (before === P.rparen && (tokens.at(start - 2) === P.amp || tokens.text(start - 2) === "void"))
    return { as: "untouched" };
  // A branch of `?:` is handled as the whole is, which is not worked out.
  if ((before === P.question && after === P.colon) || (before === P.colon && after === P.semicolon))
    return { as: "returned" };
  if (after !== P.comma && after !== P.semicolon && !tokens.isClosing(end)) return { as: "operand" };
  if (before === K.return) return { as: "returned" };
  if (before === P.assign) return { as: "assigned", at: start - 1 };
  if (before !== P.comma && before !== P.lparen && before !== P.lbrace) return { as: "operand" };
  const open = enclosingBracket(tokens, start);
  const position = tokens.splitList(open + 1, end).length - 1;
  return { as: "argument", open, position };
}

/** The index of the innermost bracket that is open at a token, or -1. */
function enclosingBracket(tokens: Tokens, at: number): number {
  for (at--; at >= 0 && !tokens.isOpening(at); at--) if (tokens.isClosing(at)) at = tokens.opening(at);
  return Math.max(at, -1);
}

function endsCallee(tokens: Tokens, at: number): boolean {
  return tokens.isName(at) || tokens.at(at) === P.greater || tokens.isClosing(at);
}

/** After `)` it may follow a cast, so it counts as unary there too. */
function isUnary(tokens: Tokens, at: number): boolean {
  return !tokens.isName(at - 1) && !tokens.isLiteral(at - 1) && tokens.at(at - 1) !== P.rbracket;
}
