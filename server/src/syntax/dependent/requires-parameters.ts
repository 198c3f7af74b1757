/** The parameters of a requires-expression in a concept or a constraint. Those in a body are among its locals. */
import { P } from "../../preprocess/spellings";
import { readParameters } from "../declarators";
import { contains, has, Is } from "../facts";
import type { Declaration, ParameterSyntax } from "../facts";
import { K } from "../keywords";
import type { Tokens } from "../tokens";

/** The parameter that the name at `at` refers to, if any. */
export function requiresParameterAt(tokens: Tokens, holder: Declaration, at: number): ParameterSyntax | undefined {
  if ((holder.kind !== "concept" && !has(holder, Is.Constrained)) || contains(holder.body, at)) return undefined;
  for (let open = at; open > holder.start; open--) {
    if (tokens.at(open) !== P.lparen || tokens.at(open - 1) !== K.requires) continue;
    const bodyAt = tokens.skip(open);
    if (tokens.at(bodyAt) !== P.lbrace || at < bodyAt || at >= tokens.skip(bodyAt)) continue;
    const parameter = readParameters(tokens, open)?.find(({ nameAt }) => tokens.at(nameAt) === tokens.at(at));
    if (parameter) return parameter;
  }
  return undefined;
}
