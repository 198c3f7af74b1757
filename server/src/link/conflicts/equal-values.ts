/** Finds where two definitions spell one value in two ways: `1` and `0x1`, `1u << 2` and `4`, `B` and `B = 1`. */
import { diffArrays } from "diff";
import { characterValue, PRECEDENCE } from "../../preprocess/condition";
import { kindOf, P, spellingSet, TokenKind } from "../../preprocess/spellings";
import type { Entity } from "../../sema/model";
import type { Constant } from "../../sema/types/arithmetic";
import { Constants } from "../../sema/types/constants";
import type { TokenRange } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import type { LinkedIndex } from "../linked-index";
import type { Pair } from "./differences";

/** One token, or the tokens of one value. The implicit value of an enumerator has none. */
export interface Term extends TokenRange {
  /** What the tokens are. */
  spelling: string;
  /** Undefined for a token that is no value; `UNKNOWN` where a value must stand and could not be worked out. */
  value: string | undefined;
}

const UNKNOWN = "?";
/** Past this many edits, the definitions have too little in common to be matched up. */
const LONGEST_DIFF = 400;
const BEFORE_EXPRESSION = spellingSet("( [ { , = ? : return case += -= *= /= %= &= |= ^= <<=");
const AFTER_EXPRESSION = spellingSet(") ] } , ; :");
const TRUTH_VALUES = spellingSet("true false");
const PREFIXES = spellingSet("! ~");
const NULL_POINTER = /^(= )?(\{ )?(0L?|nullptr|__null|NULL)?( ?\})?$/;

/** A definition's significant tokens, as terms. */
export function termsOf(entity: Entity, indices: readonly number[], index: LinkedIndex): Term[] {
  const { tokens } = entity.placement;
  const declared = new Map<number, Term>();
  for (const term of declaredValuesOf(entity, index)) declared.set(term.start, term);
  const terms: Term[] = [];
  let reached = 0;
  for (const at of indices) {
    if (at < reached) continue;
    const term =
      declared.get(at) ?? literalAt(at, entity, index) ?? termOf(tokens, { start: at, end: at + 1 }, undefined);
    terms.push(term);
    reached = term.end;
    const implicit = declared.get(reached);
    if (implicit?.end === reached && declared.delete(reached)) terms.push(implicit);
  }
  return terms;
}

/** The tokens, on each side, of the values that are spelled differently and that do not certainly differ. */
export function respelledValues([a, b]: Pair<Term[]>): Pair<Set<number>> {
  const respelled: Pair<Set<number>> = [new Set(), new Set()];
  let [i, j] = [0, 0];
  for (const { added, removed, count } of diffArrays(a, b, { comparator: mayAgree, maxEditLength: LONGEST_DIFF }) ??
    []) {
    for (let k = 0; !added && !removed && k < count; k++) {
      if (a[i + k].spelling === b[j + k].spelling) continue;
      for (const [side, { start, end }] of [a[i + k], b[j + k]].entries())
        for (let at = start; at < end; at++) respelled[side].add(at);
    }
    if (!added) i += count;
    if (!removed) j += count;
  }
  return respelled;
}

/** Of two values that are both unknown, the words decide: `2 * sizeof(T)` is not `4 * sizeof(T)`. */
function mayAgree(a: Term, b: Term): boolean {
  if (a.value === undefined || b.value === undefined || (a.value === UNKNOWN && b.value === UNKNOWN))
    return a.spelling === b.spelling;
  return a.value === b.value || a.value === UNKNOWN || b.value === UNKNOWN;
}

/** Whether two enums give the same names the same values, in whatever order. */
export function haveSameEnumerators([a, b]: Pair<Entity>, index: LinkedIndex): boolean {
  if (a.declaration.kind !== "enum" || b.declaration.kind !== "enum" || a.members.length !== b.members.length)
    return false;
  const constants = index.service(Constants);
  const values = new Map(a.members.map((each) => [each.declaration.name, constants.valueOf(each)?.value]));
  return b.members.every((each) => {
    const value = values.get(each.declaration.name);
    return value !== undefined && value === constants.valueOf(each)?.value;
  });
}

function termOf(tokens: Tokens, { start, end }: TokenRange, value: string | undefined): Term {
  return { start, end, value, spelling: tokens.spellings.subarray(start, end).join() };
}

