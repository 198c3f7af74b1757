/** Angle brackets are paired by counting, before any parse. These say where a comparison may have misled the count. */
import { isIdentifier, P } from "../../preprocess/spellings";
import type { TokenRange } from "../facts";
import { K } from "../keywords";
import type { Tokens } from "../tokens";

/** Keeps a very long list from taking quadratic time. */
const FARTHEST = 600;

/** The `<` that are open at a token, within its own brackets. */
export interface Angles {
  open: number;
  /** False if one is never closed. In `V<T::n < 3>()`, either of the two may be the comparison. */
  arePaired: boolean;
}

export function anglesAround(tokens: Tokens, at: number, floor: number): Angles {
  let open = 0;
  for (let i = at - 1, closed = 0; i >= floor && !tokens.isOpening(i) && tokens.at(i) !== P.semicolon; i--) {
    if (i < at - FARTHEST) return { open, arePaired: false };
    if (tokens.isClosing(i)) i = tokens.opening(i);
    else if (closesAngles(tokens, i)) closed++;
    else if (opensAngles(tokens, i) && closed-- === 0) [open, closed] = [open + 1, 0];
  }
  let depth = open;
  for (const limit = Math.min(tokens.length, at + FARTHEST); depth > 0 && at < limit; at = tokens.skip(at)) {
    if (tokens.isClosing(at) || tokens.at(at) === P.semicolon) break;
    if (tokens.at(at) === P.lbrace && tokens.at(at - 1) === P.rparen) break;
    if (opensAngles(tokens, at)) depth++;
    else if (closesAngles(tokens, at)) depth--;
  }
  return { open, arePaired: depth === 0 };
}

function opensAngles(tokens: Tokens, at: number): boolean {
  const before = tokens.at(at - 1);
  return tokens.at(at) === P.less && isIdentifier(before) && before !== K.operator && !comparesTraitValue(tokens, at);
}

function closesAngles(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.greater && tokens.at(at - 1) !== K.operator;
}

/** The `<` of `trait<T>::value < …` and of `T::value < 3`. */
export function comparesTraitValue(tokens: Tokens, at: number): boolean {
  return (
    followsValue(tokens, at) &&
    tokens.at(at - 2) === P.scope &&
    (tokens.at(at - 3) === P.greater || tokens.isLiteral(at + 1))
  );
}

/** `Tokens.skipAngles` takes each `value <` for a comparison. Where `value` may be a template, a name's end is a guess. */
export function holdsDoubtfulAngle(tokens: Tokens, { start, end }: TokenRange): boolean {
  for (let at = start; at < end; at = tokens.skip(at))
    if (followsValue(tokens, at) && !comparesTraitValue(tokens, at)) return true;
  return false;
}

function followsValue(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.less && tokens.text(at - 1) === "value";
}
