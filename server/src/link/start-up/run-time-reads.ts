/** The reads of variables that are initialised at run time, followed from an initialiser into what it calls. */
import { UnitMemo } from "../../sema/instantiation/context";
import { DEFERS_CALLS } from "../../sema/known/objects";
import type { Entity } from "../../sema/model";
import { mayHaveStaticLocals } from "../../sema/screens/internal-names";
import { Semantics } from "../../sema/semantics";
import { runsCode, When } from "../../sema/uses/use";
import type { Code, Use } from "../../sema/uses/use";
import { keyOfCode } from "../../sema/uses/uses";
import { has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { Callees, codeOf } from "./callees";
import type { CodeInUnit } from "./callees";
import { Initialisation } from "./initialisation";
import { ObjectUses } from "./object-uses";

/** The path leads from the initialiser, call by call, to the read. */
export interface Read {
  definition: Entity;
  path: { owner: Entity; at: number }[];
}

/** How many calls deep a read is looked for. Code that the user did not write does not count. */
const DEEPEST = 3;

export class RunTimeReads {
  /** The names of the virtual functions that have been followed, where the object's class was certain. */
  readonly followedVirtuals = new Set<string>();
  private readonly known = new UnitMemo<readonly Read[]>([]);
  private readonly semantics: Semantics;
  private readonly callees: Callees;
  private readonly initialisation: Initialisation;

  constructor(private readonly index: LinkedIndex) {
    this.semantics = index.service(Semantics);
    this.callees = index.service(Callees);
    this.initialisation = index.service(Initialisation);
  }

  of(variable: Entity): readonly Read[] {
    return this.readsIn(codeOf(variable), 0);
  }

  private readsIn(user: CodeInUnit, depth: number): readonly Read[] {
    return this.known.get(user.unit, `${depth} ${keyOfCode(user.code)}`, () => {
      const owner = user.code.entity;
      // No call is followed from here, so only what it names itself can matter.
      if (depth === DEEPEST && !(this.isWritten(user.code) && this.initialisation.mayNameDynamic(owner))) return [];
      const reads: Read[] = [];
      // One path is enough for each variable and callee.
      const settled = new Set<string>();
      for (const use of this.callees.usesOf(user)) {
        if (!isSure(use, depth) || (settled.size > 0 && settled.has(keyOfCode(use.target)))) continue;
        const found = runsCode(use) ? this.readsThrough(use, user, depth) : this.readsBy(use, user);
        if (found.length === 0) continue;
        settled.add(keyOfCode(use.target));
        // A lambda that is called where it is written needs no step of its own.
        const isShown = this.isWritten(user.code) && (use.target.closure === undefined || use.target.entity !== owner);
        for (const read of found) reads.push(isShown ? { ...read, path: [{ owner, at: use.at }, ...read.path] } : read);
      }
      return reads;
    });
  }

  private readsBy(use: Use, user: CodeInUnit): Read[] {
    const { initialisation } = this;
    if (!initialisation.isOfGlobal(use)) return [];
    const definitions = initialisation
      .definitionsOf(use.target.entity)
      .filter((each) => initialisation.isDynamic(each));
    if (definitions.length === 0 || !this.index.service(ObjectUses).needsValue(use, user)) return [];
    return definitions.map((definition) => ({ definition, path: [] }));
  }

  private readsThrough(use: Use, user: CodeInUnit, depth: number): Read[] {
    const { target, access } = use;
    const deeper = depth + Number(this.isWritten(target));
    if (deeper > DEEPEST || access === "dispatch" || target.part === "vtable" || this.runsLater(use, user.code))
      return [];
    const { declaration, qualifiedName } = target.entity;
    // A `std::function` keeps its lambda for later.
    if (this.semantics.library.declares(target.entity) && DEFERS_CALLS.test(qualifiedName)) return [];
    if (has(declaration, Is.Virtual)) this.followedVirtuals.add(declaration.name);
    return this.callees.definitionsOf(target, user.unit).flatMap((callee) => this.readsIn(callee, deeper));
  }

  /** A global or a static local is destroyed at exit. */
  private runsLater({ access, at }: Use, { entity }: Code): boolean {
    if (access !== "destruction") return false;
    if (this.semantics.library.declares(entity)) return true;
    if (!this.semantics.isFunction(entity) && at === entity.declaration.nameAt) return true;
    if (!mayHaveStaticLocals(entity)) return false;
    return this.index.lookup.locals
      .of(entity)
      .all.some(({ declaration }) => declaration.nameAt === at && has(declaration, Is.Static | Is.ThreadLocal));
  }

  private isWritten({ entity, part }: Code): boolean {
    return !part && !this.semantics.library.declares(entity);
  }
}

/**
 * In a function, what a condition guards is left out: the condition may be just what makes it safe. A lambda that is
 * handed to code out of view is called `Sometimes`, which may be after `main` has begun.
 */
function isSure({ when, alternatives, doubtful, target }: Use, depth: number): boolean {
  const leastSure = depth === 0 && target.closure === undefined ? When.Sometimes : When.InLoop;
  return when <= leastSure && !alternatives && !doubtful;
}
