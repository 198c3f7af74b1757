/** In which links a declaration has no definition. Almost every declaration is cleared here, at little cost. */
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import { folderOf } from "../../workspace/paths";
import { fileOf, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Program, Unit } from "../model";
import { overlaps } from "../overlap";

/**
 * The code of `holder`, as it is linked into an executable. A shared library may leave symbols undefined; they are
 * due when an executable is linked against it, from any program of `closure`.
 */
export interface Link {
  executable: Program;
  holder: Program;
  closure: readonly Program[];
}

export class Supply {
  private readonly links: Link[];
  private readonly lacking = new Map<Placement, Link[]>();
  private readonly unmet = new Map<Placement, Map<Placement | undefined, Link[]>>();

  constructor(private readonly index: LinkedIndex) {
    this.links = index.programs.flatMap((executable) => {
      if (executable.kind !== "executable") return [];
      const reached = new Set([executable]);
      for (const program of reached) for (const library of program.sharedLibraries) reached.add(library);
      const closure = [...reached];
      return closure.map((holder) => ({ executable, holder, closure }));
    });
  }

  get hasLinks(): boolean {
    return this.links.length > 0;
  }

  /** The definitions, anywhere in the workspace, that are or may be of this symbol. */
  definitionsOf(declared: Entity): Entity[] {
    const { symbols, table } = this.index;
    const namesakes =
      declared.parent && !has(declared.declaration, Is.Friend)
        ? table.named(declared.qualifiedName)
        : symbols.candidatesFor(declared);
    const definitions = namesakes.filter(
      (each) => each.declaration.kind !== "class" && each.declaration.kind !== "enum" && symbols.isDefinition(each),
    );
    // Most definitions repeat their declaration word for word, which spares resolving any type.
    const repeats = definitions.filter(
      (each) => each.placement.home.visitOf.has(declared.placement) && isRepeatedBy(declared, each),
    );
    if (repeats.length === 1 && this.linksLacking(declared, repeats).length === 0) return repeats;
    return definitions.filter((each) => repeats.includes(each) || symbols.compare(declared, each) !== "different");
  }

  /** The links that hold the declaration and to which none of these definitions is certain to be lacking. */
  linksLacking(declared: Entity, definitions: readonly Entity[]): Link[] {
    let links: Link[] | undefined;
    for (const definition of definitions) {
      if (definition.placement === declared.placement && !isCInline(definition)) return [];
      if (!isPlainlyExternal(definition, declared) && !this.isOffered(definition)) continue;
      const unmet = this.unmetBy(definition, declared);
      links = links ? links.filter((link) => unmet.includes(link)) : unmet;
      if (links.length === 0) return links;
    }
    return links ?? this.holding(declared.placement, undefined);
  }

  /** Whether other units may be able to link to it. An inline definition in a header may be emitted by any includer. */
  isOffered(definition: Entity): boolean {
    const { symbols } = this.index;
    if (isCInline(definition))
      return [...definition.placement.units].some((unit) => symbols.linkageOf(definition, unit) !== "c-inline");
    const linkage = symbols.linkageOf(definition);
    if (linkage !== "inline") return linkage !== "internal";
    const isRetained = [definition, ...symbols.redeclarationsOf(definition).map((other) => other.entity)].some(
      ({ declaration }) => has(declaration, Is.Retained),
    );
    return (
      isRetained ||
      symbols.isWeak(definition) ||
      definition.placement.tokens.language === "c" ||
      !isSourceFile(definition.placement.file)
    );
  }

  private unmetBy(definition: Entity, declared: Entity): Link[] {
    const { placement } = definition;
    if (isCInline(definition)) {
      const emitters = new Set(
        [...placement.units].filter((unit) => this.index.symbols.linkageOf(definition, unit) !== "c-inline"),
      );
      return this.holding(declared.placement, undefined).filter(
        (link) => link.holder.known && !this.takesAny(link.closure, emitters),
      );
    }
    const links = this.isHidden(definition, declared)
      ? this.holding(declared.placement, undefined).filter(({ holder }) => !this.takesAny([holder], placement.units))
      : this.holding(declared.placement, placement);
    return links.length === 0 || links[0].holder.known
      ? links
      : links.filter((link) => isStranger(definition, declared, link, this.index));
  }

  /** The links that hold one placement and lack another. */
  private holding(placement: Placement, without: Placement | undefined): Link[] {
    let byDefiner = this.unmet.get(placement);
    if (!byDefiner) this.unmet.set(placement, (byDefiner = new Map()));
    let links = byDefiner.get(without);
    if (links) return links;
    links = (without ? this.without(without) : this.links).filter(({ holder }) =>
      overlaps(placement.units, holder.units),
    );
    byDefiner.set(without, links);
    return links;
  }

