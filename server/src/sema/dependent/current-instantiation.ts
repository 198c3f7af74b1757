/** Inside a class template, the class itself is known although it is dependent: [temp.dep.type]. */
import { P } from "../../preprocess/spellings";
import type { Lambda } from "../../syntax/body/tree";
import { contains, has, innermostType, Is, isAuto } from "../../syntax/facts";
import type { TokenRange } from "../../syntax/facts";
import { K } from "../../syntax/keywords";
import { readName } from "../../syntax/names";
import { fullNameOf, hasQualifier, isLocal, isTemplated } from "../entities";
import { allOf, Namespace } from "../model";
import type { Comparison, Entity, Place } from "../model";
import { ownsLocals } from "../names/local-scopes";
import type { Lookup } from "../names/lookup";

/** A templated class whose scope some code is in. */
export interface OpenClass {
  name: string;
  /** Undefined where the qualifier of a member's definition does not surely lead to it. */
  definition: Entity | undefined;
  /** Its own template arguments as that code would write them, each as a list of words. */
  arguments: string[][];
  /** The arguments are those of a partial specialisation, which may leave out defaults. */
  isSpecialised: boolean;
}

/** Innermost first. */
export function openClassesAt(place: Place, lookup: Lookup): OpenClass[] {
  const { at } = place;
  const open: OpenClass[] = [];
  for (let entity: Entity | undefined = lookup.locals.innermostAt(place); entity; entity = entity.parent) {
    const { declaration } = entity;
    if (declaration.kind === "class" && contains(declaration.body, at) && isInTemplate(entity, lookup))
      open.push({ name: declaration.name, definition: entity, ...ownArguments(entity) });
    // A return type stands before the name, and so outside the class.
    if (hasQualifier(entity) && at > declaration.nameAt && !declaration.kind.startsWith("using"))
      open.push(...classesInQualifier(entity, lookup));
  }
  return open;
}

/** A template or part of one, which a generic lambda's body is too: [temp.pre]. */
export function isInTemplate(entity: Entity, lookup: Lookup): boolean {
  if (isTemplated(entity)) return true;
  const { parent, declaration } = entity;
  if (!parent || !isLocal(entity)) return false;
  const holdsIt = (lambda: Lambda): boolean => contains(lambda.body, declaration.nameAt) && isGeneric(lambda);
  return (ownsLocals(parent) && lookup.locals.of(parent).lambdas.some(holdsIt)) || isInTemplate(parent, lookup);
}

function isGeneric({ template, parameters }: Lambda): boolean {
  return template !== undefined || parameters.some(({ declaration: { type } }) => type && isAuto(innermostType(type)));
}

function ownArguments(definition: Entity): Pick<OpenClass, "arguments" | "isSpecialised"> {
  const written = fullNameOf(definition)?.parts.at(-1)?.templateArguments;
  if (written) return { arguments: wordsOfArguments(definition, written), isSpecialised: true };
  const parameters = definition.declaration.templates.at(-1)?.parameters ?? [];
  return { arguments: parameters.map(({ name, pack }) => (pack ? [name, "..."] : [name])), isSpecialised: false };
}

function classesInQualifier(member: Entity, lookup: Lookup): OpenClass[] {
  const parameters = member.declaration.templates.flatMap((head) => head.parameters.map(({ name }) => name));
  const parts = (fullNameOf(member)?.parts ?? []).slice(0, -1).map(({ text, templateArguments }) => ({
    name: text,
    words: templateArguments ? wordsOfArguments(member, templateArguments) : [],
  }));
  // In `template <> template <class U> void A<int>::f()`, nothing of `A` is dependent.
  const firstDependent = parts.findIndex(({ words }) => words.flat().some((word) => parameters.includes(word)));
  const open: OpenClass[] = [];
  let owner = has(member.declaration, Is.Friend) ? undefined : lookup.ownerOf(member);
  for (const { name, words } of firstDependent < 0 ? [] : parts.slice(firstDependent).reverse()) {
    const found = owner instanceof Namespace ? undefined : owner;
    const isSpecialised = found !== undefined && ownArguments(found).isSpecialised;
    const isPlain = words.every((each) => each.every((word) => word === "..." || parameters.includes(word)));
    open.push({ name, definition: isSpecialised || isPlain ? found : undefined, arguments: words, isSpecialised });
    owner = found && lookup.ownerOf(found);
  }
  return open;
}

