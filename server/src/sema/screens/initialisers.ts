/** Clears, unparsed, the variables whose initialisation can involve nothing of the workspace. Most are of that kind. */
import { intern, P, spellingSet } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { readName } from "../../syntax/names";
import type { FrontEnd } from "../front-end";
import type { Entity } from "../model";
import { someType } from "../types/type";

const INIT_PRIORITY = ["init_priority", "__init_priority__"].map(intern);
/** With these alone, no operator of the workspace is applied to an enumerator or a string. */
const APPLIES_NO_OPERATOR = spellingSet("= , ( ) { } true false nullptr __null");

/** Its attribute takes it out of its unit's order. */
export function hasInitPriority({ declaration, placement: { tokens } }: Entity): boolean {
  const head = { start: declaration.start, end: declaration.body?.start ?? declaration.end };
  return INIT_PRIORITY.some((word) => tokens.find(word, head) >= 0);
}

/** A number or a pointer, or an array of them, with no name and no `new` in its initialiser. */
export function isPlainConstant({ declaration: { type, body }, placement: { tokens } }: Entity): boolean {
  while (type?.kind === "array") type = type.of;
  if (type?.kind !== "builtin" && type?.kind !== "pointer") return false;
  for (let at = body?.start ?? 0; body && at < body.end; at++)
    if (tokens.isName(at) || tokens.text(at) === "new") return false;
  return true;
}

/** Whether any word of a declaration passes a test. Code reads no variable without spelling its name. */
export function spellsAny({ declaration, placement: { tokens } }: Entity, test: (word: string) => boolean): boolean {
  for (let at = declaration.nameAt + 1; at < declaration.end; at++)
    if (tokens.isName(at) && test(tokens.text(at))) return true;
  return false;
}

/** False for `const std::string name = "x";` and `std::map<Mode, int> costs = {{Mode::fast, 1}};`. */
export function mayUseWorkspace(variable: Entity, { identity, lookup }: FrontEnd): boolean {
  const { declaration, placement } = variable;
  const { tokens } = placement;
  if (has(declaration, Is.PerhapsObject)) return true;
  const { start, end } = declaration.body ?? { start: 0, end: 0 };
  // Thousands of tests register themselves with a `new`, and need no name looked up.
  const newAt = tokens.find(K.new, { start, end });
  if (newAt >= 0 && tokens.at(newAt - 1) !== K.operator) return true;
  const mayHaveCode = someType(
    identity.objectTypeOf(variable),
    (part) => part.kind === "unknown" || (part.kind === "class" && part.entity.declaration.kind !== "enum"),
  );
  if (mayHaveCode) return true;
  for (let at = start; at < end; at++) {
    if (tokens.isLiteral(at) || APPLIES_NO_OPERATOR.has(tokens.at(at))) continue;
    const name = readName(tokens, at, true);
    if (!name || name.parts.some(({ templateArguments }) => templateArguments)) return true;
    const found = lookup.resolve(name, { entity: variable, at }, "any");
    // An unqualified call may find a function by its operands.
    const isOutside = found.kind === "outside" && (name.parts.length > 1 || tokens.at(name.end) !== P.lparen);
    if (!isOutside && (found.kind !== "entities" || found.entities[0].declaration.kind !== "enumerator")) return true;
    at = name.end - 1;
  }
  return false;
}
