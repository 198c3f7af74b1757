/** Every declaration in the workspace, by name, kept up to date one unit at a time. */
import type { Inclusion } from "../preprocess/view";
import { has, hasImplicitInt, Is } from "../syntax/facts";
import { isConversionName } from "../syntax/names";
import { assemble, scopesAt } from "../syntax/splicing";
import type { Assembly, ParsedView } from "../syntax/splicing";
import type { Tokens } from "../syntax/tokens";
import { compareUnits, fullNameOf, hasQualifier, isField, makeEntities } from "./entities";
import { EntityIndex } from "./entity-index";
import type { Failures } from "./failures";
import { Namespace, qualify } from "./model";
import type { Entity, Placement, Unit, Visit } from "./model";

type Scope = Placement["scope"];

class Placed implements Placement {
  tokens: Tokens;
  entities: Entity[] = [];
  symbols: Entity[] = [];
  /** Until they are first asked for. To add to thousands of sets in turn waits for memory each time. */
  private joined: Unit[] = [];
  private members: Set<Unit> | undefined;

  constructor(
    public file: string,
    public scope: Scope,
    public parsed: ParsedView,
    public home: Unit,
  ) {
    this.tokens = parsed.tokens;
  }

  get units(): Set<Unit> {
    if (!this.members) [this.members, this.joined] = [new Set(this.joined), []];
    return this.members;
  }

  /** A unit that is read again must not lengthen the list each time. */
  join(unit: Unit, isFirstReading: boolean): void {
    if (isFirstReading && !this.members) this.joined.push(unit);
    else this.units.add(unit);
  }
}

export class SymbolTable {
  readonly global = new Namespace("", undefined);
  readonly placements = new Set<Placement>();
  /** In all of the placements. */
  tokenCount = 0;
  private readonly byParse = new Map<ParsedView, Placed[]>();
  private readonly byFile = new Map<string, Set<Placement>>();
  private readonly byQualifiedName = new EntityIndex();
  private readonly byLastName = new EntityIndex();
  private readonly unknownByWord = new EntityIndex();
  private readonly classMembers = new Map<string, Entity[]>();
  /** For each name, how many namespace members have it. */
  private readonly memberCounts = new Map<string, number>();
  private readonly directives = new Map<Placement, Entity[]>();
  /** For each settled placement, the entities whose names depend on what its home declares. */
  private readonly resolved = new Map<Placement, Entity[]>();
  /** Placements that are new, or whose home has changed, so that their qualifiers must be resolved. */
  private readonly unsettled = new Set<Placement>();
  private imports: ReadonlyMap<Unit, readonly Visit[]> = new Map();
  /** Of the unit that is being given its contents. */
  private isFirstReading = false;

  /** The functions, variables, classes and enums of one qualified name: overloads and redeclarations, in any unit. */
  named(qualifiedName: string): readonly Entity[] {
    return this.byQualifiedName.get(qualifiedName);
  }

  /** What is declared outside any class under this last name or `asm` label, whatever its namespace or qualifier. */
  outsideClassesNamed(name: string): readonly Entity[] {
    return this.byLastName.get(name);
  }

  /** The declarations that could not be read, or may be a macro's use, and that hold this word outside their braces. */
  unreadableMentioning(word: string): readonly Entity[] {
    return this.unknownByWord.get(word);
  }

  /** The members of this name in all of the workspace's classes and enums, in no order. */
  classMembersNamed(name: string): readonly Entity[] {
    return this.classMembers.get(name) ?? [];
  }

  /** Whether any namespace may have a member of this name. Most names that are looked up are the standard library's. */
  isMemberName(name: string): boolean {
    return this.memberCounts.has(name);
  }

  /** Whether no other scope than this can give a namespace the name, so that no using-directive needs following. */
  isOnlyMemberOf(namespace: Namespace, name: string): boolean {
    return (this.memberCounts.get(name) ?? 0) === (namespace.members.get(name)?.length ?? 0);
  }

  /** Its using-directives that stand in a namespace, in order. */
  directivesIn(placement: Placement): readonly Entity[] {
    return this.directives.get(placement) ?? [];
  }

