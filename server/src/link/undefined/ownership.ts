/** Whether a declaration is the workspace's own to define, or describes a library that comes prebuilt. */
import { isInOptionalFolder } from "../../project/infer/variants";
import { fileOf, isTemplated } from "../../sema/entities";
import type { Entity, Placement, Program, Unit } from "../../sema/model";
import { isImplicitDeclaration } from "../../sema/screens/undeclared-calls";
import { has, Is } from "../../syntax/facts";
import { isBinaryLibrary, isSourceFile } from "../../workspace/file-kinds";
import { folderOf, isInside, nameOf, relativeTo, stemOf } from "../../workspace/paths";
import { CONFIGURE, ONLY_A_BUILD } from "../doubt";
import type { DefinerDoubt } from "../doubt";
import { lineOf } from "../libraries/link-lines";
import { libraryDefines } from "../libraries/prebuilt-symbols";
import type { LinkedIndex } from "../linked-index";
import type { Link } from "./links";
import { missingHeaderOf } from "./missing-headers";
import { unseenLibraryOf } from "./open-scripts";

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
interface DefinitionCount {
  defined: number;
  missing: number;
}

export class Ownership {
  private binaries: string[] | undefined;
  private signInScripts: { sign: string | undefined } | undefined;
  private collectsSections: boolean | undefined;
  private readonly counts = new Map<Placement, DefinitionCount>();

  constructor(private readonly index: LinkedIndex) {}

  /** Undefined if no library that odrlint has not read could define it. */
  doubtOfLibraries(declared: Entity, user: Unit, link: Link): DefinerDoubt | undefined {
    const { files, symbols, identity } = this.index;
    const file = fileOf(declared);
    if (symbols.linkageOf(declared) === "internal" || declared.declaration.body) return undefined;
    if (declared.parent && (isSourceFile(file) || this.isImplementedHere(declared.parent))) return undefined;
    const isLinkLineKnown = link.holder.targets[0]?.link !== undefined;
    const library = isLinkLineKnown ? unseenLibraryOf(link, this.index) : this.signOfLibrary(declared, user);
    if (isLinkLineKnown && library === undefined) return undefined;
    const remedy = isLinkLineKnown ? ONLY_A_BUILD : CONFIGURE;
    const doubt = (outcome: DefinerDoubt["outcome"], reason: string): DefinerDoubt => ({ outcome, reason, remedy });
    // Any header may declare a C function of a library, as a loader's does.
    if (
      isLinkLineKnown &&
      library !== undefined &&
      symbols.plainNameOf(declared) !== undefined &&
      identity.kindOf(declared) === "function"
    )
      return doubt("silence", library);

    if (isSourceFile(file) || isImplicitDeclaration(declared)) {
      // Prototypes of a library's functions are written by hand in C, and hardly ever with C++ linkage.
      const isPlain = symbols.plainNameOf(declared) !== undefined;
      if (library !== undefined) return doubt(isPlain ? "silence" : "warning", library);
      const isForeign =
        (declared.inExternC && declared.placement.tokens.language === "c++") || declared.declaration.name.endsWith("_");
      return isForeign ? doubt("silence", "It is declared as code of another language is.") : undefined;
    }
    const header = this.index.fileLabel(file);
    if (!isInside(file, files.root)) return doubt("silence", `${header} is outside the workspace.`);
    const { defined, missing } = this.countOf(declared.placement);
    const isVendored = isInOptionalFolder(relativeTo(files.root, file));
    // One definition does not make a header the workspace's own: a library's may leave a few functions, such as a
    // `log_hook`, for its user to define.
    if (
      (defined > 0 && defined >= missing) ||
      this.hasOwnSource(declared) ||
      (defined > 0 && library === undefined && !isVendored)
    )
      return library === undefined || declared.parent ? undefined : doubt("warning", library);
    const isLibraryHeader = `${header} may be the header of a prebuilt library.`;
    if (library !== undefined) return doubt("silence", `${isLibraryHeader} ${library}`);
    const isExported = declared.placement.entities.some(({ declaration }) =>
      has(declaration, Is.Visible | Is.Imported),
    );
    if (isVendored || isExported || missing > MOST_UNWRITTEN) return doubt("silence", isLibraryHeader);
    const isBesideUser = folderOf(file) === folderOf(user.file);
    const isForeign = declared.inExternC && declared.placement.tokens.language === "c++";
    return isBesideUser && !isForeign ? undefined : doubt("warning", isLibraryHeader);
  }

