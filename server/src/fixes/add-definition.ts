import { copiesOf } from "../link/copies";
import type { LinkedIndex } from "../link/linked-index";
import { fileOf, isLocal, isTemplated, offsetOf } from "../sema/entities";
import type { Entity, Placement, Unit } from "../sema/model";
import { has, Is } from "../syntax/facts";
import { isSourceFile } from "../workspace/file-kinds";
import { isInside, relativeTo, sharedDepth } from "../workspace/paths";
import { externalInlineDeclaration, functionStub, variableDefinition } from "./defining/stubs";
import { changeOf } from "./editing";
import type { Edit } from "./editing";
import type { Fix, Proposal } from "./fix";
import { holdersOf, isLinkedInto } from "./holders";
import { definesMain, HeaderSources } from "./moving/header-sources";
import { intoSource } from "./moving/into-source";
import type { Move } from "./moving/into-source";
import { Needs } from "./moving/linking";
import { conditionsAt } from "./text/conditions";
import { extentOf } from "./text/extent";
import { addAt, lastLanding } from "./text/landing";
import { namespacesBetween } from "./text/qualify";

/** How many source files are tried before giving up. */
const MOST_TRIED = 8;

export const addDefinition: Fix = {
  id: "add-definition",

  propose({ subject, others: [nearMiss] = [] }, index) {
    if (!subject || isLocal(subject) || isTemplated(subject) || subject.declaration.templates.length > 0) return [];
    if (nearMiss && wouldClash(subject, nearMiss, index)) return [];
    const holders = holdersOf(subject, index);
    const needs = new Needs(subject, holders, index);
    for (const path of homesFor(subject, holders, index).slice(0, MOST_TRIED)) {
      const proposal = defineIn(path, subject, holders, needs, index);
      if (proposal) return [proposal];
    }
    return [];
  },
};

/** The symbol has a definition that needs repair, and not a second one. */
function wouldClash(declared: Entity, nearMiss: Entity, { identity, symbols }: LinkedIndex): boolean {
  if (declared.declaration.name !== nearMiss.declaration.name) return false;
  if (symbols.hasCLinkage(declared) || symbols.hasCLinkage(nearMiss) || nearMiss.namespace.internal) return true;
  return (
    declared.qualifiedName === nearMiss.qualifiedName && identity.compareSignatures(declared, nearMiss) !== "different"
  );
}

/** Its header's own source files first, then the others that include the header, with `main`'s last. */
function homesFor(declared: Entity, holders: readonly Unit[], index: LinkedIndex): string[] {
  const file = fileOf(declared);
  if (isSourceFile(file)) return [file];
  const sources = index.service(HeaderSources);
  const rank = (unit: Unit): number => sharedDepth(unit.file, file) - 1000 * Number(definesMain(unit, index));
  const includers = holders.filter(({ role }) => role === "source").sort((a, b) => rank(b) - rank(a));
  const paths = [...sources.namesakesOf(file), ...sources.definersOf(file), ...includers.map((unit) => unit.file)];
  return [...new Set(paths)].filter((path) => isInside(path, index.files.root));
}

function defineIn(
  path: string,
  subject: Entity,
  holders: readonly Unit[],
  needs: Needs,
  index: LinkedIndex,
): Proposal | undefined {
  const { symbols, identity } = index;
  const target = index.table.placementsOf(path).find(({ file }) => file === path);
  // As that file reads it, which in C is not as in C++.
  const declared = copiesOf(subject, index).find(({ placement }) => target?.home.visitOf.has(placement));
  const extent = declared && extentOf(declared, index);
  if (
    !target ||
    !declared ||
    !extent ||
    target.parsed.imbalance ||
    target.entities[0]?.namespace.parent ||
    symbols.compare(subject, declared) === "different"
  )
    return undefined;
  const definers = index.table.placementsOf(path).flatMap(({ units }) => [...units]);
  const programs = new Set(index.programsOf(holders));
  if (!definers.some((unit) => unit.programs.some((program) => programs.has(program)))) return undefined;
  if (needs.unservedBy(definers).some(({ known }) => known) || isDefinedBeside(declared, definers, index))
    return undefined;

  const { declaration } = declared;
  const isFunction = identity.kindOf(declared) === "function";
  const isCInline = symbols.linkageOf(declared) === "c-inline" && declaration.body !== undefined;
  if (!isCInline && has(declaration, Is.Inline)) return undefined;
  const split = isCInline
    ? externalInlineDeclaration(declared, extent)
    : isFunction
      ? functionStub(declared, extent, target.home, indentStepOf(path, extent.file.text, index), index)
      : variableDefinition(declared, extent, target.home, index);
  const conditions = conditionsAt(extent.file, extent.start);
  const definition = split?.definitionOutside([]);
  if (!split || definition === undefined) return undefined;
  const move = { entity: declared, extent, split, definition, conditions, namespace: declared.namespace };
  const edits = fileOf(declared) === path ? intoOwnFile(move, target, index) : intoSource(move, target, index);
  if (!edits) return undefined;
  const isWhole = declaration.body !== undefined;
  const label = index.fileLabel(path);
  return {
    title: isWhole
      ? `Define it in ${label}`
      : `Define it in ${label} ${isFunction ? "with a stub body" : "with a default value"}`,
    safe: isWhole,
    choice: relativeTo(index.files.root, path),
    compute: () => changeOf(edits, index),
  };
}

/** Another program that links the file may have a definition of its own. */
function isDefinedBeside(declared: Entity, definers: readonly Unit[], { symbols }: LinkedIndex): boolean {
  const programs = new Set(definers.flatMap((unit) => unit.programs));
  return symbols
    .candidatesFor(declared)
    .filter((other) => symbols.isStrongDefinition(other) && symbols.compare(declared, other) !== "different")
    .some(({ placement }) => isLinkedInto(placement, programs));
}

function intoOwnFile(
  { entity, split, conditions, namespace }: Move,
  target: Placement,
  index: LinkedIndex,
): Edit[] | undefined {
  const landing = lastLanding(target, { namespace, conditions, inExternC: entity.inExternC }, offsetOf(entity), index);
  const code = landing && split.definitionOutside(namespacesBetween(landing.namespace, namespace) ?? []);
  return landing && code !== undefined ? [addAt(landing, code, [], conditions)] : undefined;
}

/** What the first body or block adds to the indentation, in the file or else in the header. */
function indentStepOf(path: string, headerText: string, { files }: LinkedIndex): string {
  const opening = /^([ \t]*)(?:\S.*\)[\w ]*)?\{\r?\n\1(\t| {2,})\S/m;
  return opening.exec(`${files.read(path) ?? ""}\n${headerText}`)?.[2] ?? "    ";
}
