/**
 * Names the code that may use a declaration, from the words that such code must hold, so that the rest is never parsed.
 * A screen may only say "certainly not": what the code does use is for `Uses` to say.
 */
import { intern, P, spellingSet } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { contains, has, Is } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { isConversionName, isOperatorName, startOfQualifiers } from "../../syntax/names";
import type { Tokens } from "../../syntax/tokens";
import { declarationOf, isDestructor, isInClassConstant, isMethod, isUsedByName, takesItsOwnClass } from "../classes";
import { isField, isTemplated } from "../entities";
import type { FrontEnd } from "../front-end";
import { CALLED_UNWRITTEN } from "../known/standard-functions";
import { Namespace } from "../model";
import type { Entity, Unit } from "../model";
import { hasObjectParameter, takes } from "../overloads/candidates";
import type { Search } from "../pausing";
import { Semantics } from "../semantics";
import { accessTest, isPrivate, placementsWithAccess } from "./access";
import { classNamesOf, codeAround } from "./carriers";
import { searchFor } from "./mentions";
import type { Mention } from "./mentions";

export interface PossibleUser {
  /** A definition, a field with a default initialiser, or an explicit instantiation. */
  user: Entity;
  /** It is a function's default argument that may make the use, and so it is each caller that does. */
  isDefaultArgument?: boolean;
  /** A statement that makes the use holds one of these words, or a local that was declared with one. */
  focus?: ReadonlySet<Spelling>;
}

const UNEVALUATED = spellingSet("sizeof decltype");
const CLASS_KEYS = ["class", "struct"].map(intern);

/** Serves one search. */
export class PossibleUsers {
  /** The names of the classes that have mattered so far, and of what is declared with one. */
  private readonly carriers = new Set<Spelling>([K.this]);

  constructor(
    private readonly units: ReadonlySet<Unit>,
    private readonly frontEnd: FrontEnd,
  ) {}

  /** Code that names it, and the explicit instantiations that hold it. */
  *byName(used: Entity): Search<PossibleUser> {
    const { frontEnd } = this;
    const declared = declarationOf(used, frontEnd);
    if (isTemplated(declared))
      for (const user of frontEnd.service(Semantics).definitions.instancesOf(declared))
        if (has(user.declaration, Is.Instantiation)) yield { user };
    if (isUsedByName(declared)) yield* this.naming(declared);
  }

  /** Code that may use it with no name written: as a constructor, an operator, or through a vtable. */
  *withoutName(used: Entity): Search<PossibleUser> {
    const declared = declarationOf(used, this.frontEnd);
    const { declaration, parent } = declared;
    if (!isUsedByName(declared) || CALLED_UNWRITTEN.has(declaration.name)) yield* this.byClass(declared);
    if (parent && !has(declaration, Is.Pure) && this.mayBeVirtual(declared)) yield* this.byClass(parent);
  }

  /** Whether a template that is given this class may use what has been asked about. */
  leadsTo({ declaration }: Entity): boolean {
    return this.carriers.has(intern(declaration.name));
  }

  private *naming(target: Entity): Search<PossibleUser> {
    const { frontEnd, units } = this;
    const mayUse = accessTest(target, frontEnd);
    const placements = placementsWithAccess(target, frontEnd);
    const keeps = (tokens: Tokens, at: number): boolean => mayBeUse(target, tokens, at);
    const focus = new Set([intern(target.declaration.name)]);
    let previous: Entity | undefined;
    for (const mention of searchFor(intern(target.declaration.name), { units, placements, keeps }, frontEnd)) {
      const user = mention?.holder;
      if (!mention || !user || user === previous || !mayUse(user) || this.meansAnother(mention, target)) yield;
      else if (isInCode(mention) && this.hasCode(user)) yield { user: (previous = user), focus };
      else if (isInDefaultArgument(mention) && user.declaration.name !== target.declaration.name)
        yield { user, isDefaultArgument: true };
    }
  }

  /** A plain `v` means a member only within its class, or within one that has bases. */
  private meansAnother({ holder, at }: Mention, { parent, declaration }: Entity): boolean {
    if (parent?.declaration.kind !== "class" || has(declaration, Is.Friend)) return false;
    const { tokens } = holder.placement;
    const before = tokens.at(at - 1 - Number(tokens.isKeyword(at - 1, K.template)));
    if (before === P.scope || before === P.dot || before === P.arrow) return false;
    // A local class may have bases too.
    if (CLASS_KEYS.some((key) => tokens.find(key, { start: holder.declaration.nameAt, end: at }) >= 0)) return false;
    const { lookup } = this.frontEnd;
    for (let inner: Entity | undefined = holder; inner;) {
      if (inner.declaration.name === parent.declaration.name || inner.declaration.bases.length > 0) return false;
      const owner: Entity | Namespace | undefined = inner.parent ?? lookup.ownerOf(inner);
      if (!owner) return false;
      inner = owner instanceof Namespace ? undefined : owner;
    }
    return true;
  }

