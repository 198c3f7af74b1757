/** Edits qmake's lists where they are written. */
import { endOfLine, isFirstOnLine, lineEndOf, startOfLine, startOfNextLine } from "../../../workspace/lines";
import { relativeTo } from "../../../workspace/paths";
import type {
  LinkWord,
  ScriptEdit,
  ScriptEditor,
  ScriptPlace,
  ScriptSource,
  ScriptTarget,
  WantedLibrary,
} from "../evaluation";
import { insertAfter, respell, siblingsFor } from "../list-edits";
import type { Build, Project } from "./project";
import type { ProjectTarget } from "./target";
import { holdsAny } from "./words";

const SYNTAX = { continuation: "\\", comment: "#" };
/** qmake, Make and the shell each give the others a meaning. */
const PLAIN_PATH = /^[\p{L}\p{N}_./+@ -]+$/u;

export class QmakeEditor implements ScriptEditor {
  constructor(
    private readonly build: Build,
    private readonly targets: readonly ProjectTarget[],
  ) {}

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const project = this.find(target.name)?.project;
    const path = project && relativeTo(project.folder, file);
    if (!project || !path || !PLAIN_PATH.test(path)) return;
    if (this.build.usesGlobs) yield [];
    const keyOf = ({ at }: ScriptSource): string => `${at.file}:${at.start}`;
    const shared = new Set(
      this.targets.flatMap((other) => (other.target.name === target.name ? [] : other.target.sources.map(keyOf))),
    );
    const own = target.sources.filter((source) => !shared.has(keyOf(source)));
    for (const sibling of siblingsFor(file, own)) {
      const written = this.textAt(sibling.at);
      if (/[(*]/.test(written)) continue;
      for (const entry of respell(written, sibling.file, file))
        yield [
          insertAfter(this.read(sibling.at.file), sibling.at, entry.includes('"') ? entry : quoted(entry), SYNTAX),
        ];
    }
    yield [this.append(project, `SOURCES += ${quoted(path)}`)];
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const project = this.find(target.name)?.project;
    if (!project) return;
    if (library.kind === "c++-runtime") return yield* this.addTo(project, "LIBS", "-lstdc++");
    if (library.kind === "target") {
      const { destination, libraryName = "" } = this.find(library.name) ?? {};
      if (destination === undefined) return;
      const isBuilt = !relativeTo(this.build.context.buildDir, destination).startsWith("..");
      const way = relativeTo(isBuilt ? project.outputFolder : project.folder, destination) || ".";
      if (!PLAIN_PATH.test(way + libraryName)) return;
      const folder = quoted(`-L$$${isBuilt ? "OUT_PWD" : "_PRO_FILE_PWD_"}/${way}`);
      return yield* this.addTo(project, "LIBS", `${folder} ${quoted(`-l${libraryName}`)}`);
    }
    if (!PLAIN_PATH.test(library.name + (library.folder ?? "") + (library.package ?? ""))) return;
    const module = /^Qt\d(\w+)$/
      .exec(library.name)?.[1]
      .toLowerCase()
      .replace(/^test$/, "testlib");
    if (module && this.build.qt?.hasModule(module)) yield* this.addTo(project, "QT", module);
    if (library.package && holdsAny(project.find("CONFIG") ?? [], (option) => option === "link_pkgconfig") === true)
      yield* this.addTo(project, "PKGCONFIG", quoted(library.package));
    const folder = library.folder === undefined ? "" : `${quoted(`-L${library.folder}`)} `;
    yield* this.addTo(project, "LIBS", folder + quoted(`-l${library.name}`));
  }

  *linkLater(target: ScriptTarget, words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    const project = this.find(target.name)?.project;
    const places = [...new Set(words.flatMap(({ at }) => at ?? []))];
    if (!project || words.some(({ at }) => !at)) return;
    const moved = places.map((at) => this.textAt(at)).join(" ");
    const removals = places.map((at) => this.removal(at));
    if (after?.at) yield [...removals, insertAfter(this.read(after.at.file), after.at, moved, SYNTAX)];
    // Of a repeated library, the last counts.
    yield [this.append(project, `LIBS += ${moved}`)];
  }

  private *addTo(project: Project, variable: string, entry: string): Iterable<ScriptEdit[]> {
    const last = project.find(variable)?.at(-1);
    if (last && !last.dependsOn && last.at !== project.at && last.at.file === project.file)
      yield [insertAfter(this.read(project.file), last.at, entry, SYNTAX)];
    yield [this.append(project, `${variable} += ${entry}`)];
  }

  private append({ file }: Project, line: string): ScriptEdit {
    const text = this.read(file);
    const lineEnd = lineEndOf(text);
    // A last backslash would take the new line into its list.
    const goesOn = text.replace(/#.*/g, "").trimEnd().endsWith("\\");
    const gap = (/[\r\n]$/.test(text) ? "" : lineEnd) + (goesOn ? lineEnd : "");
    return { file, start: text.length, end: text.length, text: gap + line + lineEnd };
  }

  private removal({ file, start, end }: ScriptPlace): ScriptEdit {
    const text = this.read(file);
    if (isFirstOnLine(text, start) && text.slice(end, endOfLine(text, end)).trim() === "\\")
      return { file, start: startOfLine(text, start), end: startOfNextLine(text, end), text: "" };
    return { file, start: text[start - 1] === " " ? start - 1 : start, end, text: "" };
  }

  private find(name: string): ProjectTarget | undefined {
    return this.targets.find(({ target }) => target.name === name);
  }

  private read(file: string): string {
    return this.build.context.read(file) ?? "";
  }

  private textAt({ file, start, end }: ScriptPlace): string {
    return this.read(file).slice(start, end);
  }
}

function quoted(word: string): string {
  return word.includes(" ") ? `"${word}"` : word;
}
