/** Names as dependence needs them: with a leading `decltype(…)::`, and with their template arguments one by one. */
import { P } from "../../preprocess/spellings";
import type { TokenRange } from "../facts";
import { Role } from "../keywords";
import { readName } from "../names";
import type { Name } from "../names";
import type { Tokens } from "../tokens";

/** A name that may start with `decltype(…)::`. */
export interface ScopedName extends Name {
  /** What stands in the parentheses of that `decltype`. */
  operand?: TokenRange;
}

/** Its range leaves out the `...` of an expansion. */
export interface TemplateArgument extends TokenRange {
  isExpansion: boolean;
}

export function readScopedName(tokens: Tokens, start: number): ScopedName | undefined {
  if (tokens.role(start) !== Role.TypeOperator) return readName(tokens, start, true);
  const close = tokens.skip(start + 1);
  const name = tokens.at(close) === P.scope ? readName(tokens, close, true) : undefined;
  return name && { ...name, start, global: false, operand: { start: start + 2, end: close - 1 } };
}

export function templateArgumentsIn(tokens: Tokens, list: TokenRange): TemplateArgument[] {
  return tokens.splitList(list.start, list.end).map(({ start, end }) => {
    const isExpansion = tokens.at(end - 1) === P.ellipsis;
    return { start, end: end - Number(isExpansion), isExpansion };
  });
}
