/** Which definitions, and so which units, could serve a declaration when nothing says what is linked. */
import type { Spelling } from "../../preprocess/spellings";
import { fileOf } from "../../sema/entities";
import type { Entity, Placement } from "../../sema/model";
import { nameWordOf, wordsOfCode } from "../../sema/screens/words";
import { isSourceFile } from "../../workspace/file-kinds";
import { copiesOf } from "../copies";
import type { LinkedIndex } from "../linked-index";

/** The definitions that could satisfy a declaration. */
export function suppliersOf(declaration: Entity, hasOneEntry: boolean, index: LinkedIndex): Entity[] {
  const { symbols } = index;
  // A declaration with the wrong language linkage still shows which file was meant.
  const namesakes = declaration.inExternC ? symbols.candidatesFor(declaration) : symbols.overloads.near(declaration);
  // What a file declares `static` is its own, whoever else has the name.
  if (namesakes.length === 1 || symbols.linkageOf(declaration) === "internal") return [];
  const inSources = symbols
    .definitionsAmong(namesakes)
    .filter(
      (each) =>
        isSourceFile(fileOf(each)) ||
        (each.placement.units.size < declaration.placement.units.size && symbols.isStrongDefinition(each)),
    );
  const isUsable = (each: Entity): boolean =>
    symbols.linkageOf(each) !== "internal" &&
    (inSources.length === 1 || symbols.compare(declaration, each) !== "different");
  const copies = copiesOf(declaration, index);
  const seeingIt = inSources
    .filter(({ placement }) => copies.some((copy) => placement.home.visitOf.has(copy.placement)))
    .filter(isUsable);
  if (seeingIt.length > 0) return seeingIt;
  if (hasOneEntry || isSourceFile(fileOf(declaration))) return inSources.filter(isUsable);
  // A definition that follows another header's declaration belongs with that header: the `push` of `task2/stack.c`,
  // which includes `task2/stack.h`, is not what `task1/stack.h` declares.
  return inSources.filter((each) => !index.service(HeaderDeclarations).existFor(each) && isUsable(each));
}

/** Remembers its answers, as every copy of a header asks about the definitions of every other copy. */
export class HeaderDeclarations {
  private readonly known = new Map<Entity, boolean>();

  constructor(private readonly index: LinkedIndex) {}

  /** Whether the definition's unit has read a declaration of it in a header. */
  existFor(definition: Entity): boolean {
    const answer =
      this.known.get(definition) ??
      this.index.symbols.redeclarationsOf(definition).some(({ entity }) => !isSourceFile(fileOf(entity)));
    this.known.set(definition, answer);
    return answer;
  }
}

/** The groups of units that supply the names which a C file's code spells out. */
export class NamedSuppliers {
  private readonly byName = new Map<Spelling, Set<number[]>>();
  private readonly byPlacement = new Map<Placement, number[][]>();

  add(declared: Entity, group: number[]): void {
    if (declared.placement.tokens.language !== "c") return;
    const name = nameWordOf(declared);
    this.byName.set(name, (this.byName.get(name) ?? new Set<number[]>()).add(group));
  }

  /** To be asked after the last `add`. */
  in(placement: Placement): number[][] {
    let groups = this.byPlacement.get(placement);
    if (groups) return groups;
    const found = new Set<number[]>();
    for (const word of wordsOfCode(placement)) this.byName.get(word)?.forEach((group) => found.add(group));
    this.byPlacement.set(placement, (groups = [...found]));
    return groups;
  }
}
