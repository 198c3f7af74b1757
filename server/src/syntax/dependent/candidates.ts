/** The screen: by their tokens alone, most names certainly need neither `typename` nor `template`. */
import { intern, isIdentifier, P, spellingSet } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { skipAttributes } from "../attributes";
import { skipPointerOperators } from "../body/ambiguities";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import { readName } from "../names";
import type { NamePart } from "../names";
import type { Tokens } from "../tokens";
import { holdsDoubtfulAngle } from "./angles";
import { readScopedName } from "./scoped-names";

/** A qualified name. */
export interface Candidate {
  at: number;
  /** The first of its parts that may be a member of something dependent. */
  firstOpenPart: number;
}

export interface Candidates {
  names: Candidate[];
  /** The `f` of each `a.f<` and `a->f<`. */
  members: number[];
}

const STD = intern("std");
/** `constexpr` is that of `if constexpr`. */
const BEFORE_CONDITION = spellingSet("if for while switch constexpr");
const NEVER_AFTER_TYPE = spellingSet(":: . -> .* ->* ? + - / % ^ | || == != <= << <=> += -= *= /= |= &= ++ -- ] }");
const NEVER_BEFORE_TYPE = spellingSet("typename struct class union enum using public protected private");
const POINTER_MARKS = spellingSet("* & &&");
/** An operand follows each of these, and no declaration does. */
const OPERATORS = spellingSet("return case ! ~ + - * / % ^ | & && || ? == != <= >= << += -= *= /= |= &=");
const AFTER_DECLARED_NAME = spellingSet("; , : = ( ) [ { >");

/** What a name's neighbours say of whether it lacks `typename`. */
export const enum Lacks {
  Never,
  /** It reads as a value, as `T::f(a)` does, so only what it is declared as elsewhere can show it to be a type. */
  OnEvidence,
  Perhaps,
}

/** `seesMembers`: the code belongs to a class template whose members are declared somewhere else. */
export function findCandidates(tokens: Tokens, code: TokenRange, seesMembers: boolean): Candidates {
  const { spellings } = tokens;
  const found: Candidates = { names: [], members: [] };
  /** The `::` that follow template arguments or `decltype(…)` inside a name, and so do not start one. */
  const joints = new Set<number>();
  const ownWords = new Map<Spelling, boolean>();
  const mayBeOwn = (word: Spelling): boolean => {
    if (word === STD || seesMembers) return word !== STD;
    if (!ownWords.has(word)) ownWords.set(word, isMoreThanQualifier(word, tokens, code));
    return ownWords.get(word) === true;
  };
  const { scope, less, lparen } = P;
  for (let at = code.start; at < code.end; at++) {
    const spelling = spellings[at];
    const next = spellings[at + 1];
    if (next !== scope && next !== less && next !== lparen && spelling !== scope) continue;
    const previous = spellings[at - 1];
    if (spelling === K.operator) {
      if (next === lparen && tokens.at(at + 3) === less && isAccess(tokens, at - 1)) found.members.push(at);
      continue;
    }
    if (previous === scope || previous === K.template || (spelling !== scope && !isIdentifier(spelling))) continue;
    if (spelling === scope ? tokens.isName(at - 1) || joints.has(at) : next === lparen && !isDecltype(tokens, at))
      continue;
    // Most qualified names are like `std::move`: with no template arguments, only their first word can be dependent.
    const afterWords = endOfWords(tokens, at);
    if (afterWords > at && spellings[afterWords] !== less && tokens.at(afterWords) !== scope) {
      if (previous === K.typename || spelling === scope || !mayBeOwn(spelling)) continue;
    } else if (spellings[afterWords] === less && !(afterWords === at + 1 && isAccess(tokens, at - 1))) {
      const isQualifier = tokens.at(tokens.skipAngles(afterWords, true)) === scope;
      if (!isQualifier && (afterWords === at + 1 || spelling === scope || !mayBeOwn(spelling))) continue;
    }
    const name = readScopedName(tokens, at);
    if (!name) continue;
    for (const part of name.parts) joints.add(part.at - (tokens.at(part.at - 1) === K.template ? 2 : 1));
    if (name.parts.some(({ templateArguments: list }) => list && holdsDoubtfulAngle(tokens, list))) continue;
    if (name.parts.length === 1 && !name.operand) {
      if (isAccess(tokens, at - 1) && name.parts[0].templateArguments) found.members.push(at);
      continue;
    }
    const afterArguments = name.parts.findIndex((part) => part.templateArguments) + 1;
    const firstOpenPart = name.operand ? 0 : !name.global && mayBeOwn(spelling) ? 1 : afterArguments;
    const openParts = name.parts.slice(firstOpenPart);
    const mayLackOne = previous !== K.typename || openParts.some((part) => lacksTemplate(tokens, part));
    if (mayLackOne && previous !== P.dot) found.names.push({ at, firstOpenPart });
  }
  return found;
}

/** A part like the `b<c>` of `a::b<c>`, with no `template` before it. */
export function lacksTemplate(tokens: Tokens, { at, templateArguments }: NamePart): boolean {
  return templateArguments !== undefined && tokens.at(at - 1) === P.scope && tokens.isName(at);
}

