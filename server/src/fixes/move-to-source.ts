import { copiesOf, unitsHolding } from "../link/copies";
import { fileOf, isSameText, isTemplated, offsetOf } from "../link/entities";
import type { LinkedIndex } from "../link/linked-index";
import type { Entity, Unit } from "../link/model";
import { isDeclaredInternal, PerUnitState } from "../link/state";
import { isInternalType } from "../link/type";
import { has, Is } from "../syntax/facts";
import { isSourceFile } from "../workspace/file-kinds";
import { folderOf, isInside, relativeTo } from "../workspace/paths";
import { changeOf } from "./editing";
import type { Edit } from "./editing";
import type { Fix, Proposal } from "./fix";
import { hasNamesakeElsewhere } from "./make-inline";
import { BuildLists } from "./moving/build-lists";
import { headerEdits } from "./moving/header-edits";
import { definesMain, HeaderSources } from "./moving/header-sources";
import { intoSource, withLanguage } from "./moving/into-source";
import type { Move } from "./moving/into-source";
import { Needs } from "./moving/linking";
import { adviceToBuild, noticeOf, planNewSource } from "./moving/new-source";
import { preludeFor } from "./moving/prelude";
import { splitFunction } from "./moving/split-function";
import { splitVariable } from "./moving/split-variable";
import { conditionsAt, holdsWholeConditionals } from "./text/conditions";
import { extentOf } from "./text/extent";
import type { Extent } from "./text/extent";
import { blocksOf, namespaceWrappers, wrap } from "./text/landing";
import { withLineEndsOf } from "./text/layout";

const MOST_CHOICES = 4;

export const moveToSource: Fix = {
  id: "move-to-source",
  propose: ({ subject }, index) => (subject ? proposeMoves(subject, index) : []),
};

/** One way to give a definition a home. */
interface Destination {
  path: string;
  isNew: boolean;
  /** What the user must still do to the build. */
  advice?: string;
  edits(): Edit[];
}

/** The ways to move a definition out of its header, best first. */
export function proposeMoves(entity: Entity, index: LinkedIndex): Proposal[] {
  const move = prepare(entity, index);
  const inHeader = move && headerEdits(entity, move.extent, move.split, index);
  if (!move || !inHeader) return [];
  const holders = unitsHolding(entity, index);
  const rival = rivalOf(entity, holders, index);
  if (rival) return declareOnly(move, rival, inHeader, index);

  const needs = new Needs(entity, holders, index);
  const existing = existingSources(move, holders, needs, index);
  const destinations = existing.length > 0 ? existing : newSource(move, holders, needs, index);
  const sharesState = index.service(PerUnitState).reachedBy(entity) !== undefined && isDeclaredInternal(entity);
  const changesBehaviour = sharesState || (isDeclaredInternal(entity) && differsBetweenUnits(entity, index));
  return destinations.map(({ path, isNew, advice, edits }) => {
    const remarks = [
      changesBehaviour && "all files will share one copy",
      advice && "it must be added to the build",
    ].filter(Boolean);
    return {
      title: `Move to ${isNew ? "new file " : ""}${index.fileLabel(path)}${remarks.length > 0 ? ` (${remarks.join("; ")})` : ""}`,
      safe: remarks.length === 0 && destinations.length === 1,
      choice: relativeTo(index.files.root, path),
      compute: () => ({ ...changeOf([...inHeader, ...edits()], index), ...(advice && { advice }) }),
    };
  });
}

