/** Finds the code in which a name can be dependent: templates, and whatever holds a generic lambda. */
import { P } from "../../preprocess/spellings";
import { readDeclarator } from "../../syntax/declarators";
import { findCandidates, findGenericLambdas } from "../../syntax/dependent/candidates";
import type { Candidate } from "../../syntax/dependent/candidates";
import { contains, newDeclaration } from "../../syntax/facts";
import type { TemplateHead } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { readTemplateHead } from "../../syntax/template-heads";
import { builtinType } from "../../syntax/type-words";
import { hasQualifier, isTemplated } from "../entities";
import type { Entity, Place, Placement } from "../model";
import type { Pausing } from "../pausing";

export interface TemplateCode {
  names: (Place & Candidate)[];
  /** The `f` of each `a.f<` and `a->f<`. */
  members: Place[];
  /** The `using Base::x;` lines of class templates. */
  usings: Entity[];
}

const TOKENS_BETWEEN_PAUSES = 4_000;
const codeByPlacement = new WeakMap<Placement, TemplateCode>();

export function* templateCodeOf(placement: Placement): Pausing<TemplateCode> {
  let code = codeByPlacement.get(placement);
  if (code) return code;
  code = { names: [], members: [], usings: [] };
  const { tokens } = placement;
  if (tokens.language !== "c++") return code;
  const lambdas = findGenericLambdas(tokens);
  let scannedTo = 0;
  let pausedAt = 0;
  for (const each of placement.entities) {
    const { kind, start, end, body } = each.declaration;
    if (kind === "using" && each.parent && isTemplated(each)) code.usings.push(each);
    if (start < scannedTo) continue;
    const region = kind === "unknown" ? withTemplateHeads(each) : each;
    const hasCode = kind === "function" || kind === "variable";
    if (!isTemplated(region) && !(hasCode && body && lambdas.some((at) => contains(body, at)))) continue;
    scannedTo = hasCode && body ? body.end : end;
    addCandidates(region, scannedTo, code);
    if (scannedTo < pausedAt + TOKENS_BETWEEN_PAUSES) continue;
    pausedAt = scannedTo;
    yield;
  }
  for (const guide of deductionGuidesIn(placement)) addCandidates(guide, guide.declaration.end, code);
  codeByPlacement.set(placement, code);
  return code;
}

function addCandidates(region: Entity, end: number, code: TemplateCode): void {
  const { names, members } = findCandidates(
    region.placement.tokens,
    { start: region.declaration.start, end },
    hasQualifier(region) && isTemplated(region),
  );
  for (const { at, firstOpenPart } of names) code.names.push({ entity: innermostAt(region, at), at, firstOpenPart });
  for (const at of members) code.members.push({ entity: innermostAt(region, at), at });
}

export function innermostAt(outer: Entity, at: number): Entity {
  const { members } = outer;
  let low = 0;
  for (let high = members.length; low < high;) {
    const middle = (low + high) >> 1;
    if (members[middle].declaration.end <= at) low = middle + 1;
    else high = middle;
  }
  if (!contains(members[low]?.declaration, at)) return outer;
  // Several declarations can share one statement.
  const endOf = ({ declaration }: Entity): number => (declaration.body ?? declaration.declarator ?? declaration).end;
  while (endOf(members[low]) <= at && contains(members[low + 1]?.declaration, at)) low++;
  const member = members[low];
  return member.declaration.kind === "unknown" ? withTemplateHeads(member) : innermostAt(member, at);
}

/** A copy of a declaration that could not be read, with its template heads, so that lookup finds their parameters. */
function withTemplateHeads(entity: Entity): Entity {
  const { tokens } = entity.placement;
  const templates: TemplateHead[] = [];
  let at = entity.declaration.start;
  while (tokens.at(at) === K.template && tokens.at(at + 1) === P.less) {
    const head = readTemplateHead(tokens, at, at + 1);
    if (!head) break;
    templates.push(head);
    at = head.end;
  }
  return { ...entity, declaration: { ...entity.declaration, templates, specifiersAt: at } };
}

/** The outline steps over them, as they declare nothing; so they are the templates between its declarations. */
function deductionGuidesIn({ entities, tokens }: Placement): Entity[] {
  const guides: Entity[] = [];
  for (const entity of entities) {
    if (entity.parent) continue;
    for (let start = entity.declaration.end; tokens.at(start) === K.template;) {
      let at = tokens.skipAngles(start + 1);
      if (tokens.at(at) === K.explicit) at++;
      if (!tokens.isName(at) || tokens.at(at + 1) !== P.lparen || tokens.at(tokens.skip(at + 1)) !== P.arrow) break;
      const end = tokens.skipExpression(at) + 1;
      const declaration = newDeclaration("unknown", "", start, start, end);
      declaration.type = readDeclarator(tokens, at, builtinType("auto"), end)?.type;
      guides.push(withTemplateHeads({ ...entity, declaration, members: [] }));
      start = end;
    }
  }
  return guides;
}
