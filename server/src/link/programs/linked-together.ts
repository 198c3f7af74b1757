/** Whether the linker surely meets two of the units that hold one definition, given that it may leave a library's member out. */
import type { Program, Unit } from "../../sema/model";
import type { LinkedIndex, Sharing } from "../linked-index";
import { ArchiveMembers } from "../needs/archive-members";
import { isReplaced } from "./archives";

/** False where all the units but one are members that the linker surely leaves out. */
export function mayTakeTwo({ program, units }: Sharing, index: LinkedIndex): boolean {
  return hasTwo(units, (unit) => !isReplaced(unit, program, index));
}

export class LinkedTogether {
  private readonly taken = new Map<Unit, Map<Program, boolean>>();

  constructor(private readonly index: LinkedIndex) {}

  /** The first of these whose program is certain, and surely takes two of its units. */
  firstCertain(sharings: readonly Sharing[]): Sharing | undefined {
    const certain = sharings.filter(({ program }) => program.certain);
    // Proving that a member is taken needs a search, which two plain objects spare.
    return (
      certain.find(({ program, units }) => hasTwo(units, (unit) => program.units.get(unit) === undefined)) ??
      certain.find(({ program, units }) => hasTwo(units, (unit) => this.takes(program, unit)))
    );
  }

  private takes(program: Program, unit: Unit): boolean {
    const known = this.taken.get(unit) ?? new Map<Program, boolean>();
    this.taken.set(unit, known);
    let isTaken = known.get(program);
    if (isTaken === undefined) {
      const { index } = this;
      isTaken = !isReplaced(unit, program, index) && index.service(ArchiveMembers).takenIn(unit, [program]).length > 0;
      known.set(program, isTaken);
    }
    return isTaken;
  }
}

function hasTwo(units: readonly Unit[], test: (unit: Unit) => boolean): boolean {
  let count = 0;
  return units.some((unit) => test(unit) && ++count === 2);
}
