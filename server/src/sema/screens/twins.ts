/**
 * A macro that registers a test or a flag writes the same variable thousands of times, each with helpers of its own, as
 * in `struct Help_a { … }; Flag a(Help_a::text());`. One of these twins can stand for the rest.
 */
import { P } from "../../preprocess/spellings";
import type { Spelling } from "../../preprocess/spellings";
import { has, Is } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { addTo } from "../../workspace/collections";
import { hasQualifier, isSpecialisation } from "../entities";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement } from "../model";

/** How far helpers of helpers are compared by what they are. Beyond that, by their names. */
const DEEPEST = 4;

/** Serves one placement. */
export class Twins {
  private readonly forms = new Map<string, number>();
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
    const words: (string | number)[] = [first.namespace.qualifiedName, first.parent?.qualifiedName ?? ""];
    for (const { start, end } of declarations.map(({ declaration }) => declaration)) {
      for (let at = start, angles = 0; at < end; at++) {
        const spelling = tokens.at(at);
        angles += Number(spelling === P.less) - Number(spelling === P.greater && angles > 0);
        if (spelling === ownName) words.push("own");
        else if (tokens.isLiteral(at)) words.push((angles === 0 && this.kindOfArgument(at)) || spelling);
        else words.push(this.helperAt(at, first, depth) ?? spelling);
      }
    }
    const text = words.join();
    if (!this.forms.has(text)) this.forms.set(text, this.forms.size);
    return this.forms.get(text) ?? 0;
  }

  /** A test's name, or its line: another would pick no other overload, and decide no condition another way. */
  private kindOfArgument(at: number): string | undefined {
    const { tokens } = this.placement;
    if (/^".*"$/s.test(tokens.text(at))) return "text";
    const standsAlone = /^[({,=]$/.test(tokens.text(at - 1)) && /^[)},;]$/.test(tokens.text(at + 1));
    return standsAlone && /^[1-9]\d{0,8}$/.test(tokens.text(at)) ? "number" : undefined;
  }

  private helperAt(at: number, user: Entity, depth: number): string | undefined {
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
    return form === undefined ? undefined : `#${form}`;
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
