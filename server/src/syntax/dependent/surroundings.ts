/** Reads outwards from a token in the middle of code that has not been parsed. */
import { isIdentifier, P, spellingSet } from "../../preprocess/spellings";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import type { Tokens } from "../tokens";

export const NAMED_CASTS = spellingSet("static_cast dynamic_cast const_cast reinterpret_cast");
/** Their parentheses hold a condition, and a statement follows. `constexpr` is that of `if constexpr`. */
export const CONTROL_WORDS = spellingSet("if for while switch constexpr");

/** Keeps a very long list from taking quadratic time. */
const FARTHEST = 600;

/** The list or group that a token stands directly in. */
export interface Surroundings {
  /** Its `<`, `(`, `[` or `{`; -1 if a statement starts sooner. */
  open: number;
  /** In angle brackets: how many items come before. */
  index: number;
  /** An earlier item is a pack expansion, so `index` is only a lower bound. */
  followsPack: boolean;
  /** False if some `<` around it is never closed: one of them is a comparison, and the pairing is a guess. */
  anglesPair: boolean;
}

export function surroundingsOf(tokens: Tokens, at: number, floor: number): Surroundings {
  const found: Surroundings = { open: -1, index: 0, followsPack: false, anglesPair: true };
  const angles: number[] = [];
  let depth = 0;
  let i = at - 1;
  for (; i >= floor && !tokens.isOpening(i) && tokens.at(i) !== P.semicolon; i--) {
    if (i < at - FARTHEST) return { ...found, anglesPair: false };
    const spelling = tokens.at(i);
    if (tokens.isClosing(i)) i = tokens.opening(i);
    else if (closesAngles(tokens, i)) depth++;
    else if (opensAngles(tokens, i)) {
      if (depth > 0) depth--;
      else angles.push(i);
    } else if (spelling === P.comma && depth === 0 && angles.length === 0) {
      found.index++;
      found.followsPack ||= tokens.at(i - 1) === P.ellipsis;
    }
  }
  const closed = anglesClosedFrom(tokens, at, angles.length);
  found.anglesPair = closed === angles.length;
  found.open = closed > 0 ? angles[0] : i >= floor && tokens.isOpening(i) ? i : -1;
  return found;
}

function anglesClosedFrom(tokens: Tokens, at: number, wanted: number): number {
  const limit = Math.min(tokens.length, at + FARTHEST);
  let closed = 0;
  for (let depth = 0; closed < wanted && at < limit; at = tokens.skip(at)) {
    if (tokens.isClosing(at) || tokens.at(at) === P.semicolon) break;
    if (tokens.at(at) === P.lbrace && tokens.at(at - 1) === P.rparen) break;
    if (opensAngles(tokens, at)) depth++;
    else if (closesAngles(tokens, at)) {
      if (depth > 0) depth--;
      else closed++;
    }
  }
  return closed;
}

