/** Finds where a word is written, and in which declaration, without reading any body. */
import type { Spelling } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { compareText } from "../../workspace/paths";
import { compareUnits } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Unit } from "../model";
import { overlaps } from "../overlap";

export interface Mention {
  /** The innermost declaration that holds it. */
  holder: Entity;
  at: number;
}

/** A bit for each spelling that a view holds, modulo the size: most views are ruled out by one test. */
const sieves = new WeakMap<Tokens, Uint8Array>();
const holders = new WeakMap<Placement, Entity[]>();

function sieveOf({ tokens }: Placement): Uint8Array {
  let sieve = sieves.get(tokens);
  if (!sieve) {
    const { spellings } = tokens;
    sieve = new Uint8Array(2 ** Math.min(Math.max(Math.ceil(Math.log2(spellings.length + 1)), 5), 14));
    const mask = sieve.length - 1;
    for (let i = 0; i < spellings.length; i++) sieve[(spellings[i] >> 3) & mask] |= 1 << (spellings[i] & 7);
    sieves.set(tokens, sieve);
  }
  return sieve;
}

/** In the same order in every run. */
export function* mentionsOf(word: Spelling, units: ReadonlySet<Unit>, index: LinkedIndex): Generator<Mention> {
  const likely = index.service(LikelyPlacements).of(word, units);
  likely.sort((a, b) => compareText(a.file, b.file) || compareUnits(a.home, b.home));
  for (const placement of likely) {
    const { spellings } = placement.tokens;
    for (let at = spellings.indexOf(word); at >= 0; at = spellings.indexOf(word, at + 1)) {
      const holder = holderOf(placement, at);
      if (holder) yield { holder, at };
    }
  }
}

class LikelyPlacements {
  private readonly byWord = new Map<Spelling, Placement[]>();
  private all: { placement: Placement; sieve: Uint8Array }[] | undefined;

  constructor(private readonly index: LinkedIndex) {}

  of(word: Spelling, units: ReadonlySet<Unit>): Placement[] {
    let anywhere = this.byWord.get(word);
    if (!anywhere) {
      this.all ??= Array.from(this.index.table.placements, (placement) => ({ placement, sieve: sieveOf(placement) }));
      const [byte, bit] = [word >> 3, 1 << (word & 7)];
      anywhere = [];
      for (const { placement, sieve } of this.all) if (sieve[byte & (sieve.length - 1)] & bit) anywhere.push(placement);
      this.byWord.set(word, anywhere);
    }
    return anywhere.filter((placement) => overlaps(placement.units, units));
  }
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
