/** The names inside function bodies and initialisers, as entities. A body is scanned when it is first asked about. */
import { intern, P } from "../../preprocess/spellings";
import { contains } from "../../syntax/facts";
import type { TemplateHead } from "../../syntax/facts";
import { K, Role } from "../../syntax/keywords";
import { findLocals } from "../../syntax/locals";
import type { Locals } from "../../syntax/locals";
import { makeEntities } from "../entities";
import type { Entity } from "../model";

class LocalScope {
  /** Parameters and local declarations, in order. Each has the function or variable as its parent. */
  readonly all: Entity[];
  readonly lambdas: Locals["lambdas"];
  private readonly scopeEnds = new Map<Entity, number>();
  private readonly byName = new Map<string, Entity[]>();

  constructor(owner: Entity) {
    const { names, lambdas } = findLocals(owner.placement.tokens, owner.declaration);
    this.lambdas = lambdas;
    this.all = makeEntities(
      names.map((local) => local.declaration),
      { ...owner, parent: owner, exported: false },
      [],
    );
    this.all.forEach((entity, index) => {
      const { kind, name } = entity.declaration;
      const key = kind === "using-namespace" ? DIRECTIVES : name;
      this.scopeEnds.set(entity, names[index].scopeEnd);
      const namesakes = this.byName.get(key);
      if (namesakes) namesakes.push(entity);
      else this.byName.set(key, [entity]);
    });
  }

  /** The innermost local of this name that is in scope at a token, as a list of one or none. */
  visible(name: string, at: number): Entity[] {
    const local = this.byName.get(name)?.findLast((entity) => this.isInScope(entity, at));
    return local ? [local] : [];
  }

  directivesAt(at: number): Entity[] {
    return this.byName.get(DIRECTIVES)?.filter((entity) => this.isInScope(entity, at)) ?? [];
  }

  lambdaHeadsAt(at: number): TemplateHead[] {
    return this.lambdas.flatMap((lambda) => (lambda.template && contains(lambda, at) ? [lambda.template] : []));
  }

  private isInScope(entity: Entity, at: number): boolean {
    const { kind, nameAt, end } = entity.declaration;
    const from = kind === "alias" || kind.startsWith("using") || kind === "namespace-alias" ? end : nameAt;
    return from <= at && at < (this.scopeEnds.get(entity) ?? 0);
  }
}

const DIRECTIVES = "using namespace";
/** Rules finish with one body before they turn to the next, so few need to be kept. */
const KEPT = 256;

const TYPEDEF = intern("typedef");

function holdsTypeWord({ declaration: { body }, placement: { tokens } }: Entity): boolean {
  const { spellings } = tokens;
  for (let at = body?.start ?? 0; body && at < body.end; at++) {
    const spelling = spellings[at];
    if (spelling === K.using || spelling === TYPEDEF || spelling === K.namespace) return true;
    if (tokens.role(at) === Role.ClassKey || (spelling === P.rbracket && spellings[at + 1] === P.less)) return true;
  }
  return false;
}

export class LocalScopes {
  private readonly scopes = new Map<Entity, LocalScope>();
  private readonly typeDeclarers = new Map<Entity, boolean>();

  /** A look at the tokens, which spares most bodies a scan when only a type or a namespace is wanted. */
  mayDeclareType(owner: Entity): boolean {
    let answer = this.typeDeclarers.get(owner);
    if (answer === undefined) this.typeDeclarers.set(owner, (answer = holdsTypeWord(owner)));
    return answer;
  }

  /** `owner` is a function or a variable that is not itself local. */
  of(owner: Entity): LocalScope {
    let scope = this.scopes.get(owner);
    if (scope) return scope;
    if (this.scopes.size === KEPT) this.scopes.clear();
    this.scopes.set(owner, (scope = new LocalScope(owner)));
    return scope;
  }
}
