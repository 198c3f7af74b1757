/**
 * Whether units need one symbol, without reading all their code. The screens name the code that may use it, then the
 * code that may use that, and so on back to code that is always emitted. `Needs` has the last word on each.
 */
import { compareUnits, isField, isLocal, isSameText, isTemplated } from "../../sema/entities";
import type { Entity, Unit } from "../../sema/model";
import type { Search } from "../../sema/pausing";
import { PossibleUsers } from "../../sema/screens/possible-users";
import { Semantics } from "../../sema/semantics";
import { someType } from "../../sema/types/type";
import type { Type } from "../../sema/types/type";
import type { Code } from "../../sema/uses/use";
import { has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { codeOf, emissionOf } from "./emission";
import { Needs } from "./needs";
import type { Need } from "./needs";

export interface UnitNeed extends Need {
  unit: Unit;
}

export interface SearchLimits {
  /** How many inline, template and static functions are followed back. */
  callers: number;
  /** How many tokens of code are read. A miss costs less than a stall. */
  tokens: number;
}

export const THOROUGH: SearchLimits = { callers: 120, tokens: 120_000 };
export const DIRECT_USES_ONLY: SearchLimits = { callers: 0, tokens: 40_000 };
/** What following one use into a template or an implicit member counts as. */
const TOKENS_PER_STEP = 20;

export class NeedSearch {
  /** It stopped at a limit, so finding no need proves nothing. */
  isCutShort = false;
  private readonly open: Set<Unit>;
  private readonly screen: PossibleUsers;
  /** The definitions through which the symbol may be reached. */
  private readonly between = new Set<Entity>();
  private readonly paidFor = new Set<Entity>();
  private tokensLeft: number;

  constructor(
    private readonly symbol: Entity,
    among: Iterable<Unit>,
    private readonly index: LinkedIndex,
    private readonly limits: SearchLimits = THOROUGH,
    private readonly accepts: (need: Need) => boolean = () => true,
  ) {
    this.open = new Set(among);
    this.screen = new PossibleUsers(new Set(this.open), index);
    this.tokensLeft = limits.tokens;
  }

  /** At most one certain need for each unit, the most direct first; and uncertain ones as they are met. */
  *run(): Search<UnitNeed> {
    const wanted = [this.symbol];
    const passThrough = (user: Entity): void => {
      if (wanted.length > this.limits.callers) this.isCutShort = true;
      else if (this.between.size < this.between.add(user).size) wanted.push(user);
    };
    for (const each of wanted) {
      for (const possible of this.screen.of(each)) {
        yield;
        if (!possible || this.between.has(possible.user)) continue;
        const { user, isDefaultArgument } = possible;
        const holders = [...user.placement.units].filter((unit) => this.open.has(unit)).sort(compareUnits);
        if (holders.length === 0) continue;
        // What a template uses shows only with the arguments that its users give it.
        if (isDefaultArgument || (isTemplated(user) && !has(user.declaration, Is.Instantiation))) passThrough(user);
        else if (this.payFor(user) && (yield* this.examine(user, holders))) passThrough(user);
        if (this.open.size === 0 || this.tokensLeft <= 0) return;
      }
    }
  }

  /** Yields the needs of a user that is always emitted. Returns whether it would have one, were it used itself. */
  private *examine(user: Entity, holders: readonly Unit[]): Generator<UnitNeed | undefined, boolean> {
    for (const unit of holders) {
      let found: Need | undefined;
      for (const need of this.index.service(Needs).from(codeOf(user, unit, this.index), unit, this.follows)) {
        if (!need) this.spend(TOKENS_PER_STEP);
        else if (this.isSymbol(need.target.entity) && this.accepts(need)) found = need;
        if (found || this.tokensLeft <= 0) break;
        if (!need) yield;
      }
      if (!found) return false;
      const emission = emissionOf(user, this.index);
      if (emission !== "always") return emission === "when-used";
      if (found.isCertain) this.open.delete(unit);
      yield { ...found, unit };
    }
    return false;
  }

  private readonly follows = ({ entity, bindings, part, closure, defaultArgument, parameterTypes }: Code): boolean => {
    if (closure !== undefined || defaultArgument !== undefined || this.between.has(entity)) return true;
    const isUnwritten = part !== undefined || isField(entity) || has(entity.declaration, Is.Defaulted);
    if (isLocal(entity) || (isUnwritten && bindings.length === 0)) return true;
    const given = [...bindings.flatMap((level) => level ?? []), ...(parameterTypes ?? [])];
    return (
      (isUnwritten && !this.index.service(Semantics).library.declares(entity)) ||
      given.some((type) => type && someType(type, this.isOfInterest))
    );
  };

  private readonly isOfInterest = (type: Type): boolean =>
    type.kind === "closure" || (type.kind === "class" && (isLocal(type.entity) || this.screen.leadsTo(type.entity)));

  private payFor(user: Entity): boolean {
    if (this.paidFor.has(user)) return true;
    const { start, end } = user.declaration;
    // One long function must not use up what the short ones after it need.
    if (end - start >= this.tokensLeft) this.isCutShort = true;
    else this.spend(this.paidFor.add(user) && end - start);
    return this.paidFor.has(user);
  }

  private spend(tokens: number): void {
    this.tokensLeft -= tokens;
    this.isCutShort ||= this.tokensLeft <= 0;
  }

  private isSymbol(entity: Entity): boolean {
    const { symbol } = this;
    if (entity === symbol) return true;
    if (entity.qualifiedName !== symbol.qualifiedName) return false;
    if (isSameText(entity, symbol))
      return (
        entity.declaration.nameAt === symbol.declaration.nameAt ||
        this.index.identity.compareSignatures(entity, symbol) === "same"
      );
    if (entity.parent && symbol.parent && !has(entity.declaration, Is.Friend)) return false;
    return entity.placement.tokens.language === "c" || this.index.identity.compareSignatures(entity, symbol) === "same";
  }
}
