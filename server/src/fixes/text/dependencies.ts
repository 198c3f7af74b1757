/** What the names in some code refer to, and so which includes it needs. */
import type { LinkedIndex } from "../../link/linked-index";
import { isLocal } from "../../sema/entities";
import { needsStdQualifier, standardHeadersOf } from "../../sema/known/standard-names";
import type { Entity, Unit } from "../../sema/model";
import type { Found } from "../../sema/names/found";
import { contains } from "../../syntax/facts";
import { readName } from "../../syntax/names";
import type { Language } from "../../workspace/file-kinds";
import type { Extent } from "./extent";
import { unqualifiedNamesIn } from "./qualify";

export interface Reference {
  /** The first token of the name. */
  at: number;
  /** What each part of the name is, as far as that is known. */
  parts: Found[];
}

/** The names in a declaration, other than those that it declares itself. */
export function* referencesOf(entity: Entity, unit: Unit, { lookup }: LinkedIndex): Generator<Reference> {
  const { declaration, placement } = entity;
  const declared = new Set(lookup.locals.of(entity).all.map((local) => local.declaration.nameAt)).add(
    declaration.nameAt,
  );
  for (const at of unqualifiedNamesIn(placement.tokens, declaration)) {
    const name = readName(placement.tokens, at, true);
    if (!name || declared.has(at) || /^(override|final|__\w+)$/.test(name.parts[0].text)) continue;
    // A member initialiser's name, like a template's parameter, is found in the class.
    const parts = name.parts.map((_, i) =>
      lookup.resolve(name, { entity, at, unit }, i + 1 < name.parts.length ? "type" : "any", i + 1),
    );
    const [first] = parts;
    const isOwn = first.kind === "template-parameter" || (first.kind === "entities" && isLocal(first.entities[0]));
    if (!isOwn && !(contains(declaration.templates[0], at) && first.kind === "outside")) yield { at, parts };
  }
}

/** The name of something outside the workspace, without `std::` and without its own members. */
export function outsideNameOf({ parts }: Reference): string | undefined {
  const last = parts[parts.length - 1];
  return last.kind === "outside" ? last.name.replace(/^std::/, "").split("::")[0] : undefined;
}

/** The macros in some text that come from outside the workspace, such as `assert`. They leave no name among its tokens. */
export function outsideMacrosIn({ file, pieces }: Extent, unit: Unit, { preprocessor }: LinkedIndex): string[] {
  const uses = pieces.filter(({ isMacro, tokens }) => isMacro && tokens.start < tokens.end);
  // The arguments of a macro may be macros too.
  const words = uses.flatMap(({ start, end }) => file.tokensIn(start, end).map(({ text }) => text));
  if (words.length === 0) return [];
  const own = new Set(unit.visits.map((visit) => visit.file));
  const outside = preprocessor
    .trace(unit.request, file.path)
    .filter(
      ({ name, macro }) => words.includes(name) && macro && unit.files.includes(macro.file) && !own.has(macro.file),
    );
  return [...new Set(outside.map(({ name }) => name))];
}

/**
 * The includes of outside files that some names need beyond those that are `present`.
 * `offered` are the includes that served the names so far; for a name that is not well known, all that `mayDeclare` it are taken.
 */
export function includesNeeded(
  names: Iterable<string>,
  offered: readonly string[],
  present: ReadonlySet<string>,
  language: Language,
  mayDeclare: (spelling: string) => boolean = () => true,
): string[] {
  const lacking = [...new Set(offered)].filter((spelling) => !present.has(spelling));
  const needed = new Set<string>();
  for (const name of lacking.length > 0 ? names : []) {
    const homes = language === "c" && needsStdQualifier(name) ? [] : standardHeadersOf(name);
    // Nearly every header brings `size_t` and `NULL`.
    if (homes.some((home) => present.has(home)) || (homes[0] === "<stddef.h>" && present.size > 0)) continue;
    const home = homes.find((each) => lacking.includes(each)) ?? homes.at(language === "c" ? 0 : -1);
    if (home) needed.add(home);
    else for (const spelling of lacking) if (spelling === `<${name}>` || mayDeclare(spelling)) needed.add(spelling);
  }
  return [...new Set([...lacking.filter((spelling) => needed.has(spelling)), ...needed])];
}
