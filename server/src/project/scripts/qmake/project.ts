/** The state of one `.pro` file while it is evaluated. */
import type { Note } from "../../../workspace/note";
import { folderOf } from "../../../workspace/paths";
import { Branches, joinLists } from "../branches";
import type { Budget, ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Qt } from "./installed-qt";
import type { ParsedFile, Statement } from "./parser";
import { doubtOf, inDoubt, unknownWord, wordsAt } from "./words";
import type { Words } from "./words";
import type { WrittenFile } from "./written-files";

/** What the projects of one build share. */
export interface Build {
  context: ScriptContext;
  budget: Budget;
  qt: Qt | undefined;
  /** The folder of the first `.pro` file. */
  top: string;
  parsed: Map<string, ParsedFile>;
  notes: Note[];
  usesGlobs: boolean;
  /** The variables that a project has written to `.qmake.cache` for those after it. */
  cached: Set<string>;
  written: Map<string, WrittenFile>;
}

/** qmake's own files set many of these, so one that odrlint has no value for is not known to be empty. */
const RESERVED = /^(QMAKE[_S]|QT[._]|MSVC_VER$|_DATE_$)/;
const LONGEST_QUOTE = 60;

export class Project {
  readonly folder: string;
  readonly at: ScriptPlace;
  readonly branches: Branches<Words>;
  readonly functions = { defineTest: new Map<string, Statement[]>(), defineReplace: new Map<string, Statement[]>() };
  /** What may have set any variable, as a missing include does. */
  readonly doubts: Unknown[] = [];
  /** The files being read, outermost first. */
  readonly reading: string[] = [];
  readonly loadedFeatures = new Set<string>();
  /** The folders of `.qmake.conf` and `.qmake.cache`, under which features are looked for. */
  readonly roots: string[] = [];
  /** False once a `requires` has failed. */
  isBuilt: boolean | Unknown = true;
  /** A function has failed with `error`, and its callers have yet to end. */
  hasFailed = false;
  /** An `error` was surely reached. */
  isRefused = false;
  /** The keys of the local variables of each function that is running. A key is the name after one space a level. */
  private readonly frames: Set<string>[] = [];

  constructor(
    readonly build: Build,
    readonly file: string,
    readonly outputFolder: string,
  ) {
    this.folder = folderOf(file);
    this.at = { file, start: 0, end: 0 };
    this.branches = new Branches<Words>(build.budget, (key, first, second, why) => {
      const [a, b] = [first, second].map((variables) => lookUp(variables, key) ?? []);
      build.budget.characters(why.at, 8 * (a.length + b.length));
      return joinLists(
        a,
        b,
        (word) => (doubtOf(word) ? word : word.text),
        (word) => inDoubt(word, why),
      );
    });
  }

  /** `$$PWD`. */
  get currentFolder(): string {
    return folderOf(this.reading.at(-1) ?? this.file);
  }

  find(name: string): Words | undefined {
    return lookUp(this.branches.variables, this.keyOf(name));
  }

  /** As a script sees it. */
  read(name: string, at: ScriptPlace): Words {
    if (name === "PWD" || name === "IN_PWD") return wordsAt(at, [this.currentFolder]);
    if (name === "_FILE_") return wordsAt(at, [at.file]);
    const found = this.find(name) ?? this.build.qt?.variable(name, at);
    return found ?? (RESERVED.test(name) ? [unknownWord({ what: `qmake's \`${name}\``, at })] : []);
  }

  set(name: string, words: Words): void {
    const key = this.keyOf(name);
    this.frames.at(-1)?.add(key);
    this.branches.variables.set(key, words);
  }

  unset(name: string): void {
    if (this.frames.length > 0) this.set(name, []);
    else this.branches.variables.delete(name);
  }

  export(name: string): void {
    const words = this.find(name) ?? [];
    for (let key = this.keyOf(name); key !== name; key = key.slice(1)) this.branches.variables.delete(key);
    this.branches.variables.set(name, words);
  }

  withLocals<Result>(work: () => Result): Result {
    const keys = new Set<string>();
    this.frames.push(keys);
    try {
      return work();
    } finally {
      this.frames.pop();
      for (const key of keys) this.branches.variables.delete(key);
    }
  }

  /** `describe` is given the script's text at this place, between backticks. */
  unknownAt(at: ScriptPlace, describe: (code: string) => string): Unknown {
    const code = (this.build.context.read(at.file) ?? "").slice(at.start, Math.min(at.end, at.start + LONGEST_QUOTE));
    const isCut = at.end - at.start > LONGEST_QUOTE;
    return { what: describe(`\`${code.replace(/[\s`]+/g, " ")}${isCut ? "…" : ""}\``), at };
  }

  fail({ at, message }: ScriptFailure): void {
    const note = this.build.context.noteAt(at, `This script was not read to its end: ${message}.`);
    if (!this.build.notes.some(({ file }) => file === note.file)) this.build.notes.push(note);
    this.doubts.push({ what: "the part of the script that was not read", at });
  }

  private keyOf(name: string): string {
    return " ".repeat(this.frames.length) + name.trimStart();
  }
}

function lookUp(variables: ReadonlyMap<string, Words>, key: string): Words | undefined {
  while (key[0] === " " && !variables.has(key)) key = key.slice(1);
  return variables.get(key);
}