  private without(placement: Placement): Link[] {
    let links = this.lacking.get(placement);
    if (!links)
      this.lacking.set(
        placement,
        (links = this.links.filter(({ closure }) => !this.takesAny(closure, placement.units))),
      );
    return links;
  }

  takesAny(programs: readonly Program[], units: ReadonlySet<Unit>): boolean {
    return programs.some((program) => overlaps(units, program.units));
  }

  /** Whether a shared library certainly keeps the definition to itself. */
  isHidden(definition: Entity, declared: Entity): boolean {
    const { home, units } = definition.placement;
    if (
      !home.request.flags.hiddenVisibility &&
      !((definition.declaration.flags | declared.declaration.flags) & Is.Hidden)
    )
      return false;
    const { symbols, identity, files } = this.index;
    const declarations = [definition, ...symbols.redeclarationsOf(definition).map(({ entity }) => entity)];
    if (declarations.some(({ declaration }) => has(declaration, Is.Hidden))) return true;
    if ([...units].some((unit) => !unit.request.flags.hiddenVisibility)) return false;
    for (let owner = identity.classOf(definition); owner; owner = identity.classOf(owner))
      declarations.push(...this.index.table.named(owner.qualifiedName));
    return (
      !declarations.some((each) => has(each.declaration, Is.Visible | Is.Uncertain) || isInAttributedNamespace(each)) &&
      !home.visits.some(({ file }) => files.read(file)?.includes("GCC visibility"))
    );
  }
}

export function isCInline({ declaration, placement }: Entity): boolean {
  return (
    placement.tokens.language === "c" &&
    has(declaration, Is.Inline) &&
    !has(declaration, Is.Static) &&
    declaration.body !== undefined
  );
}

/** A function that neither declaration makes inline or internal, which spares working out its linkage. */
function isPlainlyExternal(definition: Entity, declared: Entity): boolean {
  const { kind, flags, templates } = definition.declaration;
  const narrowing = Is.Inline | Is.Constexpr | Is.PerhapsObject | (declared.parent ? Is.Nothing : Is.Static);
  return (
    kind === "function" &&
    templates.length === 0 &&
    !definition.parent &&
    !definition.namespace.internal &&
    !((flags | declared.declaration.flags) & narrowing)
  );
}

function isInAttributedNamespace({ declaration: { nameAt }, placement: { entities, tokens } }: Entity): boolean {
  return entities.some(
    ({ declaration: { kind, start, end, body } }) =>
      kind === "namespace" &&
      body &&
      start < nameAt &&
      nameAt < end &&
      tokens.spell(start, body.start).includes("visibility"),
  );
}

/** With no build to ask, a definition might be linked in unless it plainly belongs to another program, such as another exercise. */
function isStranger(definition: Entity, declared: Entity, { holder }: Link, { symbols, table }: LinkedIndex): boolean {
  const { home } = definition.placement;
  const isTaken = home.programs.some((program) => program.kind === "executable" && program !== holder);
  if (!isTaken || folderOf(home.file) === folderOf(fileOf(declared))) return false;
  const followed = symbols.redeclarationsOf(definition).map(({ entity }) => fileOf(entity));
  if (followed.includes(fileOf(declared))) return false;
  const hasMain = table.named("main").some(({ placement }) => placement.units.has(home));
  return hasMain || (!isSourceFile(fileOf(declared)) && followed.some((file) => !isSourceFile(file)));
}

/** Whether the definition has the same tokens for its parameters and qualifiers, but for names and default arguments. */
function isRepeatedBy(declared: Entity, definition: Entity): boolean {
  const [a, b] = [declared.declaration.type, definition.declaration.type];
  if (
    declared.qualifiedName !== definition.qualifiedName ||
    isTemplated(declared) ||
    definition.declaration.templates.length > 0
  )
    return false;
  if (a?.kind !== "function" || b?.kind !== "function") return a?.kind !== "function" && b?.kind !== "function";
  if (a.cv !== b.cv || a.ref !== b.ref || a.variadic !== b.variadic || a.parameters.length !== b.parameters.length)
    return false;
  const [first, second] = [declared.placement.tokens, definition.placement.tokens];
  return a.parameters.every((own, i) => {
    const other = b.parameters[i];
    const [ownEnd, otherEnd] = [own, other].map(({ defaultAt, end }) => (defaultAt < 0 ? end : defaultAt));
    for (let [at, otherAt] = [own.start, other.start]; ; at++, otherAt++) {
      if (at === own.nameAt) at++;
      if (otherAt === other.nameAt) otherAt++;
      if (at >= ownEnd || otherAt >= otherEnd) return at >= ownEnd && otherAt >= otherEnd;
      if (first.at(at) !== second.at(otherAt)) return false;
    }
  });
}
