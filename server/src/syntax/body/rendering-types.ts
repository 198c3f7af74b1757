/**
 * Renders types and declarators. Every type is given as `int`, which the grammar cannot take for a value:
 * `static const std::map<K, V>* const all = f();` is `int * a = a () ;`.
 */
import { P } from "../../preprocess/spellings";
import { Is } from "../facts";
import type { Declaration } from "../facts";
import { ASM_WORDS, K, Role } from "../keywords";
import { readName } from "../names";
import { Outline } from "../outline";
import type { Tokens } from "../tokens";
import { readTypeDefinition } from "../type-definitions";
import { TypeWords } from "../type-words";
import { isDeclaratorGroup, isMemberOfComputed, skipPointerOperators, typeEvidence } from "./ambiguities";
import type { Rendering } from "./rendering";

/** What stands before a declaration's first declarator. */
export interface Specifiers {
  words: TypeWords;
  /** The class or enum that they declare, if any. */
  types: Declaration[];
  end: number;
}

function readSpecifiers(tokens: Tokens, start: number): Specifiers | undefined {
  const words = new TypeWords(tokens);
  const types: Declaration[] = [];
  let end = words.takeKeywords(start);
  if (tokens.role(end) !== Role.ClassKey) end = words.takeType(end);
  else {
    end = readTypeDefinition(tokens, end, words, new Outline(tokens).enclosure(undefined), types);
    if (end > 0) end = words.takeKeywords(end);
  }
  return end > start && words.hasType ? { words, types, end } : undefined;
}

/** Takes the specifiers of a declaration. Undefined if they start an expression, as in `int(a) + 1`. */
export function renderDeclaration(out: Rendering, start: number): number | undefined {
  const { tokens } = out;
  const specifiers = readSpecifiers(tokens, start);
  if (!specifiers) return undefined;
  const { words, types, end } = specifiers;
  const next = tokens.at(end);
  if (next === P.lbrace) return undefined;
  if (next === P.lparen && !(words.flags & (Is.Typedef | Is.Static | Is.Extern))) {
    const isDiscarded = tokens.text(end - 1) === "void" && tokens.at(tokens.skip(end)) === P.semicolon;
    if (isDiscarded || isMemberOfComputed(tokens, start, end) || !isDeclaratorGroup(tokens, end)) return undefined;
  } else if (tokens.role(start) === Role.TypeOperator && next !== P.lparen) {
    // `decltype(a)::count++;`
    const declarator = skipPointerOperators(tokens, end);
    if (!tokens.isName(declarator) && !tokens.isOpening(declarator)) return undefined;
  }
  // The grammar takes a declaration for the body of an `if` only after a label.
  if (out.position === "substatement") out.add("a :", start, start);
  out.add("int", start, end, undefined, undefined, specifiers);
  if (next === P.semicolon && types.length > 0) return out.addOperand("a", end, end);
  out.declaring = specifiers;
  out.inDeclarator = true;
  return end;
}

/** Takes the next part of a declarator. Returns `at` for one that is rendered as it is in an expression. */
export function renderDeclaratorPart(out: Rendering, at: number): number {
  const { tokens } = out;
  const spelling = tokens.at(at);
  if (spelling === P.assign || spelling === P.colon) {
    out.inDeclarator = false;
    return spelling === P.assign ? out.add("=", at, at + 1) : at;
  }
  const role = tokens.role(at);
  if (role === Role.Const || role === Role.Volatile) return at + 1;
  if (out.afterOperand) {
    if (spelling === P.arrow) return skipPointerOperators(tokens, new TypeWords(tokens).takeType(at + 1));
    if (spelling !== K.noexcept && spelling !== K.throw && !ASM_WORDS.has(spelling)) return at;
    return tokens.at(at + 1) === P.lparen ? tokens.skip(at + 1) : at + 1;
  }
  // `(*f)` and `[key, value]` stand where a name would.
  if (spelling === P.lparen || spelling === P.lbracket)
    return out.addOperand("a", at, tokens.skip(at), "declarator-group");
  const name = readName(tokens, at);
  if (!name) return at;
  if (tokens.at(name.end) === P.scope) return out.add("*", at, name.end + 2);
  // The rest of this fragment may use it: `for (int size = 0; size < n && n > (m);)`.
  out.names.declare(name.parts[0].text, (out.declaring?.words.flags ?? 0) & Is.Typedef ? "type" : "value");
  return out.addOperand("a", at, name.end, "name", name);
}

/** A type in an expression: `unsigned(a)`, `typename T::x{}`, `decltype(a)::b`, `va_arg(list, const char*)`. */
export function renderTypeOperand(out: Rendering, at: number): number {
  const { tokens } = out;
  const itemEnd = out.context === "arguments" ? tokens.skipExpression(at, out.limit) : at;
  if (itemEnd > at && typeEvidence(tokens, at, itemEnd) === true) return out.addOperand("a", at, itemEnd, "type");
  const name = tokens.at(at) === K.typename ? readName(tokens, at + 1) : undefined;
  if (name && tokens.role(at + 1) === Role.None) return out.addOperand("a", at, name.end, "name", name);
  const end = new TypeWords(tokens).takeType(at);
  return end > at ? out.addOperand("a", at, end, "type") : out.add("@", at, at + 1);
}
