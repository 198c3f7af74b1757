/** In which links a declaration has no definition. Almost every declaration is cleared here, at little cost. */
import { fileOf, isTemplated, repeatsParameters } from "../../sema/entities";
import type { Entity, Placement, Unit } from "../../sema/model";
import { byPlacement, namesakeFilter, FEW_NAMESAKES } from "../../sema/namesakes";
import { has, Is } from "../../syntax/facts";
import { isSourceFile } from "../../workspace/file-kinds";
import { folderOf } from "../../workspace/paths";
import { ExportLists } from "../libraries/export-lists";
import { Visibility } from "../libraries/visibility";
import type { LinkedIndex } from "../linked-index";
import { SymbolKeys } from "../symbol-keys";
import { linksOf, NO_LINKS } from "./links";
import type { Link, Links, LinkSet, Presence } from "./links";

/** A declaration that some links hold with no definition. */
export interface Gap {
  links: LinkSet;
  /** The definitions, anywhere in the workspace, that are or may be of this symbol. */
  definitions: readonly Entity[];
}

export class Supply {
  readonly links: Links;
  private readonly exportLists: ExportLists;
  private readonly presences = new Map<Placement, Presence>();
  private readonly unmet = new Map<Placement, Map<Placement, LinkSet>>();
  private readonly definitionsByPlacement = new Map<readonly Entity[], Map<Placement, Entity[]>>();
  private readonly definitionsAmong = namesakeFilter((entity) => this.defines(entity));

  constructor(private readonly index: LinkedIndex) {
    this.links = linksOf(index.programs);
    this.exportLists = index.service(ExportLists);
  }

  get hasLinks(): boolean {
    return this.links.all !== NO_LINKS;
  }

  gapOf(declared: Entity): Gap | undefined {
    const { symbols, table } = this.index;
    const { placement } = declared;
    if (this.presenceOf(placement).held === NO_LINKS) return undefined;
    const namesakes = table.named(declared.qualifiedName);
    const serves = (definition: Entity): boolean => this.linksLacking(declared, [definition]) === NO_LINKS;
    // Most definitions repeat their declaration word for word, which spares resolving any type.
    const isRepeat = (each: Entity): boolean =>
      each.placement.home.visitOf.has(placement) && isRepeatedBy(declared, each);
    const mayMatch = (each: Entity): boolean => this.index.service(SymbolKeys).meet(declared, each) !== "different";
    // Among thousands of overloads, the few that are near it nearly always hold its definition.
    const near = symbols.overloads.near(declared);
    const isServedBy = (each: Entity): boolean => mayMatch(each) && serves(each);
    if (near !== namesakes && this.definitionsAlongside(placement, near).some(isServedBy)) return undefined;
    const alongside = this.definitionsAlongside(placement, namesakes);
    if (alongside.some((each) => isRepeat(each) && serves(each))) return undefined;
    const isMember = declared.parent !== undefined && !has(declared.declaration, Is.Friend);
    const candidates = isMember ? namesakes : symbols.candidatesFor(declared);
    if (alongside.some((each) => candidates.includes(each) && mayMatch(each) && serves(each))) return undefined;
    const definitions = this.definitionsAmong(candidates).filter((each) => isRepeat(each) || mayMatch(each));
    const links = this.linksLacking(declared, definitions);
    return links === NO_LINKS ? undefined : { links, definitions };
  }

  /** Whether other units may be able to link to it. An inline definition in a header may be emitted by any includer. */
  isOffered(definition: Entity): boolean {
    const { symbols } = this.index;
    if (isCInline(definition))
      return [...definition.placement.units].some((unit) => symbols.linkageOf(definition, unit) !== "c-inline");
    const linkage = symbols.linkageOf(definition);
    if (linkage !== "inline") return linkage !== "internal";
    if (definition.placement.tokens.language === "c" || !isSourceFile(definition.placement.file)) return true;
    const declarations = [definition, ...symbols.redeclarationsOf(definition).map((other) => other.entity)];
    return declarations.some(({ declaration }) => has(declaration, Is.Retained)) || symbols.isWeak(definition);
  }

  /** Those that every link of the placement takes. A workspace may hold a hundred copies of a header, each for another program. */
  private definitionsAlongside(placement: Placement, namesakes: readonly Entity[]): Entity[] {
    const isTaken = (definer: Placement): boolean => this.holdingWithout(placement, definer) === NO_LINKS;
    if (namesakes.length <= FEW_NAMESAKES)
      return namesakes.filter((each) => this.defines(each) && isTaken(each.placement));
    let groups = this.definitionsByPlacement.get(namesakes);
    if (!groups) this.definitionsByPlacement.set(namesakes, (groups = byPlacement(this.definitionsAmong(namesakes))));
    return [...groups].flatMap(([definer, group]) => (isTaken(definer) ? group : []));
  }

  private defines(entity: Entity): boolean {
    const { kind } = entity.declaration;
    return kind !== "class" && kind !== "enum" && this.index.symbols.isDefinition(entity);
  }

