/** The trees of functions and initialisers, parsed on demand with what lookup knows of their names. */
import { parseExpression, parseFunctionBody, parseInitialiser } from "../../syntax/body/parse";
import type { Expression, FunctionBody, Initialiser, NameKind, NameOracle } from "../../syntax/body/tree";
import { has, Is } from "../../syntax/facts";
import type { Declaration, TokenRange } from "../../syntax/facts";
import type { Name } from "../../syntax/names";
import { parameterKind } from "../dependent/parameter-kinds";
import type { Entity, Place } from "../model";
import { declaresType } from "./found";
import type { Found } from "./found";
import { ownsLocals } from "./local-scopes";
import type { Lookup } from "./lookup";
import { Recent } from "./recent";

interface Kept<Tree> {
  tree: Tree;
  /** What the parse asked of lookup. The tree is good wherever the answers are the same. */
  answers: [Name, NameKind][];
  tokens: number;
}

/** Enough for the files that are being edited, and what they call. */
const TOKENS_KEPT = 400_000;

/** A file that is not edited keeps its declarations, so trees that are filed by them outlive any one `Lookup`. */
type Trees<Tree> = Recent<Declaration, Kept<Tree>>;

const functions: Trees<FunctionBody> = new Recent(TOKENS_KEPT, ({ tokens }) => tokens);
const initialisers: Trees<Initialiser | undefined> = new Recent(TOKENS_KEPT, ({ tokens }) => tokens);

/** A tree may be dropped and parsed again, so the declarations in it are to be compared by `nameAt`. */
export class Bodies {
  /** The entity for which each tree's answers are known to hold. */
  private readonly checked = new WeakMap<Kept<unknown>, Entity>();

  constructor(private readonly lookup: Lookup) {}

  ofFunction(entity: Entity): FunctionBody {
    return this.treeOf(entity, functions, (oracle) =>
      parseFunctionBody(entity.placement.tokens, entity.declaration, oracle),
    );
  }

  /** A local's is part of its function's tree. A name in `auto [a, b] = c;` has that of the whole. */
  initialiserOf(entity: Entity): Initialiser | undefined {
    const { declaration, placement, parent } = entity;
    if (parent && ownsLocals(parent)) return this.lookup.locals.of(parent).declaredOf(entity)?.initialiser;
    if (!declaration.body && !has(declaration, Is.PerhapsObject)) return undefined;
    return this.treeOf(entity, initialisers, (oracle) => parseInitialiser(placement.tokens, declaration, oracle));
  }

  /** Any expression that is written in an entity's declaration. It is parsed anew each time. */
  expressionIn(entity: Entity, range: TokenRange): Expression {
    return parseExpression(entity.placement.tokens, range, this.oracleAt({ entity, at: range.start }, []));
  }

  private treeOf<Tree>(entity: Entity, cache: Trees<Tree>, parse: (oracle: NameOracle) => Tree): Tree {
    const { declaration } = entity;
    let kept = cache.get(declaration);
    if (kept && this.checked.get(kept) === entity) return kept.tree;
    // Before the first token of the code, none of its locals is in scope: the parse sees to those.
    const place = { entity, at: declaration.body?.start ?? declaration.nameAt };
    if (!kept?.answers.every(([name, kind]) => this.kindAt(name, place) === kind)) {
      const answers: [Name, NameKind][] = [];
      kept = { tree: parse(this.oracleAt(place, answers)), answers, tokens: declaration.end - place.at };
      cache.set(declaration, kept);
    }
    this.checked.set(kept, entity);
    return kept.tree;
  }

  private oracleAt(place: Place, answers: [Name, NameKind][]): NameOracle {
    const { tokens } = place.entity.placement;
    const known = new Map<string, NameKind>();
    return (name, afterAccess) => {
      // It would take the type of the object to tell.
      if (afterAccess) return "unknown";
      let key = name.global ? "::" : "";
      for (const { text, templateArguments: written } of name.parts)
        key += written ? `${text}<${tokens.spell(written.start, written.end)}>::` : `${text}::`;
      let kind = known.get(key);
      if (!kind) {
        known.set(key, (kind = this.kindAt(name, place)));
        answers.push([name, kind]);
      }
      return kind;
    };
  }

  private kindAt(name: Name, place: Place): NameKind {
    return kindOf(this.lookup.resolve(name, place, "any"), this.lookup);
  }
}

function kindOf(found: Found, lookup: Lookup): NameKind {
  if (found.kind === "template-parameter") {
    const kind = parameterKind(found.parameter, found.owner, { lookup });
    return kind === "template" ? "type-template" : kind;
  }
  if (found.kind !== "entities") return "unknown";
  const { declaration } = found.entities[0];
  if (declaration.kind === "unknown") return "unknown";
  const isTemplate = found.entities.some(
    (each) => each.declaration.templates.length > 0 || has(each.declaration, Is.Abbreviated),
  );
  if (declaresType(declaration)) return isTemplate ? "type-template" : "type";
  // Nobody compares a function, and an overload that is out of view may be a template: [temp.names].
  return isTemplate || (declaration.kind === "function" && !has(declaration, Is.PerhapsObject))
    ? "value-template"
    : "value";
}
