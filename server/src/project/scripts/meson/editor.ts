/** Edits Meson's lists where they are written. */
import { relativeTo } from "../../../workspace/paths";
import type { ScriptEdit, ScriptEditor, ScriptPlace, ScriptSource, ScriptTarget, WantedLibrary } from "../evaluation";
import { insertAfter, respell, siblingsFor } from "../list-edits";
import { partsOf } from "./dependencies";
import type { Session } from "./session";
import { is } from "./values";
import type { Declaration, Value } from "./values";

const SYNTAX = { separator: ",", comment: "#" };

export class MesonEditor implements ScriptEditor {
  constructor(
    private readonly session: Session,
    private readonly targets: ReadonlyMap<Declaration, ScriptTarget>,
  ) {}

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const declaration = this.declarationOf(target.name);
    if (!declaration || /[\\\p{Cc}]/u.test(file)) return;
    const { node, folder } = declaration;
    const keyOf = ({ at }: ScriptSource): string => `${at.file}:${at.start}`;
    // The halves of `both_libraries` are one declaration to the user.
    const others = [...this.targets].filter(([other]) => other.node !== node);
    const shared = new Set(others.flatMap(([, { sources }]) => sources.map(keyOf)));
    for (const sibling of siblingsFor(
      file,
      target.sources.filter((source) => !shared.has(keyOf(source))),
    )) {
      const written = /^'([^'\\]*)'$/.exec(this.textAt(sibling.at))?.[1];
      if (written === undefined || !this.isListed(sibling.at)) continue;
      for (const path of respell(written, sibling.file, file)) yield [this.after(sibling.at, quoted(path))];
    }
    const last = node.args.at(-1);
    if (last) yield [this.after(last.at, quoted(relativeTo(folder, file)))];
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const declaration = this.declarationOf(target.name);
    if (!declaration) return;
    const { session } = this;
    const { project, node } = declaration;
    const variables = (fits: (value: Value) => boolean): string[] =>
      session.assignments
        .slice(0, declaration.time)
        .flatMap((each) => (each.project === project && fits(each.value) ? each.name : []));
    if (library.kind === "c++-runtime") {
      if (project.languages.has("cpp") && !declaration.named.has("link_language"))
        yield this.addTo(declaration, "link_language", "'cpp'");
      yield this.addTo(declaration, "link_args", "'-lstdc++'");
    } else if (library.kind === "target") {
      const wanted = this.declarationOf(library.name)?.node;
      const isWanted = (value: Value): boolean => is(value, "target") && value.declaration.node === wanted;
      const bringsIt = (value: Value): boolean =>
        is(value, "dependency") &&
        ["link_with", "link_whole"].some((keyword) =>
          session.flatten(partsOf(session, value, node.at)(keyword), node.at).some((leaf) => isWanted(leaf.value)),
        );
      for (const name of variables(bringsIt)) yield this.addTo(declaration, "dependencies", name);
      for (const name of variables(isWanted)) yield this.addTo(declaration, "link_with", name);
    } else {
      const isWanted = (value: Value): boolean =>
        is(value, "dependency") &&
        session
          .flatten(value.parts.get("link_args"), node.at)
          .some((leaf) => is(leaf.value, "string") && leaf.value.text === `-l${library.name}`);
      const language = project.languages.has("cpp") ? "cpp" : "c";
      const [compiler = `meson.get_compiler('${language}')`] = variables((value) => is(value, "compiler"));
      const folder = library.folder === undefined ? "" : `, dirs: ${quoted(library.folder)}`;
      const entries = [
        ...variables(isWanted),
        ...(library.name === "pthread" ? ["dependency('threads')"] : []),
        ...(library.package === undefined ? [] : [`dependency(${quoted(library.package)})`]),
        `${compiler}.find_library(${quoted(library.name)}${folder})`,
      ];
      for (const entry of entries) yield this.addTo(declaration, "dependencies", entry);
    }
  }

  /** Meson links a target's libraries as one group, after its objects, so none is ever too early. */
  linkLater(): Iterable<ScriptEdit[]> {
    return [];
  }

  private addTo({ node }: Declaration, keyword: string, entry: string): ScriptEdit[] {
    const value = node.named.find(({ key }) => key.kind === "name" && key.text === keyword)?.value;
    if (!value) {
      const last = node.named.at(-1);
      const place = last ? { ...last.key.at, end: last.value.at.end } : node.args[node.args.length - 1].at;
      const colon = last && /^ *: */.exec(this.textAt({ ...place, start: last.key.at.end }))?.[0].replace(/ +/g, " ");
      return [this.after(place, keyword + (colon ?? ": ") + entry)];
    }
    const { file, start, end } = value.at;
    if (value.kind !== "list") return [{ file, start, end, text: `[${this.textAt(value.at)}, ${entry}]` }];
    const last = value.items.at(-1);
    return [last ? this.after(last.at, entry) : { file, start: start + 1, end: start + 1, text: entry }];
  }

  /** Whether a comma may follow it, as it may not in `main = 'a.c'` or `sources: 'a.c'`. */
  private isListed({ file, start, end }: ScriptPlace): boolean {
    const text = this.session.context.read(file) ?? "";
    return (
      !/[=:]$/.test(text.slice(0, start).trimEnd().replace(/#.*$/, "")) && /^[\s,\])#]/.test(text.slice(end, end + 1))
    );
  }

  private after(place: ScriptPlace, entry: string): ScriptEdit {
    return insertAfter(this.session.context.read(place.file) ?? "", place, entry, SYNTAX);
  }

  private declarationOf(name: string): Declaration | undefined {
    return [...this.targets].find(([, target]) => target.name === name)?.[0];
  }

  private textAt({ file, start, end }: ScriptPlace): string {
    return (this.session.context.read(file) ?? "").slice(start, end);
  }
}

function quoted(text: string): string {
  return `'${text.replace(/['\\]/g, "\\$&")}'`;
}
