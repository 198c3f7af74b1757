/** Finds where a word is written, and in which declaration, without reading any body. */
import type { Spelling } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { compareText } from "../../workspace/paths";
import { compareUnits } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Unit } from "../model";

export interface Mention {
  /** The innermost declaration that holds it. */
  holder: Entity;
  at: number;
}

/** A bit for each spelling that a view holds, modulo the size: most views are ruled out by one test. */
const sieves = new WeakMap<Tokens, Uint8Array>();
const holders = new WeakMap<Placement, Entity[]>();

const FEW_UNITS = 4;

function mayMention({ tokens }: Placement, word: Spelling): boolean {
  let sieve = sieves.get(tokens);
  if (!sieve) {
    const { spellings } = tokens;
    sieve = new Uint8Array(2 ** Math.min(Math.max(Math.ceil(Math.log2(spellings.length + 1)) - 1, 4), 13));
    const mask = sieve.length - 1;
    for (let i = 0; i < spellings.length; i++) sieve[(spellings[i] >> 3) & mask] |= 1 << (spellings[i] & 7);
    sieves.set(tokens, sieve);
  }
  return (sieve[(word >> 3) & (sieve.length - 1)] & (1 << (word & 7))) !== 0;
}

function* positionsOf(word: Spelling, placement: Placement): Generator<number> {
  if (!mayMention(placement, word)) return;
  const { spellings } = placement.tokens;
  for (let at = spellings.indexOf(word); at >= 0; at = spellings.indexOf(word, at + 1)) yield at;
}

/** In the same order in every run. */
export function* mentionsOf(word: Spelling, units: ReadonlySet<Unit>, { table }: LinkedIndex): Generator<Mention> {
  const placements =
    units.size > FEW_UNITS ? table.placements : new Set([...units].flatMap((unit) => [...unit.visitOf.keys()]));
  const likely: Placement[] = [];
  for (const placement of placements)
    if (mayMention(placement, word) && overlaps(placement.units, units)) likely.push(placement);
  likely.sort((a, b) => compareText(a.file, b.file) || compareUnits(a.home, b.home));
  for (const placement of likely) {
    for (const at of positionsOf(word, placement)) {
      const holder = holderOf(placement, at);
      if (holder) yield { holder, at };
    }
  }
}

export function overlaps<T>(a: ReadonlySet<T>, b: ReadonlySet<T>): boolean {
  if (a.size > b.size) return overlaps(b, a);
  for (const member of a) if (b.has(member)) return true;
  return false;
}

/** The function, variable or alias that holds a token, or the class whose head does. */
function holderOf(placement: Placement, at: number): Entity | undefined {
  let sorted = holders.get(placement);
  if (!sorted) {
    sorted = placement.entities.filter(({ declaration }) => /^(function|variable|alias|class)$/.test(declaration.kind));
    holders.set(
      placement,
      sorted.sort((a, b) => a.declaration.nameAt - b.declaration.nameAt),
    );
  }
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (sorted[middle].declaration.nameAt <= at) low = middle + 1;
    else high = middle;
  }
  const holds = (entity: Entity | undefined): boolean => {
    const declaration = entity?.declaration;
    const isInClassBody = declaration?.kind === "class" && contains(declaration.body, at);
    return contains(declaration, at) && !isInClassBody;
  };
  return [sorted[low - 1], sorted[low]].find(holds);
}
