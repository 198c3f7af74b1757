import type { LinkedIndex } from "../link/linked-index";
import { canBeInline } from "../rules/function-in-header";
import { fileOf, isFullSpecialisation } from "../sema/entities";
import type { Entity, Unit } from "../sema/model";
import { blockDeclarationsIn } from "../sema/screens/block-declarations";
import { someType } from "../sema/types/type";
import { contains, has, Is } from "../syntax/facts";
import { K } from "../syntax/keywords";
import { isTypeDefinition } from "../syntax/significant-tokens";
import { indentAt, isFirstOnLine, isLastOnLine, lineEndOf } from "../workspace/lines";
import { allOrNothing, changeToHeads, insertBefore, replaceToken, specifierAt } from "./editing";
import type { Edit } from "./editing";
import type { Fix, Proposal } from "./fix";
import { isInOwnSource } from "./holders";
import { isAloneInStatement } from "./statements";
import { holdsWholeConditionals } from "./text/conditions";
import { extentOf } from "./text/extent";
import type { Extent } from "./text/extent";

/** Each is a line in the editor's menu. */
const MOST_OFFERS = 4;

export const makeInternal: Fix = {
  id: "make-internal",

  propose({ subject, others = [] }, index) {
    if (!subject) return [];
    const candidates = [subject, ...others]
      .slice(0, MOST_OFFERS)
      .filter((each) => isInOwnSource(each) && !each.exported);
    // A definition that its own file never names is there for other files, so it is the last to be hidden.
    candidates.sort((a, b) => Number(isNamedAgain(b)) - Number(isNamedAgain(a)));
    return candidates.flatMap((definition): Proposal[] => {
      const type = isTypeDefinition(definition.declaration) ? definition : outermostClassOf(definition, index);
      const edits = type ? hideType(type, index) : makeStatic(definition, index);
      if (!edits) return [];
      const label = index.fileLabel(fileOf(definition));
      const action = type
        ? `Put ${type.declaration.name} in an unnamed namespace`
        : `Make ${definition.declaration.name} static`;
      const title = `${action} in ${label} (that file will keep its own)`;
      return [
        {
          title,
          safe: false,
          choice: label,
          alsoChanges: type && [type],
          compute: () => changeToHeads([definition], edits, index),
        },
      ];
    });
  },
};

function isNamedAgain({ declaration: { nameAt, end }, placement: { tokens } }: Entity): boolean {
  const name = tokens.at(nameAt);
  return tokens.spellings.indexOf(name) < nameAt || tokens.spellings.includes(name, end);
}

function outermostClassOf(member: Entity, index: LinkedIndex): Entity | undefined {
  const owner = index.identity.classOf(member);
  return owner && (outermostClassOf(owner, index) ?? owner);
}

function makeStatic(definition: Entity, index: LinkedIndex): Edit[] | undefined {
  const { declaration, placement } = definition;
  if (!canBeInline(definition.qualifiedName) || declaration.fullNameAt >= 0 || isFullSpecialisation(definition))
    return undefined;
  if (placement.tokens.language === "c" && has(declaration, Is.Inline)) return undefined;
  if (isNeededElsewhere(definition, index)) return undefined;
  // A declaration in a block above it has given the name external linkage, and cannot say `static`.
  const isDeclaredInBlock = blockDeclarationsIn(placement, index).some(
    (each) => each.qualifiedName === definition.qualifiedName && each.declaration.start < declaration.start,
  );
  if (isDeclaredInBlock) return undefined;
  const others = index.symbols.redeclarationsOf(definition);
  // `static` cannot follow a declaration that is out of reach, and a variable cannot be declared `static` twice.
  const isReachable = ({ entity, match }: (typeof others)[number]): boolean =>
    match === "same" && !entity.parent && isInOwnSource(entity) && entity.declaration.kind === "function";
  if (!others.every(isReachable)) return undefined;
  return allOrNothing([definition, ...others.map(({ entity }) => entity)].map(addStatic));
}

function addStatic(entity: Entity): Edit | undefined {
  const { declaration, placement } = entity;
  const { tokens } = placement;
  if (declaration.language || !tokens.isWritten(declaration.nameAt) || !isAloneInStatement(entity)) return undefined;
  if (has(declaration, Is.Extern)) return replaceToken(tokens, specifierAt(entity, K.extern), "static");
  const inlineAt = declaration.kind === "variable" ? specifierAt(entity, K.inline) : -1;
  return replaceToken(tokens, inlineAt, "static") ?? insertBefore(tokens, declaration.specifiersAt, "static ");
}

