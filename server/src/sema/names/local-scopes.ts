/** The names inside functions and initialisers, as entities. Code is parsed only when a name may be one of its own. */
import { declareParameter } from "../../syntax/body/declarations";
import { scopesIn } from "../../syntax/body/scopes";
import type { Local, Scopes } from "../../syntax/body/scopes";
import { mayBeDeclaredAt, Screen } from "../../syntax/body/screen";
import type { Declared, Lambda } from "../../syntax/body/tree";
import { rootsOf } from "../../syntax/body/walk";
import type { Node } from "../../syntax/body/walk";
import { contains, has, Is } from "../../syntax/facts";
import type { Declaration, ParameterSyntax, TemplateHead, TokenRange } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { addTo } from "../../workspace/collections";
import { makeEntities } from "../entities";
import type { Entity, Place } from "../model";
import type { Bodies } from "./bodies";
import { suits } from "./found";
import type { Wanted } from "./found";
import { Recent } from "./recent";

/** Its range is its scope. */
interface Visible extends TokenRange {
  entity: Entity;
  /** A variable's own name, which means it even before its scope starts; else -1. */
  ownAt: number;
}

/** What the code of a function or initialiser declares. */
interface Declarations extends Scopes {
  entities: Entity[];
  byName: Map<string, Visible[]>;
  byNameAt: Map<number, { entity: Entity; declared: Declared }>;
}

const DIRECTIVES = "using namespace";
/** Rules finish with one body before they turn to the next, so few need to be kept. */
const KEPT = 512;

/** A function or variable whose code has a tree of its own. A local variable's initialiser is in its function's. */
export function ownsLocals({ declaration: { kind }, parent }: Entity): boolean {
  return (kind === "function" || kind === "variable") && (!parent || parent.declaration.kind === "class");
}

/** The locals of one function or initialiser. Each has that function or variable as its parent. */
export class LocalScope {
  /** In order, also those with no name. */
  readonly parameters: Entity[];
  private parsed: Declarations | undefined;
  private everything: Entity[] | undefined;

  constructor(
    private readonly owner: Entity,
    private readonly bodies: Bodies,
  ) {
    this.parameters = this.entitiesFor(parametersOf(owner));
  }

  /** The parameters and local declarations, in order, but for variables with no name. */
  get all(): Entity[] {
    return (this.everything ??= [...this.parameters, ...this.code.entities].filter(
      ({ declaration: { kind, name } }) => kind !== "variable" || name !== "",
    ));
  }

  get lambdas(): readonly Lambda[] {
    return this.code.lambdas;
  }

  /** For a declaration in the owner's tree. */
  entityOf({ nameAt }: Declaration): Entity | undefined {
    return this.code.byNameAt.get(nameAt)?.entity;
  }

  /** What declares a local, with its initialiser. Undefined for the owner's parameters. */
  declaredOf({ declaration: { nameAt } }: Entity): Declared | undefined {
    return this.code.byNameAt.get(nameAt)?.declared;
  }

  /** The innermost local of this name that is in scope at a token; with a function, the others of its block too. */
  visible(name: string, at: number, wanted: Wanted): Entity[] {
    // A long test declares its assertions' `result` a thousand times.
    const namesakes = this.code.byName.get(name) ?? [];
    const isFound = (each: Visible): boolean => isInScope(each, at) && suits(each.entity.declaration, wanted);
    const innermost = namesakes.findLast(isFound);
    if (!innermost || !mayOverload(innermost)) return innermost ? [innermost.entity] : [];
    return namesakes
      .filter((each) => each.end === innermost.end && isFound(each) && mayOverload(each))
      .map(({ entity }) => entity);
  }

  directivesAt(at: number): Entity[] {
    return (this.code.byName.get(DIRECTIVES) ?? []).filter((each) => isInScope(each, at)).map(({ entity }) => entity);
  }

  /** Innermost first. */
  lambdaHeadsAt(at: number): TemplateHead[] {
    return this.lambdas.flatMap((each) => (each.template && contains(each, at) ? [each.template] : [])).reverse();
  }

  classAt(at: number): Entity | undefined {
    return this.code.entities.find(({ declaration }) => declaration.kind === "class" && contains(declaration.body, at));
  }

  /** Whether code that could not be read may have declared this name. */
  mayBeHidden(name: string, at: number): boolean {
    const { tokens } = this.owner.placement;
    return this.code.unread.some(({ start, end, scopeEnd }) => {
      for (let i = start; at < scopeEnd && i < end && i <= at; i++)
        if (tokens.text(i) === name && mayBeDeclaredAt(tokens, i)) return true;
      return false;
    });
  }

  private get code(): Declarations {
    return (this.parsed ??= this.parse());
  }

  private parse(): Declarations {
    const { owner, bodies } = this;
    const { kind, body } = owner.declaration;
    let roots: Node[] = [];
    if (kind === "function" && body) roots = rootsOf(bodies.ofFunction(owner));
    else if (ownsLocals(owner)) roots = bodies.initialiserOf(owner)?.operands ?? [];
    const { locals, lambdas, unread } = scopesIn(owner.placement.tokens, roots);
    const entities = this.entitiesFor(locals.map(({ declaration }) => declaration));
    const code: Declarations = { locals, lambdas, unread, entities, byName: new Map(), byNameAt: new Map() };
    locals.forEach((local, index) => enter(code, local, entities[index], entities[index + 1]));
    return code;
  }

