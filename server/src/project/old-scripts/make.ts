/** The targets of a Makefile: one for each command that links or archives, and for each of Automake's source lists. */
import { addTo } from "../../workspace/collections";
import { isSourceFile } from "../../workspace/file-kinds";
import { folderOf, isInside, normalizePath, stemOf } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import { Branches, joinBranches, MOST_WORDS, sourcesMatching } from "./reading";
import type { ScriptTarget, Word } from "./reading";

const ASSIGNMENT = /^(?:(?:export|override)\s+)*([\w.-]+)\s*(\+|\?|:{0,2})=(.*)/;
const RULE = /^([^:=]+)::?([^=]*)$/;
const ARCHIVES = /(^|[\s@])(ar|\$[({]AR[)}])\s/;
/** Functions whose result names the same files as their last argument, if in another folder or with another suffix. */
const KEEPS_NAMES = /^(patsubst|subst|addprefix|notdir|sort|strip|filter|abspath|realpath)$/;
/** Variables may refer to each other many times over. */
const MOST_EXPANSIONS = 20_000;

/** What Make does for `app: app.o util.o` with no command. */
const BUILT_IN_LINK: Word = { text: "cc $^ -o $@", branch: "" };

interface Rule {
  prerequisites: string;
  commands: Word[];
}

export function readMakeTargets(script: string, files: SourceFiles): ScriptTarget[] {
  const makefile = new Makefile(script, files);
  const steps = makefile.linkSteps();
  const targets = steps.map(({ isLibrary, inputs }): ScriptTarget => {
    return { isLibrary, sources: inputs.flatMap((word) => makefile.sourcesBehind(word)), links: [] };
  });
  const libraries = steps.flatMap(({ made, isLibrary }, i) => (isLibrary ? [{ made, target: targets[i] }] : []));
  for (const [i, { inputs, isLibrary }] of steps.entries()) {
    for (const { text, branch } of isLibrary ? [] : inputs) {
      const name = text.startsWith("-l") ? `lib${text.slice(2)}` : stemOf(text);
      for (const { made, target } of libraries) if (stemOf(made) === name) targets[i].links.push({ target, branch });
    }
  }
  return targets;
}

class Makefile {
  private readonly folder: string;
  /** The texts assigned to each, unexpanded. */
  private readonly variables = new Map<string, Word[]>();
  /** By what they make. */
  private readonly rules = new Map<string, Rule>();
  private readonly expanding = new Set<string>();
  private expansions = 0;
  private sourcesByStem: Map<string, string[]> | undefined;

