/** Edits `platformio.ini`. */
import { endOfLine, indentAt, isFirstOnLine, lineEndOf } from "../../../workspace/lines";
import { relativeTo } from "../../../workspace/paths";
import type { ScriptEdit, ScriptEditor, ScriptTarget, WantedLibrary } from "../evaluation";
import type { Environment } from "./environment";

/** What has no meaning to the file's syntax, to a glob or to a shell. */
const PLAIN = /^[\p{L}\p{N}_./:+-]+$/u;

export class IniEditor implements ScriptEditor {
  constructor(private readonly environments: ReadonlyMap<ScriptTarget, Environment>) {}

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    yield [];
    const environment = this.environments.get(target);
    if (!environment || target.kind !== "executable") return;
    const path = relativeTo(environment.folderOf("src_dir"), file);
    // A source elsewhere is a library's, or no part of the firmware, unless the filter already reaches out.
    const isInReach = !path.startsWith("../") || environment.text("build_src_filter").includes("+<../");
    if (isInReach && PLAIN.test(path.replaceAll(" ", "")))
      yield [append(environment, "build_src_filter", `+<${path}>`)];
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const environment = this.environments.get(target);
    if (!environment || library.kind !== "prebuilt") return;
    const folder = library.folder === undefined ? [] : [`-L${relativeTo(environment.folder, library.folder) || "."}`];
    const words = [...folder, `-l${library.name}`];
    if (words.every((word) => PLAIN.test(word))) yield [append(environment, "build_flags", words.join(" "))];
  }

  /** PlatformIO puts all libraries in one group, behind the objects. */
  linkLater(): Iterable<ScriptEdit[]> {
    return [];
  }
}

/** To the environment's own option. One that it inherits may be another's too, so it is extended and not changed. */
function append(environment: Environment, name: string, entry: string): ScriptEdit {
  const { section, search } = environment;
  const own = section.options.get(name);
  const last = own ?? [...section.options.values()].at(-1);
  const { file, start, end } = last?.lines.at(-1)?.at ?? last?.at ?? section.at;
  const text = search.context.read(file) ?? "";
  const insert = (at: number, added: string): ScriptEdit => ({ file, start: at, end: at, text: added });
  if (own && !isFirstOnLine(text, start)) return insert(end, ` ${entry}`);
  if (own?.lines.length === 0) return insert(end, ` ${entry}`);
  if (own) return insert(endOfLine(text, end), lineEndOf(text) + indentAt(text, start) + entry);
  const owner = environment.ownerOf(name);
  const before = owner ? `\${${owner.name}.${name}} ` : "";
  const indent = last ? indentAt(text, last.at.start) : "";
  return insert(endOfLine(text, end), `${lineEndOf(text)}${indent}${name} = ${before}${entry}`);
}