  /** The placements that hold tokens of this file, or would if it had any. */
  placementsOf(file: string): Placement[] {
    return [...(this.byFile.get(file) ?? [])];
  }

  /** Gives a unit new contents, or with undefined takes it out. Call `settle` after the last change. */
  setContents(unit: Unit, root: Inclusion | undefined): void {
    const before = unit.visitOf;
    this.isFirstReading = before.size === 0;
    unit.visits = [];
    unit.visitOf = new Map();
    try {
      const scope = { namespace: this.global, inExternC: unit.request.flags.language === "c" };
      if (root) this.visit(unit, root, assemble(root, unit.request.flags.language), scope, undefined, undefined, 0);
    } finally {
      for (const [placement, { imported }] of before)
        if (!imported && !unit.visitOf.has(placement)) this.leave(placement, unit);
    }
  }

  /** Replaces what every unit imports. Call it after the last change, and before `settle`. */
  setImports(imports: ReadonlyMap<Unit, readonly Visit[]>): void {
    for (const unit of new Set([...this.imports.keys(), ...imports.keys()])) {
      for (const [placement, { imported }] of unit.visitOf) {
        if (imported) unit.visitOf.delete(placement);
        else if (placement.home === unit) this.unsettled.add(placement);
      }
      for (const visit of imports.get(unit) ?? []) if (visit.placement) unit.visitOf.set(visit.placement, visit);
    }
    this.imports = imports;
  }

  /** The units that see a placement only through a module. */
  importersOf(placement: Placement): Unit[] {
    return [...this.imports.keys()].filter(({ visitOf }) => visitOf.get(placement)?.imported);
  }

  /** Lets every unit of one placement see another instead, until those units are read again. */
  substitute(stale: Placement, fresh: Placement): void {
    for (const unit of [...stale.units]) {
      const visit = unit.visitOf.get(stale);
      unit.visitOf.delete(stale);
      if (visit) unit.visitOf.set((visit.placement = fresh), visit);
      fresh.units.add(unit);
      if (compareUnits(unit, fresh.home) < 0) fresh.home = unit;
    }
    this.remove(stale);
  }

  /** Files the entities whose names need resolving. A placement on which that fails is tried again the next time. */
  settle(resolveName: (entity: Entity) => string, failures?: Failures): void {
    for (const placement of this.unsettled) {
      const filed = this.resolved.get(placement) ?? placement.entities.filter(isFiledByName);
      const resolveAll = (): boolean => {
        for (const entity of filed) this.rename(entity, resolveName(entity));
        return true;
      };
      if (failures ? failures.attempt(placement.file, "resolving its names", resolveAll) : resolveAll()) {
        this.resolved.set(placement, filed.filter(hasNameToResolve));
        this.unsettled.delete(placement);
      } else for (const entity of filed) this.rename(entity, writtenNameOf(entity));
    }
  }

  private rename(entity: Entity, name: string): void {
    if (name === entity.qualifiedName) return;
    this.byQualifiedName.delete(entity.qualifiedName, entity);
    entity.qualifiedName = this.byQualifiedName.add(name, entity);
  }

  private visit(
    unit: Unit,
    inclusion: Inclusion,
    { parsed, parts }: Assembly,
    scope: Scope,
    includer: Visit | undefined,
    host: Visit | undefined,
    at: number,
  ): void {
    const placement = this.place(parsed, inclusion.view.file, scope, unit);
    const own = addVisit(unit, inclusion, placement, includer, host, at);
    if (!unit.visitOf.has(placement)) unit.visitOf.set(placement, own);
    let splicedVisits: Map<Inclusion, Visit> | undefined;
    for (const part of parts) {
      const from = splicedVisits?.get(part.includer) ?? own;
      if (!part.assembly)
        (splicedVisits ??= new Map()).set(
          part.inclusion,
          addVisit(unit, part.inclusion, undefined, from, own, part.at),
        );
      else this.visit(unit, part.inclusion, part.assembly, scopeAt(parsed, part.at, scope), from, own, part.at);
    }
  }

