/** A definition of the workspace that a prebuilt object on the link line has too. */
import { demangle } from "../../libraries/names/demangle";
import type { ArchiveMember, ObjectFile } from "../../libraries/prebuilt";
import type { Entity, Program } from "../../sema/model";
import { nameOf } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";
import { SymbolKeys } from "../symbol-keys";
import { lineOf, prebuiltOn } from "./link-lines";
import type { PrebuiltInput } from "./link-lines";

export interface PrebuiltClash {
  definition: Entity;
  /** For a message. */
  file: string;
}

/** The linker takes an archive's member only when it is needed, and a shared library's symbol gives way to the program's. */
function objectsTakenFrom({ prebuilt, isWholeArchive }: PrebuiltInput): ObjectFile[] {
  if (prebuilt.kind === "object") return [prebuilt];
  const members = prebuilt.kind === "archive" && isWholeArchive ? prebuilt.members() : [];
  return ("kind" in members ? [] : members)
    .map((member: ArchiveMember) => member.read())
    .filter((read) => read.kind === "object");
}

export function* clashesWithPrebuilt(program: Program, index: LinkedIndex): Generator<PrebuiltClash> {
  const { table, symbols } = index;
  const line = lineOf(program, index);
  if (!line || line.allowsDuplicates) return;
  const isLinkedOutright = ({ placement }: Entity): boolean =>
    [...placement.units].some((unit) => program.units.has(unit) && program.units.get(unit) === undefined);
  for (const input of prebuiltOn(line).filter(({ isImplicit, word }) => !isImplicit && !word?.dependsOn)) {
    for (const symbol of objectsTakenFrom(input).flatMap((object) => object.symbols.all())) {
      if (!symbol.isDefined || symbol.binding !== "strong") continue;
      const { qualifiedName = symbol.name, signature = "" } = demangle(symbol.name) ?? {};
      const isIt = (entity: Entity): boolean => {
        const key = index.service(SymbolKeys).of(entity);
        return key.name === qualifiedName && key.signature === signature;
      };
      const definition = table
        .named(qualifiedName)
        .find((each) => symbols.isStrongDefinition(each) && isLinkedOutright(each) && isIt(each));
      if (definition) yield { definition, file: nameOf(input.file) };
    }
  }
}