/** Whether some unit declares the symbol and would be left with no definition to link to. */
function isNeededElsewhere(definition: Entity, { symbols }: LinkedIndex): boolean {
  const { units } = definition.placement;
  const others = symbols
    .candidatesFor(definition)
    .filter((other) => other.placement !== definition.placement && symbols.compare(definition, other) !== "different");
  const unitsWhere = (test: (entity: Entity) => boolean): Unit[] =>
    others.filter(test).flatMap(({ placement }) => [...placement.units]);
  const suppliers = unitsWhere((other) => symbols.isStrongDefinition(other));
  const definers = new Set(unitsWhere((other) => symbols.isDefinition(other)));
  const users = unitsWhere((other) => !symbols.isDefinition(other)).filter(
    (unit) => !definers.has(unit) && !units.has(unit),
  );
  return [...units]
    .flatMap((unit) => unit.programs)
    .some(
      (program) =>
        !suppliers.some((unit) => program.units.has(unit)) &&
        users.some(
          (user) => program.units.has(user) || user.programs.some((each) => each.sharedLibraries.includes(program)),
        ),
    );
}

function hideType(type: Entity, index: LinkedIndex): Edit[] | undefined {
  const { declaration, placement } = type;
  const { tokens, home } = placement;
  if (!isInOwnSource(type) || declaration.fullNameAt >= 0 || !staysWhole(type, index)) return undefined;
  const declarations = index.table
    .named(type.qualifiedName)
    .filter((each) => home.visitOf.has(each.placement) && each.declaration.kind === declaration.kind);
  if (declarations.some((each) => each.placement !== placement || !isInOwnSource(each))) return undefined;
  // An earlier `struct A* p;` declares the class outside the new namespace.
  const name = tokens.at(declaration.nameAt);
  const isElaborated = (at: number): boolean =>
    tokens.at(at) === name &&
    /^(struct|class|union)$/.test(tokens.text(at - 1)) &&
    !placement.entities.some((each) => each.declaration.templates.some((head) => contains(head, at)));
  const first = declarations[0].declaration;
  for (let at = 0; at < first.start; at++) if (isElaborated(at)) return undefined;
  return inUnnamedNamespace(declarations, index);
}

/** Wraps declarations of one file, with their comments. Neighbours share one namespace. */
function inUnnamedNamespace(declarations: readonly Entity[], index: LinkedIndex): Edit[] | undefined {
  const stretches: Extent[] = [];
  for (const declaration of declarations) {
    const extent = extentOf(declaration, index);
    if (!extent || !holdsWholeConditionals(extent.file, extent.start, extent.end)) return undefined;
    const last = stretches.at(-1);
    if (last && extent.file.text.slice(last.commentEnd, extent.commentStart).trim() === "")
      last.commentEnd = extent.commentEnd;
    else stretches.push(extent);
  }
  const file = fileOf(declarations[0]);
  return stretches.flatMap(({ file: { text }, commentStart: start, commentEnd: end }) => {
    const newLine = lineEndOf(text) + indentAt(text, start);
    const opening = isFirstOnLine(text, start) && isLastOnLine(text, end) ? `namespace {${newLine}` : "namespace { ";
    const closing = isLastOnLine(text, end) ? `${newLine}}  // namespace` : " }";
    return [
      { file, start, end: start, text: opening },
      { file, start: end, end, text: closing },
    ];
  });
}

/** Whether all that would become private with a type is defined in its file, and wanted by no other. */
function staysWhole(type: Entity, index: LinkedIndex): boolean {
  const { symbols, types, table } = index;
  const { placement, declaration, qualifiedName } = type;
  const isOwn = (name: string): boolean => name === qualifiedName || name.startsWith(`${qualifiedName}::`);
  // A friend that is only declared would move into the unnamed namespace, away from its definition.
  const losesFriend = placement.entities.some(
    (each) =>
      contains(declaration, each.declaration.nameAt) && has(each.declaration, Is.Friend) && !each.declaration.body,
  );
  if (losesFriend) return false;
  const affected = placement.symbols.filter(
    (each) =>
      isOwn(each.qualifiedName) ||
      each.declaration.start === declaration.start ||
      (!each.inExternC && someType(types.of(each), (part) => part.kind === "class" && isOwn(part.name))),
  );
  return affected.every((each) => {
    if (symbols.isDefinition(each)) return symbols.linkageOf(each) === "internal" || !isNeededElsewhere(each, index);
    const definitions = table
      .named(each.qualifiedName)
      .filter((other) => symbols.isDefinition(other) && symbols.compare(each, other) !== "different");
    return definitions.length === 0 || definitions.some((other) => other.placement === placement);
  });
}
