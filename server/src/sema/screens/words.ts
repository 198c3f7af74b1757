/** Which names some code spells, whatever they mean there. Code that does not spell a name does not refer to it. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import type { TokenRange } from "../../syntax/facts";
import { readName, startOfQualifiers } from "../../syntax/names";
import type { Name } from "../../syntax/names";
import { isSourceFile } from "../../workspace/file-kinds";
import type { Entity, Placement } from "../model";

/** The token that stands for its name. */
export function nameWordOf({ declaration, placement }: Entity): Spelling {
  return placement.tokens.at(declaration.nameAt);
}

/** `~A` counts as spelled by `A`, and `operator+` by `operator`. */
export function spellsName({ tokens }: Placement, { declaration }: Entity): boolean {
  return tokens.spellings.includes(intern(declaration.name.replace(/^~|(?<=^operator)\W.*/, "")));
}

export function holdsWord({ tokens }: Placement, word: Spelling): boolean {
  return tokens.spellings.includes(word);
}

/** The declarations outside classes that hold a word. */
export function declarationsHolding(placement: Placement, word: Spelling): Entity[] {
  const { entities, tokens } = placement;
  if (!holdsWord(placement, word)) return [];
  return entities.filter(({ declaration, parent }) => !parent && tokens.find(word, declaration) >= 0);
}

/** The words of its bodies and initialisers. */
export function wordsOfBodies(placement: Placement): Set<Spelling> {
  return wordsIn(
    placement,
    placement.symbols.flatMap(({ declaration }) => declaration.body ?? []),
  );
}

/** All of a source file's words. A header declares more than it uses, so there only those of definitions, from the name on. */
export function wordsOfCode(placement: Placement): Set<Spelling> {
  const { file, tokens, symbols } = placement;
  const ranges = isSourceFile(file)
    ? [{ start: 0, end: tokens.length }]
    : symbols.flatMap(({ declaration: { body, nameAt } }) => (body ? [{ start: nameAt, end: body.end }] : []));
  return wordsIn(placement, ranges);
}

function wordsIn({ tokens }: Placement, ranges: readonly TokenRange[]): Set<Spelling> {
  const words = new Set<Spelling>();
  for (const { start, end } of ranges) for (let at = start; at < end; at++) words.add(tokens.at(at));
  return words;
}

/** Each place where a word stands in a name that lookup decides: in `a::word`, but not in `a.word`. */
export function* namesHolding(
  { tokens }: Placement,
  word: Spelling,
  range: TokenRange = { start: 0, end: tokens.length },
): Generator<{ at: number; name: Name }> {
  for (let at = tokens.find(word, range); at >= 0; at = tokens.find(word, { start: at + 1, end: range.end })) {
    const start = startOfQualifiers(tokens, at);
    const name = [P.dot, P.arrow].includes(tokens.at(start - 1)) ? undefined : readName(tokens, start, true);
    if (name) yield { at, name };
  }
}
