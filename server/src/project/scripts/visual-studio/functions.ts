/** The property functions that C++ projects use: `$(Name.ToLower())`, `$([MSBuild]::NormalizePath(…))`. */
import { folderOf, joinPath, nameOf, stemOf } from "../../../workspace/paths";
import type { ScriptPlace } from "../evaluation";
import { argumentsIn, closingBracket } from "./brackets";
import type { ItemLookup, Scope } from "./scope";
import { textOf } from "./values";
import type { Value } from "./values";
import type { Written } from "./xml";

type Result = string | boolean | undefined;

/** Undefined for a function that is not known here, or one that is given an unknown. */
export function callFunctions({ text, at }: Written, scope: Scope, lookup: ItemLookup): Value | undefined {
  const head = /^(?:\[([\w.]+)\]:(?=:)|[\w-]+)/.exec(text);
  if (!head) return undefined;
  const owner = head.at(1);
  let unset: Value = [];
  const known = (value: Value): string | undefined => {
    unset = [...unset, ...value.filter((piece) => piece.unset)].slice(0, 1);
    const whole = textOf(value);
    return typeof whole === "string" ? whole : undefined;
  };
  let result = owner ? "" : known(scope.property(head[0], at));
  const member = /\s*([.:])(\w+)\s*/y;
  for (let offset = head[0].length; offset < text.length;) {
    member.lastIndex = offset;
    const match = member.exec(text);
    if (!match || result === undefined) return undefined;
    const open = member.lastIndex;
    offset = text[open] === "(" ? closingBracket(text, open) + 1 : open;
    if (offset === 0) return undefined;
    const args = argumentsIn(text.slice(open + 1, offset - 1)).map((argument) =>
      known(scope.expand({ text: argument, at }, lookup)),
    );
    if (!args.every((argument) => argument !== undefined)) return undefined;
    // `Replace` can multiply a text's length.
    scope.session.budget.characters(at, (result.length + 1) * (1 + (args.at(1)?.length ?? 0)));
    const name = match[2].toLowerCase();
    const answer: Result =
      match[1] === ":"
        ? callStatic(`${owner?.toLowerCase()}.${name}`, args, scope, at)
        : callMethod(result, name, args);
    result = typeof answer === "boolean" ? (answer ? "True" : "False") : answer;
  }
  return result === undefined ? undefined : [...unset, { text: result }];
}

function callMethod(text: string, name: string, args: string[]): Result {
  const [first = "", second = ""] = args;
  const trimmed = (isStart: boolean, isEnd: boolean): string => {
    const signs = args.join("") || " \t\r\n";
    let [start, end] = [0, text.length];
    while (isStart && start < end && signs.includes(text[start])) start++;
    while (isEnd && start < end && signs.includes(text[end - 1])) end--;
    return text.slice(start, end);
  };
  if (/^trim(start|end)?$/.test(name)) return trimmed(name !== "trimend", name !== "trimstart");
  switch (`${name.replace(/invariant$/, "")}/${args.length}`) {
    case "tolower/0":
      return text.toLowerCase();
    case "toupper/0":
      return text.toUpperCase();
    case "tostring/0":
      return text;
    case "length/0":
      return String(text.length);
    case "contains/1":
      return text.includes(first);
    case "startswith/1":
      return text.startsWith(first);
    case "endswith/1":
      // Folders are written here with the other slash.
      return text.replaceAll("\\", "/").endsWith(first.replaceAll("\\", "/"));
    case "equals/1":
      return text === first;
    case "indexof/1":
      return String(text.indexOf(first));
    case "replace/2":
      return first === "" ? undefined : text.split(first).join(second);
    case "substring/1":
      return text.slice(Number(first));
    case "substring/2":
      return text.slice(Number(first), Number(first) + Number(second));
  }
  return undefined;
}

function callStatic(name: string, args: string[], scope: Scope, at: ScriptPlace): Result {
  const { paths } = scope.session;
  const [first = "", second = ""] = args;
  const slashed = first.replaceAll("\\", "/");
  const combined = (): string =>
    args.reduce((path, part) => (/^([\\/]|[a-z]:)/i.test(part) || path === "" ? part : `${path}/${part}`), "");
  const fullPath = (path: string): string => paths.resolve(path, scope.folder) + (/[\\/]$/.test(path) ? "/" : "");
  switch (name) {
    case "msbuild.getdirectorynameoffileabove": {
      const file = findAbove(second, paths.resolve(first, scope.folder), scope);
      return file === undefined ? "" : folderOf(file);
    }
    case "msbuild.getpathoffileabove":
      return findAbove(first, paths.resolve(second, folderOf(at.file)), scope) ?? "";
    case "msbuild.normalizepath":
    case "system.io.path.getfullpath":
      return fullPath(combined());
    case "msbuild.normalizedirectory":
      return fullPath(`${combined()}/`);
    case "msbuild.ensuretrailingslash":
      return /(^|\/)$/.test(slashed) ? first : `${first}/`;
    case "msbuild.valueordefault":
      return first || second;
    case "msbuild.isosplatform":
      return first.toLowerCase() === "windows";
    case "msbuild.unescape":
    case "system.string.copy":
    case "system.string.new":
      return first;
    case "system.string.isnullorempty":
      return first === "";
    case "system.string.isnullorwhitespace":
      return first.trim() === "";
    case "system.io.path.combine":
      return combined();
    case "system.io.path.getdirectoryname":
      return slashed.slice(0, Math.max(0, slashed.lastIndexOf("/")));
    case "system.io.path.getfilename":
      return nameOf(slashed);
    case "system.io.path.getfilenamewithoutextension":
      return stemOf(slashed);
    case "system.io.file.exists":
    case "system.io.directory.exists":
      return first !== "" && paths.exists(fullPath(first));
  }
  return undefined;
}

/** The nearest file of this name in a folder or above it. */
export function findAbove(name: string, start: string, { session }: Scope): string | undefined {
  for (let folder = start; ; folder = folderOf(folder)) {
    const file = session.paths.resolve(name, joinPath(folder, ""));
    if (session.context.read(file) !== undefined) return file;
    if (folderOf(folder) === folder || !folder.includes("/")) return undefined;
  }
}
