/** Finds, by their tokens alone, the names that could need `typename` or `template`. */
import { P } from "../../preprocess/spellings";
import type { TokenRange } from "../facts";
import { K, Role } from "../keywords";
import { readName } from "../names";
import type { Name } from "../names";
import type { Tokens } from "../tokens";
import { CONTROL_WORDS, holdsDoubtfulAngle, isAccess, opensLambdaHead } from "./surroundings";

/** A name that may start with `decltype(…)::`. */
export interface ScopedName extends Name {
  /** What stands in the parentheses of that `decltype`. */
  operand?: TokenRange;
}

export interface Candidates {
  /** Each has a qualifier. */
  names: ScopedName[];
  /** The `f` of each `a.f<` and `a->f<`. */
  members: number[];
}

export function readScopedName(tokens: Tokens, start: number): ScopedName | undefined {
  if (tokens.role(start) !== Role.TypeOperator) return readName(tokens, start, true);
  const close = tokens.skip(start + 1);
  const name = tokens.at(close) === P.scope ? readName(tokens, close, true) : undefined;
  return name && { ...name, start, global: false, operand: { start: start + 2, end: close - 1 } };
}

export function findCandidates(tokens: Tokens, { start, end }: TokenRange): Candidates {
  const found: Candidates = { names: [], members: [] };
  /** The `::` that are inside a name, and so do not start one. */
  const joints = new Set<number>();
  for (let at = start; at < end; at++) {
    const next = tokens.at(at + 1);
    if (tokens.at(at) === K.operator && next === P.lparen && tokens.at(at + 3) === P.less && isAccess(tokens, at - 1))
      found.members.push(at);
    if (tokens.at(at) === P.scope ? joints.has(at) : next !== P.scope && next !== P.less && !isDecltype(tokens, at))
      continue;
    const previous = tokens.at(at - 1);
    if (previous === P.scope || previous === K.template || tokens.at(at) === K.operator) continue;
    const name = readScopedName(tokens, at);
    if (!name) continue;
    for (const part of name.parts) joints.add(part.at - (tokens.at(part.at - 1) === K.template ? 2 : 1));
    if (name.parts.some(({ templateArguments: list }) => list && holdsDoubtfulAngle(tokens, list))) continue;
    if (name.parts.length === 1 && !name.operand) {
      if (isAccess(tokens, at - 1) && name.parts[0].templateArguments) found.members.push(at);
    } else if (previous !== P.dot && !isPlainStandardName(name)) found.names.push(name);
  }
  return found;
}

function isDecltype(tokens: Tokens, at: number): boolean {
  return tokens.at(at + 1) === P.lparen && tokens.role(at) === Role.TypeOperator;
}

/** Most qualified names are like `std::move`, and need no lookup. */
function isPlainStandardName({ parts }: Name): boolean {
  return parts[0].text === "std" && parts.every((part, i) => i === parts.length - 1 || !part.templateArguments);
}

/** Whether some code may hold a lambda with an `auto` parameter or a template head. */
export function mayHoldGenericLambda(tokens: Tokens, { start, end }: TokenRange): boolean {
  const { spellings } = tokens;
  for (let at = start; at < end; at++) {
    if (spellings[at] === P.less && spellings[at - 1] === P.rbracket && opensLambdaHead(tokens, at)) return true;
    if (spellings[at] !== K.auto) continue;
    const before = at - (tokens.role(at - 1) === Role.Const ? 2 : 1);
    if (tokens.isName(before) || spellings[before] === P.comma || spellings[before] === P.greater) return true;
    if (spellings[before] === P.lparen && !CONTROL_WORDS.has(spellings[before - 1])) return true;
  }
  return false;
}