  /** A class's members come from one place, so one that is defined here tells of the others. */
  private isImplementedHere(owner: Entity): boolean {
    return owner.members.some((member) => !member.declaration.body && this.isDefinedInSource(member));
  }

  private isDefinedInSource({ qualifiedName }: Entity): boolean {
    const { table, symbols } = this.index;
    return table
      .named(qualifiedName)
      .some(
        (each) =>
          each.declaration.kind !== "class" &&
          each.placement.home.role === "source" &&
          isSourceFile(each.placement.file) &&
          symbols.isDefinition(each),
      );
  }

  /** Whether the linker is told to drop unused functions, and with them what they refer to. */
  dropsUnusedCode(programs: readonly Program[]): boolean {
    const { files } = this.index;
    const lines = programs.flatMap((program) => lineOf(program, this.index) ?? []);
    if (lines.length === programs.length) return lines.every(({ dropsUnusedCode }) => dropsUnusedCode);
    return (this.collectsSections ??= files
      .list()
      .some((file) => isBuildScript(file) && /gc-sections|dead_strip/.test(files.read(file) ?? "")));
  }

  private countOf(header: Placement): DefinitionCount {
    const { symbols, table } = this.index;
    let count = this.counts.get(header);
    if (count) return count;
    this.counts.set(header, (count = { defined: 0, missing: 0 }));
    for (const each of header.symbols) {
      if (symbols.isDefinition(each) || has(each.declaration, Is.Pure) || each.declaration.body || isTemplated(each))
        continue;
      if (this.isDefinedInSource(each)) count.defined++;
      else if (!table.named(each.qualifiedName).some((other) => symbols.isDefinition(other))) count.missing++;
    }
    return count;
  }

  /** A source file of the header's name includes it. */
  private hasOwnSource(declared: Entity): boolean {
    const header = fileOf(declared);
    const mains = this.index.table.named("main");
    // C and C++ read a header apart.
    const includers = this.index.table.placementsOf(header).flatMap(({ units }) => [...units]);
    return includers.some(
      (unit) =>
        unit.role === "source" &&
        stemOf(unit.file) === stemOf(header) &&
        !mains.some(({ placement }) => placement.units.has(unit)),
    );
  }

  /** With no link line: what suggests that a library is linked, as a sentence. */
  private signOfLibrary(declared: Entity, user: Unit): string | undefined {
    const { index } = this;
    const { files, libraries } = index;
    this.binaries ??= binariesAmong(files.list());
    for (const file of this.binaries) {
      const prebuilt = libraries.open(file);
      if (prebuilt.kind === "unreadable" || prebuilt.kind === "script")
        return `The workspace holds ${nameOf(file)}, which odrlint could not read.`;
      if (libraryDefines(prebuilt, declared, index) !== "different")
        return `${nameOf(file)} defines it, and may be linked.`;
    }
    if (!this.signInScripts) {
      const file = files.list().find((each) => isBuildScript(each) && LINKS_A_LIBRARY.test(files.read(each) ?? ""));
      this.signInScripts = { sign: file && `${index.fileLabel(file)} links a library that odrlint does not read.` };
    }
    const header = missingHeaderOf(user);
    return this.signInScripts.sign ?? (header && `\`${header}\` was not found, and may belong to a library.`);
  }
}

/** An object that is named for a source was made from it, and holds nothing new. */
function binariesAmong(listing: readonly string[]): string[] {
  const sources = new Set(listing.filter(isSourceFile).flatMap((file) => [stemOf(file), nameOf(file)]));
  return listing.filter((file) => isBinaryLibrary(file) && !(/\.o(bj)?$/.test(file) && sources.has(stemOf(file))));
}
