/** Edits CMake scripts in their own style. */
import {
  endOfLine,
  indentAt,
  isFirstOnLine,
  isLastOnLine,
  lineEndOf,
  startOfLine,
  startOfNextLine,
} from "../../../workspace/lines";
import { folderOf, isInside, nameOf, relativeTo } from "../../../workspace/paths";
import type { LinkWord, ScriptEdit, ScriptEditor, ScriptPlace, ScriptTarget, WantedLibrary } from "../evaluation";
import { insertAfter, respell, siblingsFor } from "../list-edits";
import { librarySpellings } from "./packages/spellings";
import type { Command, WrittenArgument } from "./parser";
import type { Run, Target } from "./run";

/** No quoting keeps these from being read as a list or a generator expression. */
const UNWRITABLE = /[;[\]<>\p{Cc}]/u;

function escaped(text: string): string {
  return text.replace(/["\\$]/g, "\\$&");
}

function quotedIfNeeded(text: string): string {
  return /^[\w./+:=,-]+$/.test(text) ? text : `"${escaped(text)}"`;
}

function keyOf({ file, start }: ScriptPlace): string {
  return `${start} ${file}`;
}

export class CMakeEditor implements ScriptEditor {
  constructor(
    private readonly run: Run,
    private readonly targets: ReadonlyMap<ScriptTarget, Target>,
  ) {}

  *addSource(described: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const target = this.declared(described);
    if (!target || UNWRITABLE.test(relativeTo(target.directory.source, file))) return;
    const enabling = this.enableLanguageOf(file);
    if (enabling.length > 0) yield enabling;
    for (const edits of this.waysToList(described, target, file)) yield [...enabling, ...edits];
  }

  private *waysToList(described: ScriptTarget, target: Target, file: string): Iterable<ScriptEdit[]> {
    const own = new Set(described.sources.map(({ at }) => keyOf(at)));
    if (this.run.globs.some(({ at, matches }) => (own.has(keyOf(at)) || own.size === 0) && matches(file))) yield [];
    const globs = new Set(this.run.globs.map(({ at }) => keyOf(at)));
    const others = [...this.targets.keys()].filter(({ name }) => name !== described.name);
    const shared = new Set(others.flatMap(({ sources }) => sources.map(({ at }) => keyOf(at))));
    const listed = described.sources.filter(({ at }) => !globs.has(keyOf(at)));
    for (const isShared of [false, true]) {
      for (const sibling of siblingsFor(
        file,
        listed.filter(({ at }) => shared.has(keyOf(at)) === isShared),
      )) {
        const text = this.textOf(sibling.at);
        const written = text.slice(sibling.at.start, sibling.at.end);
        const isQuoted = written.startsWith('"');
        if (/^\[=*\[|;/.test(written) || (isQuoted && /\s/.test(written) && !written.includes(nameOf(sibling.file))))
          continue;
        const isPlain = /^[\w./+-]*$/.test(relativeTo(folderOf(sibling.file), file));
        for (const entry of respell(isQuoted ? written.slice(1, -1) : written, escaped(sibling.file), escaped(file)))
          yield [insertAfter(text, sibling.at, isQuoted || !isPlain ? `"${entry}"` : entry, { comment: "#" })];
      }
    }
    const path = quotedIfNeeded(relativeTo(target.directory.source, file));
    if (target.declaration.at === target.outerCall.at) yield [this.append(target.declaration, path)];
    yield [this.commandAfter(target.outerCall, "target_sources", `${this.nameOf(target)} PRIVATE ${path}`)];
  }

  /** `project(app CXX)` leaves a C source out without a word. */
  private enableLanguageOf(file: string): ScriptEdit[] {
    const language = file.endsWith(".c") ? "C" : "CXX";
    const enabled = this.run.globalProperties.get("ENABLED_LANGUAGES") ?? [];
    const other = this.run.projectCommand?.args.slice(1).findLast(({ text }) => /^(C|CXX|ASM)$/.test(text));
    if (!other || enabled.some(({ text }) => text === language)) return [];
    const { at } = other;
    return [language === "C" ? { ...at, end: at.start, text: "C " } : { ...at, start: at.end, text: " CXX" }];
  }

  *linkLibrary(described: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const target = this.declared(described);
    if (!target) return;
    if (library.kind === "c++-runtime") {
      yield [
        this.commandAfter(
          target.outerCall,
          "set_target_properties",
          `${this.nameOf(target)} PROPERTIES LINKER_LANGUAGE CXX`,
        ),
      ];
      yield* this.waysToLink(target, "stdc++");
    } else if (library.kind === "target") {
      if (!UNWRITABLE.test(library.name)) yield* this.waysToLink(target, quotedIfNeeded(library.name));
    } else {
      for (const spelling of librarySpellings(this.run, target, library)) yield* this.waysToLink(target, spelling);
      const { source } = target.directory;
      const isOwn = isInside(library.file, this.run.context.root);
      const path = isOwn ? relativeTo(source, library.file) : library.folder ? library.file : library.name;
      if (UNWRITABLE.test(path)) return;
      const word = quotedIfNeeded(path);
      yield* this.waysToLink(
        target,
        isOwn ? word.replace(/^"?/, (quote) => `${quote}\${CMAKE_CURRENT_SOURCE_DIR}/`) : word,
      );
    }
  }

  private *waysToLink(target: Target, word: string): Iterable<ScriptEdit[]> {
    // A call in a function may serve other targets too.
    const isShared = ({ at }: Command): boolean =>
      [...this.run.targets.values()].some(
        (other) => other !== target && other.linkCalls.some(({ command }) => command.at === at),
      );
    const calls = target.linkCalls.filter(({ command }) => this.run.isOwn(command.at.file) && !isShared(command));
    for (const { command } of calls.toReversed())
      if (command.name === "target_link_libraries") yield [this.append(command, word)];
    // CMake refuses a target whose calls mix the two signatures.
    const isPlain = target.linkCalls.some(({ hasKeywords }) => !hasKeywords);
    yield [
      this.commandAfter(
        target.outerCall,
        "target_link_libraries",
        `${this.nameOf(target)} ${isPlain ? "" : "PRIVATE "}${word}`,
      ),
    ];
  }

  *linkLater(described: ScriptTarget, words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    const target = this.declared(described);
    if (!target) return;
    const spellings = words.map(({ text, target: made }) => quotedIfNeeded(made ?? text));
    if (spellings.some((text) => UNWRITABLE.test(text))) return;
    const written = new Map(
      target.linkCalls.flatMap(({ command }) => command.args.slice(1).map((arg) => [keyOf(arg.at), arg.at])),
    );
    for (const placeOf of [(word: LinkWord) => word.placedAt ?? word.at, (word: LinkWord) => word.at]) {
      const anchor = after && placeOf(after);
      const places = [...new Map(words.flatMap((word) => placeOf(word) ?? []).map((at) => [keyOf(at), at])).values()];
      const isMovable = (at: ScriptPlace): boolean =>
        at.file === anchor?.file &&
        at.end <= anchor.start &&
        (written.has(keyOf(at)) || !/[()]/.test(this.textOf(at).slice(at.start, anchor.end)));
      if (!anchor || places.length === 0 || !places.every(isMovable)) continue;
      const text = this.textOf(anchor);
      const glue = isFirstOnLine(text, anchor.start) ? lineEndOf(text) + indentAt(text, anchor.start) : " ";
      const moved = places.map(({ start, end }) => text.slice(start, end)).join(glue);
      yield [...places.map((at) => this.removal(at)), insertAfter(text, anchor, moved, { comment: "#" })];
    }
    // The library that needs them says so, and CMake does the ordering.
    const user = after?.target === undefined ? undefined : this.run.findTarget(after.target);
    if (user && user !== target) yield* this.waysToLink(user, spellings.join(" "));
    yield* this.waysToLink(target, spellings.join(" "));
  }

  /** The caller may hold a copy of the description. */
  private declared({ name }: ScriptTarget): Target | undefined {
    return [...this.targets].find(([described]) => described.name === name)?.[1];
  }

  private textOf({ file }: ScriptPlace): string {
    return this.run.context.read(file) ?? "";
  }

  private writtenText({ at }: WrittenArgument): string {
    return this.textOf(at).slice(at.start, at.end);
  }

  /** As the declaration writes it, such as `${PROJECT_NAME}`. */
  private nameOf({ name, declaration, outerCall }: Target): string {
    return declaration.at === outerCall.at && declaration.args[0]
      ? this.writtenText(declaration.args[0])
      : quotedIfNeeded(name);
  }

  private append({ at, args }: Command, word: string): ScriptEdit {
    const last = args.at(-1)?.at ?? { ...at, start: at.end - 1, end: at.end - 1 };
    return insertAfter(this.textOf(at), last, word, { comment: "#" });
  }

  private commandAfter({ at }: Command, name: string, args: string): ScriptEdit {
    const text = this.textOf(at);
    const end = endOfLine(text, at.end);
    const spelled = /^[A-Z_]+\b/.test(text.slice(at.start, at.end)) ? name.toUpperCase() : name;
    return { file: at.file, start: end, end, text: `${lineEndOf(text)}${indentAt(text, at.start)}${spelled}(${args})` };
  }

  private removal(at: ScriptPlace): ScriptEdit {
    const text = this.textOf(at);
    if (isFirstOnLine(text, at.start) && isLastOnLine(text, at.end))
      return { file: at.file, start: startOfLine(text, at.start), end: startOfNextLine(text, at.end), text: "" };
    const isAfterWord = !isFirstOnLine(text, at.start) && text[at.start - 1] === " ";
    return {
      file: at.file,
      start: at.start - Number(isAfterWord),
      end: at.end + Number(!isAfterWord && text[at.end] === " "),
      text: "",
    };
  }
}
