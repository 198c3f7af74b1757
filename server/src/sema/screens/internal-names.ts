/** Picks, by words alone, the code that may use something of which each unit has its own copy. */
import { intern, P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import { K, UNEVALUATED } from "../../syntax/keywords";
import { readName, startOfQualifiers } from "../../syntax/names";
import { isSourceFile } from "../../workspace/file-kinds";
import { isLocal } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement, Unit } from "../model";
import { definesPrivateType } from "../types/private-types";
import { mentionsOf } from "./mentions";
import type { Mention } from "./mentions";

const STATIC_STORAGE = [K.static, intern("thread_local"), intern("_Thread_local")];
/** Keeps the screen linear in a long table. */
const FURTHEST_BACK = 200;
const namesByPlacement = new WeakMap<Placement, Spelling[]>();

/** Written `static` outside a class, or in an unnamed namespace. */
export function isDeclaredInternal({ declaration, parent, namespace }: Entity): boolean {
  return !parent && declaration.fullNameAt < 0 && (namespace.internal || has(declaration, Is.Static));
}

export function mayHaveStaticLocals({ declaration: { body }, placement: { tokens } }: Entity): boolean {
  return body !== undefined && STATIC_STORAGE.some((word) => tokens.find(word, body) >= 0);
}

export class InternalNames {
  private readonly byUnit = new Map<Unit, Set<Spelling>>();
  private readonly withPrivateTypes = new Map<Unit, boolean>();

  constructor(private readonly frontEnd: FrontEnd) {}

  /** The definitions that share a name with something internal, and with a word in an entity's body or initialiser. */
  spelledIn({ declaration: { body }, placement: { tokens, home } }: Entity): Entity[] {
    const { table, symbols } = this.frontEnd;
    const names = this.namesIn(home);
    let words: Set<string> | undefined;
    for (let at = body?.start ?? 0; body && at < body.end && names.size > 0; at++)
      if (names.has(tokens.spellings[at]) && !isMemberName(tokens.at(at - 1)))
        (words ??= new Set()).add(tokens.text(at));
    if (!words) return [];
    return [...words]
      .flatMap((word) => table.outsideClassesNamed(word))
      .filter((each) => home.visitOf.has(each.placement) && symbols.isDefinition(each));
  }

  hasPrivateTypesInHeaders(unit: Unit): boolean {
    let answer = this.withPrivateTypes.get(unit);
    answer ??= [...unit.visitOf.keys()].some((each) => definesPrivateType(each) && !isSourceFile(each.file));
    this.withPrivateTypes.set(unit, answer);
    return answer;
  }

  private namesIn(unit: Unit): Set<Spelling> {
    let names = this.byUnit.get(unit);
    if (names) return names;
    this.byUnit.set(unit, (names = new Set()));
    for (const placement of unit.visitOf.keys()) for (const name of internalNamesOf(placement)) names.add(name);
    return names;
  }
}

function internalNamesOf(placement: Placement): Spelling[] {
  let names = namesByPlacement.get(placement);
  if (names) return names;
  names = placement.symbols
    .filter((entity) => isDeclaredInternal(entity) && !has(entity.declaration, Is.Constexpr))
    .map(({ declaration }) => placement.tokens.at(declaration.nameAt));
  namesByPlacement.set(placement, names);
  return names;
}

function isMemberName(before: Spelling): boolean {
  return before === P.dot || before === P.arrow;
}

/** Where some units spell a variable's name, other than to declare something of that name. */
export function* mentionsOfVariable(variable: Entity, units: readonly Unit[], frontEnd: FrontEnd): Generator<Mention> {
  const { declaration, placement, parent } = variable;
  for (const mention of mentionsOf(placement.tokens.at(declaration.nameAt), new Set(units), frontEnd)) {
    const { holder, at } = mention;
    const isInScope = !isLocal(variable) || (holder === parent && at > declaration.nameAt);
    if (isInScope && at !== holder.declaration.nameAt) yield mention;
  }
}

/** False within the operand of `sizeof` or its kin. That may stand in a type or a template argument, which have no tree. */
export function mayBeEvaluated({ holder, at }: Mention): boolean {
  const { tokens } = holder.placement;
  for (let before = at - 1; before > Math.max(holder.declaration.start, at - FURTHEST_BACK); before--) {
    if (tokens.at(before) === P.semicolon || tokens.at(before) === P.lbrace || tokens.at(before) === P.rbrace) break;
    if (tokens.isClosing(before)) before = tokens.opening(before);
    else if (tokens.at(before) === P.lparen && UNEVALUATED.has(tokens.at(before - 1))) return false;
  }
  return true;
}

/** False for a field, a label, and a name that lookup finds to be something else. */
export function mayMean(variable: Entity, { holder, at }: Mention, { identity, lookup }: FrontEnd): boolean {
  const { tokens } = holder.placement;
  const start = startOfQualifiers(tokens, at);
  if (isMemberName(tokens.at(start - 1))) return identity.classOf(variable) !== undefined && !isLocal(variable);
  if (tokens.text(start - 1) === "goto") return false;
  const name = readName(tokens, start, true);
  const found = name?.parts.at(-1)?.at === at ? lookup.resolve(name, { entity: holder, at }, "any") : undefined;
  if (found?.kind !== "entities" || found.doubtful) return true;
  return found.entities.some((each) =>
    isLocal(variable)
      ? isLocal(each) && each.declaration.nameAt === variable.declaration.nameAt
      : each.qualifiedName === variable.qualifiedName || (isLocal(each) && has(each.declaration, Is.Extern)),
  );
}
