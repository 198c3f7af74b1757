/** The state of one evaluation, and what a call of a function or method is given. */
import type { Note } from "../../../workspace/note";
import { relativeTo } from "../../../workspace/paths";
import { Branches } from "../branches";
import { Budget } from "../budget";
import type { ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { CallNode } from "./parser";
import { Toolchain } from "./toolchain";
import { is, joinValues, NOTHING, optional, unknown } from "./values";
import type { Declaration, Value } from "./values";

/** The main project or a subproject. */
export class Project {
  /** By the keywords of `project`, with `name`. */
  facts: ReadonlyMap<string, Value> = new Map();
  readonly languages = new Set<string>();
  /** What the command line and `default_options` say, which may yet be text for an option of another type. */
  readonly settings = new Map<string, Value>();
  readonly options = new Map<string, Value>();
  /** By `argsKey`. */
  readonly args = new Map<string, Value[]>();
  /** The `error` calls that were surely reached. */
  readonly errors: Unknown[] = [];

  constructor(
    readonly folder: string,
    readonly subprojectName?: string,
  ) {}
}

export interface Call {
  session: Session;
  name: string;
  args: readonly Value[];
  named: ReadonlyMap<string, Value>;
  node: CallNode;
  at: ScriptPlace;
}

/** Undefined where odrlint cannot tell the result. */
export type Method<Self> = (call: Call, self: Self) => Value | undefined;

export function methods<Self = undefined>(byName: Record<string, Method<Self>>): ReadonlyMap<string, Method<Self>> {
  return new Map(Object.entries(byName));
}

/** What a nested list holds: no list, choice or optional. */
export interface Leaf {
  value: Value;
  dependsOn?: Unknown;
}

export interface Assignment {
  name: string;
  value: Value;
  project: Project;
}

const LONGEST_QUOTE = 60;

export class Session {
  budget = new Budget();
  readonly branches: Branches<Value>;
  readonly toolchain: Toolchain;
  readonly main: Project;
  project: Project;
  /** The folder of the file that is being read. */
  folder: string;
  readonly visited = new Set<string>();
  readonly declarations: Declaration[] = [];
  readonly globalArgs = new Map<string, Value[]>();
  readonly subprojects = new Map<string, Value>();
  /** By `meson.override_dependency`. */
  readonly overrides = new Map<string, Value>();
  readonly configuredFiles = new Map<string, string>();
  /** The configured files from which something unknown was left out. */
  readonly partialFiles = new Map<string, Unknown>();
  /** What may have set any variable so far, as a subfolder that is missing does. */
  doubts: readonly Unknown[] = [];
  /** What may declare more targets. */
  readonly unknowns: Unknown[] = [];
  readonly notes: Note[] = [];
  /** So that the editor can name a library as the script does. */
  readonly assignments: Assignment[] = [];

  constructor(
    readonly context: ScriptContext,
    top: string,
  ) {
    this.branches = new Branches<Value>(this.budget, (name, first, second, why) => {
      const joined = joinValues(first.get(name), second.get(name), why);
      this.charge(joined, why.at);
      return joined;
    });
    this.toolchain = new Toolchain(context);
    this.project = this.main = new Project(top);
    this.folder = top;
  }

  buildFolderOf(folder: string): string {
    return this.context.resolve(relativeTo(this.main.folder, folder), this.context.buildDir);
  }

  /** What `add_project_arguments` and its kin give a target under a keyword such as `cpp_link_args`. */
  commonArgs({ project, named }: Declaration, keyword: string): Value {
    const key = argsKey(keyword, named);
    return { kind: "list", items: [...(project.args.get(key) ?? []), ...(this.globalArgs.get(key) ?? [])] };
  }

  /** For a value that has just been made. */
  charge(value: Value, at: ScriptPlace): void {
    if (is(value, "string")) this.budget.characters(at, value.text.length);
    else if (is(value, "list")) this.budget.characters(at, value.items.length);
    else if (is(value, "dict") || is(value, "configuration")) this.budget.characters(at, 4 * value.entries.size);
  }

  flatten(value: Value | undefined, at: ScriptPlace, dependsOn?: Unknown): Leaf[] {
    const leaves: Leaf[] = [];
    const left: Leaf[] = [{ value: value ?? NOTHING, dependsOn }];
    for (let next = left.pop(); next; next = left.pop()) {
      const { value, dependsOn } = next;
      this.budget.characters(at, 16);
      if (is(value, "list")) for (const item of value.items.toReversed()) left.push({ value: item, dependsOn });
      else if (is(value, "optional")) left.push({ value: value.value, dependsOn: dependsOn ?? value.why });
      else if (!is(value, "choice")) leaves.push(next);
      else
        for (const option of value.options.toReversed())
          left.push({ value: option, dependsOn: dependsOn ?? value.why });
    }
    return leaves;
  }

  /** `describe` is given the script's text at this place, between backticks. */
  unknownAt(at: ScriptPlace, describe: (code: string) => string = (code) => `the result of ${code}`): Unknown {
    const code = (this.context.read(at.file) ?? "").slice(at.start, Math.min(at.end, at.start + LONGEST_QUOTE));
    const isCut = at.end - at.start > LONGEST_QUOTE;
    return { what: describe(`\`${code.replace(/[\s`]+/g, " ")}${isCut ? "…" : ""}\``), at };
  }

  doubtAll(why: Unknown): void {
    if (this.doubts.length === 0) this.doubts = [why];
    this.unknowns.push(why);
  }

  fail({ at, message }: ScriptFailure): void {
    const note = this.context.noteAt(at, `This script was not read to its end: ${message}.`);
    if (!this.notes.some(({ file }) => file === note.file)) this.notes.push(note);
    this.doubtAll({ what: "the part of the script that was not read", at });
  }
}

/** Arguments that are `native: true` reach only the targets that are, and the others only the others. */
export function argsKey(keyword: string, named: ReadonlyMap<string, Value>): string {
  return named.get("native") === true ? `native ${keyword}` : keyword;
}

export function unknownResult({ session, at }: Call): Value {
  return unknown(session.unknownAt(at));
}

/** Makes a flat list of what `work` gives for each string or file in `value`. Doubts stay with their items. */
export function mapLeaves(call: Call, value: Value | undefined, work: (leaf: Value) => Value | [] | undefined): Value {
  const items = call.session.flatten(value, call.at).flatMap(({ value, dependsOn }) => {
    const result = is(value, "unknown") ? value : (work(value) ?? unknownResult(call));
    if (Array.isArray(result)) return result;
    return optional(result, dependsOn ?? (is(result, "unknown") ? result.why : undefined));
  });
  return { kind: "list", items };
}

/** The strings of a nested list, if all are known. */
export function textsIn({ session, at }: Call, value: Value | undefined): string[] | undefined {
  const leaves = session.flatten(value, at);
  const texts = leaves.flatMap(({ value, dependsOn }) => (is(value, "string") && !dependsOn ? value.text : []));
  return texts.length === leaves.length ? texts : undefined;
}

/** Of a file, or of a string that names one from the current folder. */
export function pathOf({ context, folder }: Session, value: Value | undefined): string | undefined {
  return is(value, "file") ? value.path : is(value, "string") ? context.resolve(value.text, folder) : undefined;
}
