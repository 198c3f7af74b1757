/** Changes the link line of one target of a Makefile. */
import { lineEndOf, startOfLine } from "../../../workspace/lines";
import { relativeTo } from "../../../workspace/paths";
import type { CommandTarget } from "../commands/targets";
import { placeOf } from "../commands/text";
import type { ScriptContext } from "../context";
import type { LinkWord, ScriptEdit, ScriptPlace, ScriptTarget, WantedLibrary } from "../evaluation";
import { placeOfSpan, textOf, trim } from "./source";
import type { Site } from "./walker";
import { insertion, isPlainPath } from "./written-lists";
import type { WrittenLists } from "./written-lists";

const REFERENCE = /\$[({]([\w.]+)[)}]/g;

export class LinkEdits {
  /** The recipe's line, unless it is built in or came through `$(eval)`. */
  private readonly line: ScriptPlace | undefined;
  private readonly lastObject: number;

  constructor(
    private readonly target: ScriptTarget,
    private readonly site: Site,
    private readonly lists: WrittenLists,
    private readonly context: ScriptContext,
  ) {
    const { span } = site.line;
    this.line = span.source.file === undefined ? undefined : placeOfSpan(trim(span));
    this.lastObject = target.link.words.findLastIndex((word) => word.target === target.name);
  }

  *add(library: WantedLibrary, wanted: CommandTarget | undefined): Iterable<ScriptEdit[]> {
    const { directory } = this.target.link;
    if (this.target.kind === "static-library") return;
    if (library.kind === "c++-runtime") {
      yield* this.cppDriver();
      yield* this.atEnd("-lstdc++");
    } else if (library.kind === "prebuilt") {
      const { name, folder } = library;
      const shown = folder && (this.context.isInWorkspace(folder) ? relativeTo(directory, folder) || "." : folder);
      const asksPkgConfig = this.lists.textOf(this.target.at.file).includes("pkg-config");
      if (library.package !== undefined && isPlainPath(library.package) && (asksPkgConfig || shown))
        yield* this.atEnd(`$(shell pkg-config --libs ${library.package})`);
      if (isPlainPath(name) && isPlainPath(shown ?? ".")) yield* this.atEnd(`${shown ? `-L${shown} ` : ""}-l${name}`);
    } else if (wanted && isPlainPath(relativeTo(directory, wanted.output))) {
      // It must be made first, and `$^` may then bring it to the link line.
      const path = relativeTo(directory, wanted.output);
      const { plan } = this.site;
      const last = plan.normal.map(placeOf).at(-1);
      const list = plan.maker.stem ? undefined : plan.maker.rule.list;
      const written = list && { ...list, end: list.start + this.lists.textAt(list).split("|")[0].trimEnd().length };
      const isListed = plan.normal.some(({ text }) => text === path);
      const needs = isListed ? [] : [written ?? last ?? []].flat().map((place) => insertion(place, ` ${path}`));
      if (needs.length > 0 && /\$[\^+]/.test(textOf(this.site.line.span))) yield needs;
      // It may need the installed libraries, so it goes before them.
      const installed = this.target.link.words.find(
        ({ text, target }) => target === undefined && text.startsWith("-l"),
      );
      const first = installed?.placedAt ?? installed?.at;
      if (first) yield [...needs, { ...first, end: first.start, text: `${path} ` }];
      for (const edits of this.atEnd(path)) yield [...needs, ...edits];
    }
  }

