/** Finds where a name stands, with the trees that lookup keeps. */
import { P } from "../../preprocess/spellings";
import { rootsOf } from "../../syntax/body/walk";
import { inDeclaration } from "../../syntax/dependent/declaration-sites";
import type { Descent, Site } from "../../syntax/dependent/site";
import { contains, has, Is } from "../../syntax/facts";
import type { ParameterSyntax } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import type { Entity, Place } from "../model";
import type { Lookup } from "../names/lookup";

export function siteAt(place: Place, lookup: Lookup): Site | undefined {
  return descend(place, lookup, []);
}

/** The parameter of a requires-expression in a concept or a constraint that a name refers to. One in a body is a local. */
export function requiresParameterAt(place: Place, lookup: Lookup): ParameterSyntax | undefined {
  const { entity, at } = place;
  const { declaration } = entity;
  const { tokens } = entity.placement;
  if ((declaration.kind !== "concept" && !has(declaration, Is.Constrained)) || contains(declaration.body, at))
    return undefined;
  const keywordAt = tokens.find(K.requires, { start: declaration.start, end: at });
  if (keywordAt < 0 || tokens.find(P.lbrace, { start: keywordAt, end: at }) < 0) return undefined;
  const parameters: ParameterSyntax[] = [];
  descend(place, lookup, parameters);
  return parameters.findLast(({ nameAt, end }) => end <= at && tokens.at(nameAt) === tokens.at(at));
}

function descend(place: Place, lookup: Lookup, requiresParameters: ParameterSyntax[]): Site | undefined {
  const { bodies } = lookup;
  const entity: Entity = lookup.locals.innermostAt(place);
  const descent: Descent = {
    tokens: entity.placement.tokens,
    at: place.at,
    codeOf(declaration) {
      if (declaration !== entity.declaration) return [];
      return declaration.kind === "function"
        ? rootsOf(bodies.ofFunction(entity))
        : (bodies.initialiserOf(entity)?.operands ?? []);
    },
    expressionIn: (range) => bodies.expressionIn(entity, range),
    blockIn: (body) => bodies.ofFunction({ ...entity, declaration: { ...entity.declaration, body } }).statement,
    requiresParameters,
  };
  return inDeclaration(descent, entity.declaration, entity.parent !== undefined);
}