function prepare(entity: Entity, index: LinkedIndex): Move | undefined {
  const { declaration, placement } = entity;
  const header = fileOf(entity);
  if (
    isSourceFile(header) ||
    !isInside(header, index.files.root) ||
    isTemplated(entity) ||
    has(declaration, Is.Uncertain)
  )
    return undefined;
  // The header is included in the middle of a class or a namespace, which a source file would have to repeat.
  if (placement.file !== header || placement.entities[0].namespace.parent || placement.parsed.imbalance)
    return undefined;
  if (isInternalType(index.types.of(entity)) || (isDeclaredInternal(entity) && hasNamesakeElsewhere(entity, index)))
    return undefined;
  // Units that give it different names, as C and C++ do, need a definition each.
  if (copiesOf(entity, index).some((copy) => index.symbols.compare(entity, copy) === "different")) return undefined;
  const extent = extentOf(entity, index);
  if (!extent || dependsOnItsPlace(extent)) return undefined;
  const split = (index.identity.kindOf(entity) === "function" ? splitFunction : splitVariable)(entity, extent, index);
  if (split?.definitionOutside([]) === undefined) return undefined;
  const namespace = entity.namespace.internal ? entity.namespace.parent : entity.namespace;
  return namespace && { entity, extent, split, namespace, conditions: conditionsAt(extent.file, extent.start) };
}

/** Whether the preprocessor would read the text, or the conditions around it, otherwise once the header has ended. */
function dependsOnItsPlace({ file, start, end, pieces }: Extent): boolean {
  if (!holdsWholeConditionals(file, start, end)) return true;
  const inside = file.directivesIn(start, end);
  if (inside.some(({ name }) => /^(define|undef|include)/.test(name))) return true;
  const changedAfter = (offset: number, names: readonly string[]): boolean =>
    file
      .directivesIn(offset, Infinity)
      .some(({ name, words }) => (name === "define" || name === "undef") && names.includes(words[0]));
  const words = [
    ...file.tokensIn(start, end).map(({ text }) => text),
    ...inside.flatMap((directive) => directive.words),
  ];
  return (
    (pieces.length > 0 && changedAfter(end, words)) ||
    file.conditionsAt(start).some(({ heads }) =>
      changedAfter(
        heads[0].start,
        heads.flatMap((head) => head.words),
      ),
    )
  );
}

function differsBetweenUnits(entity: Entity, index: LinkedIndex): boolean {
  const spell = ({ declaration, placement }: Entity): string =>
    placement.tokens.spell(declaration.start, declaration.end);
  return copiesOf(entity, index).some((copy) => copy !== entity && spell(copy) !== spell(entity));
}

/** Another definition that the same programs link, beside which the moved one would be a duplicate. */
function rivalOf(entity: Entity, holders: readonly Unit[], index: LinkedIndex): Entity | undefined {
  const { symbols } = index;
  const programs = new Set(holders.flatMap((unit) => unit.programs));
  return symbols
    .candidatesFor(entity)
    .find(
      (other) =>
        !isSameText(other, entity) &&
        symbols.isStrongDefinition(other) &&
        symbols.compare(entity, other) === "same" &&
        [...other.placement.units].some((unit) => unit.programs.some((program) => programs.has(program))),
    );
}

/** `int count;` in a header whose variable is defined elsewhere was meant as a declaration. */
function declareOnly({ entity, extent }: Move, rival: Entity, inHeader: Edit[], index: LinkedIndex): Proposal[] {
  const { kind, body, start } = entity.declaration;
  const isAlone = entity.placement.symbols.filter(({ declaration }) => declaration.start === start).length === 1;
  const isRivalKept = isSourceFile(fileOf(rival)) || rival.declaration.body || offsetOf(rival) > extent.start;
  if (kind !== "variable" || body || !isAlone || !isRivalKept || isDeclaredInternal(entity)) return [];
  if (new Needs(entity, unitsHolding(entity, index), index).unservedBy(unitsHolding(rival, index)).length > 0)
    return [];
  return [
    {
      title: `Declare extern, as ${index.fileLabel(fileOf(rival))} defines it`,
      safe: true,
      compute: () => changeOf(inHeader, index),
    },
  ];
}

function existingSources(move: Move, holders: readonly Unit[], needs: Needs, index: LinkedIndex): Destination[] {
  const sources = index.service(HeaderSources);
  const header = fileOf(move.entity);
  for (const paths of [() => sources.namesakesOf(header), () => sources.definersOf(header)]) {
    const usable = paths().flatMap((path) => asDestination(path, move, holders, needs, index) ?? []);
    const linked = usable.filter(({ advice }) => !advice);
    if (usable.length > 0) return (linked.length > 0 ? linked : usable).slice(0, MOST_CHOICES);
  }
  return [];
}