  *move(words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    const anchor = after ?? this.target.link.words[this.lastObject];
    const placesOf = (pick: (word: LinkWord) => ScriptPlace | undefined): ScriptPlace[] =>
      words.flatMap((word) => pick(word) ?? []);
    const isOnLine = ({ file, start }: ScriptPlace): boolean =>
      file === this.line?.file && start >= this.line.start && start < this.line.end;
    const [placed, written] = [placesOf((word) => word.placedAt ?? word.at), placesOf((word) => word.at)];
    const behind = anchor?.placedAt ?? anchor?.at;
    const ways = [
      behind && placed.every(isOnLine) && isOnLine(behind) ? this.lists.move(placed, behind) : undefined,
      after?.at && this.lists.move(written, after.at),
    ];
    for (const edits of ways) if (edits) yield edits;
    // The built-in rule puts `LDFLAGS` before the objects, and `LDLIBS` behind them.
    const moved = this.lists.distinct(written);
    const removals = moved.map((place) => this.lists.removal(place));
    const touches = (edit: ScriptEdit): boolean =>
      removals.some(({ file, start, end }) => file === edit.file && edit.start >= start && edit.start < end);
    if (moved.length === 0) return;
    for (const edits of this.atEnd(moved.map((place) => this.lists.textAt(place)).join(" ")))
      if (!edits.some(touches)) yield [...removals, ...edits];
  }

  /** Ways to put `entry` behind the target's objects: in the list of its libraries, or else in the recipe. */
  private *atEnd(entry: string): Iterable<ScriptEdit[]> {
    const { lists, site, line } = this;
    const { words } = this.target.link;
    const { assignments, expander } = site.walker.makefile;
    const library = words
      .slice(this.lastObject + 1)
      .findLast(({ text, at, dependsOn }) => at && !dependsOn && text.startsWith("-l") && lists.textAt(at) === text);
    const names = [...textOf(site.line.span).matchAll(REFERENCE)]
      .map(([, name]) => name)
      .filter((name) => /LIB|LDADD/i.test(name))
      .reverse();
    const isInOwnList = names.some((name) => {
      const value = assignments.get(name)?.value;
      return (
        value &&
        library?.at &&
        value.source.file === library.at.file &&
        library.at.start >= value.start &&
        library.at.start < value.end
      );
    });
    if (library?.at && (isInOwnList || !library.placedAt)) yield [lists.after(library.at, entry)];
    for (const name of names) {
      const assignment = assignments.get(name);
      if (assignment && /(LIBS|LDADD|LIBRARIES)$/i.test(name)) yield [lists.append(assignment, entry)];
    }
    if (library?.at) yield [lists.after(library.at, entry)];
    if (line && !/[;&|>#]/.test(lists.textAt(line))) yield [insertion(line, ` ${entry}`)];
    const last = words.findLast((word) => word.placedAt ?? word.at);
    const place = last?.placedAt ?? last?.at;
    if (place && (line || last?.placedAt)) yield [insertion(lists.widened(place), ` ${entry}`)];
    if (names.includes("LDLIBS"))
      yield [this.newLine(`LDLIBS ${expander.variables.get("LDLIBS") ? "+=" : "="} ${entry}`)];
  }

  private *cppDriver(): Iterable<ScriptEdit[]> {
    const { line, lists } = this;
    const found = line && /(?<=^|[\s@)])(\$[({](CC|LINK\.[oc])[)}]|gcc|cc|clang)(?=\s)/.exec(lists.textAt(line));
    if (line && found) {
      const [written] = found;
      const text =
        written[0] === "$"
          ? written.replace("CC", "CXX").replace(/\.[oc]/, ".cc")
          : written === "clang"
            ? "clang++"
            : "g++";
      yield [
        { file: line.file, start: line.start + found.index, end: line.start + found.index + written.length, text },
      ];
    } else if (!line && !this.site.walker.makefile.assignments.has("LINK.o"))
      yield [this.newLine("LINK.o = $(LINK.cc)")];
  }

  /** Behind the last assignment to a variable of flags, or else at the top. */
  private newLine(assignment: string): ScriptEdit {
    const { assignments } = this.site.walker.makefile;
    const last = [...assignments].findLast(
      ([name, { value }]) => /FLAGS$|LIBS$/.test(name) && value.source.file === this.target.at.file,
    );
    const place = last && placeOfSpan(last[1].value);
    if (place) return this.lists.lineAfter(place, assignment);
    const { file } = this.target.at;
    const text = this.lists.textOf(file);
    const start = startOfLine(text, Math.max(0, text.search(/^[^#\r\n]/m)));
    return { file, start, end: start, text: assignment + lineEndOf(text) };
  }
}
