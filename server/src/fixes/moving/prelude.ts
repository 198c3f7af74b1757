/** The lines that open a new source file: the header, after whatever it leaves to its includers. */
import type { LinkedIndex } from "../../link/linked-index";
import { isStandardHeader } from "../../project/standard-headers";
import { fileOf } from "../../sema/entities";
import type { Unit } from "../../sema/model";
import { isSourceFile } from "../../workspace/file-kinds";
import { includesNeeded, outsideNameOf, referencesOf } from "../text/dependencies";
import { includeClosure, includeSpelling, outsideIncludesOf } from "../text/includes";
import { writtenFile } from "../text/written-file";

/** The includer that reads least before the header shows best what the header needs. */
export function preludeFor(
  header: string,
  path: string,
  model: Unit,
  holders: readonly Unit[],
  index: LinkedIndex,
): string[] {
  const unit = holders.reduce((best, each) => (each.files.indexOf(header) < best.files.indexOf(header) ? each : best));
  const closure = includeClosure(header, unit, index);
  const chain = index.includeChain(unit, header);
  const earlier = unit.visits.slice(0, unit.visits.indexOf(chain[chain.length - 1])).map(({ file }) => file);
  /** The offset up to which a file has been read when the header is reached. */
  const readUpTo = (file: string): number =>
    chain[chain.findIndex((visit) => visit.file === file) + 1 || chain.length]?.offset ?? Infinity;

  const files = new Set<string>();
  const outsideNames = new Set<string>();
  let hasUnqualified = false;
  const placement = chain[chain.length - 1].placement;
  for (const entity of placement?.entities ?? []) {
    if (!entity.declaration.declarator && entity.declaration.kind !== "alias") {
      for (const base of index.lookup.basesOf(entity)) if (typeof base !== "string") files.add(fileOf(base));
      continue;
    }
    for (const reference of referencesOf(entity, unit, index)) {
      for (const found of reference.parts) {
        if (found.kind === "entities" && !found.entities.some((each) => closure.files.has(fileOf(each))))
          files.add(fileOf(found.entities[0]));
      }
      const name = outsideNameOf(reference);
      if (name) outsideNames.add(name);
      hasUnqualified ||= name === entity.placement.tokens.text(reference.at);
    }
  }

  const macros = new Set<string>();
  for (const { name, macro } of index.preprocessor.trace(unit.request, header)) {
    if (!macro || closure.files.has(macro.file)) continue;
    const { text, directives } = writtenFile(unit.file, index);
    const line = macro.file === unit.file ? directives.findLast(({ start }) => start < macro.offset) : undefined;
    if (line) macros.add(text.slice(line.start, line.end));
    else if (earlier.includes(macro.file)) files.add(macro.file);
    else if (!name.startsWith("_") && index.files.isFile(macro.file)) outsideNames.add(name);
  }

  const offered = earlier.flatMap((file) => outsideIncludesOf(file, readUpTo(file), unit, index));
  const headers = [...new Set(earlier)].filter(
    (file) => files.has(file) && !closure.files.has(file) && !isSourceFile(file),
  );
  const usings = earlier.flatMap((file) =>
    hasUnqualified && !closure.files.has(file) ? usingsIn(file, readUpTo(file), unit, index) : [],
  );
  const present = new Set([
    ...closure.outside,
    ...headers.flatMap((file) => [...includeClosure(file, unit, index).outside]),
  ]);
  // A header that has includes of its own most likely has the standard ones that it needs.
  const isLikelyLacking = (spelling: string): boolean => present.size === 0 || !isStandardHeader(spelling.slice(1, -1));
  const outside = includesNeeded(outsideNames, offered, present, model.request.flags.language, isLikelyLacking);
  const include = (file: string): string => `#include ${includeSpelling(file, path, model, index)}`;
  // A header that includes this one in turn is the way to reach it.
  const isReached = chain.some(({ file }) => headers.includes(file));
  return [
    ...macros,
    ...outside.map((spelling) => `#include ${spelling}`),
    ...headers.map(include),
    ...new Set(usings),
    ...(isReached ? [] : [include(header)]),
  ];
}

/** The global `using` lines for `std` that a file has before an offset. */
function usingsIn(file: string, before: number, unit: Unit, { table }: LinkedIndex): string[] {
  const placement = table.placementsOf(file).find((each) => unit.visitOf.has(each));
  return (placement?.entities ?? []).flatMap(
    ({ declaration: { kind, start, end }, namespace, parent, placement: { tokens } }) => {
      if (!kind.startsWith("using") || parent || namespace.parent || tokens.offsetOf(start) > before) return [];
      const line = tokens.spell(start, end);
      return /^using (namespace )?std\b/.test(line) ? [line] : [];
    },
  );
}
