/**
 * State of which two modules of one process each use their own copy. Facts about the link come first, and clear nearly
 * every file; then the search goes from the state back through its users, to code that only one of the two has.
 */
import { isTemplated, isSameText } from "../../sema/entities";
import { withUnknownArguments } from "../../sema/instantiation/context";
import type { Entity, Placement, Program, Unit } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import type { Pausing } from "../../sema/pausing";
import { PossibleUsers } from "../../sema/screens/possible-users";
import { Semantics } from "../../sema/semantics";
import { isCertain } from "../../sema/uses/use";
import type { Use } from "../../sema/uses/use";
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import { copiesOf } from "../copies";
import type { LinkedIndex } from "../linked-index";
import { emissionOf } from "../needs/emission";
import { PerUnitState } from "../state";
import { SymbolKeys } from "../symbol-keys";
import { Binding } from "./binding";
import type { Barrier } from "./binding";
import { processesOf } from "./processes";
import type { Process } from "./processes";

/** A use of `used`, in `user`. */
interface Step {
  user: Entity;
  used: Entity;
  use: Use;
}

export interface ModuleUse {
  module: Program;
  /** Where the module's own code starts on its way to the state. */
  user: Entity;
  at: number;
}

export interface Doubled {
  variable: Entity;
  /** The variable, or the function that it is a static local of. */
  holder: Entity;
  uses: [ModuleUse, ModuleUse];
  barrier: { kind: Barrier; module: Program };
  /** The executables that load both, and the modules of each pair. */
  programs: Program[];
}

interface Pair {
  process: Process;
  modules: [Program, Program];
}

/** How many tokens of code are read for one variable. */
const MOST_TOKENS = 40_000;

const hidingPlacements = new WeakMap<Placement, boolean>();

function hidesSomething(placement: Placement | undefined): boolean {
  if (!placement) return false;
  let answer = hidingPlacements.get(placement);
  answer ??= placement.entities.some(({ declaration }) => has(declaration, Is.Hidden));
  hidingPlacements.set(placement, answer);
  return answer;
}

export class DoubledState {
  private readonly binding: Binding;
  private readonly steps = new Map<Program, Map<Entity, Step[]>>();
  private readonly suspects = new Set<Placement>();
  private tokensLeft = 0;

  constructor(private readonly index: LinkedIndex) {
    this.binding = index.service(Binding);
  }

  /** After `definedIn`: whether only the way that other code uses its state keeps the rule silent. */
  hasSuspects(placement: Placement): boolean {
    return this.suspects.has(placement);
  }

  *definedIn(placement: Placement): Pausing<Doubled[]> {
    const { index } = this;
    const found: Doubled[] = [];
    const pairs = this.pairsHolding(placement);
    for (const holder of pairs.length > 0 ? placement.symbols : []) {
      const variable = this.stateOf(holder);
      if (!variable) continue;
      const apart = pairs.filter((pair) => this.keepsApart(holder, pair));
      if (apart.length === 0) continue;
      this.suspects.add(placement);
      // What was read for another variable would make this one's answer depend on the order of the check.
      this.steps.clear();
      this.tokensLeft = MOST_TOKENS;
      let doubled: Doubled | undefined;
      for (const pair of apart) {
        const [first, second] = pair.modules;
        const later = yield* this.pathIn(second, first, holder, pair.process);
        const earlier = later && (yield* this.pathIn(first, second, holder, pair.process));
        const barrier = later && earlier && this.barrierOn([...later, ...earlier], holder, pair);
        if (!later || !earlier || !barrier) continue;
        const uses: Doubled["uses"] = [useOf(first, earlier), useOf(second, later)];
        doubled ??= { variable, holder, uses, barrier, programs: [] };
        doubled.programs.push(pair.process.modules[0]);
      }
      if (doubled && (!index.service(PerUnitState).isConstantInEffect(variable) || this.isWritten(variable)))
        found.push(doubled);
    }
    return found;
  }

  /** The screen: two modules of one process link the file, and something may keep their symbols apart. */
  private pairsHolding(placement: Placement): Pair[] {
    const { index } = this;
    const all = processesOf(index);
    if (all.length === 0 || placement.home.role !== "source") return [];
    const mayHide = isSourceFile(placement.file)
      ? placement.home.visits.some((visit) => hidesSomething(visit.placement))
      : hidesSomething(placement);
    const processes = mayHide ? all : all.filter(({ isolates }) => isolates);
    if (processes.length === 0) return [];
    const holders = new Set(index.table.placementsOf(placement.file).flatMap(({ units }) => index.programsOf(units)));
    return processes.flatMap((process) => {
      const modules = process.modules.filter((module) => holders.has(module));
      return modules.flatMap((first, i) =>
        modules.slice(i + 1).map((second): Pair => ({ process, modules: [first, second] })),
      );
    });
  }

  /** What a header gives each unit a copy of is for `static-in-header`. A template's state depends on its arguments. */
  private stateOf(holder: Entity): Entity | undefined {
    const { index } = this;
    if (isTemplated(holder) || !index.symbols.isDefinition(holder)) return undefined;
    const variable = index.service(PerUnitState).heldBy(holder);
    if (!variable || copiesOf(holder, index)[0] !== holder) return undefined;
    return isSourceFile(holder.placement.file) || index.symbols.linkageOf(holder) === "inline" ? variable : undefined;
  }

