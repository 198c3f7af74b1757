/** Reads `template <…>` and the `requires` clauses that go with it. */
import { P } from "../preprocess/spellings";
import { trimmed } from "./facts";
import type { TemplateHead, TemplateParameter } from "./facts";
import { K } from "./keywords";
import { readName, startsName } from "./names";
import type { Tokens } from "./tokens";

/** Reads the parameter list whose `<` is at `open`. */
export function readTemplateHead(tokens: Tokens, start: number, open: number): TemplateHead | undefined {
  const end = tokens.skipAngles(open);
  if (end < 0) return undefined;
  const parameters: TemplateParameter[] = [];
  for (let at = open + 1; at < end - 1; at = parameters[parameters.length - 1].end + 1) {
    parameters.push(readParameter(tokens, at, end - 1));
  }
  return { start, end, parameters: trimmed(parameters) };
}

function readParameter(tokens: Tokens, start: number, limit: number): TemplateParameter {
  let at = start;
  let pack = false;
  for (; at < limit && tokens.at(at) !== P.comma && tokens.at(at) !== P.assign;) {
    pack ||= tokens.at(at) === P.ellipsis;
    at = tokens.at(at) === P.less ? Math.min(limit, Math.max(at + 1, tokens.skipAngles(at))) : tokens.skip(at);
  }
  const hasName = at - 1 > start && tokens.isName(at - 1) && tokens.at(at - 2) !== P.scope;
  const typeEnd = at - Number(hasName) - Number(pack);
  let kind: TemplateParameter["kind"] = "value";
  if (tokens.at(start) === K.template) kind = "template";
  else if (typeEnd === start + 1 && (tokens.at(start) === K.class || tokens.at(start) === K.typename)) kind = "type";
  else if (startsName(tokens, start) && readName(tokens, start)?.end === typeEnd) kind = "named";
  const defaultAt = at < limit && tokens.at(at) === P.assign ? at : -1;
  const end = defaultAt < 0 ? at : tokens.skipExpression(at + 1, limit);
  return { start, end, kind, name: hasName ? tokens.text(at - 1) : "", pack, defaultAt };
}

/** The index after the clause whose `requires` is at `at`. */
export function skipRequiresClause(tokens: Tokens, at: number): number {
  do {
    at++;
    if (tokens.at(at) === K.requires) at = tokens.skip(tokens.at(at + 1) === P.lparen ? tokens.skip(at + 1) : at + 1);
    else at = readName(tokens, at)?.end ?? tokens.skip(at);
  } while (/^(&&|\|\||and|or)$/.test(tokens.text(at)));
  return at;
}
