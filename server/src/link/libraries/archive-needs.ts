/** What the members of a prebuilt archive need in turn, and nothing that the linker still reads can give them. */
import { cppDefinitions } from "../../libraries/cpp-definitions";
import type { LinkLine } from "../../libraries/lines/link-line";
import { demangle } from "../../libraries/names/demangle";
import type { Archive, ArchiveMember } from "../../libraries/prebuilt";
import { compareUnits, isReadWhole } from "../../sema/entities";
import type { Program } from "../../sema/model";
import type { Pausing } from "../../sema/pausing";
import { addTo } from "../../workspace/collections";
import type { LinkedIndex } from "../linked-index";
import { ArchiveMembers } from "../needs/archive-members";
import { LibraryUses, wordsOf } from "./library-uses";
import type { LibraryUse } from "./library-uses";
import { positionOf, prebuiltOn, serves } from "./link-lines";
import type { PrebuiltInput } from "./link-lines";

/** `use` has the linker take a member that leads to `symbol`. */
export interface UnmetNeed {
  archive: PrebuiltInput;
  /** As it stands in the table. */
  symbol: string;
  use: LibraryUse;
}

/** For each member, what it or a member that it draws in needs from elsewhere. Undefined if the archive cannot tell. */
type OpenNeeds = ReadonlyMap<ArchiveMember, readonly string[]> | undefined;

/** Reading every member of a larger one would hold up the first answer. */
const MOST_MEMBERS = 2000;

const needsByArchive = new WeakMap<Archive, Map<string, OpenNeeds>>();

export function openNeedsOf(input: PrebuiltInput, line: LinkLine): OpenNeeds {
  const { prebuilt: archive } = input;
  if (archive.kind !== "archive") return undefined;
  const position = line.inputs.findLastIndex((other) => other.kind === "prebuilt" && other.file === input.file);
  const serving = prebuiltOn(line).filter((other) => serves(line.inputs.indexOf(other), position, line));
  const key = serving.map(({ file }) => file).join("\0");
  const known = needsByArchive.get(archive) ?? new Map<string, OpenNeeds>();
  needsByArchive.set(archive, known);
  const isMet = (name: string): boolean =>
    line.provides(name) || serving.some(({ prebuilt }) => prebuilt.symbols.defines(name));
  if (!known.has(key)) known.set(key, traceNeeds(archive, isMet));
  return known.get(key);
}

function traceNeeds(archive: Archive, isMet: (name: string) => boolean): OpenNeeds {
  const members = archive.members();
  if ("kind" in members || members.length > MOST_MEMBERS) return undefined;
  const open = new Map<ArchiveMember, string[]>();
  const users = new Map<ArchiveMember, ArchiveMember[]>();
  for (const member of members) {
    const object = member.read();
    if (object.kind !== "object") return undefined;
    for (const { name, binding } of object.isImport ? [] : object.symbols.needs()) {
      const [definer] = binding === "weak" ? [member] : archive.membersDefining(name);
      if (definer) addTo(users, definer, member);
      else if (!isMet(name)) addTo(open, member, name);
    }
  }
  for (const [member, names] of open)
    for (const user of users.get(member) ?? []) if (!open.has(user)) open.set(user, names);
  return open;
}

/** A library may leave a function for its user to define, as it does `main`. */
export function mayBeDefinedInSource(symbol: string, { table }: LinkedIndex): boolean {
  const name = demangle(symbol)?.qualifiedName ?? symbol;
  const word = name.split("::").at(-1) ?? name;
  return (
    table.named(name).length + [...table.outsideClassesNamed(word)].length + table.unreadableMentioning(word).length > 0
  );
}

/** At most one for each archive. */
export function* unmetNeedsOf(program: Program, line: LinkLine, index: LinkedIndex): Pausing<UnmetNeed[]> {
  const unmet: UnmetNeed[] = [];
  for (const archive of prebuiltOn(line).filter(({ isImplicit }) => !isImplicit)) {
    const open = unmet.some((each) => each.archive.file === archive.file) ? undefined : openNeedsOf(archive, line);
    const found = open?.size ? yield* firstUseLeadingTo(open, archive, program, line, index) : undefined;
    if (found) unmet.push(found);
  }
  return unmet;
}

function* firstUseLeadingTo(
  open: NonNullable<OpenNeeds>,
  archive: PrebuiltInput,
  program: Program,
  line: LinkLine,
  index: LinkedIndex,
): Pausing<UnmetNeed | undefined> {
  const { prebuilt } = archive;
  const lacking = new Map<string, string>();
  for (const [member, names] of open) {
    const object = member.read();
    const symbol = names.find((name) => !mayBeDefinedInSource(name, index));
    for (const { name, isDefined, binding } of symbol !== undefined && object.kind === "object"
      ? object.symbols.all()
      : [])
      if (isDefined && binding === "strong" && symbol !== undefined) lacking.set(name, symbol);
  }
  const words = new Set([...lacking.keys()].map((name) => (demangle(name)?.qualifiedName ?? name).split("::").at(-1)));
  const position = line.inputs.indexOf(archive);
  for (const unit of [...program.units.keys()].filter(isReadWhole).sort(compareUnits)) {
    if (!serves(position, positionOf(program.units.get(unit) ?? program.name, line), line)) continue;
    for (const word of [...wordsOf(unit)].filter((each) => words.has(each))) {
      const use = yield* index.service(LibraryUses).ofWord(word, prebuilt, unit);
      const { name = "", isMangled = false } = use?.symbol ?? {};
      const meant = isMangled ? cppDefinitions(prebuilt, name).map(({ symbol }) => symbol) : [name];
      const isFirstToHaveIt =
        prebuiltOn(line).find((other) => meant.some((each) => other.prebuilt.symbols.defines(each))) === archive;
      const symbol = meant.every((each) => lacking.has(each)) ? lacking.get(meant[0]) : undefined;
      if (!use || symbol === undefined || !isFirstToHaveIt) continue;
      if (index.table.named(name).some((each) => index.symbols.isDefinition(each))) continue;
      if ((yield* index.service(ArchiveMembers).findTaking(unit, [program])).length > 0)
        return { archive, symbol, use };
    }
  }
  return undefined;
}