  private keepsApart(holder: Entity, { process, modules }: Pair): boolean {
    const { binding } = this;
    const isInline = this.index.symbols.linkageOf(holder) === "inline";
    if (!modules.every((module) => binding.bindsToOwn(holder, module, process, isInline))) return false;
    // GCC makes inline state unique, and the loader merges that between libraries in spite of `-Bsymbolic`.
    const [first, second] = modules.map((module) => binding.barrierOf(holder, module, true));
    return !isInline || modules[0].kind === "executable" || [first, second].some((each) => each && each !== "symbolic");
  }

  private barrierOn(path: Step[], holder: Entity, { modules }: Pair): Doubled["barrier"] | undefined {
    const { symbols } = this.index;
    for (const entity of [holder, ...path.map(({ used }) => used)]) {
      if (symbols.linkageOf(entity) === "internal") continue;
      if (!modules.every((module) => this.binding.copyIn(module, entity))) continue;
      for (const module of modules.toReversed()) {
        const kind = this.binding.barrierOf(entity, module);
        if (kind) return { kind, module };
      }
    }
    return undefined;
  }

  /** The uses that lead from the module's own code to the state, outermost first, each bound within the module. */
  private *pathIn(module: Program, other: Program, holder: Entity, process: Process): Pausing<Step[] | undefined> {
    const start = this.binding.copyIn(module, holder)?.entity;
    const paths = new Map<Entity, Step[]>(start && [[start, []]]);
    for (const [used, path] of paths) {
      for (const step of yield* this.stepsTo(used, module)) {
        const { user } = step;
        if (paths.has(user)) continue;
        if (this.isOwnCode(user, module, other)) return [step, ...path];
        // An initialiser runs whether or not anything uses its variable, but only if the linker takes its file.
        if (user.declaration.kind === "function" && this.binding.bindsToOwn(user, module, process))
          paths.set(user, [step, ...path]);
      }
    }
    return undefined;
  }

  /** The linker surely takes it into this module, and the other lacks it. */
  private isOwnCode(user: Entity, module: Program, other: Program): boolean {
    const units = this.binding.copyIn(module, user)?.units ?? [];
    const isTaken = (unit: Unit): boolean => module.units.get(unit) === undefined;
    return units.some(isTaken) && !this.binding.copyIn(other, user) && emissionOf(user, this.index) === "always";
  }

  private *stepsTo(used: Entity, module: Program): Pausing<Step[]> {
    const { index } = this;
    const known = this.steps.get(module) ?? new Map<Entity, Step[]>();
    this.steps.set(module, known);
    let steps = known.get(used);
    if (steps) return steps;
    known.set(used, (steps = []));
    if (this.tokensLeft <= 0) return steps;
    const isInternal = index.symbols.linkageOf(used) === "internal";
    const units = new Set(isInternal ? this.binding.copyIn(module, used)?.units : module.units.keys());
    const screen = new PossibleUsers(units, index);
    for (const users of [screen.byName(used), screen.withoutName(used)]) {
      for (const possible of users) {
        yield;
        if (!possible || possible.isDefaultArgument || !overlaps(possible.user.placement.units, units)) continue;
        const { user } = possible;
        const size = user.declaration.end - user.declaration.start;
        if (size > this.tokensLeft) continue;
        this.tokensLeft -= size;
        const [unit] = this.binding.copyIn(module, user)?.units ?? [];
        const code = isTemplated(user) ? withUnknownArguments(user) : { entity: user, bindings: [] };
        for (const use of unit ? index.service(Semantics).uses.of(code, unit).uses : [])
          if (this.reaches(use, used, isInternal)) steps.push({ user, used, use });
        // The first that is always emitted usually ends the search, and a popular function has thousands of callers.
        if (steps.at(-1)?.user === user && this.isOnlyIn(module, user)) return steps;
      }
    }
    return steps;
  }

  private isOnlyIn(module: Program, user: Entity): boolean {
    const { index } = this;
    const units = copiesOf(user, index).flatMap(({ placement }) => [...placement.units]);
    const isOwn = (unit: Unit): boolean => unit.programs.length === 1 && unit.target === module.name;
    return units.every(isOwn) && emissionOf(user, index) === "always";
  }

  private reaches(use: Use, used: Entity, isInternal: boolean): boolean {
    const { entity, part, closure } = use.target;
    if (!isCertain(use) || use.doubtful || use.access === "dispatch" || use.access === "none") return false;
    if (part || closure !== undefined || entity.qualifiedName !== used.qualifiedName) return false;
    if (isSameText(entity, used)) return true;
    const { symbols } = this.index;
    if ((symbols.linkageOf(entity) === "internal") !== isInternal) return false;
    return this.index.service(SymbolKeys).meet(entity, used) === "same";
  }

  /** `isConstantInEffect` reads only the units that hold the definition, and others may write to it too. */
  private isWritten(variable: Entity): boolean {
    return [...this.steps.values()]
      .flatMap((known) => [...known.values()].flat())
      .some(({ used, use }) => isSameText(used, variable) && (use.access === "write" || use.access === "update"));
  }
}

function useOf(module: Program, [{ user, use }]: Step[]): ModuleUse {
  return { module, user, at: use.at };
}
