/** Finds where a word is written, and in which declaration, without reading any body. */
import type { Spelling } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { compareText } from "../../workspace/paths";
import { compareUnits } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement, Unit } from "../model";
import { overlaps } from "../overlap";
import type { Pausing, Search } from "../pausing";

export interface Mention {
  /** The innermost declaration that holds it. */
  holder: Entity;
  at: number;
}

/** Where to look for a word. */
export interface Reach {
  units: ReadonlySet<Unit>;
  /** If only a few placements can matter. */
  placements?: Iterable<Placement>;
  /** Rules an occurrence out before its holder is looked for. */
  keeps?: (tokens: Tokens, at: number) => boolean;
}

/** In the same order in every run. */
export function* mentionsOf(word: Spelling, units: ReadonlySet<Unit>, frontEnd: FrontEnd): Generator<Mention> {
  for (const mention of searchFor(word, { units }, frontEnd)) if (mention) yield mention;
}

/** `mentionsOf`, with pauses. */
export function* searchFor(word: Spelling, { units, placements, keeps }: Reach, frontEnd: FrontEnd): Search<Mention> {
  const likely = placements ? [...placements] : yield* frontEnd.service(LikelyPlacements).of(word, units);
  const held = likely.filter((placement) => overlaps(placement.units, units));
  held.sort((a, b) => compareText(a.file, b.file) || compareUnits(a.home, b.home));
  for (const placement of held) {
    const { tokens } = placement;
    for (const at of wordsOf(tokens).positionsOf(word)) {
      const holder = !keeps || keeps(tokens, at) ? holderOf(placement, at) : undefined;
      if (holder) yield { holder, at };
    }
    yield;
  }
}

const SMALLEST_SIEVE = 2 ** 5;
const LARGEST_SIEVE = 2 ** 16;

/** The words of one view. It outlasts edits to other files. */
class Words {
  /** A bit for each spelling that the view holds, modulo the size: most views are ruled out by one test. */
  private readonly sieve: Uint8Array;
  private positions: Map<Spelling, number[]> | undefined;

  constructor(private readonly spellings: Int32Array) {
    let size = SMALLEST_SIEVE;
    while (size < LARGEST_SIEVE && 2 * size <= spellings.length) size *= 2;
    const sieve = (this.sieve = new Uint8Array(size));
    for (let i = 0; i < spellings.length; i++) sieve[(spellings[i] >> 3) & (size - 1)] |= 1 << (spellings[i] & 7);
  }

  mayHold(word: Spelling): boolean {
    return (this.sieve[(word >> 3) & (this.sieve.length - 1)] & (1 << (word & 7))) !== 0;
  }

  positionsOf(word: Spelling): readonly number[] {
    let positions = this.positions?.get(word);
    if (positions) return positions;
    positions = [];
    const { spellings } = this;
    for (let at = spellings.indexOf(word); at >= 0; at = spellings.indexOf(word, at + 1)) positions.push(at);
    if (positions.length > 0) (this.positions ??= new Map()).set(word, positions);
    return positions;
  }
}

const wordsByView = new WeakMap<Tokens, Words>();

function wordsOf(tokens: Tokens): Words {
  let words = wordsByView.get(tokens);
  if (!words) wordsByView.set(tokens, (words = new Words(tokens.spellings)));
  return words;
}

const TOKENS_BETWEEN_PAUSES = 200_000;

class LikelyPlacements {
  private readonly byWord = new Map<Spelling, Placement[]>();
  private all: { placement: Placement; words: Words }[] | undefined;

  constructor(private readonly frontEnd: FrontEnd) {}

  /** Those that may hold a word. Some may be in none of the units. */
  *of(word: Spelling, units: ReadonlySet<Unit>): Pausing<Placement[]> {
    let likely = this.byWord.get(word);
    if (likely) return likely;
    const own = this.fewPlacementsOf(units);
    const views = own ? yield* withWords(own) : (this.all ??= yield* withWords(this.frontEnd.table.placements));
    likely = [];
    for (const { placement, words } of views) if (words.mayHold(word)) likely.push(placement);
    if (!own) this.byWord.set(word, likely);
    return likely;
  }

  /** Undefined if it is quicker to go through the whole workspace. */
  private fewPlacementsOf(units: ReadonlySet<Unit>): Set<Placement> | undefined {
    let count = 0;
    for (const { visitOf } of units) if ((count += visitOf.size) > this.frontEnd.table.placements.size / 4) return;
    const placements = new Set<Placement>();
    for (const { visitOf } of units) for (const placement of visitOf.keys()) placements.add(placement);
    return placements;
  }
}

function* withWords(placements: Iterable<Placement>): Pausing<{ placement: Placement; words: Words }[]> {
  const views = [];
  let sincePause = 0;
  for (const placement of placements) {
    views.push({ placement, words: wordsOf(placement.tokens) });
    if ((sincePause += placement.tokens.length) < TOKENS_BETWEEN_PAUSES) continue;
    sincePause = 0;
    yield;
  }
  return views;
}

const holders = new WeakMap<Placement, Entity[]>();

function canHold({ declaration: { kind } }: Entity): boolean {
  return kind === "function" || kind === "variable" || kind === "alias" || kind === "class";
}

/** The function, variable or alias that holds a token, or the class whose head does. */
function holderOf(placement: Placement, at: number): Entity | undefined {
  let sorted = holders.get(placement);
  if (!sorted) {
    sorted = placement.entities.filter(canHold).sort((a, b) => a.declaration.nameAt - b.declaration.nameAt);
    holders.set(placement, sorted);
  }
  let low = 0;
  for (let high = sorted.length; low < high;) {
    const middle = (low + high) >> 1;
    if (sorted[middle].declaration.nameAt <= at) low = middle + 1;
    else high = middle;
  }
  if (low > 0 && holds(sorted[low - 1], at)) return sorted[low - 1];
  return low < sorted.length && holds(sorted[low], at) ? sorted[low] : undefined;
}

function holds({ declaration }: Entity, at: number): boolean {
  return contains(declaration, at) && !(declaration.kind === "class" && contains(declaration.body, at));
}