/** `isInCode`: it stands in a body or an initialiser, where no function is defined with a qualified name. */
export function lacksTypename(tokens: Tokens, { start, end }: TokenRange, isInCode: boolean): Lacks {
  const before = tokens.at(start - 1);
  const after = tokens.at(end);
  // A word before it is a type, or a macro that was not found and may stand for `typename`.
  if (tokens.isName(start - 1) || tokens.role(start - 1) === Role.BuiltinType) return Lacks.Never;
  if (NEVER_BEFORE_TYPE.has(before) || NEVER_AFTER_TYPE.has(after)) return Lacks.Never;
  const isAssigned = isInCode && before === P.assign && tokens.at(start - 3) !== K.using;
  if (OPERATORS.has(before) || (isAssigned && after !== P.comma && after !== P.greater))
    return after === P.lbrace ? Lacks.Perhaps : after === P.lparen ? Lacks.OnEvidence : Lacks.Never;
  if (before === P.lparen && after === P.rparen) return aloneInParentheses(tokens, start - 1, end);
  if (!isInCode) return Lacks.Perhaps;
  if (POINTER_MARKS.has(after)) return beforePointerMark(tokens, end);
  return after === P.lparen && readsAsCall(tokens, start, end) ? Lacks.OnEvidence : Lacks.Perhaps;
}

/** `if (T::x)` and `!(T::x) && y` hold a value, and `(T::x) y` a type; `(T::x) - y` may hold either. */
function aloneInParentheses(tokens: Tokens, open: number, close: number): Lacks {
  const before = tokens.at(open - 1);
  if (BEFORE_CONDITION.has(before) || before === K.noexcept) return Lacks.Never;
  const isOperand = OPERATORS.has(before) || before === P.lparen || before === P.comma;
  // `V<R*(T::x)>` and `operator+(T::x)` have parameters there.
  if (!isOperand || POINTER_MARKS.has(before) || tokens.at(open - 2) === K.operator) return Lacks.Perhaps;
  const after = tokens.at(close + 1);
  return tokens.isClosing(close + 1) || after === P.ampAmp || after === P.pipePipe ? Lacks.Never : Lacks.Perhaps;
}

/** No declarator follows in `T::x && U::y` or `T::x * 2`. */
function beforePointerMark(tokens: Tokens, markAt: number): Lacks {
  const at = skipPointerOperators(tokens, markAt);
  if (tokens.isName(at))
    return AFTER_DECLARED_NAME.has(tokens.at(skipAttributes(tokens, at + 1))) ? Lacks.Perhaps : Lacks.Never;
  const next = tokens.at(at);
  // `T::x && (a || b)`
  if (next === P.lparen && tokens.at(markAt) === P.ampAmp) return Lacks.OnEvidence;
  return tokens.isLiteral(at) || OPERATORS.has(next) ? Lacks.Never : Lacks.Perhaps;
}

/** Not so `V<T::x(int)>`, `new (where) T::x(a)`, `typedef T::x (f)();`, `using F = T::x(int);` or `T::x (*f)();`. */
function readsAsCall(tokens: Tokens, start: number, open: number): boolean {
  const before = tokens.at(start - 1);
  if (before === P.less || before === P.rparen || before === P.assign || before === K.new || before === K.operator)
    return false;
  const role = tokens.role(start - 1);
  return (role === Role.None || role === Role.Other) && !POINTER_MARKS.has(tokens.at(open + 1));
}

export function isAccess(tokens: Tokens, at: number): boolean {
  return tokens.at(at) === P.dot || tokens.at(at) === P.arrow;
}

/** The index after `a::b::c` or `::a::b`. */
function endOfWords(tokens: Tokens, at: number): number {
  if (tokens.isName(at)) at++;
  while (tokens.at(at) === P.scope && tokens.isName(at + 1)) at += 2;
  return at;
}

/** A word that only ever stands before `::` is not declared in this code, so it is no parameter, member or local of it. */
function isMoreThanQualifier(word: Spelling, { spellings }: Tokens, { start, end }: TokenRange): boolean {
  for (let at = start; at < end; at++) if (spellings[at] === word && spellings[at + 1] !== P.scope) return true;
  return false;
}

function isDecltype(tokens: Tokens, at: number): boolean {
  return tokens.at(at + 1) === P.lparen && tokens.role(at) === Role.TypeOperator;
}

/** In order, the places where a lambda may have an `auto` parameter or a template head. */
export function findGenericLambdas(tokens: Tokens): number[] {
  const { spellings } = tokens;
  const places: number[] = [];
  for (let at = spellings.indexOf(P.rbracket); at >= 0; at = spellings.indexOf(P.rbracket, at + 1))
    if (tokens.at(at + 1) === P.less && mayStartTemplateParameter(tokens, at + 2)) places.push(at + 1);
  for (let at = spellings.indexOf(K.auto); at >= 0; at = spellings.indexOf(K.auto, at + 1)) {
    const before = at - (tokens.role(at - 1) === Role.Const ? 2 : 1);
    const isParameter =
      tokens.at(before) === P.lparen
        ? !BEFORE_CONDITION.has(tokens.at(before - 1))
        : tokens.isName(before) || tokens.at(before) === P.comma || tokens.at(before) === P.greater;
    if (isParameter) places.push(at);
  }
  return places.sort((a, b) => a - b);
}

/** Tells `[]<class T>` and `[]<size_t N>` from `a[i] < n`. */
function mayStartTemplateParameter(tokens: Tokens, at: number): boolean {
  const end = readName(tokens, at, true)?.end;
  if (end !== undefined) return tokens.isName(end) || tokens.at(end) === P.ellipsis;
  return tokens.role(at) !== Role.None && tokens.at(at + 1) !== P.lparen;
}
