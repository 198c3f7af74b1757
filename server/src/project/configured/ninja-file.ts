/** Reads the build statements of a Ninja file and of those that it includes. */
import { normalizePath } from "../../workspace/paths";
import { readBuildFile } from "./build-files";
import { UnusableDescription } from "./reading";

export interface Edge {
  rule: string;
  /** As written, so relative to the build folder. The implicit ones come last. */
  outputs: string[];
  /** The explicit ones alone. */
  inputs: string[];
  /** A variable as the edge's rule sees it. `given` overrides others by name, and supplies `in` and `out`. */
  variable(name: string, given?: ReadonlyMap<string, string>): string;
}

type Bindings = Map<string, string>;

interface Scope {
  variables: Bindings;
  /** With their values unexpanded. */
  rules: Map<string, Bindings>;
}

const MAX_VALUE_LENGTH = 1 << 24;

function expand(text: string, lookUp: (name: string) => string): string {
  if (!text.includes("$")) return text;
  let length = 0;
  return text.replace(
    /\$(?:([$ :])|\{([\w.-]+)\}|([\w-]+))/g,
    (_, escaped?: string, braced?: string, bare?: string) => {
      const value = escaped ?? lookUp(braced ?? bare ?? "");
      length += value.length;
      if (length > MAX_VALUE_LENGTH) throw new Error("a variable in it is over the limit of 16 MB");
      return value;
    },
  );
}

function bindingOf(line: string): [name: string, value: string] {
  const equals = line.indexOf("=");
  return [line.slice(0, equals).trim(), line.slice(equals + 1).trimStart()];
}

function edgeOf(statement: string, body: string[], scope: Scope): Edge {
  const own: Bindings = new Map();
  const outer = (name: string): string => scope.variables.get(name) ?? "";
  for (const [name, value] of body.map(bindingOf)) own.set(name, expand(value, outer));

  const words: string[] = statement.match(/(?:[^$ :|]+|\$.)+|:|\|[|@]?/g) ?? [];
  const colon = words.indexOf(":");
  const end = words.findIndex((word, i) => i > colon && word.startsWith("|"));
  const pathsOf = (list: string[]): string[] =>
    list.map((word) => expand(word, (name) => own.get(name) ?? outer(name)));
  const rule = words[colon + 1] ?? "";
  const ruleBindings = scope.rules.get(rule);
  const variable = (name: string, given?: ReadonlyMap<string, string>, open: string[] = []): string => {
    const inRule = open.includes(name) ? undefined : ruleBindings?.get(name);
    const fromRule = (text: string): string => expand(text, (inner) => variable(inner, given, [...open, name]));
    return given?.get(name) ?? own.get(name) ?? (inRule === undefined ? outer(name) : fromRule(inRule));
  };
  return {
    rule,
    outputs: pathsOf(words.slice(1, colon).filter((word) => word !== "|")),
    inputs: pathsOf(words.slice(colon + 2, end < 0 ? undefined : end)),
    variable,
  };
}

/** Throws if a file cannot be read. */
export function readNinjaFile(top: string, buildDir: string): Edge[] {
  const edges: Edge[] = [];
  const seen = new Set<string>();
  const read = (file: string, scope: Scope): void => {
    if (seen.has(file)) return;
    seen.add(file);
    const lines = readBuildFile(file)
      .replace(/^ *#.*\r?\n/gm, "")
      .replace(/\$(?:\$|\r?\n *)/g, (escape) => (escape === "$$" ? escape : ""))
      .split(/\r?\n/);
    const evaluate = (text: string): string => expand(text, (name) => scope.variables.get(name) ?? "");
    for (let i = 0; i < lines.length; i++) {
      const line = lines[i];
      const body: string[] = [];
      while (/^ +\S/.test(lines[i + 1] ?? "")) body.push(lines[++i]);
      const [, keyword, rest] = /^(build|rule|include|subninja) +(?!=)(.*)/.exec(line) ?? [];
      if (keyword === "build") edges.push(edgeOf(line, body, scope));
      else if (keyword === "rule") scope.rules.set(rest.trim(), new Map(body.map(bindingOf)));
      else if (keyword === "include") read(normalizePath(evaluate(rest), buildDir), scope);
      else if (keyword === "subninja") {
        const inner = { variables: new Map(scope.variables), rules: new Map(scope.rules) };
        read(normalizePath(evaluate(rest), buildDir), inner);
      } else if (line.includes("=")) {
        const [name, value] = bindingOf(line);
        scope.variables.set(name, evaluate(value));
      }
    }
  };
  read(top, { variables: new Map(), rules: new Map() });
  if (edges.length === 0) throw new UnusableDescription(top, "it has no build statements");
  return edges;
}
