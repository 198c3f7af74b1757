import type { LinkedIndex } from "../../link/linked-index";
import { kindOf, TokenKind } from "../../preprocess/spellings";
import { hasQualifier } from "../../sema/entities";
import { DEDUCING_TEMPLATES } from "../../sema/known/standard-classes";
import type { Entity } from "../../sema/model";
import type { Expression } from "../../syntax/body/tree";
import { has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import type { Tokens } from "../../syntax/tokens";
import { indentAt, lineEndOf } from "../../workspace/lines";
import { hasOpenBound, isLengthNeeded, isValueNeeded } from "../compile-time";
import type { TextEdit } from "../edit";
import { specifierAt } from "../editing";
import { holdersOf } from "../holders";
import { statementOf } from "../statements";
import { offsetsOf, pieceAt } from "../text/extent";
import type { Extent } from "../text/extent";
import { dropLeading, dropLinkageWords, dropTrailing, earlierDeclaration, editedText, qualifyHead } from "./split";
import type { Split } from "./split";

/** The variables of one statement move together. */
export function splitVariable(entity: Entity, extent: Extent, index: LinkedIndex): Split | undefined {
  const { declaration, placement } = entity;
  const { tokens } = placement;
  const statement = statementOf(entity);
  const variables = statement.filter((each) => each.declaration.declarator);
  const type = statement.find((each) => !each.declaration.declarator && each.declaration.body);
  if (!variables.every((each) => canBeDeclaredApart(each, index)) || type?.declaration.name === "") return undefined;
  const isMember = hasQualifier(entity) && declaration.templates.length === 0;
  if (variables.some((each) => hasQualifier(each) !== hasQualifier(entity))) return undefined;

  // A type that is defined in the statement has specifiers of its own, which stay.
  const drops = dropLinkageWords(
    { ...entity, declaration: { ...declaration, nameAt: type?.declaration.nameAt ?? declaration.nameAt } },
    extent,
  );
  const cuts = variables.map((each) => withoutInitialiser(each, extent, index));
  const specifiers = pieceAt(extent, declaration.specifiersAt);
  if (!drops || cuts.includes(undefined) || specifiers?.tokens.start !== declaration.specifiersAt) return undefined;
  const toDeclaration = [...drops, ...cuts.flatMap((edits) => edits ?? [])];
  const toDefinition = [...drops];
  const needsExtern = !has(declaration, Is.Extern) && !declaration.language && !hasQualifier(entity);
  const extern = pieceAt(extent, specifierAt(entity, K.extern));
  if (extern && !extern.isMacro) toDefinition.push(dropLeading(extern, extent));
  // The declaration gives the language linkage; on a definition `extern "C"` would need an initialiser, and draw a warning.
  const language = declaration.language && offsetsOf(extent, { start: declaration.start, end: declaration.start + 2 });
  if (language) toDefinition.push(dropLeading(language, extent));

  if (type?.declaration.body) {
    const { name, nameAt, body } = type.declaration;
    const head = offsetsOf(extent, { start: declaration.specifiersAt, end: body.end });
    const words = tokens.spell(declaration.specifiersAt, nameAt).replace(/^static /, "");
    if (!head || !/^(struct|class|union|enum|enum class)$/.test(words) || !needsExtern) return undefined;
    const isReadAsC = holdersOf(entity, index).some((unit) => unit.request.flags.language === "c");
    const spelled =
      isReadAsC || variables.some((each) => each.declaration.name === name) ? `${words.split(" ")[0]} ${name}` : name;
    const newLine = lineEndOf(extent.file.text) + indentAt(extent.file.text, extent.start);
    const gap = extent.file.text[head.end] === " " ? "" : " ";
    toDeclaration.push({ start: head.end, end: head.end, text: `;${newLine}extern ${spelled}${gap}` });
    toDefinition.splice(0, Infinity, { ...head, text: spelled + gap });
  } else if (needsExtern) toDeclaration.push({ start: specifiers.start, end: specifiers.start, text: "extern " });

  const isDeclaredAlready =
    !type &&
    extent.commentStart === extent.start &&
    variables.every((each) => earlierDeclaration(each, index) && each.declaration.type?.kind !== "array");
  const leavesDeclaration = !isMember && !isDeclaredAlready;
  return {
    toDeclaration: leavesDeclaration ? toDeclaration : undefined,
    definitionOutside(namespaces) {
      if (namespaces.length > 0 && (statement.length > 1 || declaration.templates.length > 0)) return undefined;
      const qualifiers = qualifyHead(entity, declaration.start, namespaces, index);
      const [start, end] = leavesDeclaration ? [extent.start, extent.end] : [extent.commentStart, extent.commentEnd];
      return qualifiers && editedText(extent, start, end, [...toDefinition, ...qualifiers]);
    },
  };
}

function canBeDeclaredApart(variable: Entity, index: LinkedIndex): boolean {
  const { declaration } = variable;
  if (index.identity.kindOf(variable) !== "variable" || !index.symbols.isDefinition(variable)) return false;
  if (!declaration.type || declaration.asmLabel) return false;
  // A member's value stays in its class, where constant expressions still find it.
  if (!declaration.body && declaration.type.kind !== "function" && index.identity.classOf(variable)) return true;
  // A variable template's specialisation cannot be declared: g++ allows no `extern` on it.
  if (has(declaration, Is.Constexpr) || (declaration.templates.length > 0 && !index.identity.classOf(variable)))
    return false;
  const written = innermostType(declaration.type);
  if (isAuto(written) || written.kind === "unnamed" || deducesTemplateArguments(variable, index)) return false;
  return !isValueNeeded(variable, index);
}

/** `std::array a{1, 2};` has no type without its initialiser. */
function deducesTemplateArguments(variable: Entity, { identity }: LinkedIndex): boolean {
  const type = identity.objectTypeOf(variable);
  if ((type.kind !== "class" && type.kind !== "outside") || type.templateArguments.length > 0) return false;
  const { declaration, placement } = variable;
  if (placement.tokens.text(declaration.nameAt - 1) === ">") return false;
  return type.kind === "class" ? type.entity.declaration.templates.length > 0 : DEDUCING_TEMPLATES.test(type.name);
}

function withoutInitialiser(variable: Entity, extent: Extent, index: LinkedIndex): TextEdit[] | undefined {
  const { type, body } = variable.declaration;
  const { tokens } = variable.placement;
  // `T x(n);` was read as a function.
  const initialiser = type?.kind === "function" ? { start: type.at, end: tokens.skip(type.at) } : body;
  if (!initialiser) return [];
  const span = offsetsOf(extent, initialiser);
  if (!span || extent.file.directivesIn(extent.start, span.start).length > 0) return undefined;
  const cut = dropTrailing(span, extent);
  if (type?.kind !== "array" || !hasOpenBound(variable)) return [cut];
  // A member leaves no declaration behind, so only the one in its class can give the size.
  if (hasQualifier(variable) && variable.declaration.templates.length === 0) {
    const isSized = index.symbols.redeclarationsOf(variable).some(({ entity }) => !hasOpenBound(entity));
    return isSized || !isLengthNeeded(variable, index) ? [cut] : undefined;
  }

  // Other files may ask for the size, which the initialiser gave.
  const varies = extent.file.directivesIn(span.start, span.end).length > 0;
  const size = varies ? undefined : countElements(variable, index);
  if (size !== undefined && tokens.isWritten(type.bound.end)) {
    const start = tokens.offsetOf(type.bound.end);
    return [{ start, end: start, text: String(size) }, cut];
  }
  return isLengthNeeded(variable, index) ? undefined : [cut];
}

function countElements(array: Entity, { identity, lookup }: LinkedIndex): number | undefined {
  const { tokens } = array.placement;
  const type = identity.objectTypeOf(array);
  const initialiser = lookup.bodies.initialiserOf(array);
  if (type.kind !== "array" || !initialiser) return undefined;
  const [first] = initialiser.operands;
  const list = initialiser.style === "copy" && first.kind === "list" ? first : undefined;
  const items = list?.items ?? initialiser.operands;
  const isString = (item: Expression): boolean =>
    item.kind === "literal" && kindOf(tokens.at(item.start)) === TokenKind.String;
  const isText =
    type.of.kind !== "pointer" && type.of.kind !== "array" && !("name" in type.of && /string/i.test(type.of.name));
  if (items.length === 1 && isString(items[0]) && isText)
    return type.of.kind === "builtin" ? lengthOfString(tokens, items[0]) : undefined;
  const isBraced = list !== undefined || initialiser.style === "braces";
  if (!isBraced || items.some(({ kind }) => kind === "designated" || kind === "unknown")) return undefined;
  // One node stands for the rest of a long table.
  const all = items.flatMap((item) => (item.kind === "literals" ? tokens.splitList(item.start, item.end) : item));
  // An element that is an aggregate may take several items, where its braces are left out.
  const isScalar =
    type.of.kind === "builtin" ||
    type.of.kind === "pointer" ||
    (type.of.kind === "class" && type.of.entity.declaration.kind === "enum") ||
    (type.of.kind === "outside" && /_t$|string(_view)?$/.test(type.of.name));
  return isScalar || all.every((item) => tokens.text(item.start) === "{") ? all.length : undefined;
}

/** With its closing zero. Only for plain ASCII, whose length is the same in every encoding. */
function lengthOfString(tokens: Tokens, { start, end }: TokenRange): number | undefined {
  let length = 1;
  for (let at = start; at < end; at++) {
    const content = /^"([ -~]*)"$/.exec(tokens.text(at))?.[1];
    if (content === undefined || /\\[uUN]/.test(content) || !tokens.isWritten(at)) return undefined;
    length += content.replace(/\\(x[\da-f]+|[0-7]{1,3}|.)/gi, "_").length;
  }
  return length;
}
