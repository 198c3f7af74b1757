/** `get_filename_component` and `cmake_path`. */
import { posix } from "node:path";
import { isInside, nameOf, relativeTo } from "../../../../workspace/paths";
import { isAbsolute } from "../conditions";
import { hasHole } from "../holes";
import type { Handlers, Run } from "../run";
import { byKeyword, listOf, textsOf } from "../values";
import type { Argument } from "../values";
import { realPath } from "./files";

function parentOf(path: string): string {
  const slash = path.lastIndexOf("/");
  return path.slice(0, slash === 0 ? 1 : Math.max(0, slash));
}

function extensionOf(path: string, isLastOnly: boolean, from: number = 0): string {
  const name = nameOf(path);
  const dot = isLastOnly ? name.lastIndexOf(".") : name.indexOf(".", from);
  return dot < from ? "" : name.slice(dot);
}

function without(path: string, end: string): string {
  return path.slice(0, path.length - end.length);
}

function getFilenameComponent(run: Run, [variable, input, mode, ...rest]: readonly Argument[]): void {
  if (!mode) return;
  const base = byKeyword(rest, "BASE_DIR CACHE").get("BASE_DIR")?.[0]?.text;
  const component = (path: string): string => {
    if (mode.text === "ABSOLUTE") return run.resolve(path, base);
    if (mode.text === "REALPATH") return realPath(run, run.resolve(path, base));
    if (mode.text === "DIRECTORY" || mode.text === "PATH")
      return parentOf(path.replace(/\/+/g, "/").replace(/(?<=.)\/$/, ""));
    if (mode.text === "PROGRAM") return run.unknownValue(`where \`${path}\` is`)[0].text;
    if (mode.text.endsWith("EXT")) return extensionOf(path, mode.text === "LAST_EXT");
    return mode.text === "NAME" ? nameOf(path) : without(nameOf(path), extensionOf(path, mode.text === "NAME_WLE"));
  };
  const isNameEnough = /NAME|EXT/.test(mode.text) && !hasHole(nameOf(input.text));
  const value = listOf([run.holes.map(isNameEnough ? { ...input, text: nameOf(input.text) } : input, component)]);
  run.set(variable.text, value, rest.at(-1)?.text === "CACHE" ? run.cache : run.scope);
}

function partOf(path: string, part: string, isLastOnly: boolean): string | undefined {
  const extension = extensionOf(path, isLastOnly, 1);
  return new Map([
    ["FILENAME", nameOf(path)],
    ["EXTENSION", extension],
    ["STEM", without(nameOf(path), extension)],
    ["PARENT_PATH", parentOf(path)],
    ["RELATIVE_PART", path.replace(/^([A-Za-z]:)?\/+/, "")],
  ]).get(part);
}

/** These give their result in their last argument. The others change the path, or set `OUTPUT_VARIABLE`. */
const QUERIES = /^(GET|HAS_\w+|IS_\w+|NATIVE_PATH|HASH|COMPARE|CONVERT)$/;

function cmakePath(run: Run, [verb, variable, ...args]: readonly Argument[]): void {
  if (!variable) return;
  const groups = byKeyword(args, "OUTPUT_VARIABLE BASE_DIRECTORY");
  const inputs = textsOf(groups.get("")).filter((text) => text !== "NORMALIZE" && text !== "LAST_ONLY");
  const has = (keyword: string): boolean => args.some(({ text }) => text === keyword);
  const base = groups.get("BASE_DIRECTORY")?.[0]?.text ?? run.directory.source;
  const flag = (isSo: boolean): string => (isSo ? "ON" : "OFF");
  const compute = (path: string): string | undefined => {
    const stem = without(path, extensionOf(path, has("LAST_ONLY"), 1));
    switch (verb.text) {
      case "SET":
        return inputs[0];
      case "GET":
        return partOf(path, inputs[0], has("LAST_ONLY"));
      case "APPEND":
        return inputs.reduce((a, b) => (isAbsolute(b) || a === "" ? b : `${a.replace(/\/$/, "")}/${b}`), path);
      case "APPEND_STRING":
        return path + inputs.join("");
      case "REMOVE_FILENAME":
      case "REPLACE_FILENAME":
        return without(path, nameOf(path)) + (inputs[0] ?? "");
      case "REMOVE_EXTENSION":
      case "REPLACE_EXTENSION":
        return stem + (inputs[0]?.replace(/^(?=[^.])/, ".") ?? "");
      case "NORMAL_PATH":
      case "NATIVE_PATH":
        return posix.normalize(path);
      case "ABSOLUTE_PATH":
        return isAbsolute(path) ? path : `${base}/${path}`;
      case "RELATIVE_PATH":
        return relativeTo(base, path) || ".";
      case "IS_ABSOLUTE":
      case "IS_RELATIVE":
        return flag(isAbsolute(path) === (verb.text === "IS_ABSOLUTE"));
      case "IS_PREFIX":
        return flag(isInside(posix.normalize(inputs[0] ?? ""), posix.normalize(path)));
      default: {
        const part = partOf(path, verb.text.slice("HAS_".length), false);
        return part === undefined ? undefined : flag(part !== "");
      }
    }
  };
  const value = run.get(variable.text) ?? [];
  const path = {
    text: verb.text === "SET" ? "" : run.holes.textOf(value),
    at: value[0]?.at ?? args[0]?.at ?? run.site,
  };
  const doubt = run.holes.doubtIn(args);
  const result = run.holes.map(path, (text) => {
    const computed = doubt ? undefined : compute(text);
    if (computed === undefined) return run.unknownValue(doubt ?? `the result of \`cmake_path(${verb.text})\``)[0].text;
    return has("NORMALIZE") && computed !== "" ? posix.normalize(computed) : computed;
  });
  const output = QUERIES.test(verb.text) ? inputs.at(-1) : groups.get("OUTPUT_VARIABLE")?.[0]?.text;
  run.set(output ?? variable.text, listOf([result]));
}

export const PATH_COMMANDS: Handlers = { get_filename_component: getFilenameComponent, cmake_path: cmakePath };
