/** The names in each definition that could stand for something of an installed library. */
import { P, textOf } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { K } from "../../syntax/keywords";
import { startOfQualifiers } from "../../syntax/names";
import { addTo } from "../../workspace/collections";
import type { Entity, Placement } from "../model";

const byPlacement = new WeakMap<Placement, ReadonlyMap<string, readonly Entity[]>>();

/** For each name that is called with no object, or that may be the class of a new object: the functions and variables that write it. */
export function definitionsByWord(placement: Placement): ReadonlyMap<string, readonly Entity[]> {
  let known = byPlacement.get(placement);
  if (known) return known;
  const { tokens } = placement;
  const mayConstruct = tokens.language === "c++";
  const followsNew = (at: number): boolean => tokens.at(startOfQualifiers(tokens, at) - 1) === K.new;
  const holders = new Map<Spelling, Entity[]>();
  for (const entity of placement.symbols) {
    const { kind, body, start, end } = entity.declaration;
    if (!body && kind !== "variable") continue;
    for (let at = start; at < end; at++) {
      const next = tokens.at(at + 1);
      const isMember = tokens.at(at - 1) === P.dot || tokens.at(at - 1) === P.arrow;
      const mayNeed =
        next === P.lparen ||
        (mayConstruct && (next === P.lbrace || (next === P.semicolon && followsNew(at)) || tokens.isName(at + 1)));
      if (mayNeed && !isMember && tokens.isName(at) && holders.get(tokens.at(at))?.at(-1) !== entity)
        addTo(holders, tokens.at(at), entity);
    }
  }
  known = new Map([...holders].map(([word, entities]) => [textOf(word), entities]));
  byPlacement.set(placement, known);
  return known;
}