/** Where a declaration gives the value its type: enumerators, bounds, widths, template arguments and initialisers. */
function* declaredValuesOf(entity: Entity, index: LinkedIndex): Generator<Term> {
  const { kind, nameAt, specifiersAt, declarator, body, end } = entity.declaration;
  const { tokens } = entity.placement;
  const constants = index.service(Constants);
  const numberIn = (range: TokenRange): string | undefined => constants.evaluate(range, entity)?.value.toString();
  for (const member of entity.members) yield* declaredValuesOf(member, index);
  if (kind === "enumerator")
    yield termOf(tokens, { start: nameAt + 1, end }, constants.valueOf(entity)?.value.toString() ?? UNKNOWN);
  if (kind !== "variable" && kind !== "alias") return;
  for (let at = specifiersAt; at < (declarator?.end ?? end); at++) {
    if (tokens.at(at) === P.lbrace) at = tokens.skip(at) - 1;
    else if (tokens.at(at) === P.lbracket && tokens.at(at + 1) !== P.rbracket) {
      const bound = { start: at + 1, end: (at = tokens.skip(at) - 1) };
      yield termOf(tokens, bound, numberIn(bound) ?? UNKNOWN);
    } else if (tokens.at(at) === P.less) {
      for (const argument of tokens.splitList(at + 1, tokens.skipAngles(at) - 1)) {
        const number = numberIn(argument);
        if (number !== undefined) yield termOf(tokens, argument, number);
      }
    }
  }
  if (declarator && tokens.at(declarator.end) === P.colon) {
    const width = { start: declarator.end + 1, end: declarator.end + 1 };
    const last = tokens.skipExpression(width.start);
    while (width.end < last && ![P.assign, P.lbrace].includes(tokens.at(width.end))) width.end = tokens.skip(width.end);
    yield termOf(tokens, width, numberIn(width) ?? UNKNOWN);
  }
  if (!body) return;
  // The `;` goes with it, since one that follows a `}` is not among the significant tokens.
  const initialiser = { start: body.start, end: body.end + Number(tokens.at(body.end) === P.semicolon) };
  const initial = constants.valueOf(entity);
  if (initial) yield termOf(tokens, initialiser, keyOf(initial));
  else if (body.end - body.start <= 4 && index.types.of(entity).kind === "pointer") {
    const words = Array.from({ length: body.end - body.start }, (_, i) => tokens.text(body.start + i));
    if (NULL_POINTER.test(words.join(" "))) yield termOf(tokens, initialiser, "null");
  }
}

function keyOf({ type, value }: Constant): string {
  return `${type} ${Object.is(value, -0) ? "-0" : value}`;
}

/** In code the type matters too, as it picks overloads. So `1u` is `0x1u`, and not `1`. */
function literalAt(start: number, entity: Entity, index: LinkedIndex): Term | undefined {
  const { tokens } = entity.placement;
  if (kindOf(tokens.at(start)) === TokenKind.String) return stringAt(tokens, start);
  const previous = tokens.at(start - 1);
  const ends: number[] = [];
  if (BEFORE_EXPRESSION.has(previous)) {
    const end = skipLiteralExpression(tokens, start);
    if (end > start && AFTER_EXPRESSION.has(tokens.at(end))) ends.push(end);
  }
  const startsOperand =
    BEFORE_EXPRESSION.has(previous) || (PRECEDENCE.has(tokens.text(start - 1)) && previous !== P.greater);
  if (tokens.at(start) === P.lparen && startsOperand && skipLiteralExpression(tokens, start) > start)
    ends.push(tokens.skip(start));
  if (isNumber(tokens, start)) ends.push(start + 1);
  for (const end of ends) {
    const constant = index.service(Constants).evaluate({ start, end }, entity);
    if (constant) return termOf(tokens, { start, end }, keyOf(constant));
  }
  return undefined;
}

function isNumber(tokens: Tokens, at: number): boolean {
  const kind = kindOf(tokens.at(at));
  return kind === TokenKind.Number || kind === TokenKind.Character || TRUTH_VALUES.has(tokens.at(at));
}

/** The index after a run of numbers, operators, and parentheses that hold nothing else. */
function skipLiteralExpression(tokens: Tokens, start: number): number {
  let end = start;
  for (let at = start, depth = 0; ; at++) {
    if (tokens.at(at) === P.lparen) depth++;
    else if (tokens.at(at) === P.rparen && depth > 0) depth--;
    else if (!isNumber(tokens, at) && !PRECEDENCE.has(tokens.text(at)) && !PREFIXES.has(tokens.at(at))) return end;
    if (depth === 0) end = at + 1;
  }
}

/** Adjacent narrow strings are one. */
function stringAt(tokens: Tokens, start: number): Term | undefined {
  let text = "";
  let end = start;
  for (; kindOf(tokens.at(end)) === TokenKind.String; end++) {
    const match = /^(?:"(.*)"|R"([^(]*)\((.*)\)\2")$/s.exec(tokens.text(end));
    if (!match) return undefined;
    text +=
      match[3] ??
      match[1].replace(/\\([0-7]{1,3}|x[\da-fA-F]+|[^uUN])/g, (escape) =>
        String.fromCharCode(Number(characterValue(`'${escape}'`).number)),
      );
  }
  return termOf(tokens, { start, end }, `"${text}`);
}
