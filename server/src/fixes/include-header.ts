import type { LinkedIndex } from "../link/linked-index";
import { intern } from "../preprocess/spellings";
import { fileOf, isTemplated } from "../sema/entities";
import type { Entity, Placement, Unit, Visit } from "../sema/model";
import { contains } from "../syntax/facts";
import type { Span } from "../syntax/tokens";
import { isSourceFile } from "../workspace/file-kinds";
import { endOfLine, lineEndOf, startOfNextLine } from "../workspace/lines";
import { relativeTo } from "../workspace/paths";
import { allOrNothing, changeOf } from "./editing";
import type { Edit } from "./editing";
import type { Fix } from "./fix";
import { familyOf } from "./moving/header-sources";
import { includeClosure, includesOf, includeSpelling } from "./text/includes";
import { removal, startOfNextCodeLine } from "./text/layout";
import { unqualifiedNamesIn } from "./text/qualify";
import { writtenFile } from "./text/written-file";

export const includeHeader: Fix = {
  id: "include-header",

  propose({ subject, at, related = [], programs = [] }, index) {
    if (!subject) return [];
    const source = fileOf(subject);
    const header = headerOf(subject, index);
    const lines = [at, ...related.filter(({ conflicting }) => conflicting)];
    const isKnown = programs.some(({ known }) => known);
    const isCompiled = programs.every(({ units }) => [...units.keys()].some(({ file }) => file === source));
    // Where the build does not compile the source, one includer must go on doing so.
    const replaced = isKnown && !isCompiled && lines.length > 1 ? lines.slice(0, -1) : lines;
    const edits = header && allOrNothing(replaced.map((line) => replaceInclude(line, source, header, index)));
    if (!header || !edits) return [];
    const mustBeBuilt = !isCompiled && replaced === lines;
    const advice = `Make sure that the build compiles ${relativeTo(index.files.root, source)}.`;
    return [
      {
        title: `Include ${index.fileLabel(header)} instead${mustBeBuilt ? ` (${index.fileLabel(source)} must be in the build)` : ""}`,
        safe: !mustBeBuilt,
        alsoChanges: subject.placement.symbols,
        compute: () => ({ ...changeOf(edits, index), ...(mustBeBuilt && { advice }) }),
      },
    ];
  },
};

/** The header that is named like the source, or else the first that declares something which it defines. */
function headerOf(definition: Entity, index: LinkedIndex): string | undefined {
  const declaring = definition.placement.symbols
    .filter((each) => index.symbols.isStrongDefinition(each))
    .flatMap((each) => declarationsInHeaders(each, index).map(fileOf));
  return declaring.find((file) => familyOf(file) === familyOf(fileOf(definition))) ?? declaring[0];
}

function declarationsInHeaders(entity: Entity, { symbols }: LinkedIndex): Entity[] {
  return symbols
    .candidatesFor(entity)
    .filter((other) => !isSourceFile(fileOf(other)) && symbols.compare(entity, other) === "same");
}

