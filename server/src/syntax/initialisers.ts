/**
 * Tells an initialiser from syntax that odrlint does not know. To a reader that steps over brackets, `int f(Text ^);`
 * and `struct R keyword { int a; };` both look like a variable with an initialiser.
 */
import { P, spellingSet } from "../preprocess/spellings";
import { operandsIn } from "./body/expressions";
import { Fragment, Parse } from "./body/fragment";
import type { TokenRange } from "./facts";
import { Role } from "./keywords";
import { readName } from "./names";
import type { Name } from "./names";
import type { Tokens } from "./tokens";

/** C++/CX's and C++/CLI's handle and tracking reference. `^` also makes a block pointer. */
const HANDLE_MARKS = spellingSet("^ %");

/** Whether the parentheses after a declared name could hold expressions. If not, they hold parameters. */
export function couldBeArgumentList(tokens: Tokens, open: number): boolean {
  if (tokens.language !== "c++") return false;
  const brackets = { start: open, end: tokens.skip(open) };
  // The grammar is not shown qualifiers, so it would take `Lock* __restrict__ lock` for a product.
  for (let at = open + 1; at < brackets.end; at = tokens.skip(at))
    if (tokens.at(at) === P.star && tokens.role(at + 1) === Role.Ignored && !tokens.isOpening(at + 2)) return false;
  const parse = withoutLookup(tokens);
  // An error in a lambda's body should cost only its own statement, so with braces just the outermost level is parsed.
  if (tokens.find(P.lbrace, brackets) >= 0)
    return new Fragment(parse, "arguments", open + 1, brackets.end - 1).root !== undefined;
  return operandsIn(parse, brackets).every(({ kind }) => kind !== "type") && parse.unread.length === 0;
}

/** Whether the braces after a declared name could hold expressions. If not, they hold members. */
export function couldBeBracedList(tokens: Tokens, open: number): boolean {
  if (tokens.language === "c") return false;
  const close = tokens.skip(open) - 1;
  return (
    holdsNoMember(tokens, open + 1, close) ||
    new Fragment(withoutLookup(tokens), "list", open + 1, close).root !== undefined
  );
}

/** A screen, which spares tables the parse: members need a `;`, a label, or parentheses and a body. */
function holdsNoMember(tokens: Tokens, start: number, end: number): boolean {
  for (let at = start, hasParentheses = false; at < end; at = tokens.skip(at)) {
    const spelling = tokens.at(at);
    if (spelling === P.semicolon || spelling === P.colon || (spelling === P.lbrace && hasParentheses)) return false;
    hasParentheses = spelling === P.lparen || (hasParentheses && spelling !== P.comma);
  }
  return true;
}

/** Declarations are read before any name can be looked up. */
function withoutLookup(tokens: Tokens): Parse {
  return new Parse(tokens, () => "unknown");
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