  /** Code that has to do with its class, or with the classes that it takes. */
  *byClass(used: Entity): Search<PossibleUser> {
    const { frontEnd } = this;
    const target = declarationOf(used, frontEnd);
    for (const name of classNamesOf(target, frontEnd)) this.carriers.add(intern(name));
    const mayUse = accessTest(target, frontEnd);
    const operator = operatorTokenOf(target);
    const forbidsCopying = isPrivate(target) && takesItsOwnClass(target, frontEnd);
    const seen = new Set<Entity>();
    for (const user of codeAround(target, this.carriers, this.units, frontEnd)) {
      yield;
      if (!user || seen.size === seen.add(user).size || !this.hasCode(user) || !mayUse(user)) continue;
      const { declaration, placement } = user;
      const mayApply =
        operator === undefined || has(declaration, Is.Defaulted) || placement.tokens.find(operator, declaration) >= 0;
      if (mayApply && (!forbidsCopying || mayCopyItsOwn(user, target))) yield { user, focus: this.carriers };
    }
  }

  private mayBeVirtual(member: Entity): boolean {
    const { declaration, parent } = member;
    if (!parent || !isMethod(member) || has(declaration, Is.Virtual | Is.Pure)) return isMethod(member);
    const { lookup } = this.frontEnd;
    const lineage = new Set([parent]);
    for (const each of lineage) {
      for (const written of each.declaration.bases) {
        const base = lookup.classNamedBy(written, each);
        if (base) lineage.add(base);
      }
    }
    const isOverridden = (each: Entity): boolean =>
      has(each.declaration, Is.Virtual | Is.Pure) &&
      (isDestructor(member) ? isDestructor(each) : each.declaration.name === declaration.name);
    return [...lineage].slice(1).some(({ members }) => members.some(isOverridden));
  }

  private hasCode(entity: Entity): boolean {
    const { kind, body } = entity.declaration;
    if (kind !== "function" && kind !== "variable") return false;
    return isField(entity) ? body !== undefined : this.frontEnd.symbols.isDefinition(entity);
  }
}

function isInDefaultArgument({
  holder: {
    declaration: { type },
  },
  at,
}: Mention): boolean {
  return (
    type?.kind === "function" &&
    type.parameters.some(({ defaultAt, end }) => defaultAt >= 0 && defaultAt < at && at < end)
  );
}

function isInCode({ holder: { declaration }, at }: Mention): boolean {
  return contains(declaration.body, at) || (has(declaration, Is.PerhapsObject) && at > declaration.nameAt);
}

/** Rules out, by tokens alone, the operand of `sizeof`, the wrong number of arguments, and a method that is not called. */
function mayBeUse(target: Entity, tokens: Tokens, at: number): boolean {
  const { parent } = target;
  const { type } = target.declaration;
  if (tokens.at(at + 1) === P.scope) return false;
  const start = startOfQualifiers(tokens, at);
  if (tokens.at(start - 1) === P.lparen && UNEVALUATED.has(tokens.at(start - 2))) return false;
  if (isInClassConstant(target)) return standsAlone(tokens, start, at);
  if (type?.kind !== "function" || tokens.language === "c") return true;
  const followsObject = tokens.at(at - 1) === P.dot || tokens.at(at - 1) === P.arrow;
  if (tokens.at(at + 1) !== P.lparen) return tokens.at(at + 1) === P.less || !followsObject;
  if (!parent && followsObject) return false;
  const count = tokens.splitList(at + 2, tokens.skip(at + 1) - 1).length;
  // Another declaration of a free function may add default arguments.
  const isExpansion = tokens.at(tokens.skip(at + 1) - 2) === P.ellipsis;
  return (
    isExpansion ||
    takes(type, count + Number(hasObjectParameter(target))) ||
    (!parent && count < type.parameters.length)
  );
}

/** A constant that is an operand of arithmetic is only read. */
function standsAlone(tokens: Tokens, start: number, at: number): boolean {
  const [before, after] = [tokens.text(start - 1), tokens.text(at + 1)];
  return (
    /^[[.]$/.test(after) ||
    /^(&|<<)$/.test(before) ||
    (/^([([{,=.>]|->|return)$/.test(before) && /^[)\]},;]$/.test(after))
  );
}

/** Copying is commonly forbidden by a private declaration. The class's own code can break that only with a second object. */
function mayCopyItsOwn({ declaration: { nameAt, end }, placement: { tokens } }: Entity, { parent }: Entity): boolean {
  const own = parent?.placement.tokens.at(parent.declaration.nameAt);
  for (let at = nameAt + 1; at < end; at++) {
    if (
      tokens.at(at) === own ? tokens.at(at + 1) !== P.scope : tokens.at(at) === K.this && tokens.at(at - 1) === P.star
    )
      return true;
  }
  return false;
}

/** The token that code must hold to apply an operator, where there is one. */
function operatorTokenOf({ declaration: { name } }: Entity): Spelling | undefined {
  // These are also applied by the standard library, through other operators, or by implicit members.
  if (!isOperatorName(name) || isConversionName(name) || /^operator([<>=+]|[=!]=|<=>|<<|\(\)| .*)$/.test(name))
    return undefined;
  const symbol = name.slice("operator".length);
  return intern(/^(\(\)|\[\]|>>)$/.test(symbol) ? symbol[0] : symbol);
}
