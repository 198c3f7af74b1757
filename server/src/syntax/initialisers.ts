/**
 * Tells an initialiser from syntax that odrlint does not know. To a reader that steps over brackets, `int f(Text ^);`
 * and `struct R keyword { int a; };` both look like a variable with an initialiser.
 */
import { END, kindOf, P, spellingSet, TokenKind } from "../preprocess/spellings";
import type { TokenRange } from "./facts";
import { Role } from "./keywords";
import { readName } from "./names";
import type { Name } from "./names";
import type { Tokens } from "./tokens";

/** C++/CX's and C++/CLI's handle and tracking reference. `^` also makes a block pointer. */
const HANDLE_MARKS = spellingSet("^ %");
const NEVER_AFTER_OPERAND = spellingSet("! ~");
const NEVER_IN_EXPRESSION = spellingSet("; @ # ` \\");
const NEVER_LAST = spellingSet("* & && ^ % ?");
const ACCESS_WORDS = spellingSet("public protected private");

/** Whether the parentheses after a declared name could hold expressions. If not, they hold parameters. */
export function couldBeArgumentList(tokens: Tokens, open: number): boolean {
  return (
    tokens.language === "c++" &&
    tokens.splitList(open + 1, tokens.skip(open) - 1).every((item) => couldBeExpression(tokens, item))
  );
}

function couldBeExpression(tokens: Tokens, { start, end }: TokenRange): boolean {
  const role = tokens.role(start);
  if (role === Role.Const || role === Role.ClassKey || (role === Role.BuiltinType && !tokens.isOpening(start + 1)))
    return false;
  // `[out] Text t` is no lambda.
  if (tokens.at(start) === P.lbracket && tokens.isName(tokens.skip(start))) return false;
  let openConditionals = 0;
  for (let at = start; at < end;) {
    const spelling = tokens.at(at);
    const name = readName(tokens, at, true);
    const next = name?.end ?? tokens.skip(at);
    const following = next < end ? tokens.at(next) : END;
    if (name && next < end && (tokens.isName(next) || tokens.role(next) === Role.Const)) return false;
    if (name && NEVER_AFTER_OPERAND.has(following)) return false;
    if (NEVER_IN_EXPRESSION.has(spelling) || (following === END && NEVER_LAST.has(spelling))) return false;
    if (spelling === P.star && tokens.role(next) === Role.Ignored && !tokens.isOpening(next + 1)) return false;
    if (tokens.text(at) === "^" && tokens.text(next) === "%") return false;
    // `int (^block)(int)`
    if (spelling === P.lparen && HANDLE_MARKS.has(tokens.at(at + 1)) && next <= at + 4) return false;
    if (spelling === P.question) openConditionals++;
    // The colons of a splice, `[: r :]`, are inside its brackets.
    if (spelling === P.colon && --openConditionals < 0) return false;
    at = next;
  }
  return openConditionals === 0;
}

/** Whether the braces after a declared name could hold expressions. If not, they hold members. */
export function couldBeBracedList(tokens: Tokens, open: number): boolean {
  if (tokens.language === "c") return false;
  let mayHoldLambda = false;
  for (let at = open + 1, close = tokens.skip(open) - 1; at < close; at = tokens.skip(at)) {
    const spelling = tokens.at(at);
    if (spelling === P.semicolon || ACCESS_WORDS.has(spelling)) return false;
    mayHoldLambda ||= spelling === P.lbracket;
    if (!mayHoldLambda && tokens.isName(at) && tokens.at(at + 1) === P.lparen && startsBody(tokens, at + 1))
      return false;
  }
  return true;
}

function startsBody(tokens: Tokens, parameters: number): boolean {
  let at = tokens.skip(parameters);
  while (kindOf(tokens.at(at)) === TokenKind.Identifier) at++;
  return tokens.at(at) === P.lbrace;
}

/**
 * In `int f(A ^ a, B b)`, `A` and `B`: the list is of parameters if these are types, and of arguments if they are
 * values. Undefined for an initialiser that cannot be read as parameters with a handle among them.
 */
export function handleTypesIn(tokens: Tokens, { start, end }: TokenRange): Name[] | undefined {
  if (tokens.at(start) !== P.lparen) return undefined;
  const names: Name[] = [];
  let hasHandle = false;
  for (const item of tokens.splitList(start + 1, end - 1)) {
    const name = readName(tokens, item.start, true);
    if (!name || tokens.isLiteral(name.end + 1)) return undefined;
    hasHandle ||= HANDLE_MARKS.has(tokens.at(name.end));
    names.push(name);
  }
  return hasHandle ? names : undefined;
}
