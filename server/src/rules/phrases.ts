/** Wording that several rules' messages share. */
import type { LinkedIndex } from "../link/linked-index";
import type { Entity, Unit } from "../sema/model";
import { stemOf } from "../workspace/paths";
import type { RelatedSpan } from "./rule";

/** How many units a finding shows as evidence. */
export const UNITS_SHOWN = 4;

/** The name as its author thinks of it: with its class, without its namespace. */
export function shortName(entity: Entity, { identity }: LinkedIndex): string {
  const owner = identity.classOf(entity)?.declaration.name;
  return `\`${owner ? `${owner}::` : ""}${entity.declaration.name}\``;
}

/** "a.cpp and b.cpp", or "a.cpp, b.cpp and 7 other files". */
export function listUnits(units: readonly Unit[], index: LinkedIndex): string {
  const names = [...new Set(units.map((unit) => index.fileLabel(unit.file)))];
  if (names.length > 3) return `${names[0]}, ${names[1]} and ${names.length - 2} other files`;
  return names.length > 1 ? `${names.slice(0, -1).join(", ")} and ${names.at(-1)}` : names[0];
}

/** "a.cpp and b.cpp both include". */
export function allInclude(units: readonly Unit[], index: LinkedIndex): string {
  return `${listUnits(units, index)} ${units.length === 2 ? "both" : "all"} include`;
}

/** Where a header's definitions would go: "twice.cpp", or "a source file". */
export function sourceFor(header: string, includers: Iterable<Unit>, index: LinkedIndex): string {
  const ownSources = [...includers].filter((unit) => unit.role !== "header" && stemOf(unit.file) === stemOf(header));
  return ownSources.length === 1 ? index.fileLabel(ownSources[0].file) : "a source file";
}

/** For each of the first few units, the `#include` in its own file that leads to a header. */
export function includedHere(units: readonly Unit[], header: string, index: LinkedIndex): RelatedSpan[] {
  return units.slice(0, UNITS_SHOWN).flatMap((unit) => {
    const [, first, ...rest] = index.includeChain(unit, header);
    const message = rest.length > 0 ? `included here, through ${index.fileLabel(first.file)}` : "included here";
    return first ? [{ ...index.includeSpan(first), message }] : [];
  });
}

export function reachesOf(units: readonly Unit[], file: string): { unit: Unit; file: string }[] {
  return units.map((unit) => ({ unit, file }));
}