  private place(parsed: ParsedView, file: string, scope: Scope, unit: Unit): Placement {
    let placed = this.byParse.get(parsed);
    if (!placed) this.byParse.set(parsed, (placed = []));
    let placement = placedIn(scope, placed);
    if (!placement) {
      placement = new Placed(file, scope, parsed, unit);
      placed.push(placement);
      try {
        this.add(placement, scope);
      } catch (error) {
        this.remove(placement);
        throw error;
      }
    }
    placement.join(unit, this.isFirstReading);
    if (unit === placement.home || unit.sortKey < placement.home.sortKey) {
      placement.home = unit;
      this.unsettled.add(placement);
    }
    return placement;
  }

  private leave(placement: Placement, unit: Unit): void {
    placement.units.delete(unit);
    if (placement.units.size === 0) this.remove(placement);
    else if (placement.home === unit) {
      placement.home = firstOf(placement.units);
      this.unsettled.add(placement);
    }
  }

  private add(placement: Placement, scope: Scope): void {
    this.placements.add(placement);
    this.tokenCount += placement.tokens.length;
    for (const file of filesOf(placement))
      this.byFile.set(file, (this.byFile.get(file) ?? new Set<Placement>()).add(placement));
    makeEntities(
      placement.parsed.declarations,
      { placement, parent: undefined, namespace: scope.namespace, inExternC: scope.inExternC, exported: false },
      placement.entities,
    );
    placement.symbols = placement.entities.filter(isSymbol);
    for (const entity of placement.entities) this.file(entity, "add");
    const directives = placement.entities.filter(
      (entity) => entity.declaration.kind === "using-namespace" && entity.namespace.directives.has(entity),
    );
    if (directives.length > 0) this.directives.set(placement, directives);
  }

  private remove(placement: Placement): void {
    if (this.placements.delete(placement)) this.tokenCount -= placement.tokens.length;
    this.unsettled.delete(placement);
    this.resolved.delete(placement);
    this.directives.delete(placement);
    for (const file of filesOf(placement)) this.byFile.get(file)?.delete(placement);
    const others = this.byParse.get(placement.parsed)?.filter((each) => each !== placement) ?? [];
    if (others.length > 0) this.byParse.set(placement.parsed, others);
    else this.byParse.delete(placement.parsed);
    // Last first, since an index looks for an entity from the end of its namesakes.
    for (const entity of placement.entities.toReversed()) {
      this.file(entity, "delete");
      this.byQualifiedName.delete(entity.qualifiedName, entity);
    }
  }

  /** Enters an entity in the tables that need no name resolved, or takes it out. */
  private file(entity: Entity, action: "add" | "delete"): void {
    const { declaration, namespace, parent } = entity;
    const { kind, name, asmLabel } = declaration;
    if (kind === "unknown" || hasImplicitInt(declaration))
      for (const word of wordsOutsideBraces(entity)) this.unknownByWord[action](word, entity);
    if (!parent && isFiledByName(entity)) {
      this.byLastName[action](name, entity);
      if (asmLabel && asmLabel !== name) this.byLastName[action](asmLabel, entity);
    }
    if (parent && !has(declaration, Is.Friend)) enter(this.classMembers, name, entity, action);
    // `using enum` can make a member of these.
    if (kind === "enumerator") count(this.memberCounts, name, action);
    if (!isNamespaceMember(entity)) return;
    if (kind === "using-namespace") namespace.directives[action](entity);
    else if (name !== "") {
      enter(namespace.members, name, entity, action);
      count(this.memberCounts, name, action);
    }
    if (kind === "namespace" && (name === "" || has(declaration, Is.Inline))) {
      count(namespace.transparent, namespace.child(name), action);
    }
  }
}

function enter(byName: Map<string, Entity[]>, name: string, entity: Entity, action: "add" | "delete"): void {
  const namesakes = byName.get(name);
  if (action === "add") return void (namesakes ? namesakes.push(entity) : byName.set(name, [entity]));
  const index = namesakes?.lastIndexOf(entity) ?? -1;
  if (index >= 0) namesakes?.splice(index, 1);
  if (namesakes?.length === 0) byName.delete(name);
}