function opensAngles(tokens: Tokens, at: number): boolean {
  if (tokens.at(at) !== P.less) return false;
  if (tokens.at(at - 1) === P.rbracket) return opensLambdaHead(tokens, at);

  return isIdentifier(tokens.at(at - 1)) && tokens.at(at - 1) !== K.operator && !comparesTraitValue(tokens, at);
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

function closesAngles(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.greater && tokens.at(at - 1) !== K.operator;
}

/** `[]<class T>` */
export function opensLambdaHead(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.less && endsCaptures(tokens, at - 1);
}

/** The `(` of a lambda's parameters. */
export function opensLambdaParameters(tokens: Tokens, at: number): boolean {
  if (tokens.at(at - 1) !== P.greater) return endsCaptures(tokens, at - 1);
  return opensLambdaHead(tokens, openingAngle(tokens, at - 1));
}

function endsCaptures(tokens: Tokens, at: number): boolean {
  if (tokens.at(at) !== P.rbracket) return false;
  const before = tokens.opening(at) - 1;
  const spelling = tokens.at(before);
  if (tokens.role(before) !== Role.None) return spelling === K.return;
  const endsOperand = spelling === P.rparen || spelling === P.rbracket || spelling === P.greater;
  return !endsOperand && !tokens.isName(before) && !tokens.isLiteral(before) && spelling !== P.star;
}

/** The `<` that the `>` at `at` closes, or -1. */
function openingAngle(tokens: Tokens, at: number): number {
  const floor = Math.max(0, at - FARTHEST);
  for (let depth = 0; at >= floor && !tokens.isOpening(at) && tokens.at(at) !== P.semicolon; at--) {
    if (tokens.isClosing(at)) at = tokens.opening(at);
    else if (closesAngles(tokens, at)) depth++;
    else if (opensAngles(tokens, at) && --depth === 0) return at;
  }
  return -1;
}

/** Where the name that ends just before `end` starts, with its qualifiers; -1 if no name ends there. */
export function startOfName(tokens: Tokens, end: number): number {
  for (let start = -1; ; end = start) {
    const last = (tokens.at(end - 1) === P.greater ? openingAngle(tokens, end - 1) : end) - 1;
    if (!tokens.isName(last)) return start;
    start = last - (tokens.at(last - 1) === K.template ? 2 : 1);
    if (tokens.at(start) !== P.scope) return last;
  }
}

/** Where the object starts in `a.b(c)[d]->`, given the last `.` or `->`; -1 if that cannot be told. */
export function startOfObject(tokens: Tokens, accessAt: number): number {
  for (let end = accessAt; end > accessAt - FARTHEST;) {
    let start: number;
    if (tokens.isClosing(end - 1)) {
      start = tokens.opening(end - 1);
      if (endsCallee(tokens, start - 1)) {
        end = start;
        continue;
      }
      return tokens.at(start) === P.lparen ? start : -1;
    }
    if (tokens.at(end - 1) === K.this) return end - 1;
    const castAt = tokens.at(end - 1) === P.greater ? openingAngle(tokens, end - 1) - 1 : -1;
    if (NAMED_CASTS.has(tokens.at(castAt))) return castAt;
    start = startOfName(tokens, end);
    const before = start - (tokens.at(start - 1) === K.template ? 2 : 1);
    if (start < 0 || !isAccess(tokens, before)) return start;
    end = before;
  }
  return -1;
}

function endsCallee(tokens: Tokens, at: number): boolean {
  const spelling = tokens.at(at);
  if (spelling === P.rparen) return !CONTROL_WORDS.has(tokens.at(tokens.opening(at) - 1));
  return tokens.isName(at) || spelling === P.rbracket || (spelling === P.greater && openingAngle(tokens, at) >= 0);
}

export function isAccess(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.dot || tokens.at(at) === P.arrow;
}

const BEFORE_TRAILING_RETURN = spellingSet(") ] & && const volatile mutable noexcept constexpr }");

/** Tells `f() -> V<T> {` from `f()->g<T>()`: a member function template is always called. */
export function startsTrailingReturn(tokens: Tokens, { start, end }: TokenRange): boolean {
  return (
    tokens.at(start - 1) === P.arrow && BEFORE_TRAILING_RETURN.has(tokens.at(start - 2)) && tokens.at(end) !== P.lparen
  );
}

const BASE_WORDS = spellingSet("public protected private virtual");

/** Whether a name starts an item of a base list or of a constructor's member initialisers. */
export function startsBaseOrInitialiser(tokens: Tokens, at: number, floor: number): boolean {
  if (BASE_WORDS.has(tokens.at(at - 1))) return true;
  if (tokens.at(at - 1) !== P.colon && tokens.at(at - 1) !== P.comma) return false;
  if (tokens.at(surroundingsOf(tokens, at, floor).open) === P.less) return false;
  let followsColon = false;
  for (at--; at >= floor && !tokens.isOpening(at) && tokens.at(at) !== P.semicolon; at--) {
    if (tokens.isClosing(at)) at = tokens.opening(at);
    else if (tokens.at(at) === P.greater && openingAngle(tokens, at) >= 0) at = openingAngle(tokens, at);
    else if (tokens.at(at) === P.colon) followsColon = true;
    else if (tokens.at(at) === P.question || tokens.text(at) === "case") return false;
  }
  return followsColon;
}

/** Whether a token stands among the members of a class, and not among statements. */
export function isAmongMembers(tokens: Tokens, at: number, floor: number): boolean {
  for (at--; at >= floor && !tokens.isOpening(at); at--) if (tokens.isClosing(at)) at = tokens.opening(at);
  if (at < floor) return true;
  if (tokens.at(at - 1) === P.rparen && tokens.at(tokens.opening(at - 1) - 1) !== K.decltype) return false;
  for (at--; at >= floor && !tokens.isOpening(at); at--) {
    if (tokens.at(at) === P.semicolon || tokens.at(at) === P.rbrace) break;
    if (tokens.role(at) === Role.ClassKey) return true;
    if (tokens.isClosing(at)) at = tokens.opening(at);
    else if (tokens.at(at) === P.greater && openingAngle(tokens, at) >= 0) at = openingAngle(tokens, at);
  }
  return false;
}
