/** A library that stands before the code that needs it, and that nothing earlier has asked for. */
import type { LinkInput, LinkLine } from "../../libraries/lines/link-line";
import { demangle } from "../../libraries/names/demangle";
import { compareUnits, isReadWhole } from "../../sema/entities";
import type { Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import type { Pausing } from "../../sema/pausing";
import type { LinkedIndex } from "../linked-index";
import { ArchiveMembers } from "../needs/archive-members";
import { unmetNeedsOf } from "./archive-needs";
import { LibraryUses, wordsOf } from "./library-uses";
import type { LibraryUse } from "./library-uses";
import { positionOf, prebuiltOn, serves } from "./link-lines";
import type { PrebuiltInput } from "./link-lines";
import { definesOutside, mentions } from "./prebuilt-symbols";

export interface EarlyLibrary {
  input: PrebuiltInput;
  use: LibraryUse;
  /** The static library that has the need, or undefined for the program's own objects. */
  user: string | PrebuiltInput | undefined;
  symbol: string;
}

const wordsByReading = new WeakMap<Unit["visits"], WeakMap<object, string[]>>();

export function* earlyLibrariesOf(program: Program, line: LinkLine, index: LinkedIndex): Pausing<EarlyLibrary[]> {
  const { inputs } = line;
  const lastTarget = inputs.findLastIndex(({ kind }) => kind === "target");
  const early: EarlyLibrary[] = [];
  for (const [position, input] of inputs.slice(0, lastTarget).entries()) {
    if (input.kind !== "prebuilt" || input.isImplicit || input.prebuilt.kind === "object") continue;
    const isNamedAgain = inputs.some(
      (other, i) => i > lastTarget && other.kind === "prebuilt" && other.file === input.file,
    );
    if (isNamedAgain || early.some((each) => each.input.text === input.text)) continue;
    const found = yield* firstUnservedUse(program, line, input, position, index);
    if (found) early.push(found);
  }
  for (const { archive, symbol, use } of yield* unmetNeedsOf(program, line, index)) {
    const input = prebuiltOn(line).find(({ prebuilt }) => prebuilt.symbols.defines(symbol));
    if (input && !mayBeAskedForEarlier(input, program, line))
      early.push({ input, use, user: archive, symbol: demangle(symbol)?.qualifiedName ?? symbol });
  }
  return early;
}

function hasUnknownSources(name: string, { targets }: Program): boolean {
  return targets.some((target) => target.name === name && target.script?.unknowns.sources.length);
}

function mayBeAskedForEarlier(input: PrebuiltInput, { units, known }: Program, { inputs }: LinkLine): boolean {
  const position = inputs.findLastIndex((other) => other.kind === "prebuilt" && other.file === input.file);
  const isOtherCode = (other: LinkInput): boolean =>
    other.kind === "prebuilt" && !other.isImplicit && other.prebuilt.kind !== "shared" && other.file !== input.file;
  return (
    !known ||
    inputs.slice(0, position).some(isOtherCode) ||
    [...units.keys()].some((unit) => !isReadWhole(unit) || namedIn(unit, input).length > 0)
  );
}

function* firstUnservedUse(
  program: Program,
  line: LinkLine,
  input: PrebuiltInput,
  position: number,
  index: LinkedIndex,
): Pausing<EarlyLibrary | undefined> {
  const { inputs } = line;
  // Another file before it may need it too, and then the linker has it.
  const mayAskForIt = inputs
    .slice(0, position)
    .some((other) => other.kind === "prebuilt" && !other.isImplicit && other.prebuilt.kind === "object");
  const followsUnknownCode = inputs
    .slice(0, position)
    .some((other) => other.kind === "target" && hasUnknownSources(other.target, program));
  if (mayAskForIt || followsUnknownCode) return undefined;
  const positions = new Map<string | undefined, number>();
  const placeOf = (unit: Unit): number => {
    const archive = program.units.get(unit);
    if (!positions.has(archive)) positions.set(archive, positionOf(archive ?? program.name, line));
    return positions.get(archive) ?? -1;
  };
  const isEarlier = (unit: Unit): boolean => placeOf(unit) < position;
  const units = [...program.units.keys()];
  const hasEarlierCode = units.some(isEarlier);
  const hasEarlierArchive = inputs
    .slice(0, position)
    .some((other) => other.kind === "prebuilt" && !other.isImplicit && other.prebuilt.kind === "archive");
  const later = units.filter((unit) => !isEarlier(unit) && namedIn(unit, input).length > 0).sort(compareUnits);
  if (later.length === 0 || (hasEarlierCode && hasEarlierArchive)) return undefined;
  if (units.some((unit) => isEarlier(unit) && (!isReadWhole(unit) || namedIn(unit, input).length > 0)))
    return undefined;
  for (const unit of later) {
    const serving = prebuiltOn(line).filter((other) => serves(inputs.indexOf(other), placeOf(unit), line));
    if (serving.some(({ file }) => file === input.file)) continue;
    for (const word of namedIn(unit, input)) {
      const isOwn = [...index.table.outsideClassesNamed(word)].some(
        (each) =>
          each.declaration.body && each.declaration.kind !== "class" && overlaps(each.placement.units, program.units),
      );
      const use = isOwn ? undefined : yield* index.service(LibraryUses).ofWord(word, input.prebuilt, unit);
      if (!use || serving.some(({ prebuilt }) => definesOutside(prebuilt, use.symbol))) continue;
      const taking = yield* index.service(ArchiveMembers).findTaking(unit, [program]);
      if (taking.length > 0) return { input, use, user: program.units.get(unit), symbol: use.symbol.name };
      break;
    }
  }
  return undefined;
}

/** The words of a unit's code that stand in the library's symbols. */
function namedIn(unit: Unit, { prebuilt }: PrebuiltInput): string[] {
  const byLibrary = wordsByReading.get(unit.visits) ?? new WeakMap<object, string[]>();
  wordsByReading.set(unit.visits, byLibrary);
  let words = byLibrary.get(prebuilt);
  words ??= [...wordsOf(unit)].filter((word) => mentions(prebuilt, word, unit.request.flags.language === "c++"));
  byLibrary.set(prebuilt, words);
  return words;
}
