/** Compares two definitions of one thing: which tokens each has that the other lacks, and the first difference. */
import { diffArrays } from "diff";
import { P, spellingSet } from "../../preprocess/spellings";
import { isField } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { contains, has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import {
  extentOf,
  isTypeDefinition,
  LAYOUT_ATTRIBUTES,
  significantTokens,
  spellAsWritten,
} from "../../syntax/significant-tokens";
import type { LinkedIndex } from "../linked-index";
import { haveSameEnumerators, respelledValues, termsOf } from "./equal-values";
import type { Term } from "./equal-values";

export type Pair<T> = readonly [T, T];

/** What a difference does to the program, worst first. */
export type Aspect = "layout" | "virtuals" | "values" | "code";

/** One definition's part in a difference. */
export interface Variant {
  entity: Entity;
  /** The member or statement that differs, for a message; undefined if only the other definition has one. */
  text: string | undefined;
  /** The last token before the two part ways, and the first after. */
  after: number;
  at: number;
}

export interface Difference {
  aspect: Aspect;
  variants: Pair<Variant>;
}

/** Some of a definition's significant tokens: all of them, a member's, or a statement's. */
interface Piece {
  entity: Entity;
  indices: number[];
  /** Left out of `indices`, though quoted with them: values that the other definition only spells otherwise. */
  respelled?: ReadonlySet<number>;
}

const STATEMENT_ENDS = spellingSet("; { }");
/** Past this many edits, all that lies between the first and the last is marked. */
const LONGEST_DIFF = 400;
const TOKENS_QUOTED = 16;

export function mapPair<T, R>([a, b]: Pair<T>, map: (item: T, side: 0 | 1) => R): Pair<R> {
  return [map(a, 0), map(b, 1)];
}

/** These depend on a definition's own file alone, and it may have a hundred rivals. */
const knownWholes = new WeakMap<Entity, Piece>();

function wholeOf(entity: Entity, index: LinkedIndex): Piece {
  const known = knownWholes.get(entity);
  if (known) return known;
  const { tokens } = entity.placement;
  // A project's own assertions come and go with the build type, just as `assert` does.
  const isAssertion = (at: number): boolean => {
    const { file, start, end } = index.tokenSpan(tokens, at);
    return /assert(?!ion)|dcheck/i.test(index.files.read(file)?.slice(start, end) ?? "");
  };
  const whole = { entity, indices: significantTokens(tokens, entity.declaration, isAssertion) };
  knownWholes.set(entity, whole);
  return whole;
}

/** Values depend on other files too, so they last for one state of the workspace. */
class KnownTerms {
  private readonly terms = new Map<Entity, Term[]>();

  constructor(private readonly index: LinkedIndex) {}

  of({ entity, indices }: Piece): Term[] {
    let terms = this.terms.get(entity);
    if (!terms) this.terms.set(entity, (terms = termsOf(entity, indices, this.index)));
    return terms;
  }
}

/** The tokens that are left to compare once values have been compared as values. */
function comparedTokensOf(entities: Pair<Entity>, index: LinkedIndex): Pair<Piece> {
  const wholes = mapPair(entities, (entity) => wholeOf(entity, index));
  if (keyOf(wholes[0]) === keyOf(wholes[1])) return wholes;
  const values = respelledValues(mapPair(wholes, (whole) => index.service(KnownTerms).of(whole)));
  return mapPair(values, (respelled, side) => ({
    entity: entities[side],
    indices: wholes[side].indices.filter((at) => !respelled.has(at)),
    respelled,
  }));
}

function spellingsOf({ entity, indices }: Piece): number[] {
  return indices.map((at) => entity.placement.tokens.at(at));
}

function keyOf(piece: Piece): string {
  return spellingsOf(piece).join();
}

function within({ indices, respelled }: Piece, range: TokenRange, entity: Entity): Piece {
  return { entity, indices: indices.filter((at) => contains(range, at)), respelled };
}

function haveSameTokens(entities: Pair<Entity>): boolean {
  const [a, b] = mapPair(entities, ({ declaration, placement: { tokens } }) => {
    const { start, end } = extentOf(tokens, declaration);
    return tokens.spellings.subarray(start, end);
  });
  return a.length === b.length && a.every((spelling, i) => spelling === b[i]);
}

/** Undefined if they agree, or if what they differ in could not be read. */
export function firstDifference(entities: Pair<Entity>, index: LinkedIndex): Difference | undefined {
  if (haveSameTokens(entities)) return undefined;
  const wholes = comparedTokensOf(entities, index);
  if (keyOf(wholes[0]) === keyOf(wholes[1])) return undefined;
  const heads = mapPair(wholes, (whole) => keyOf(signatureOf(whole)));
  if (heads[0] === heads[1] && haveSameEnumerators(entities, index) && wholes.every(isLaidOutPlainly)) return undefined;
  const [unreadA, unreadB] = mapPair(wholes, (whole) => unreadMembersOf(whole).map(keyOf).join(";"));
  return unreadA === unreadB ? differenceIn(wholes) : undefined;
}

function unreadMembersOf(whole: Piece): Piece[] {
  return membersOf(whole).flatMap((member) => {
    const { declaration } = member.entity;
    return declaration.kind === "unknown" || has(declaration, Is.Uncertain) ? [member] : unreadMembersOf(member);
  });
}

function membersOf(whole: Piece): Piece[] {
  return whole.entity.members
    .filter(({ declaration }, i, all) => declaration.start !== all[i - 1]?.declaration.start)
    .map((member) => within(whole, member.declaration, member))
    .filter(({ indices }) => indices.length > 0);
}

function holdsData({ entity }: Piece): boolean {
  const { start } = entity.declaration;
  const isAnonymous = entity.declaration.kind === "class" && entity.declaration.name === "";
  return (
    isAnonymous || (entity.parent?.members ?? []).some((each) => each.declaration.start === start && isField(each))
  );
}

/** It has no attribute that changes a layout, so what is left to differ is `final`, an access label or the like. */
function isLaidOutPlainly(whole: Piece): boolean {
  return !spellingsOf(whole).some((spelling) => LAYOUT_ATTRIBUTES.has(spelling));
}

function signatureOf(member: Piece): Piece {
  const { start, body, end } = member.entity.declaration;
  return within(member, { start, end: body?.start ?? end - 1 }, member.entity);
}

/** Of a class, the difference that does most harm is told first: its data, its bases, its virtuals, then the rest. */
function differenceIn(wholes: Pair<Piece>): Difference {
  const declarations = mapPair(wholes, ({ entity }) => entity.declaration);
  if (!declarations.every(isTypeDefinition)) return inStatements(wholes, "code");
  const members = mapPair(wholes, membersOf);
  const isVirtual = ({ entity }: Piece): boolean => has(entity.declaration, Is.Virtual);
  const heads = mapPair(wholes, (whole) => keyOf(signatureOf(whole)));
  const isEnum = declarations.every(({ kind }) => kind === "enum");
  const hasBases = declarations.some(({ bases, type }) => bases.length > 0 || type);
  return (
    inMembers(
      wholes,
      mapPair(members, (all) => all.filter(holdsData)),
      "layout",
    ) ??
    (hasBases && heads[0] !== heads[1] ? inStatements(wholes, "layout") : undefined) ??
    inMembers(
      wholes,
      mapPair(members, (all) => all.filter(isVirtual).map(signatureOf)),
      "virtuals",
    ) ??
    inMembers(wholes, members, isEnum ? "values" : "code") ??
    inStatements(wholes, wholes.every(isLaidOutPlainly) ? "code" : "layout")
  );
}

function inMembers(wholes: Pair<Piece>, lists: Pair<Piece[]>, aspect: Aspect): Difference | undefined {
  const keys = mapPair(lists, (list) => list.map(keyOf));
  let first = 0;
  while (first < keys[0].length && keys[0][first] === keys[1][first]) first++;
  const pieces = mapPair(lists, (list): Piece | undefined => list[first]);
  const [a, b] = pieces;
  if (!a && !b) return undefined;
  const isNamesake = a && b && a.entity.declaration.name === b.entity.declaration.name;
  // A member that the other has further on is not the odd one out, unless both have only moved: between `{ int a, c; }`
  // and `{ int a, b, c; }` the difference is `b`, and not `c` against `b`.
  const comesLater = mapPair(keys, (own, side) => keys[1 - side].includes(own[first], first));
  const isPaired = a && b && comesLater[0] === comesLater[1];
  if (isPaired && isNamesake && [a, b].every(({ entity }) => entity.declaration.body && !isField(entity))) {
    const inner = differenceIn([a, b]);
    return aspect === "code" ? inner : { ...inner, aspect };
  }
  const common = isPaired ? commonPrefix([a, b]) : 0;
  const variants = mapPair(wholes, ({ entity, indices }, side): Variant => {
    const piece = pieces[side];
    const shown = piece && (isPaired || !comesLater[side]) ? piece : undefined;
    const at = piece?.indices[Math.min(common, piece.indices.length - 1)] ?? (entity.declaration.body?.end ?? 0) - 1;
    const after = common > 0 ? at - 1 : (lists[side][first - 1]?.indices.at(-1) ?? indices[0]);
    const isDefined = shown?.entity.declaration.kind === "function" && shown.entity.declaration.body;
    return { entity, at, after, text: shown && quote(isDefined ? signatureOf(shown) : shown, common) };
  });
  return { aspect, variants };
}

function commonPrefix(pieces: Pair<Piece>): number {
  const [a, b] = mapPair(pieces, spellingsOf);
  let count = 0;
  while (count < a.length && a[count] === b[count]) count++;
  return count;
}

function inStatements(pieces: Pair<Piece>, aspect: Aspect): Difference {
  const common = commonPrefix(pieces);
  const rests = mapPair(pieces, (piece) => statementsFrom(piece, common));
  const keys = mapPair(rests, (statements) => statements.map(keyOf));
  const comesLater = mapPair(keys, (own, side) => keys[1 - side].includes(own[0], 1));
  const variants = mapPair(pieces, ({ entity, indices }, side): Variant => {
    const at = indices[Math.min(common, indices.length - 1)];
    const statement: Piece | undefined = rests[side][0];
    const isShown = statement && !(comesLater[side] && !comesLater[1 - side]);
    const text = isShown ? quote(withName(statement), statement.indices.indexOf(at)) : undefined;
    return { entity, at, after: indices[common - 1] ?? at, text: text || undefined };
  });
  return { aspect, variants };
}

/** The statement that holds a position, and those that follow. */
function statementsFrom({ entity, indices, respelled }: Piece, position: number): Piece[] {
  const { tokens } = entity.placement;
  const isVariable = entity.declaration.kind === "variable";
  const statements: Piece[] = [];
  let start = 0;
  indices.forEach((at, i) => {
    if (i < indices.length - 1 && (isVariable || !STATEMENT_ENDS.has(tokens.at(at)))) return;
    if (i >= position || (i === indices.length - 1 && isVariable))
      statements.push({ entity, indices: indices.slice(start, i + 1), respelled });
    start = i + 1;
  });
  return statements;
}

/** The name is not compared, but a head reads badly without it. */
function withName({ entity, indices, respelled }: Piece): Piece {
  const { nameAt } = entity.declaration;
  const isHead = indices[0] <= nameAt + 1 && nameAt <= indices[indices.length - 1] + 1 && !indices.includes(nameAt);
  return { entity, indices: isHead ? [...indices, nameAt].sort((a, b) => a - b) : indices, respelled };
}

/** A long piece is cut down to the tokens around a position. */
function quote({ entity, indices, respelled }: Piece, position: number): string {
  const { tokens } = entity.placement;
  const last = tokens.at(indices[indices.length - 1]);
  const isClosed = last === P.semicolon || last === P.lbrace || (last === P.rbrace && indices.length === 1);
  const length = indices.length - Number(isClosed);
  const start = Math.max(0, Math.min(position - TOKENS_QUOTED / 2, length - TOKENS_QUOTED));
  const end = Math.min(length, start + TOKENS_QUOTED);
  const shown: number[] = [];
  for (let at of indices.slice(start, end)) {
    do shown.push(at++);
    while (respelled?.has(at) && tokens.at(at) !== P.semicolon);
  }
  return `${start > 0 ? "… " : ""}${spellAsWritten(tokens, shown)}${end < length ? " …" : ""}`;
}

/** For each definition, the runs of tokens that the other lacks. */
export function differingTokens(entities: Pair<Entity>, index: LinkedIndex): Pair<TokenRange[]> {
  const wholes = comparedTokensOf(entities, index);
  // Whole statements are matched first, so that what is marked starts and ends where a reader would have it.
  const statements = mapPair(wholes, (whole) => statementsFrom(whole, 0));
  const marked: Pair<number[]> = [[], []];
  for (const hunk of hunksOf(mapPair(statements, (list) => list.map(keyOf)))) {
    const pieces = mapPair(wholes, ({ entity }, side) => ({
      entity,
      indices: statements[side].slice(hunk[side].start, hunk[side].end).flatMap(({ indices }) => indices),
    }));
    for (const inner of hunksOf(mapPair(pieces, spellingsOf)))
      for (const side of [0, 1])
        for (let i = inner[side].start; i < inner[side].end; i++) marked[side].push(pieces[side].indices[i]);
  }
  return mapPair(marked, (indices, side) => {
    const { tokens } = entities[side].placement;
    const runs: TokenRange[] = [];
    for (const at of indices) {
      const last = runs.at(-1);
      if (last?.end === at && tokens.fileOf(at) === tokens.fileOf(at - 1)) last.end++;
      else runs.push({ start: at, end: at + 1 });
    }
    return runs;
  });
}

/** The stretches in which two lists differ, as positions in each. */
function hunksOf<T>([a, b]: Pair<T[]>): Pair<TokenRange>[] {
  const changes = diffArrays(a, b, { maxEditLength: LONGEST_DIFF });
  if (!changes) return [mapPair([a, b], ({ length }) => ({ start: 0, end: length }))];
  const hunks: Pair<TokenRange>[] = [];
  const reached = [0, 0];
  let open: Pair<TokenRange> | undefined;
  for (const { added, removed, count } of changes) {
    if (!added && !removed) open = undefined;
    else if (!open) hunks.push((open = mapPair([reached[0], reached[1]], (start) => ({ start, end: start }))));
    if (!added) reached[0] += count;
    if (!removed) reached[1] += count;
    if (open) [open[0].end, open[1].end] = reached;
  }
  return hunks;
}