function replaceInclude(line: Span, source: string, header: string, index: LinkedIndex): Edit | undefined {
  const text = index.files.read(line.file) ?? "";
  const spelled = /["<].+$/.exec(text.slice(line.start, line.end))?.[0];
  const inclusions = index.table
    .placementsOf(line.file)
    .flatMap((placement) => [...placement.units])
    .flatMap((unit) => unit.visits.filter((visit) => isAt(visit, source, line)).map((visit) => ({ unit, visit })));
  if (!spelled || inclusions.length === 0) return undefined;
  const carried = inclusions.map(({ unit, visit }) => includesToCarry(unit, visit, header, index));
  if (carried.includes(undefined)) return undefined;

  const [{ unit }] = inclusions;
  const own = includesOf(line.file, unit, index).filter(({ offset }) => offset < line.start);
  const isIncluded = line.file === header || own.some(({ target }) => target === header);
  const spellings = [
    ...(isIncluded ? [] : [includeSpelling(header, line.file, unit, index)]),
    ...new Set(carried.flatMap((each) => each ?? [])),
  ];
  // A comment on the line stays with the first include, or goes with the line, unless it runs on below.
  const runsOn = startOfNextCodeLine(text, line.end) > startOfNextLine(text, line.end);
  const end = runsOn ? line.end : endOfLine(text, line.end);
  if (spellings.length === 0) return { file: line.file, ...removal(text, line.start, end) };
  const [first, ...others] = spellings;
  const lines = [first + text.slice(line.end, end), ...others].join(`${lineEndOf(text)}#include `);
  return { file: line.file, start: line.end - spelled.length, end, text: lines };
}

function isAt({ file, includer, offset }: Visit, source: string, line: Span): boolean {
  return file === source && includer?.file === line.file && offset === line.start;
}

/** The source's own includes that the rest of the unit relies on. Undefined if it relies on more than a header can give. */
function includesToCarry(unit: Unit, visit: Visit, header: string, index: LinkedIndex): string[] | undefined {
  const { placement, includer } = visit;
  if (!placement || !includer) return undefined;
  const isWithin = (each: Visit | undefined): boolean =>
    each === visit || (each !== undefined && isWithin(each.includer));
  const chain = index.includeChain(unit, visit.file);
  const rest = unit.visits
    .filter((each) => !isWithin(each) && (each.order > visit.order || chain.includes(each)))
    .flatMap((each) => each.placement ?? []);
  const isNamed = ({ declaration, placement: { tokens } }: Entity): boolean =>
    declaration.name !== "" && rest.some((each) => each.tokens.spellings.includes(tokens.at(declaration.nameAt)));

  const written = new Set(rest.flatMap(({ file }) => writtenFile(file, index).tokens.map(({ text }) => text)));
  if (index.preprocessor.macrosDefinedIn(visit.file).some((macro) => written.has(macro))) return undefined;
  const kept = includeClosure(header, unit, index);
  const needed = new Set<string>();
  for (const entity of placement.entities) {
    const { kind } = entity.declaration;
    if ((entity.parent && kind !== "enumerator") || kind === "namespace") continue;
    if (kind === "using-namespace" ? reliesOnDirective(entity, rest, kept.files, index) : isNamed(entity)) {
      const [declared] = entity.declaration.declarator ? declarationsInHeaders(entity, index) : [];
      if (!declared || isTemplated(entity) || index.symbols.linkageOf(entity) !== "external") return undefined;
      needed.add(fileOf(declared));
    }
  }
  const own = includesOf(includer.file, unit, index);
  const carried = includesOf(visit.file, unit, index).flatMap(({ spelling, target }) => {
    if (own.some((each) => (target ? each.target === target : each.spelling === spelling))) return [];
    if (!target)
      return !kept.outside.has(spelling) && rest.some((each) => outsideNamesIn(each, index).length > 0) ? spelling : [];
    const brought = [...includeClosure(target, unit, index).files].filter((file) => !kept.files.has(file));
    const isUsed = (file: string): boolean =>
      needed.delete(file) ||
      index.preprocessor.macrosDefinedIn(file).some((macro) => written.has(macro)) ||
      index.table
        .placementsOf(file)
        .some(({ entities }) =>
          entities.some((each) => !each.parent && each.declaration.kind !== "namespace" && isNamed(each)),
        );
    return brought.filter(isUsed).length > 0 ? includeSpelling(target, includer.file, unit, index) : [];
  });
  const lacking = [...needed].filter((file) => !kept.files.has(file) && !own.some(({ target }) => target === file));
  return [...carried, ...lacking.map((file) => includeSpelling(file, includer.file, unit, index))];
}

/** Whether some name might be found only through a `using namespace` that goes with the source. */
function reliesOnDirective(directive: Entity, rest: Placement[], kept: Set<string>, index: LinkedIndex): boolean {
  const { name } = directive.declaration;
  const isRepeated = [...directive.namespace.directives].some(
    (other) => other.declaration.name === name && (rest.includes(other.placement) || kept.has(fileOf(other))),
  );
  if (isRepeated) return false;
  const members = directive.namespace.children.get(name)?.members;
  if (name === "std" || !members)
    return rest.some((each) => outsideNamesIn(each, index).some((word) => word !== "std"));
  return rest.some(({ tokens }) =>
    [...unqualifiedNamesIn(tokens, { start: 0, end: tokens.length })].some((at) => members.has(tokens.text(at))),
  );
}

/** The unqualified names that nothing in the workspace declares. */
function outsideNamesIn({ tokens, entities }: Placement, { lookup }: LinkedIndex): string[] {
  const names = new Set<string>();
  for (const at of unqualifiedNamesIn(tokens, { start: 0, end: tokens.length })) {
    const entity = names.has(tokens.text(at))
      ? undefined
      : entities.findLast(({ declaration }) => contains(declaration, at));
    if (
      entity &&
      tokens.at(at) !== intern(entity.declaration.name) &&
      lookup.unqualified(tokens.text(at), { entity, at }, "any").kind === "outside"
    )
      names.add(tokens.text(at));
  }
  return [...names];
}