function placedIn({ namespace, inExternC }: Scope, placements: readonly Placed[]): Placed | undefined {
  for (const each of placements)
    if (each.scope.namespace === namespace && each.scope.inExternC === inExternC) return each;
  return undefined;
}

function count<Key>(counts: Map<Key, number>, key: Key, action: "add" | "delete"): void {
  const sum = (counts.get(key) ?? 0) + (action === "add" ? 1 : -1);
  if (sum > 0) counts.set(key, sum);
  else counts.delete(key);
}

function addVisit(
  unit: Unit,
  { view, offset }: Inclusion,
  placement: Placement | undefined,
  includer: Visit | undefined,
  host: Visit | undefined,
  at: number,
): Visit {
  const visit = {
    file: view.file,
    placement,
    includer,
    offset,
    host,
    at,
    depth: host ? host.depth + 1 : 0,
    order: unit.visits.length,
  };
  unit.visits.push(visit);
  return visit;
}

function scopeAt({ declarations }: ParsedView, at: number, outer: Scope): Scope {
  if (at === 0) return outer;
  let scope = outer;
  for (const { kind, name, language } of scopesAt(declarations, at) ?? []) {
    const namespace = kind === "namespace" ? scope.namespace.child(name) : scope.namespace;
    scope = { namespace, inExternC: language ? language === "C" : scope.inExternC };
  }
  return scope;
}

function firstOf(units: Iterable<Unit>): Unit {
  return [...units].reduce((first, unit) => (compareUnits(unit, first) < 0 ? unit : first));
}

function filesOf({ file, tokens }: Placement): Set<string> {
  return new Set([file, ...tokens.runs.map((run) => run.file)]);
}

/** A friend with a qualifier or template arguments only refers to something declared elsewhere. */
function isFriendReference({ declaration }: Entity): boolean {
  return has(declaration, Is.Friend) && (declaration.kind !== "function" || declaration.fullNameAt >= 0);
}

function isSymbol(entity: Entity): boolean {
  const { kind } = entity.declaration;
  return (kind === "function" || kind === "variable") && !isField(entity) && !isFriendReference(entity);
}

function isFiledByName(entity: Entity): boolean {
  const { kind, name } = entity.declaration;
  return kind === "class" || kind === "enum" ? name !== "" && !isFriendReference(entity) : isSymbol(entity);
}

/** Its qualified name if no qualifier needs resolving, which is nearly always so. */
function writtenNameOf(entity: Entity): string {
  const { declaration, parent, namespace } = entity;
  const scope = parent && !has(declaration, Is.Friend) ? writtenNameOf(parent) : namespace.qualifiedName;
  const qualifiers = fullNameOf(entity)?.parts.slice(0, -1) ?? [];
  return [...qualifiers.map(({ text }) => text), declaration.name].reduce(qualify, scope);
}

function hasNameToResolve(entity: Entity): boolean {
  return (
    hasQualifier(entity) ||
    isConversionName(entity.declaration.name) ||
    (entity.parent !== undefined && hasNameToResolve(entity.parent))
  );
}

/** Whether looking its name up in its namespace finds it. */
function isNamespaceMember(entity: Entity): boolean {
  const { declaration, parent, placement } = entity;
  const { kind, fullNameAt } = declaration;
  // C has no scope for a struct's own types, and a plain enum's names spill into the scope around it.
  if (parent && placement.tokens.language === "c") return kind !== "variable";
  if (parent)
    return kind === "enumerator" && !has(parent.declaration, Is.Scoped) && !parent.parent && !hasQualifier(parent);
  if (kind === "using" || kind === "using-namespace") return true;
  return fullNameAt < 0 && kind !== "module" && kind !== "import" && !has(declaration, Is.Instantiation);
}

function wordsOutsideBraces({ declaration, placement: { tokens } }: Entity): Set<string> {
  const words = new Set<string>();
  for (let at = declaration.start; at < declaration.end; at = tokens.text(at) === "{" ? tokens.skip(at) : at + 1) {
    if (tokens.isName(at) || tokens.text(at) === "operator") words.add(tokens.text(at));
  }
  return words;
}
