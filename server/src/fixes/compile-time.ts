/** What other code takes from a variable's initialiser at compile time, and would lose if it saw only a declaration. */
import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../sema/model";
import { cvOf } from "../sema/types/type";
import { Cv } from "../syntax/facts";
import { Role } from "../syntax/keywords";
import type { Tokens } from "../syntax/tokens";
import { holdersOf } from "./holders";
import { mentionsOf } from "./moving/mentions";

export function isValueNeeded(variable: Entity, index: LinkedIndex): boolean {
  const type = index.identity.objectTypeOf(variable);
  const isConstant = (cvOf(type) & Cv.Const) !== 0 && type.kind !== "array" && type.kind !== "pointer";
  return isConstant && hasMention(variable, index, mayNeedConstant);
}

/** Of an array whose declaration gives none. Only a subscript surely does without it. */
export function isLengthNeeded(array: Entity, index: LinkedIndex): boolean {
  return hasMention(array, index, (tokens, at) => tokens.text(at + 1) !== "[");
}

export function hasOpenBound({ declaration: { type } }: Entity): boolean {
  return type?.kind === "array" && type.bound.start === type.bound.end;
}

function hasMention(variable: Entity, index: LinkedIndex, test: (tokens: Tokens, at: number) => boolean): boolean {
  for (const { placement, at } of mentionsOf(variable, holdersOf(variable, index), index))
    if (test(placement.tokens, at)) return true;
  return false;
}

/** Whether the statement so far looks like one that needs the value at compile time. */
function mayNeedConstant(tokens: Tokens, mention: number): boolean {
  const isBitWidth = tokens.text(mention - 1) === ":" && tokens.role(mention - 3) === Role.BuiltinType;
  if (isBitWidth) return true;
  for (let at = mention - 1; at >= 0 && tokens.text(at) !== ";"; at--) {
    const word = tokens.text(at);
    if (/^(case|static_assert|_Static_assert|constexpr|constinit|enum|alignas|static|const|\[)$/.test(word))
      return true;
    if (word === "<" && tokens.isName(at - 1) && tokens.skipAngles(at, true) > mention) return true;
    if (word === "}" || (word === "{" && tokens.text(at - 1) === ")")) break;
    if (word === "]" || word === ")") at = tokens.opening(at);
  }
  return false;
}
