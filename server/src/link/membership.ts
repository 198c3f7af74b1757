/** Which programs link some of a set of units. With hundreds of each, asking program by program is too slow. */
import type { Program, Unit } from "../sema/model";

const memberships = new WeakMap<readonly Program[], Membership>();

export class Membership {
  /** For each unit, one bit for each program. */
  private readonly bits = new Map<Unit, Int32Array>();
  private readonly words: number;

  private constructor(private readonly programs: readonly Program[]) {
    this.words = Math.ceil(programs.length / 32);
    programs.forEach((program, number) => {
      for (const unit of program.units.keys()) {
        let bits = this.bits.get(unit);
        if (!bits) this.bits.set(unit, (bits = new Int32Array(this.words)));
        bits[number >> 5] |= 1 << (number & 31);
      }
    });
  }

  /** A list of programs outlasts most edits, and so does this. */
  static of(programs: readonly Program[]): Membership {
    let membership = memberships.get(programs);
    if (!membership) memberships.set(programs, (membership = new Membership(programs)));
    return membership;
  }

  programsLinking(units: ReadonlySet<Unit>, atLeast: 1 | 2): Program[] {
    const once = new Int32Array(this.words);
    const twice = new Int32Array(this.words);
    for (const unit of units) {
      const bits = this.bits.get(unit);
      for (let word = 0; bits && word < bits.length; word++) {
        twice[word] |= once[word] & bits[word];
        once[word] |= bits[word];
      }
    }
    const chosen = atLeast === 1 ? once : twice;
    return this.programs.filter((_, number) => chosen[number >> 5] & (1 << (number & 31)));
  }
}
