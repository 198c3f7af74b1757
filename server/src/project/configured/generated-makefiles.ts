/** Reads the `build.make` that CMake's Makefile generators write for each target. They use little of Make's language. */
import { normalizePath } from "../../workspace/paths";
import { quotingOf, splitCommand } from "../flags/command-line";
import { readOptionalFile } from "./build-files";

export const TARGET_DIRECTORIES = "CMakeFiles/TargetDirectories.txt";

export interface TargetFolder {
  name: string;
  /** `CMakeFiles/NAME.dir`, with the target's own files. */
  folder: string;
  /** Where its commands run. */
  directory: string;
}

export interface GeneratedRule {
  prerequisites: string[];
  /** As written, without the lines that only report progress. */
  recipe: string[];
}

export interface GeneratedMakefile {
  /** By the absolute path of what each makes. */
  rules: Map<string, GeneratedRule>;
  /** The words of a line of a recipe, without the `cd` that leads to its target's folder. */
  wordsOf(line: string): string[];
}

export function targetFoldersOf(buildDir: string): TargetFolder[] {
  return readOptionalFile(`${buildDir}/${TARGET_DIRECTORIES}`)
    .split(/\r?\n/)
    .flatMap((line) => {
      const [, parent, name] = /^(.*)\/CMakeFiles\/([^/]+)\.dir$/.exec(line) ?? [];
      if (name === undefined) return [];
      return { name, folder: normalizePath(line, buildDir), directory: normalizePath(parent, buildDir) };
    });
}

/** The MSYS generator writes `C:/src` as `/C/src`. */
function withDrives(text: string): string {
  return text.replace(/(?<=[\s"=,]|^|-[IL])\/([A-Za-z])\//gm, "$1:/");
}

/** A rule escapes the spaces in a name, or for NMake quotes it. Any other backslash parts two folders. */
function namesIn(text: string): string[] {
  const names = text.match(/"[^"]*"|(?:\\[ #]|\S)+/g) ?? [];
  return names.map((name) => name.replace(/"|\\(?=[ #])|\$(?=\$)/g, "").replaceAll("$(EQUALS)", "="));
}

export function readGeneratedMakefile({ folder }: TargetFolder, buildDir: string): GeneratedMakefile {
  const written = ["flags.make", "build.make"].map((name) => readOptionalFile(`${folder}/${name}`)).join("\n");
  const text = (/^SHELL = \/bin\/sh/m.test(written) && /^\w:/.test(buildDir) ? withDrives(written) : written)
    .replace(/ \\\r?\n/g, " ")
    // NMake's response file, written in place.
    .replace(/@<<\r?\n(.*)\r?\n<</g, "$1");
  const variables = new Map<string, string>();
  const rules = new Map<string, GeneratedRule>();
  let rule: GeneratedRule | undefined;
  for (const line of text.split(/\r?\n/)) {
    if (line.startsWith("\t")) {
      if (!line.startsWith("\t@")) rule?.recipe.push(line.slice(1));
      continue;
    }
    const assignment = /^([\w.+-]+) =(.*)/.exec(line);
    const colon = line.search(/:( |$)/);
    if (assignment) variables.set(assignment[1], assignment[2].replaceAll("\\#", "#"));
    else if (colon > 0 && !line.startsWith("#")) {
      const made = normalizePath(namesIn(line.slice(0, colon))[0] ?? "", buildDir);
      rule = rules.get(made) ?? { prerequisites: [], recipe: [] };
      rules.set(made, rule);
      rule.prerequisites.push(...namesIn(line.slice(colon + 1)).map((name) => normalizePath(name, buildDir)));
    }
  }
  const wordsOf = (line: string): string[] => {
    const command = line.replace(/\$(?:\$|\(([\w.+-]+)\))/g, (_, name?: string) =>
      name === undefined ? "$" : (variables.get(name) ?? "").replaceAll("$$", "$"),
    );
    const words = splitCommand(command, quotingOf(command, buildDir));
    return words[0] === "cd" ? words.slice(words.indexOf("&&") + 1) : words;
  };
  return { rules, wordsOf };
}
