/** Edits a project as Visual Studio would. */
import { folderOf, nameOf, relativeTo } from "../../../workspace/paths";
import { ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptEdit, ScriptEditor, ScriptTarget, WantedLibrary } from "../evaluation";
import { respell, siblingsFor } from "../list-edits";
import { holds } from "./conditions";
import { wordIn } from "./items";
import type { Item } from "./items";
import type { Project } from "./project";
import type { ProjectTarget } from "./targets";
import { unescaped } from "./values";
import { childrenNamed, readXml } from "./xml";
import type { Element } from "./xml";
import { addAfter, addInside, elementLines, quoted, removal } from "./xml-edits";

export class ProjectEditor implements ScriptEditor {
  constructor(
    private readonly all: readonly ProjectTarget[],
    private readonly context: ScriptContext,
  ) {}

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const own = this.find(target.name);
    // Control characters cannot be written in XML, and a backslash would be read as a folder's end.
    if (!own || /[\p{Cc}\\"]/u.test(file)) return;
    const { project, itemOf } = own;
    const listed = project.items.of("clcompile").find((item) => item.file === file);
    if (listed) return yield* this.include(listed, project);
    if ([...itemOf.values()].some((item) => item.isFromWildcard)) yield [];

    const children = this.skipsPrecompiledHeader(project, file)
      ? ["<PrecompiledHeader>NotUsing</PrecompiledHeader>"]
      : [];
    const isOwn = ({ element }: Item): boolean => element.at.file === project.file;
    const compiled = [...itemOf].filter(([, item]) => item.element.name === "clcompile");
    // An imported list may be another project's too.
    const siblings = [true, false].flatMap((inProject) =>
      siblingsFor(
        file,
        compiled.flatMap(([source, item]) => (isOwn(item) === inProject ? source : [])),
      ),
    );
    for (const sibling of siblings.flatMap((source) => itemOf.get(source) ?? [])) {
      const { element, at } = sibling;
      const text = this.textOf(element);
      const written = (this.context.read(at.file) ?? "").slice(at.start, at.end);
      const plain = this.pathFrom(project, file, written.includes("/") && !written.includes("\\") ? "/" : "\\");
      const isPlain = !written.startsWith("$(") || sibling.isFromWildcard || quoted(file) !== file;
      const [respelled = plain] = isPlain ? [] : respell(written.replaceAll("/", "\\"), sibling.file, file);
      // `$(MSBuildThisFileDirectory)a.cpp` shows no slash to copy.
      const path = written.includes("/") ? respelled.replaceAll("\\", "/") : respelled.replaceAll("/", "\\");
      const added = addAfter(text, element, elementLines("ClCompile", ` Include="${path}"`, children));
      yield [added, ...this.addToFilters(element.at.file, element, path)];
    }
    const path = this.pathFrom(project, file);
    const group = elementLines("ItemGroup", "", elementLines("ClCompile", ` Include="${path}"`, children));
    yield [this.addGroup(project, group), ...this.addToFilters(project.file, undefined, path)];
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const project = this.find(target.name)?.project;
    if (!project || library.kind === "c++-runtime") return;
    if (library.kind === "target") return yield* this.addReference(project, library.name);
    const folder = library.folder === undefined ? undefined : this.pathFrom(project, library.folder) || ".";
    const additions: [string, string][] = [["AdditionalDependencies", quoted(nameOf(library.file))]];
    const isSearched = target.link.words.some(({ text }) => text === `/LIBPATH:${library.folder}`);
    if (folder !== undefined && !isSearched) additions.unshift(["AdditionalLibraryDirectories", folder]);
    const lineOf = ([name, entry]: [string, string]): string => `<${name}>${entry};%(${name})</${name}>`;
    const link = project.items.definedBy.findLast(({ name, at }) => name === "link" && at.file === project.file);
    if (link) {
      const edits: ScriptEdit[] = [];
      const absent = additions.filter(([name, entry]) => {
        const list = childrenNamed(link, name.toLowerCase()).findLast((child) => holds(child, project.scope) === true);
        if (!list?.content.text.trim()) return true;
        const start = list.content.at.start + this.textOf(list).slice(list.content.at.start).search(/\S/);
        edits.push({ file: project.file, start, end: start, text: `${entry};` });
        return false;
      });
      yield absent.length > 0 ? [...edits, addInside(this.textOf(link), link, absent.map(lineOf))] : edits;
    }
    const group = elementLines("ItemDefinitionGroup", "", elementLines("Link", "", additions.map(lineOf)));
    yield [this.addGroup(project, group)];
  }

  /** Microsoft's linker searches its libraries in any order. */
  linkLater(): Iterable<ScriptEdit[]> {
    return [];
  }

  private *addReference(project: Project, name: string): Iterable<ScriptEdit[]> {
    const other = this.find(name)?.project;
    if (!other) return;
    const id = other.scope.text("projectguid");
    const children = id ? [`<Project>${quoted(id.toLowerCase())}</Project>`] : [];
    const lines = elementLines("ProjectReference", ` Include="${this.pathFrom(project, other.file)}"`, children);
    const last = project.items.of("projectreference").findLast(({ element }) => element.at.file === project.file);
    if (last) yield [addAfter(this.textOf(last.element), last.element, lines)];
    yield [this.addGroup(project, elementLines("ItemGroup", "", lines))];
  }

  /** For a file that is listed, but excluded from this configuration. */
  private *include({ element, isFromWildcard }: Item, { scope }: Project): Iterable<ScriptEdit[]> {
    if (isFromWildcard || element.attributes.get("include")?.text.includes(";")) return;
    const exclusions = childrenNamed(element, "excludedfrombuild").filter((child) => holds(child, scope) === true);
    if (exclusions.length > 0) yield exclusions.map((child) => removal(this.textOf(child), child));
  }

  /** `cl` rejects a source that is to use a precompiled header and does not include it. */
  private skipsPrecompiledHeader({ items }: Project, file: string): boolean {
    const defaults = items.definitionOf("clcompile");
    const [header, forced] = [wordIn(defaults, "precompiledheaderfile"), wordIn(defaults, "forcedincludefiles")];
    if (wordIn(defaults, "precompiledheader") !== "use" || typeof header !== "string") return false;
    if (typeof forced === "string" && forced.includes(header)) return false;
    const first = /^[ \t]*#[ \t]*include[ \t]*["<]([^">\n]*)/m.exec(this.context.read(file) ?? "")?.[1];
    return first?.toLowerCase() !== header;
  }

  /** The `.filters` file says in which of Solution Explorer's folders a source shows. */
  private addToFilters(listFile: string, sibling: Element | undefined, path: string): ScriptEdit[] {
    const file = `${listFile}.filters`;
    const text = this.context.read(file);
    if (text === undefined) return [];
    let root: Element;
    try {
      root = readXml(file, this.context, { file, start: 0, end: 0 });
    } catch (error) {
      if (error instanceof ScriptFailure) return [];
      throw error;
    }
    const plain = (written: string = ""): string => unescaped(written).toLowerCase().replaceAll("\\", "/");
    const pathOf = (element: Element | undefined): string => plain(element?.attributes.get("include")?.text);
    const entries = childrenNamed(root, "itemgroup").flatMap((group) => childrenNamed(group, "clcompile"));
    if (entries.some((entry) => pathOf(entry) === plain(path))) return [];
    const model =
      entries.find((entry) => pathOf(entry) === pathOf(sibling)) ??
      entries.findLast((entry) => folderOf(pathOf(entry)) === folderOf(plain(path))) ??
      entries.at(-1);
    const filter = (model ? childrenNamed(model, "filter") : []).map(({ at }) => text.slice(at.start, at.end));
    const lines = elementLines("ClCompile", ` Include="${path}"`, filter);
    return [model ? addAfter(text, model, lines) : addInside(text, root, elementLines("ItemGroup", "", lines))];
  }

  /** Behind the other groups, and so before the import of Visual Studio's targets. */
  private addGroup({ root }: Project, lines: readonly string[]): ScriptEdit {
    const last = root.children.findLast(({ name }) => name === "itemgroup" || name === "itemdefinitiongroup");
    return last ? addAfter(this.textOf(root), last, lines) : addInside(this.textOf(root), root, lines);
  }

  private pathFrom({ scope }: Project, path: string, slash: string = "\\"): string {
    return quoted(relativeTo(scope.folder, path).replaceAll("/", slash));
  }

  private textOf({ at }: Element): string {
    return this.context.read(at.file) ?? "";
  }

  private find(name: string): ProjectTarget | undefined {
    return this.all.find(({ target }) => target.name === name);
  }
}