  constructor(
    script: string,
    private readonly files: SourceFiles,
  ) {
    this.folder = folderOf(script);
    const branches = new Branches();
    let current: Rule | undefined;
    for (const raw of (files.read(script) ?? "").replace(/\\\r?\n/g, " ").split(/\r?\n/)) {
      const line = raw
        .replace(/#.*/, "")
        .replace(/\$([A-Za-z])/g, "$$($1)")
        .trim();
      const [assignment, rule] = [ASSIGNMENT.exec(line), RULE.exec(line)];
      if (raw[0] === "\t" && !assignment) current?.commands.push({ text: line, branch: branches.current });
      else if (/^if(n?(eq|def))?\b/.test(line)) branches.enter();
      else if (/^else\b/.test(line)) branches.next();
      else if (/^endif\b/.test(line)) branches.leave();
      else if (assignment) {
        const [, name, kind, text] = assignment;
        const [old, words] = [this.variables.get(name), [{ text, branch: "" }]];
        const keepsOld = kind === "+" || text.includes(`$(${name})`);
        this.variables.set(name, keepsOld ? branches.append(old, words) : branches.assign(old, words));
      } else if (rule) {
        const made = rule[1].trim();
        current = this.rules.get(made) ?? { prerequisites: "", commands: [] };
        current.prerequisites += ` ${rule[2]}`;
        this.rules.set(made, current);
      }
    }
  }

  linkSteps(): { made: string; isLibrary: boolean; inputs: Word[] }[] {
    const stated = [...this.variables.keys()].flatMap((name) => {
      const [, made, suffix] = /^(.*?)(_l?a)?_SOURCES$/.exec(name) ?? [];
      const isAutomake = made !== undefined && /[a-z]/.test(made);
      const inputs = isAutomake ? this.expand(`$(${name}) $(${made}_LDADD) $(LDADD)`) : [];
      return isAutomake ? [{ made, isLibrary: suffix !== undefined, inputs }] : [];
    });
    const commanded = [...this.rules].flatMap(([made, { prerequisites, commands }]) =>
      (commands.length === 0 && /^[\w-]+$/.test(made) ? [BUILT_IN_LINK] : commands).flatMap(({ text, branch }) => {
        const isLibrary = ARCHIVES.test(text);
        if (!isLibrary && (!/\s-o/.test(text) || /\s-[cSE]\s/.test(text))) return [];
        const inputs = this.expand(
          text.replace(/\$[\^+?]|\$</g, (use) => (use === "$<" ? prerequisites.trim().split(/\s/)[0] : prerequisites)),
          branch,
        );
        const archive = inputs.find((word) => word.text.endsWith(".a")) ?? this.expand(made).at(0);
        return [{ made: archive?.text ?? "", isLibrary, inputs }];
      }),
    );
    return [...stated, ...commanded];
  }

  /** The source that a word names, or those that an object of this name can be made from. */
  sourcesBehind({ text, branch }: Word): Word[] {
    if (!isSourceFile(text) && !/\.(o|obj|lo)$/.test(text)) return [];
    const path = normalizePath(text, this.folder);
    if (text.includes("*")) {
      const pattern = isSourceFile(text) ? path : path.replace(/\w+$/, "*");
      return sourcesMatching(pattern, this.files).map((file) => ({ text: file, branch }));
    }
    if (isSourceFile(text) && this.files.isFile(path)) return [{ text: path, branch }];
    const namesakes = this.sourcesNamed(stemOf(text));
    const beside = namesakes.filter((file) => folderOf(file) === folderOf(path));
    return (beside.length > 0 ? beside : namesakes).map((file) => ({ text: file, branch }));
  }

  private sourcesNamed(stem: string): string[] {
    if (!this.sourcesByStem) {
      this.sourcesByStem = new Map();
      for (const file of this.files.list().filter((each) => isInside(each, this.folder) && isSourceFile(each)))
        addTo(this.sourcesByStem, stemOf(file), file);
    }
    return this.sourcesByStem.get(stem) ?? [];
  }

  private expand(text: string, branch: string = ""): Word[] {
    return splitOutsideBrackets(text, /\s/)
      .flatMap((word) => this.expandWord(word))
      .slice(0, MOST_WORDS)
      .map((word) => ({ text: word.text, branch: joinBranches(word.branch, branch) }));
  }

  private expandWord(word: string): Word[] {
    if (!word.includes("$")) return word === "" ? [] : [{ text: word, branch: "" }];
    if (++this.expansions > MOST_EXPANSIONS) return [];
    const [, before, name, after] = /^([^$]*)\$[({]([\w.-]+)(?::[^)}]*)?[)}](.*)$/.exec(word) ?? [];
    if (name !== undefined) {
      const rest = this.expandWord(after).at(0)?.text ?? "";
      return this.valueOf(name).map(({ text, branch }) => ({ text: before + text + rest, branch }));
    }
    const [, called = "", list = ""] = /^\$[({]([\w-]+)\s(.*)[)}]$/.exec(word) ?? [];
    const args = splitOutsideBrackets(list, /,/);
    if (called === "wildcard") return this.expand(list).flatMap((pattern) => this.sourcesBehind(pattern));
    if (KEEPS_NAMES.test(called)) return this.expand(args.at(-1) ?? "");
    if (called !== "filter-out") return [];
    const dropped = new Set(this.expand(args[0].replaceAll("%", "*")).flatMap((each) => this.pathsBehind(each)));
    return this.expand(args.at(-1) ?? "").filter((each) => !this.pathsBehind(each).some((path) => dropped.has(path)));
  }

  private pathsBehind(word: Word): string[] {
    return this.sourcesBehind(word).map(({ text }) => text);
  }

  private valueOf(name: string): Word[] {
    if (this.expanding.has(name)) return [];
    this.expanding.add(name);
    const words = (this.variables.get(name) ?? []).flatMap(({ text, branch }) => this.expand(text, branch));
    this.expanding.delete(name);
    return words;
  }
}

function splitOutsideBrackets(text: string, separator: RegExp): string[] {
  const parts = [""];
  let depth = 0;
  for (const char of text) {
    depth += Number(char === "(" || char === "{") - Number(char === ")" || char === "}");
    if (depth <= 0 && separator.test(char)) parts.push("");
    else parts[parts.length - 1] += char;
  }
  return parts;
}
