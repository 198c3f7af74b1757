/** Whether the linker takes a unit. From a static library it takes only the members that define something needed. */
import { declarationOf, isUsedByName } from "../../sema/classes";
import type { Entity, Program, Unit } from "../../sema/model";
import { includedPlacementsOf } from "../../sema/modules";
import { overlaps } from "../../sema/overlap";
import { withoutPausing } from "../../sema/pausing";
import type { Pausing } from "../../sema/pausing";
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import type { LinkedIndex } from "../linked-index";
import { DIRECT_USES_ONLY, NeedSearch, THOROUGH } from "./need-search";

/** How many symbols are looked for, to learn whether the linker takes a member of a static library. */
const MOST_PULLS = 300;

export class ArchiveMembers {
  constructor(private readonly index: LinkedIndex) {}

  /** Of some programs that hold a unit, some in which the linker certainly takes it. */
  takenIn(unit: Unit, programs: readonly Program[]): Program[] {
    return withoutPausing(this.findTaking(unit, programs));
  }

  /** `takenIn`, with pauses. */
  *findTaking(unit: Unit, programs: readonly Program[]): Pausing<Program[]> {
    const direct = this.takingOutright(unit, programs);
    if (direct.length > 0) return direct;
    // A chain of plain calls usually proves it, and costs a fraction of a full search.
    const byCalls = yield* this.followPulls(unit, programs, false);
    return byCalls.length > 0 ? byCalls : yield* this.followPulls(unit, programs, true);
  }

  /** It is in no static library, or holds the only `main`. */
  private takingOutright(unit: Unit, programs: readonly Program[]): Program[] {
    const isObject = ({ units }: Program): boolean => units.get(unit) === undefined;
    if (programs.every(isObject)) return [...programs];
    const main = this.index.table.named("main").find((each) => each.declaration.body && each.placement.units.has(unit));
    const rivals = main && this.rivalsOf(main, unit);
    const starts = ({ kind, units }: Program): boolean => kind === "executable" && !!rivals && !overlaps(rivals, units);
    return programs.filter((program) => isObject(program) || starts(program));
  }

  /** Goes from a member of a library to the units that need its symbols, and on, to one that is taken outright. */
  private *followPulls(unit: Unit, programs: readonly Program[], isThorough: boolean): Pausing<Program[]> {
    const queue = [{ member: unit, within: programs }];
    const seen = new Set([unit]);
    let budget = MOST_PULLS;
    for (const { member, within } of queue) {
      const unseen = new Set<Unit>();
      for (const program of within) {
        for (const other of program.units.keys()) if (!seen.has(other)) unseen.add(other);
        yield;
      }
      const sources = includedPlacementsOf(member).filter(({ file }) => isSourceFile(file));
      for (const symbol of sources.flatMap(({ symbols }) => symbols)) {
        if (!this.index.symbols.isStrongDefinition(symbol, member)) continue;
        const declared = declarationOf(symbol, this.index);
        if (!isThorough && (!isUsedByName(declared) || has(declared.declaration, Is.Virtual))) continue;
        if (budget-- === 0) return [];
        const rivals = this.rivalsOf(symbol, member);
        const sole = within.filter((program) => !overlaps(rivals, program.units));
        if (sole.length === 0) continue;
        for (const need of new NeedSearch(
          declared,
          unseen,
          this.index,
          isThorough ? THOROUGH : DIRECT_USES_ONLY,
        ).run()) {
          yield;
          if (!need?.isCertain) continue;
          const puller = need.unit;
          const shared = sole.filter((program) => program.units.has(puller));
          const taken = this.takingOutright(puller, shared);
          if (taken.length > 0) return taken;
          if (shared.length === 0) continue;
          seen.add(puller);
          unseen.delete(puller);
          queue.push({ member: puller, within: shared });
        }
      }
    }
    return [];
  }

  /** The other units that may define the symbol. With one of them, the linker need not take this unit for it. */
  private rivalsOf(symbol: Entity, unit: Unit): Set<Unit> {
    const { symbols } = this.index;
    const definitions = symbols
      .candidatesFor(symbol)
      .filter((other) => symbols.isDefinition(other) && symbols.compare(symbol, other) !== "different");
    return new Set(definitions.flatMap(({ placement }) => [...placement.units]).filter((each) => each !== unit));
  }
}