  private entitiesFor(declarations: Declaration[]): Entity[] {
    const { placement, namespace, inExternC } = this.owner;
    return makeEntities(declarations, { placement, namespace, inExternC, parent: this.owner, exported: false }, []);
  }
}

function isInScope({ start, end, ownAt }: Visible, at: number): boolean {
  return (start <= at && at < end) || (ownAt === at && ownAt >= 0);
}

function mayOverload({ entity: { declaration } }: Visible): boolean {
  return declaration.kind === "function" || declaration.kind === "using";
}

/** In old C a parameter is a bare name, which was read as a type. */
function nameOf(tokens: Tokens, { nameAt, start, end }: ParameterSyntax): number {
  return tokens.language === "c" && end === start + 1 && tokens.isName(start) ? start : nameAt;
}

function parametersOf({ declaration: { type }, placement: { tokens } }: Entity): Declaration[] {
  return (type?.kind === "function" ? type.parameters : []).map((parameter) => {
    const nameAt = nameOf(tokens, parameter);
    if (nameAt === parameter.nameAt) return declareParameter(tokens, parameter);
    return { ...declareParameter(tokens, { ...parameter, nameAt }), type: undefined };
  });
}

function enter(code: Declarations, { declared, scope }: Local, entity: Entity, next: Entity | undefined): void {
  const add = (each: Entity): void => {
    const { kind, name, nameAt } = each.declaration;
    const key = kind === "using-namespace" ? DIRECTIVES : name;
    const start = each === entity ? scope.start : nameAt;
    addTo(code.byName, key, { start, end: scope.end, entity: each, ownAt: kind === "variable" ? nameAt : -1 });
    // Enumerators, and the members of an anonymous union, are names of the block.
    const isAnonymous = kind === "class" && name === "" && next?.declaration.start !== each.declaration.start;
    if (kind === "enum" ? !has(each.declaration, Is.Scoped) : isAnonymous) each.members.forEach(add);
  };
  add(entity);
  code.byNameAt.set(entity.declaration.nameAt, { entity, declared });
}

/** A screen depends on nothing but tokens, so it serves every state of the table. */
const screens = new Recent<Declaration, Screen>(4 * KEPT);

/** Undefined unless the token is within the owner's code, past the first, where `Bodies` asks its questions. */
function screenAt({ declaration, placement }: Entity, at: number): Screen | undefined {
  const { body } = declaration;
  if (!body || at <= body.start || at >= body.end) return undefined;
  let screen = screens.get(declaration);
  if (!screen) screens.set(declaration, (screen = new Screen(placement.tokens, body)));
  return screen;
}

export class LocalScopes {
  private readonly recent = new Recent<Entity, LocalScope>(KEPT);
  /** Types are told apart by their entities, so those of local classes and enums must last. */
  private readonly lasting = new Map<Entity, LocalScope>();

  constructor(private readonly bodies: Bodies) {}

  /** `owner` is one that `ownsLocals`; any other has none. */
  of(owner: Entity): LocalScope {
    let scope = this.recent.get(owner) ?? this.lasting.get(owner);
    if (scope) return scope;
    this.recent.set(owner, (scope = new LocalScope(owner, this.bodies)));
    if (screenAt(owner, (owner.declaration.body?.start ?? 0) + 1)?.mayDefineClass) this.lasting.set(owner, scope);
    return scope;
  }

  parameterNamed(owner: Entity, name: string, at: number): Entity | undefined {
    const { type } = owner.declaration;
    const { tokens } = owner.placement;
    if (type?.kind !== "function") return undefined;
    const index = type.parameters.findIndex((parameter) => {
      const nameAt = nameOf(tokens, parameter);
      return nameAt >= 0 && nameAt <= at && tokens.text(nameAt) === name;
    });
    return index < 0 ? undefined : this.of(owner).parameters[index];
  }

  /** The owner's scope, unless its tokens show that no local of its code bears on this name. */
  bearingOn(owner: Entity, name: string, at: number, wanted: Wanted): LocalScope | undefined {
    const screen = screenAt(owner, at);
    if (!screen || (wanted !== "any" && !screen.mayDeclareType)) return undefined;
    return screen.mayNominate || screen.mayHaveDeclared(name, at) ? this.of(owner) : undefined;
  }

  /** The place's entity; or within a class that is local to it, the innermost member of that. */
  innermostAt({ entity, at }: Place): Entity {
    for (;;) {
      let inner = ownsLocals(entity) && screenAt(entity, at)?.mayDefineClass ? this.of(entity).classAt(at) : undefined;
      if (!inner) return entity;
      for (; inner; inner = inner.declaration.kind === "class" ? memberAt(inner, at) : undefined) entity = inner;
    }
  }
}

function memberAt({ members }: Entity, at: number): Entity | undefined {
  return members.findLast(({ declaration }) => contains(declaration, at) && (declaration.declarator?.start ?? 0) <= at);
}
