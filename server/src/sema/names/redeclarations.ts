/**
 * A file may reopen a namespace, or declare a class or an alias, thousands of times. Wherever a later one of these is in
 * scope the first is too, and lookup would choose the first, so it need not see the others.
 */
import { has, Is } from "../../syntax/facts";
import type { Entity } from "../model";
import { byPlacement } from "../namesakes";
import type { SymbolTable } from "../symbol-table";

type Namesakes = readonly Entity[];

const FEW = 8;

/** Remembers its answers, so it serves one state of the table only. */
export class Redeclarations {
  private readonly withOverloads = new Map<Namesakes, Namesakes>();
  private readonly withFirstOverload = new Map<Namesakes, Namesakes>();

  constructor(private readonly table: SymbolTable) {}

  /** A namespace's members of one name, less those that only repeat an earlier one in their file. */
  without(namesakes: Namesakes, name: string, keepOverloads: boolean): Namesakes {
    if (namesakes.length <= FEW) return namesakes;
    const known = keepOverloads ? this.withOverloads : this.withFirstOverload;
    let kept = known.get(namesakes);
    if (kept) return kept;
    // A repeated `using a::f` also brings the overloads that `a` has gained since.
    const mayOverload =
      keepOverloads && this.table.outsideClassesNamed(name).some(({ declaration }) => declaration.kind === "function");
    kept = [...byPlacement(namesakes).values()].flatMap((entities) => {
      const seen = new Set<string>();
      return entities.filter((entity) => {
        const { kind } = entity.declaration;
        if ((kind === "function" && keepOverloads) || (kind === "using" && mayOverload)) return true;
        return seen.size !== seen.add(formOf(entity)).size;
      });
    });
    known.set(namesakes, kept);
    return kept;
  }
}

/** All that lookup tells two namesakes apart by. */
function formOf({ declaration, placement }: Entity): string {
  const { kind, start, end, body } = declaration;
  return kind === "using"
    ? placement.tokens.spell(start, end)
    : `${kind} ${body !== undefined} ${has(declaration, Is.Typedef)}`;
}
