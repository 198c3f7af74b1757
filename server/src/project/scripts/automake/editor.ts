/** Edits the `_SOURCES`, `_LDADD` and `_LIBADD` lists of a Makefile.am. */
import { relativeTo } from "../../../workspace/paths";
import type { CommandTarget } from "../commands/targets";
import { placeOf } from "../commands/text";
import type { ScriptContext } from "../context";
import type { LinkWord, ScriptEdit, ScriptEditor, ScriptSource, ScriptTarget, WantedLibrary } from "../evaluation";
import { respell } from "../list-edits";
import { isPlainPath, siblingsByList, WrittenLists } from "../make/written-lists";
import { canonicalName, defaultSource, librariesVariable, sourceVariables } from "./recipes";
import type { Declaration } from "./recipes";

export class AutomakeEditor implements ScriptEditor {
  private readonly lists: WrittenLists;

  constructor(
    private readonly targets: readonly CommandTarget[],
    /** By the path of what they declare. */
    private readonly declarations: ReadonlyMap<string, Declaration>,
    private readonly context: ScriptContext,
  ) {
    this.lists = new WrittenLists(context);
  }

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const { lists } = this;
    const declaration = this.declarationOf(target);
    const path = relativeTo(target.link.directory, file);
    if (!declaration || !isPlainPath(path)) return;
    const [variable] = sourceVariables(declaration);
    if (variable === undefined)
      return yield [
        lists.lineAfter(
          target.at,
          `${canonicalName(declaration)}_SOURCES = ${defaultSource(declaration).text} ${path}`,
        ),
      ];
    const assignment = declaration.folder.makefile.assignments.get(variable);
    const { own, shared } = siblingsByList(file, target, this.targets);
    const beside = (siblings: readonly ScriptSource[]): ScriptEdit[][] =>
      siblings
        .filter(({ dependsOn }) => !dependsOn)
        .flatMap(({ at, file: sibling }) =>
          respell(lists.textAt(at), sibling, file)
            .slice(0, 1)
            .map((entry) => [lists.after(at, entry)]),
        );
    yield* beside(own);
    if (assignment) yield [lists.append(assignment, path)];
    yield* beside(shared);
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const declaration = this.declarationOf(target);
    if (!declaration || declaration.primary === "LIBRARIES") return;
    const pathTo = (path: string): string =>
      this.context.isInWorkspace(path) ? relativeTo(target.link.directory, path) || "." : path;
    if (library.kind === "c++-runtime") {
      // Automake's manual gives this way to choose the C++ linker. The file is never made.
      yield [this.newLine(target, declaration, `nodist_EXTRA_${canonicalName(declaration)}_SOURCES = dummy.cxx`)];
    } else if (library.kind === "prebuilt") {
      const folder = library.folder && pathTo(library.folder);
      if (isPlainPath(library.name) && isPlainPath(folder ?? "."))
        yield* this.atEnd(target, declaration, `${folder ? `-L${folder} ` : ""}-l${library.name}`);
    } else {
      const wanted = this.targets.find(({ name }) => name === library.name);
      if (wanted && isPlainPath(pathTo(wanted.output))) yield* this.atEnd(target, declaration, pathTo(wanted.output));
    }
  }

  *linkLater(target: ScriptTarget, words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    const { lists } = this;
    const declaration = this.declarationOf(target);
    const places = lists.distinct(words.flatMap(({ at }) => at ?? []));
    const moved = after?.at && after.target !== target.name ? lists.move(places, after.at) : undefined;
    if (moved) yield moved;
    if (!declaration || places.length === 0) return;
    // Libraries in `_LDFLAGS` come before the objects.
    for (const edits of this.atEnd(target, declaration, places.map((place) => lists.textAt(place)).join(" ")))
      yield [...places.map((place) => lists.removal(place)), ...edits];
  }

  private declarationOf(target: ScriptTarget): Declaration | undefined {
    return this.declarations.get(this.targets.find(({ name }) => name === target.name)?.output ?? "");
  }

  private *atEnd(target: ScriptTarget, declaration: Declaration, entry: string): Iterable<ScriptEdit[]> {
    const { folder, primary } = declaration;
    const variable = librariesVariable(declaration);
    const assignment = folder.makefile.assignments.get(variable);
    const last = folder.ownWords(variable).map(placeOf).at(-1);
    if (assignment) yield [this.lists.append(assignment, entry)];
    else if (last) yield [this.lists.after(last, entry)];
    else if (!folder.names.has(variable)) {
      const shared = primary === "PROGRAMS" && folder.names.has("LDADD") ? "$(LDADD) " : "";
      yield [this.newLine(target, declaration, `${variable} = ${shared}${entry}`)];
    }
  }

  /** Behind the target's sources, or else behind the line that declares it. */
  private newLine(target: ScriptTarget, declaration: Declaration, line: string): ScriptEdit {
    const value = declaration.folder.makefile.assignments.get(sourceVariables(declaration)[0])?.value;
    const file = value?.source.file;
    return this.lists.lineAfter(
      value && file !== undefined ? { file, start: value.start, end: value.end } : target.at,
      line,
    );
  }
}