function asDestination(
  path: string,
  move: Move,
  holders: readonly Unit[],
  needs: Needs,
  index: LinkedIndex,
): Destination | undefined {
  const placements = index.table.placementsOf(path).filter(({ file }) => file === path);
  const units = [...new Set(placements.flatMap((placement) => [...placement.units]))];
  const definers = units.filter((unit) => holders.includes(unit));
  const target = placements.find(({ home }) => definers.includes(home)) ?? placements[0];
  if (!target || target.parsed.imbalance || (definers.length === 0 && !canInclude(path, move, units, holders, index)))
    return undefined;

  let advice: string | undefined;
  if (units.every(({ role }) => role === "unlisted")) {
    // One that the build files name is new, and the build has not been configured since.
    if (!index.service(BuildLists).lists(path)) advice = adviceToBuild(path, index);
  } else {
    const unserved = needs.unservedBy(definers.length > 0 ? definers : units);
    if (unserved.some(({ known }) => known) || (unserved.length > 0 && units.some((unit) => definesMain(unit, index))))
      return undefined;
    if (unserved.length > 0)
      advice = `Link ${relativeTo(index.files.root, path)} into ${unserved.map(({ name }) => name).join(", ")}.`;
  }
  const edits = intoSource(move, target, index);
  return edits && { path, isNew: false, advice, edits: () => edits };
}

/** A namesake beside the header that does not include it yet can, unless it declares the same things for itself. */
function canInclude(path: string, move: Move, units: Unit[], holders: readonly Unit[], index: LinkedIndex): boolean {
  const { entity } = move;
  const header = fileOf(entity);
  if (folderOf(path) !== folderOf(header) || needsItsIncluder(move, holders, index)) return false;
  if (
    units.some(
      (unit) => unit.files.includes(header) || unit.request.flags.language !== entity.placement.tokens.language,
    )
  )
    return false;
  return !entity.placement.entities.some(
    (each) =>
      !each.parent &&
      each.declaration.kind !== "namespace" &&
      index.table
        .named(each.qualifiedName)
        .some((other) => fileOf(other) === path && (each.declaration.body || isDeclaredInternal(other))),
  );
}

/** Whether the definition is switched on, or given C linkage, by the file that includes the header. */
function needsItsIncluder({ entity, conditions }: Move, holders: readonly Unit[], index: LinkedIndex): boolean {
  const { placement, declaration } = entity;
  const tested = conditions.flatMap((condition) => condition.tested);
  if (
    tested.length > 0 &&
    holders.some(
      ({ file, role }) =>
        role !== "header" && index.preprocessor.macrosDefinedIn(file).some((name) => tested.includes(name)),
    )
  )
    return true;
  const hasOwnLanguage = declaration.language ?? blocksOf(placement).find((block) => block.declaration.language);
  return entity.inExternC && !hasOwnLanguage && holders.every((unit) => unit.request.flags.language === "c++");
}

function newSource(move: Move, holders: readonly Unit[], needs: Needs, index: LinkedIndex): Destination[] {
  const { entity, extent, split, conditions } = move;
  const plan = needsItsIncluder(move, holders, index)
    ? undefined
    : planNewSource(fileOf(entity), holders, needs, index);
  if (!plan) return [];
  const { path, model, buildEdits } = plan;
  const edits = (): Edit[] => {
    const code = withLanguage(split.definitionOutside([]) ?? "", entity, model.request.flags.language === "c++", index);
    const prelude = preludeFor(fileOf(entity), path, model, index).join("\n");
    const body = wrap(code, namespaceWrappers(entity, index.table.global, index), conditions, "");
    const text = withLineEndsOf(extent.file.text, `${noticeOf(extent.file)}${prelude}\n\n${body}\n`);
    return [{ file: path, start: 0, end: 0, text }, ...buildEdits];
  };
  return [{ path, isNew: true, edits, advice: buildEdits.length > 0 ? undefined : adviceToBuild(path, index) }];
}