function wordsOfArguments({ placement: { tokens } }: Entity, list: TokenRange): string[][] {
  return tokens
    .splitList(list.start, list.end)
    .map(({ start, end }) => Array.from({ length: end - start }, (_, i) => tokens.text(start + i)));
}

/** Whether these arguments, written after an open class's name, name that very class. */
export function compareArguments(open: OpenClass, list: TokenRange, place: Place, lookup: Lookup): Comparison {
  const written = place.entity.placement.tokens.splitList(list.start, list.end);
  let result: Comparison = "same";
  if (written.length !== open.arguments.length) result = open.isSpecialised ? "unknown" : "different";
  for (const [index, argument] of written.slice(0, open.arguments.length).entries())
    result = allOf(result, compareArgument(open.arguments[index], argument, place, lookup));
  return result;
}

function compareArgument(own: string[], argument: TokenRange, { entity }: Place, lookup: Lookup): Comparison {
  const { tokens } = entity.placement;
  const words = wordsOfArguments(entity, argument).flat();
  if (words.join(" ") === own.join(" ")) return "same";
  const sortOf = (word: string): string => sortOfWord(word, { entity, at: argument.start }, lookup);
  if (own.length === 1 && words.length === 1 && sortOf(own[0]) === sortOf(words[0]) && sortOf(own[0]) !== "other")
    return "different";
  if (own.length === 1 && sortOf(own[0]) === "parameter")
    return mayStandForParameter(argument, entity, lookup, 0) ? "unknown" : "different";
  if (tokens.at(argument.start) === K.typename && !mayStandForParameter(argument, entity, lookup, 0))
    return "different";
  // With no name in it but parameters, only another order or another spelling of a constant could hide a match.
  const isPlain = words.every((word, i) => !tokens.isName(argument.start + i) || sortOf(word) === "parameter");
  const shapeOf = (list: string[]): string =>
    list
      .filter((word) => DECLARATOR_WORDS.has(word) || sortOf(word) === "parameter")
      .sort()
      .join(" ");
  return isPlain && shapeOf(words) !== shapeOf(own) ? "different" : "unknown";
}

const DECLARATOR_WORDS = new Set(["*", "&", "&&", "[", "<", "...", "const", "volatile"]);

/** Two different words of one sort are different arguments, unless the sort is `other`. */
function sortOfWord(word: string, place: Place, lookup: Lookup): string {
  if (/^(0|[1-9]\d*)$/.test(word)) return "number";
  if (word === "true" || word === "false") return "truth";
  if (/^(void|bool|char|int|long|float|double)$/.test(word)) return "type";
  const found = lookup.unqualified(word, place, "any");
  if (found.kind === "template-parameter") return "parameter";
  const kind = found.kind === "entities" ? found.entities[0].declaration.kind : undefined;
  return kind === "class" ? "type" : kind === "enumerator" ? "enumerator" : "other";
}

/** Whether an argument may be another name for a template parameter, through an alias or a constant. */
function mayStandForParameter(range: TokenRange, entity: Entity, lookup: Lookup, depth: number): boolean {
  const { tokens } = entity.placement;
  const start = range.start + Number(tokens.at(range.start) === K.typename);
  if (tokens.at(start) === P.lparen && tokens.skip(start) === range.end) return true;
  const name = readName(tokens, start);
  if (!name || name.end < range.end) return false;
  const found = lookup.resolve(name, { entity, at: start }, "any", 1);
  if (found.kind === "outside" || found.kind === "namespace") return false;
  if (found.kind !== "entities" || depth > 8) return found.kind !== "template-parameter" || name.parts.length === 1;
  const [named] = found.entities;
  const { kind, type, body, templates } = named.declaration;
  if (name.parts.length > 1)
    return (
      kind === "alias" ||
      openClassesAt({ entity, at: start }, lookup).some((open) => open.name === named.declaration.name)
    );
  if (templates.length > 0) return kind === "alias";
  if (kind === "variable" && body) {
    const end = body.end - Number(tokens.at(body.start) !== P.assign);
    return mayStandForParameter({ start: body.start + 1, end }, named, lookup, depth + 1);
  }
  if (kind !== "alias" || type?.kind !== "named") return false;
  return mayStandForParameter({ start: type.at, end: type.at + 1 }, named, lookup, depth + 1);
}
