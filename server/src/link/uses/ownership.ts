/** Whether a declaration is the workspace's own to define, or describes a library that comes prebuilt. */
import { isInOptionalFolder } from "../../build/infer/variants";
import { has, Is } from "../../syntax/facts";
import { isBinaryLibrary, isSourceFile } from "../../workspace/file-kinds";
import { folderOf, isInside, nameOf, relativeTo, stemOf } from "../../workspace/paths";
import { fileOf, isTemplated } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Placement, Unit } from "../model";
import type { Link } from "./links";

/** Parts of the system, which define nothing that a workspace's header would declare. */
const SYSTEM_LIBRARY =
  /^(-l|.*\/lib)?(m|c|dl|rt|pthread|util|atomic|stdc\+\+(fs)?|gcc(_s)?)(\.(a|so)[.\d]*)?$|^-pthread$/;
const LINKS_A_LIBRARY =
  /(^|[\s"',=])-l(?!(m|pthread|dl|rt|stdc\+\+)\b)\w|pkg-config|pkg_check_modules|find_(package|library)|link_directories|IMPORTED|dependency\(|AdditionalDependencies|\w\.(a|lib|so)\b/;
/** A header with more than this, and none defined, is hardly work in progress. */
const MOST_UNWRITTEN = 24;

export function isBuildScript(file: string): boolean {
  return /^((GNU)?makefile(\.am)?|CMakeLists\.txt|meson\.build|tasks\.json|build\.(sh|bat))$|\.(mk|pro|vcxproj)$/i.test(
    nameOf(file),
  );
}

/** How many of the declarations in a header have a definition in a source file, and how many have none. */
interface Census {
  defined: number;
  missing: number;
}

export class Ownership {
  private linksLibraries: boolean | undefined;
  private collectsSections: boolean | undefined;
  private readonly censuses = new Map<Placement, Census>();

  constructor(private readonly index: LinkedIndex) {}

  mayBePrebuilt(declared: Entity, user: Unit, { closure, holder }: Link): boolean {
    const { files, symbols } = this.index;
    const file = fileOf(declared);
    if (symbols.linkageOf(declared) === "internal" || declared.declaration.body) return false;
    const isLinkLineKnown = holder.known && !user.request.guessIncludes;
    const hasLibraries = isLinkLineKnown
      ? closure.some(({ outsideLibraries }) => outsideLibraries.some((library) => !SYSTEM_LIBRARY.test(library)))
      : (this.linksLibraries ??= this.findsLibraries());
    if (isLinkLineKnown && !hasLibraries) return false;
    if (isSourceFile(file)) {
      if (declared.parent) return false;
      // `extern "C"` by hand, or a Fortran name, speaks of code that is built some other way.
      const isForeign =
        (declared.inExternC && declared.placement.tokens.language === "c++") || declared.declaration.name.endsWith("_");
      return hasLibraries || isForeign;
    }
    if (!isInside(file, files.root)) return true;
    const { defined, missing } = this.censusOf(declared.placement);
    const isVendored = isInOptionalFolder(relativeTo(files.root, file));
    // A library's header may declare a few functions for its user to define.
    if (defined > 0) return (hasLibraries || isVendored) && defined < missing && !this.hasTwin(declared);
    if (this.hasTwin(declared)) return false;
    return hasLibraries || isVendored || missing > MOST_UNWRITTEN || !this.looksHomeMade(declared, user);
  }

  /** Whether a build script has the linker drop unused functions, and with them what they refer to. */
  dropsUnusedCode(): boolean {
    const { files } = this.index;
    return (this.collectsSections ??= files
      .list()
      .some((file) => isBuildScript(file) && /gc-sections|dead_strip/.test(files.read(file) ?? "")));
  }

  private censusOf(header: Placement): Census {
    const { symbols, table } = this.index;
    let count = this.censuses.get(header);
    if (count) return count;
    this.censuses.set(header, (count = { defined: 0, missing: 0 }));
    for (const each of header.symbols) {
      if (symbols.isDefinition(each) || has(each.declaration, Is.Pure) || each.declaration.body || isTemplated(each))
        continue;
      const definitions = table
        .named(each.qualifiedName)
        .filter((other) => other.declaration.kind !== "class" && symbols.isDefinition(other));
      if (definitions.length === 0) count.missing++;
      else if (definitions.some(({ placement }) => placement.home.role === "source" && isSourceFile(placement.file)))
        count.defined++;
    }
    return count;
  }

  /** A source file of the header's name includes it. */
  private hasTwin(declared: Entity): boolean {
    const header = fileOf(declared);
    const mains = this.index.table.named("main");
    return [...declared.placement.units].some(
      (unit) =>
        unit.role === "source" &&
        stemOf(unit.file) === stemOf(header) &&
        !mains.some(({ placement }) => placement.units.has(unit)),
    );
  }

  /** It lies beside the code that uses it, and has none of the trappings of a header that is shipped. */
  private looksHomeMade(declared: Entity, user: Unit): boolean {
    const header = fileOf(declared);
    const isMarked = ({ declaration }: Entity): boolean => has(declaration, Is.Visible | Is.Imported);
    return (
      folderOf(header) === folderOf(user.file) &&
      !declared.placement.entities.some(isMarked) &&
      !/copyright|SPDX-|extern "C"|generated/i.test(this.index.files.read(header) ?? "")
    );
  }

  /** With no link line: whether the workspace holds a binary library, or a script that links one. */
  private findsLibraries(): boolean {
    const { files } = this.index;
    const listing = files.list();
    const sources = new Set(listing.filter(isSourceFile).flatMap((file) => [stemOf(file), nameOf(file)]));
    return listing.some((file) =>
      isBinaryLibrary(file)
        ? !(/\.o(bj)?$/.test(file) && sources.has(stemOf(file)))
        : isBuildScript(file) && LINKS_A_LIBRARY.test(files.read(file) ?? ""),
    );
  }
}
