/** Edits a task's command, be its words the strings of `args` or parts of one string. */
import { findNodeAtOffset } from "jsonc-parser";
import { folderOf, nameOf, relativeTo, stemOf } from "../../../workspace/paths";
import { placeOf } from "../commands/text";
import type { Word } from "../commands/text";
import type { LinkWord, ScriptEdit, ScriptEditor, ScriptPlace, ScriptTarget, WantedLibrary } from "../evaluation";
import { hasWildcard } from "../glob";
import { insertAfter, siblingsFor } from "../list-edits";
import type { TaskFile } from "./run";

/** What means nothing to JSON, VS Code or a shell. */
const PLAIN = /^[\p{L}\p{N}_./:+-]+$/u;
const OPEN_FILE = /\$\{(file|relativeFile|fileBasename(NoExtension)?)\}/;
const CPP_DRIVERS: Partial<Record<string, string>> = { gcc: "g++", clang: "clang++", cc: "c++" };

export class TaskEditor implements ScriptEditor {
  constructor(
    private readonly file: TaskFile,
    private readonly drivers: ReadonlyMap<ScriptTarget, readonly Word[]>,
  ) {}

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const { folder } = this.file;
    if (target.sources.some(({ at }) => hasWildcard(this.textAt(at)))) yield [];
    const suffix = nameOf(file).slice(stemOf(file).length);
    const open = target.sources.find(({ at }) => OPEN_FILE.test(this.textAt(at)));
    // The task's own way with folders.
    const slash = [target, ...target.sources].some(({ at }) => this.textAt(at).includes("}\\\\")) ? "\\\\" : "/";
    if (
      open &&
      folderOf(open.file) === folderOf(file) &&
      open.file.endsWith(suffix) &&
      PLAIN.test(suffix) &&
      !/\.o(bj)?\b/.test(this.textAt(open.at))
    ) {
      const written = this.textAt(open.at);
      // Between quotes the shell expands no wildcard.
      const quote = /^(\\"|')/.exec(written)?.[0] ?? "";
      yield [{ ...open.at, text: `${quote}\${fileDirname}${quote}${slash}*${suffix}` }];
    }
    const path = relativeTo(folder, file);
    for (const { at } of siblingsFor(file, target.sources)) {
      if (!PLAIN.test(this.elementAt(at) ? path.replaceAll(" ", "") : path)) continue;
      const isBare =
        !this.textAt(at).includes("${") && target.link.directory === folder && !target.isOnlyIfEntry && path[0] !== "-";
      yield [this.insert(at, [(isBare ? path : `\${workspaceFolder}/${path}`).replaceAll("/", slash)])];
    }
  }

  *linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    if (library.kind === "c++-runtime") {
      const driver = this.drivers.get(target)?.findLast(({ text }) => text === target.link.driver);
      const at = driver && placeOf(driver);
      const name = at && /\b(gcc|clang|cc)(?=(-[\d.]+)?(\.exe)?(\\"|')?$)/.exec(this.textAt(at));
      if (at && name) {
        const start = at.start + name.index;
        yield [{ file: at.file, start, end: start + name[0].length, text: CPP_DRIVERS[name[0]] ?? name[0] }];
      }
      return;
    }
    const last = this.lastWordOf(target.link.words);
    if (library.kind !== "prebuilt" || !last) return;
    const inWorkspace = (path: string): string =>
      this.file.context.isInWorkspace(path) ? `\${workspaceFolder}/${relativeTo(this.file.folder, path)}` : path;
    const folder = library.folder === undefined ? [] : [`-L${inWorkspace(library.folder)}`];
    const isMsvc = /(^|[\\/])(clang-)?cl(\.exe)?$/i.test(target.link.driver);
    const words = isMsvc
      ? [library.folder === undefined ? nameOf(library.file) : inWorkspace(library.file)]
      : [...folder, `-l${library.name}`];
    if (words.every((word) => PLAIN.test(word.replace("${workspaceFolder}", "")))) yield [this.insert(last, words)];
  }

  *linkLater(target: ScriptTarget, words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    const anchor = this.lastWordOf(after ? [after] : target.link.words.filter((word) => word.target === target.name));
    const parts = words.flatMap(({ at }) => (at ? this.partsOf(at) : []));
    const places = [...new Map(parts.map((at) => [at.start, at])).values()];
    if (!anchor || places.length === 0 || places.some(({ end }) => end > anchor.start)) return;
    yield [
      ...places.map((at) => this.removal(at)),
      this.insert(
        anchor,
        places.map((at) => this.textAt(at)),
      ),
    ];
  }

  private lastWordOf(words: readonly LinkWord[]): ScriptPlace | undefined {
    const last = words
      .flatMap(({ at }) => at ?? [])
      .sort((a, b) => a.end - b.end)
      .at(-1);
    return last && this.partsOf(last).at(-1);
  }

  /** All of the `$(pkg-config --libs z)` that gave a word, which may be written as several strings. */
  private partsOf(at: ScriptPlace): ScriptPlace[] {
    const node = this.file.root && findNodeAtOffset(this.file.root, at.start);
    const { offset = 0, length = 0 } = (node?.parent?.type === "array" ? node.parent : node) ?? {};
    const commands = this.file.text.slice(offset, offset + length).matchAll(/`[^`]*`|\$\([^()]*\)/g);
    const command = [...commands].find(
      ({ 0: text, index }) => offset + index < at.end && at.start < offset + index + text.length,
    );
    if (!command) return [at];
    let start = offset + command.index;
    return command[0].split(/("\s*,\s*")/).flatMap((text, i) => {
      const part = { file: at.file, start, end: start + text.length };
      start = part.end;
      return i % 2 === 0 ? part : [];
    });
  }

  /** The string of a list that the place fills, with its quotes. */
  private elementAt({ file, start, end }: ScriptPlace): ScriptPlace | undefined {
    const node = this.file.root && findNodeAtOffset(this.file.root, start);
    const isWhole = node?.offset === start - 1 && node.length === end - start + 2;
    return isWhole && node.parent?.type === "array" ? { file, start: start - 1, end: end + 1 } : undefined;
  }

  /** The words are written as in a JSON string. */
  private insert(after: ScriptPlace, words: readonly string[]): ScriptEdit {
    const element = this.elementAt(after);
    if (!element) return { ...after, start: after.end, text: ` ${words.join(" ")}` };
    const edits = words.map((word) =>
      insertAfter(this.file.text, element, `"${word}"`, { separator: ",", comment: "//" }),
    );
    return { ...edits[0], text: edits.map(({ text }) => text).join("") };
  }

  /** Of a word that another follows. */
  private removal(at: ScriptPlace): ScriptEdit {
    const place = this.elementAt(at) ?? at;
    const gap = /^\s*,?\s*/.exec(this.file.text.slice(place.end, place.end + 200))?.[0] ?? "";
    return { ...place, end: place.end + gap.length, text: "" };
  }

  private textAt({ start, end }: ScriptPlace): string {
    return this.file.text.slice(start, end);
  }
}
