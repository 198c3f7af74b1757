/**
 * A macro that registers a test or a flag writes the same variable thousands of times, each with helpers of its own, as
 * in `struct Help_a { … }; Flag a(Help_a::text());`. One of these twins can stand for the rest.
 */
import { spend } from "../../preprocess/budget";
import { HASH_PRIME, HASH_SEED, isPlainString, kindOf, P, spellingSet, TokenKind } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { addTo } from "../../workspace/collections";
import { hasQualifier, isSpecialisation } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement } from "../model";

/** How far helpers of helpers are compared by what they are. Beyond that, by their names. */
const DEEPEST = 4;

/** A spelling, or below zero one of these, or below them a helper's form. */
type Word = number;
const OWN_NAME = -1;
const TEXT = -2;
const NUMBER = -3;
const FIRST_HELPER = -4;
const BEFORE_ARGUMENT = spellingSet("( { , =");
const AFTER_ARGUMENT = spellingSet(") } , ;");

/** Serves one placement. */
export class Twins {
  /** By a hash of their words. */
  private readonly forms = new Map<number, { words: Word[]; form: number }[]>();
  private formCount = 0;
  private readonly scopes = new Map<string, number>();
  private readonly formsOfNames = new Map<Spelling, number | undefined>();
  private helpers: Map<Spelling, Entity[]> | undefined;
  private virtualsSeen = 0;

  /** `followedVirtuals` names the virtual functions whose bodies have mattered so far. It may grow. */
  constructor(
    private readonly placement: Placement,
    private readonly followedVirtuals: ReadonlySet<string>,
    private readonly frontEnd: FrontEnd,
  ) {}

  /** Equal for variables that differ only in their names, in literal arguments, and in helpers that are twins too. */
  formOf(variable: Entity): number {
    if (this.virtualsSeen < this.followedVirtuals.size) this.formsOfNames.clear();
    this.virtualsSeen = this.followedVirtuals.size;
    return this.number([variable], 0);
  }

  private number(declarations: readonly Entity[], depth: number): number {
    const { tokens } = this.placement;
    const [first] = declarations;
    const ownName = first.parent || hasQualifier(first) ? undefined : tokens.at(first.declaration.nameAt);
    const words: Word[] = [this.scopeOf(first)];
    for (const { start, end } of declarations.map(({ declaration }) => declaration)) {
      spend(end - start);
      for (let at = start, angles = 0; at < end; at++) {
        const spelling = tokens.spellings[at];
        const kind = kindOf(spelling);
        if (spelling === P.less) angles++;
        else if (spelling === P.greater && angles > 0) angles--;
        if (spelling === ownName) words.push(OWN_NAME);
        else if (kind === TokenKind.Punctuator) words.push(spelling);
        else if (kind !== TokenKind.Identifier) words.push((angles === 0 && this.kindOfArgument(at)) || spelling);
        else words.push(this.helperAt(at, first, depth) ?? spelling);
      }
    }
    const hash = words.reduce((sum, word) => Math.imul(sum ^ word, HASH_PRIME), HASH_SEED) >> 2;
    const isAlike = (other: Word[]): boolean =>
      other.length === words.length && other.every((word, i) => word === words[i]);
    const known = this.forms.get(hash)?.find((each) => isAlike(each.words));
    if (known) return known.form;
    addTo(this.forms, hash, { words, form: this.formCount });
    return this.formCount++;
  }

  private scopeOf({ namespace, parent }: Entity): number {
    const name = parent ? `${namespace.qualifiedName},${parent.qualifiedName}` : namespace.qualifiedName;
    if (!this.scopes.has(name)) this.scopes.set(name, this.scopes.size);
    return this.scopes.get(name) ?? 0;
  }

  /** A test's name, or its line: another would pick no other overload, and decide no condition another way. */
  private kindOfArgument(at: number): Word | undefined {
    const { tokens } = this.placement;
    if (isPlainString(tokens.at(at))) return TEXT;
    const standsAlone = BEFORE_ARGUMENT.has(tokens.at(at - 1)) && AFTER_ARGUMENT.has(tokens.at(at + 1));
    return standsAlone && /^[1-9]\d{0,8}$/.test(tokens.text(at)) ? NUMBER : undefined;
  }

  private helperAt(at: number, user: Entity, depth: number): Word | undefined {
    const { tokens } = this.placement;
    const name = tokens.at(at);
    const declarations = (this.helpers ??= this.findHelpers()).get(name);
    if (!declarations || depth === DEEPEST || [P.scope, P.dot, P.arrow].includes(tokens.at(at - 1))) return undefined;
    if (declarations[0].namespace !== user.namespace || declarations[0].declaration.nameAt > at) return undefined;
    if (!this.formsOfNames.has(name)) {
      this.formsOfNames.set(name, undefined);
      if (this.isSelfContained(declarations)) this.formsOfNames.set(name, this.number(declarations, depth + 1));
    }
    const form = this.formsOfNames.get(name);
    return form === undefined ? undefined : FIRST_HELPER - form;
  }

  /** The placement's declarations by name, but for the classes that have an overload or a specialisation of their own. */
  private findHelpers(): Map<Spelling, Entity[]> {
    const { entities, tokens } = this.placement;
    const helpers = new Map<Spelling, Entity[]>();
    for (const entity of entities)
      if (!entity.parent && !hasQualifier(entity)) addTo(helpers, tokens.at(entity.declaration.nameAt), entity);
    for (const entity of entities) {
      const own = entity.parent && tokens.at(entity.parent.declaration.nameAt);
      const { start, end } = selectorOf(entity);
      for (let at = start; at < end; at++) if (tokens.at(at) !== own) helpers.delete(tokens.at(at));
    }
    return helpers;
  }

  /** A variable or a class that is defined here, with no code elsewhere but virtual functions that nothing has called. */
  private isSelfContained(declarations: readonly Entity[]): boolean {
    const { table, symbols } = this.frontEnd;
    const isHere = ({ declaration, qualifiedName }: Entity): boolean => {
      if (declaration.kind === "function" && declaration.body) return true;
      if (has(declaration, Is.Virtual)) return !this.followedVirtuals.has(declaration.name);
      const isVariable = declaration.kind === "variable";
      return (
        declaration.kind !== "class" &&
        table.named(qualifiedName).every((each) => each.parent || (isVariable && each.placement === this.placement))
      );
    };
    return (
      declarations.every(
        ({ declaration: { kind }, namespace, members }) =>
          (kind === "class" || kind === "variable") && namespace === declarations[0].namespace && members.every(isHere),
      ) &&
      declarations.some((each) =>
        each.declaration.kind === "class" ? each.declaration.body : symbols.isDefinition(each),
      )
    );
  }
}

/** What decides whether a declaration is picked: a function's parameters, or a specialisation's arguments. */
function selectorOf(entity: Entity): TokenRange {
  const { kind, type, nameAt, body, end, fullNameAt, templates } = entity.declaration;
  // `template <class T> void A<T>::f() {…}` only defines what `A` declares.
  const definesMember = kind === "function" && templates.every(({ parameters }) => parameters.length > 0);
  if (templates.length > 0 && !definesMember && (hasQualifier(entity) || isSpecialisation(entity)))
    return { start: fullNameAt, end: body?.start ?? end };
  return { start: nameAt + 1, end: type?.kind === "function" ? (body?.start ?? end) : nameAt };
}
