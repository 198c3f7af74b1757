/** The targets of a `CMakeLists.txt` and of the scripts that it brings in. */
import { folderOf, nameOf, normalizePath } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { Branches, MOST_WORDS, sourcesMatching } from "./reading";
import type { ScriptTarget, Word } from "./reading";

export const CMAKE_TOKEN = /#\[(=*)\[[^]*?\]\1\]|#[^\r\n]*|"(?:\\[^]|[^"\\])*"|[()]|[^\s()"#]+/g;
const LONGEST_PATH = 4096;

interface Scope {
  folder: string;
  variables: Map<string, Word[]>;
  parent?: Scope;
}

/** Adds each script that it reads to `seen`. */
export function readCmakeTargets(script: string, files: SourceFiles, seen: Set<string>): ScriptTarget[] {
  const project = new CmakeProject(files, seen);
  const folder = folderOf(script);
  project.read(script, { folder, variables: new Map([["CMAKE_SOURCE_DIR", [plain(folder)]]]) });
  return project.finish();
}

function plain(text: string): Word {
  return { text, branch: "" };
}

function* commandsIn(text: string): Generator<{ name: string; args: string[] }> {
  let name = "";
  let args: string[] = [];
  let depth = 0;
  for (const [token] of text.matchAll(CMAKE_TOKEN)) {
    if (token[0] === "#") continue;
    if (token === "(") depth++;
    else if (token !== ")") {
      if (depth > 0) args.push(token.replace(/^"|"$/g, ""));
      else name = token.toLowerCase();
    } else if (depth > 0 && --depth === 0) {
      yield { name, args };
      args = [];
    }
  }
}

class CmakeProject {
  private readonly branches = new Branches();
  private readonly targets = new Map<string, ScriptTarget>();
  /** A target may be linked before it is declared. */
  private readonly links: { from: string; to: Word }[] = [];

  constructor(
    private readonly files: SourceFiles,
    private readonly seen: Set<string>,
  ) {}

  read(script: string, scope: Scope): void {
    if (this.seen.has(script) || !this.files.isFile(script)) return;
    this.seen.add(script);
    let openBodies = 0;
    for (const { name, args } of commandsIn(this.files.read(script) ?? "")) {
      scope.variables.set("CMAKE_CURRENT_SOURCE_DIR", [plain(scope.folder)]);
      scope.variables.set("CMAKE_CURRENT_LIST_DIR", [plain(folderOf(script))]);
      if (name === "function" || name === "macro") openBodies++;
      else if (name === "endfunction" || name === "endmacro") openBodies--;
      else if (openBodies === 0) {
        const words = args.flatMap((arg) => expand(arg, scope));
        this.run(name, words, scope);
      }
    }
  }

  finish(): ScriptTarget[] {
    for (const { from, to } of this.links) {
      const target = this.targets.get(to.text);
      if (target) this.targets.get(from)?.links.push({ target, branch: to.branch });
    }
    return [...new Set(this.targets.values())];
  }

  private run(command: string, [{ text: first } = plain(""), ...rest]: Word[], scope: Scope): void {
    const { branches } = this;
    const { folder, variables } = scope;
    if (command === "if") branches.enter();
    else if (command === "else" || command === "elseif") branches.next();
    else if (command === "endif") branches.leave();
    else if (command === "project") {
      variables.set("PROJECT_NAME", [plain(first)]).set("PROJECT_SOURCE_DIR", [plain(folder)]);
      variables.set(`${first}_SOURCE_DIR`, [plain(folder)]);
    } else if (command === "set") {
      const owner = rest.at(-1)?.text === "PARENT_SCOPE" ? scope.parent?.variables : variables;
      owner?.set(first, branches.assign(owner.get(first), rest));
    } else if (command === "list" && rest.length > 0) this.changeList(first, rest[0].text, rest.slice(1), scope);
    else if (command === "file" && first.startsWith("GLOB") && rest.length > 0) {
      const patterns = rest.slice(1).map(({ text }) => normalizePath(text, folder));
      const deep = patterns.map((each) => (first === "GLOB" ? each : `${folderOf(each)}/**/${nameOf(each)}`));
      variables.set(rest[0].text, branches.assign(variables.get(rest[0].text), this.matching(deep)));
    } else if (command === "aux_source_directory" && rest.length > 0) {
      this.changeList("APPEND", rest[0].text, this.matching([`${normalizePath(first, folder)}/*`]), scope);
    } else if (command === "include") this.read(normalizePath(first, folder), scope);
    else if (command === "add_subdirectory") {
      const inner = normalizePath(first, folder);
      this.read(`${inner}/CMakeLists.txt`, { folder: inner, variables: new Map(variables), parent: scope });
    } else if (command === "target_link_libraries") {
      for (const to of branches.mark(rest)) this.links.push({ from: first, to });
    } else if (/add_(executable|library)$|^target_sources$/.test(command))
      this.addSources(command, first, rest, folder);
  }

  private matching(patterns: string[]): Word[] {
    return patterns.flatMap((pattern) => sourcesMatching(pattern, this.files)).map(plain);
  }

  private changeList(operation: string, name: string, words: Word[], { variables, folder }: Scope): void {
    const old = variables.get(name) ?? [];
    if (operation === "APPEND" || operation === "PREPEND") variables.set(name, this.branches.append(old, words));
    else if (operation === "REMOVE_ITEM") {
      const removed = new Set(words.map(({ text }) => normalizePath(text, folder)));
      const kept = old.filter(({ text }) => !removed.has(normalizePath(text, folder)));
      variables.set(name, kept);
    } else if (operation === "FILTER") {
      // A script's own pattern could take any time to match, so what is left of the list stays unknown.
      const doubtful = old.map(({ text, branch }, i) => ({ text, branch: `${branch}(${name} ${i})` }));
      variables.set(name, doubtful);
    }
  }

  private addSources(command: string, name: string, words: Word[], folder: string): void {
    const kind = words[0]?.text;
    const aliased = kind === "ALIAS" ? this.targets.get(words[1]?.text) : undefined;
    const isLibrary = command.endsWith("library") && kind !== "SHARED" && kind !== "MODULE";
    const target = aliased ?? this.targets.get(name) ?? { isLibrary, sources: [], links: [] };
    this.targets.set(name, target);
    for (const { text, branch } of this.branches.mark(words)) {
      const objects = /^\$<TARGET_OBJECTS:(.*)>$/.exec(text);
      if (objects) this.links.push({ from: name, to: { text: objects[1], branch } });
      else target.sources.push({ text: normalizePath(text, folder), branch });
    }
  }
}

/** A variable that has several possible values gives a word for each. One that is unknown stays as it is written. */
function expand(text: string, { variables }: Scope): Word[] {
  let words = [plain("")];
  for (const [i, part] of text.split(/\$\{([\w.+-]+)\}/).entries()) {
    const values = i % 2 === 0 ? [plain(part)] : (variables.get(part) ?? [plain(`\${${part}}`)]);
    if (words.length * values.length > MOST_WORDS) return [];
    words = words.flatMap((word) =>
      values.map((value) => ({ text: word.text + value.text, branch: word.branch + value.branch })),
    );
  }
  return words.filter((word) => word.text.length <= LONGEST_PATH);
}