  /** The links that hold the declaration and certainly lack all of these definitions. */
  private linksLacking(declared: Entity, definitions: readonly Entity[]): LinkSet {
    let links: LinkSet | undefined;
    for (const definition of definitions) {
      if (definition.placement === declared.placement && !isCInline(definition)) return NO_LINKS;
      if (!isPlainlyOffered(definition, declared) && !this.isOffered(definition)) continue;
      const unmet = this.unmetBy(definition, declared);
      links = links === undefined ? unmet : links & unmet;
      if (links === NO_LINKS) break;
    }
    return links ?? this.presenceOf(declared.placement).held;
  }

  private unmetBy(definition: Entity, declared: Entity): LinkSet {
    const { index, links } = this;
    const { placement } = definition;
    if (isCInline(definition)) {
      const emitters = [...placement.units].filter((unit) => index.symbols.linkageOf(definition, unit) !== "c-inline");
      return this.presenceOf(declared.placement).held & ~links.presenceOfAny(emitters).taken & links.known;
    }
    const lacking =
      this.isHidden(definition, declared) || this.exportLists.hide(definition)
        ? this.presenceOf(declared.placement).held & ~this.presenceOf(placement).held
        : this.holdingWithout(declared.placement, placement);
    const open = lacking & ~links.known;
    return open === NO_LINKS
      ? lacking
      : (lacking & links.known) | links.filter(open, otherProgramTest(definition, declared, index));
  }

  /** The links that hold one placement and lack another. */
  private holdingWithout(placement: Placement, definer: Placement): LinkSet {
    if (definer === placement) return NO_LINKS;
    let byDefiner = this.unmet.get(placement);
    if (!byDefiner) this.unmet.set(placement, (byDefiner = new Map()));
    let links = byDefiner.get(definer);
    if (links !== undefined) return links;
    links = this.links.all & ~this.presenceOf(definer).taken;
    if (links !== NO_LINKS) links &= this.presenceOf(placement).held;
    byDefiner.set(definer, links);
    return links;
  }

  private presenceOf(placement: Placement): Presence {
    let presence = this.presences.get(placement);
    if (!presence) this.presences.set(placement, (presence = this.links.presenceOfAny(placement.units)));
    return presence;
  }

  /** Whether a shared library certainly keeps the definition to itself. */
  private isHidden(definition: Entity, declared: Entity): boolean {
    const { home } = definition.placement;
    if (
      !home.request.flags.hiddenVisibility &&
      !((definition.declaration.flags | declared.declaration.flags) & Is.Hidden)
    )
      return false;
    return this.index.service(Visibility).isHidden(definition);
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

/** By its words and the declaration's alone, which spares working out its linkage. */
function isPlainlyOffered(definition: Entity, declared: Entity): boolean {
  const { declaration, placement } = definition;
  const flags = declaration.flags | declared.declaration.flags;
  const isMember = declared.parent !== undefined;
  if (definition.parent || definition.namespace.internal || (!isMember && flags & Is.Static)) return false;
  if (!isMember && (declaration.kind !== "function" || !declaration.body)) return false;
  const mayBeInline = (flags & (Is.Inline | Is.Constexpr | Is.Abbreviated)) !== 0 || declaration.templates.length > 0;
  return !mayBeInline || (placement.tokens.language === "c++" && !isSourceFile(placement.file));
}

/** With no build to ask, a definition might be linked in unless it plainly belongs to another program, such as another exercise. */
function otherProgramTest(
  definition: Entity,
  declared: Entity,
  { symbols, table }: LinkedIndex,
): (link: Link) => boolean {
  const { home } = definition.placement;
  const header = fileOf(declared);
  const executables = home.programs.filter(({ kind }) => kind === "executable");
  const mains = table.named("main");
  const holdsMain = (unit: Unit): boolean => mains.some(({ placement }) => placement.units.has(unit));
  // Two files that each have a `main` are never linked together, however close they lie.
  const areTwoMains = isSourceFile(header) && holdsMain(home) && holdsMain(declared.placement.home);
  if (executables.length === 0 || (folderOf(home.file) === folderOf(header) && !areTwoMains)) return () => false;
  const followed = symbols.redeclarationsOf(definition).map(({ entity }) => fileOf(entity));
  const isForeign =
    !followed.includes(header) &&
    ((!isSourceFile(header) && followed.some((file) => !isSourceFile(file))) || holdsMain(home));
  return ({ holder }) => isForeign && executables.some((program) => program !== holder);
}

/** Whether the definition has the same tokens for its parameters and qualifiers, but for names and default arguments. */
function isRepeatedBy(declared: Entity, definition: Entity): boolean {
  const a = declared.declaration.type;
  const b = definition.declaration.type;
  if (declared.qualifiedName !== definition.qualifiedName) return false;
  // A template of its own can differ from its namesake in its head or its result; a plain member of a template cannot.
  const areComparable = isTemplated(declared)
    ? declared.declaration.templates.length === 0 &&
      !has(declared.declaration, Is.Friend) &&
      declared.placement === definition.placement &&
      definition.declaration.templates.length === 1 &&
      isTemplated(definition)
    : definition.declaration.templates.length === 0;
  if (!areComparable) return false;
  if (a?.kind !== "function" || b?.kind !== "function") return a?.kind !== "function" && b?.kind !== "function";
  return repeatsParameters(declared, definition);
}
