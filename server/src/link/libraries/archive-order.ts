/** GNU ld reads a static library once, so one of the workspace's that stands before what needs it can fail the link. */
import type { LinkLine } from "../../libraries/lines/link-line";
import { declarationOf } from "../../sema/classes";
import { fileOf, isReadWhole, offsetOf } from "../../sema/entities";
import type { Entity, Program, Unit } from "../../sema/model";
import { includedPlacementsOf } from "../../sema/modules";
import { overlaps } from "../../sema/overlap";
import type { Pausing } from "../../sema/pausing";
import { spellsName } from "../../sema/screens/words";
import { groupBy } from "../../workspace/collections";
import { isSourceFile } from "../../workspace/file-kinds";
import type { PlacedDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";
import { ArchiveMembers } from "../needs/archive-members";
import { NeedSearch } from "../needs/need-search";
import type { UnitNeed } from "../needs/need-search";
import { lineOf, positionOf, serves } from "./link-lines";

/** A library of the workspace, or the program's own objects. */
interface Part {
  name: string;
  kind: "objects" | "archive" | "shared";
  members: Set<Unit>;
}

/** `user` stands after every mention of `definer`. */
interface BackwardPair {
  definer: Part;
  user: Part;
}

export interface BackwardNeed extends BackwardPair {
  declared: Entity;
  need: UnitNeed;
}

/** How many symbols are looked for in one check, to learn whether a member is taken in time. */
const MOST_SEARCHES = 400;
const MOST_SUSPECTS = 8;

/** The list of programs outlasts most edits. */
const pairsByLine = new WeakMap<LinkLine, WeakMap<Program, { parts: Part[]; pairs: BackwardPair[] }>>();

export class ArchiveOrder {
  private readonly suspects = new Map<string, Entity[]>();
  private searchesLeft = MOST_SEARCHES;

  constructor(private readonly index: LinkedIndex) {}

  *doubtsOf(program: Program): Generator<PlacedDoubt> {
    for (const pair of this.partsOf(program).pairs) {
      const [needed] = pair.definer.kind === "archive" ? this.suspectsOf(pair) : [];
      if (needed)
        yield {
          file: fileOf(needed),
          offset: offsetOf(needed),
          reason: `${pair.user.name} may need \`${needed.qualifiedName}\` from ${pair.definer.name}, which stands before it on the link line.`,
          remedy: `Make ${pair.user.name} link ${pair.definer.name}.`,
        };
    }
  }

  /** For each library that comes too early: a certain need, of a member that the linker has surely passed over. */
  *faultsOf(program: Program): Pausing<BackwardNeed[]> {
    const { parts, pairs } = this.partsOf(program);
    const faults: BackwardNeed[] = [];
    for (const pair of pairs) {
      const { definer, user } = pair;
      const earlier = parts.slice(0, parts.indexOf(definer));
      if (
        faults.some((fault) => fault.definer === definer) ||
        ((definer.kind === "shared" || !program.known) && earlier.length > 0)
      )
        continue;
      for (const declared of this.suspectsOf(pair)) {
        const members = this.definersOf(declared, program);
        if (![...members].every((unit) => definer.members.has(unit))) continue;
        if (earlier.length > 0 && (yield* this.mayBeTakenInTime(members, definer, earlier))) continue;
        const need = yield* this.certainNeed(declared, user, program);
        if (!need) continue;
        faults.push({ ...pair, declared, need });
        break;
      }
    }
    return faults;
  }

  private definersOf(declared: Entity, { units, sharedLibraries }: Program): Set<Unit> {
    const { symbols } = this.index;
    const isLinked = (unit: Unit): boolean =>
      units.has(unit) || sharedLibraries.some((library) => library.units.has(unit));
    const definitions = symbols
      .candidatesFor(declared)
      .filter((each) => symbols.isDefinition(each) && symbols.compare(declared, each) !== "different");
    return new Set(definitions.flatMap(({ placement }) => [...placement.units].filter(isLinked)));
  }

  private *certainNeed(declared: Entity, user: Part, program: Program): Pausing<UnitNeed | undefined> {
    if (this.searchesLeft-- <= 0) return undefined;
    for (const need of new NeedSearch(declared, user.members, this.index).run()) {
      yield;
      if (need?.isCertain && (yield* this.index.service(ArchiveMembers).findTaking(need.unit, [program])).length > 0)
        return need;
    }
    return undefined;
  }

  /** Goes from some members to the others that need their symbols, until it meets any code that stands earlier. */
  private *mayBeTakenInTime(wanted: ReadonlySet<Unit>, archive: Part, earlier: readonly Part[]): Pausing<boolean> {
    const { index } = this;
    const before = new Set(earlier.flatMap(({ members }) => [...members]));
    if (![...before, ...archive.members].every(isReadWhole)) return true;
    const reached = new Set(wanted);
    for (const member of reached) {
      for (const symbol of includedPlacementsOf(member).flatMap(({ file, symbols }) =>
        isSourceFile(file) ? symbols : [],
      )) {
        if (!index.symbols.isDefinition(symbol) || index.symbols.linkageOf(symbol, member) !== "external") continue;
        if (symbol.qualifiedName === "main" || this.searchesLeft-- <= 0) return true;
        const others = [...archive.members].filter((unit) => !reached.has(unit));
        const search = new NeedSearch(declarationOf(symbol, index), [...before, ...others], index);
        for (const need of search.run()) {
          yield;
          if (need && before.has(need.unit)) return true;
          if (need) reached.add(need.unit);
        }
        if (search.isCutShort) return true;
      }
    }
    return false;
  }

  /** What a source of the user names, and only the definer defines. It starts from the smaller of the two. */
  private suspectsOf({ user, definer }: BackwardPair): Entity[] {
    const key = `${definer.name}\0${user.name}`;
    let found = this.suspects.get(key);
    if (found) return found;
    this.suspects.set(key, (found = []));
    const { table, symbols } = this.index;
    const start = user.members.size < definer.members.size ? user : definer;
    const placements = new Set([...start.members].flatMap(({ visitOf }) => [...visitOf.keys()]));
    const isIn = ({ placement }: Entity, { members }: Part): boolean => overlaps(placement.units, members);
    for (const { file, symbols: declared } of placements) {
      if (start === definer && !isSourceFile(file)) continue;
      for (const entity of declared) {
        if (start === user && entity.declaration.body) continue;
        const namesakes = table.named(entity.qualifiedName);
        const definitions = namesakes.filter((each) => isIn(each, definer) && symbols.isStrongDefinition(each));
        if (definitions.length === 0 || namesakes.some((each) => isIn(each, user) && symbols.isDefinition(each)))
          continue;
        const seen = namesakes.find((each) => isIn(each, user) && isNamedInSource(each, user));
        if (seen && !found.includes(seen) && found.push(seen) === MOST_SUSPECTS) return found;
      }
    }
    return found;
  }

  /** In the order of the link line. */
  private partsOf(program: Program): { parts: Part[]; pairs: BackwardPair[] } {
    const line = lineOf(program, this.index);
    if (!line || line.allowsUndefined || program.targets[0].script?.unknowns.sources.length)
      return { parts: [], pairs: [] };
    const known = pairsByLine.get(line) ?? new WeakMap();
    pairsByLine.set(line, known);
    const answer = known.get(program) ?? orderParts(program, line);
    known.set(program, answer);
    return answer;
  }
}

function orderParts(program: Program, line: LinkLine): { parts: Part[]; pairs: BackwardPair[] } {
  const own = [...groupBy(program.units.keys(), (unit) => program.units.get(unit))].map(([archive, members]): Part => ({
    name: archive ?? program.name,
    kind: archive ? "archive" : "objects",
    members: new Set(members),
  }));
  const shared = program.sharedLibraries.map(({ name, units }): Part => ({
    name,
    kind: "shared",
    members: new Set(units.keys()),
  }));
  const first = new Map([...own, ...shared].map((part) => [part, positionOf(part.name, line)]));
  const placeOf = (part: Part): number => first.get(part) ?? -1;
  const parts = [...first.keys()].filter((part) => placeOf(part) >= 0).sort((a, b) => placeOf(a) - placeOf(b));
  const pairs = parts.flatMap((definer, i) => {
    const last = line.inputs.findLastIndex((input) => input.kind === "target" && input.target === definer.name);
    const isUnserved = (user: Part): boolean => user.kind !== "shared" && !serves(last, placeOf(user), line);
    return definer.kind === "objects"
      ? []
      : parts
          .slice(i + 1)
          .filter(isUnserved)
          .map((user) => ({ definer, user }));
  });
  return { parts, pairs };
}

function isNamedInSource(entity: Entity, { members }: Part): boolean {
  return [...entity.placement.units].some((unit) => {
    const own = members.has(unit) ? unit.visits[0]?.placement : undefined;
    return own !== undefined && spellsName(own, entity);
  });
}
