/** The functions and `extern` variables that are declared inside a body, which the symbol table does not hold. */
import { isIdentifier, P } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import { K, Role } from "../../syntax/keywords";
import type { Tokens } from "../../syntax/tokens";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement } from "../model";
import { Semantics } from "../semantics";

const suspects = new WeakMap<Placement, Entity[]>();

/** Each as if it stood in its namespace, so that it compares with other declarations. */
export function blockDeclarationsIn(placement: Placement, frontEnd: FrontEnd): Entity[] {
  let functions = suspects.get(placement);
  if (!functions) suspects.set(placement, (functions = placement.symbols.filter(mayDeclareSymbol)));
  return functions
    .flatMap((owner) => frontEnd.lookup.locals.of(owner).all)
    .flatMap((local) => frontEnd.service(Semantics).definitions.asNamespaceMember(local) ?? []);
}

const holdersOfExterns = new WeakMap<Placement, Entity[]>();

/** Those that say `extern`, as the locals that they are. */
export function blockScopeExterns(placement: Placement, { lookup }: FrontEnd): Entity[] {
  let holders = holdersOfExterns.get(placement);
  holders ??= placement.tokens.spellings.includes(K.extern)
    ? placement.symbols.filter(({ declaration: { body } }) => body && placement.tokens.find(K.extern, body) >= 0)
    : [];
  holdersOfExterns.set(placement, holders);
  return holders
    .flatMap((holder) => lookup.locals.of(holder).all)
    .filter(({ declaration }) => has(declaration, Is.Extern) && !has(declaration, Is.Uncertain));
}

function mayDeclareSymbol({ declaration: { kind, body }, placement: { tokens } }: Entity): boolean {
  if (kind !== "function" || !body) return false;
  const { spellings } = tokens;
  const { start, end } = body;
  const { lparen, star, amp, greater } = P;
  const { extern } = K;
  // This sees most tokens of the workspace, so the commonest calls are ruled out on the spot.
  for (let at = start; at < end; at++) {
    const spelling = spellings[at];
    if (spelling === extern) return true;
    if (spelling !== lparen) continue;
    const before = spellings[at - 2];
    if (before !== star && before !== amp && before !== greater && !isIdentifier(before)) continue;
    if (looksLikePrototype(tokens, at) && tokens.find(spellings[at - 1], { start: at, end }) >= 0) return true;
  }
  return false;
}

/** `T f();` or `T* f(int);`, from its `(`. */
function looksLikePrototype(tokens: Tokens, open: number): boolean {
  const first = tokens.role(open + 1);
  const listsTypes =
    tokens.at(open + 1) === P.rparen ||
    first === Role.BuiltinType ||
    first === Role.Const ||
    first === Role.ClassKey ||
    (tokens.isName(open + 1) && tokens.isName(open + 2));
  if (!listsTypes || !tokens.isName(open - 1)) return false;
  let type = open - 2;
  while (tokens.at(type) === P.star || tokens.at(type) === P.amp) type--;
  const followsType =
    tokens.isName(type) ||
    tokens.role(type) === Role.BuiltinType ||
    (tokens.at(type) === P.greater && type === open - 2);
  return followsType && tokens.at(tokens.skip(open)) === P.semicolon;
}
