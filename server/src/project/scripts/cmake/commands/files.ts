/** `file()`, which here writes only to memory, and `aux_source_directory`. */
import { realPathOf } from "../../../../workspace/listing";
import { folderOf, isInside, joinPath, nameOf, relativeTo } from "../../../../workspace/paths";
import { expandGlob, nameMatcher } from "../../glob";
import { regexOf } from "../conditions";
import { evaluateText } from "../generate/expressions";
import { hasHole } from "../holes";
import type { Handlers, Run } from "../run";
import { byKeyword, dependingOn, listOf, textsOf } from "../values";
import type { Argument, Item, Value } from "../values";
import { configureText, writeFile } from "./configure";

function globOne(run: Run, { text, at }: Item, isRecursive: boolean): string[] {
  const { context, budget } = run;
  const pattern = run.resolve(text);
  const options = { dot: true, ignoresCase: /^(windows|macos)$/.test(context.platform.system) };
  const found = expandGlob(
    isRecursive ? `${folderOf(pattern)}/**/${nameOf(pattern)}` : pattern,
    { context, budget, at },
    options,
  );
  const fits = nameMatcher(nameOf(pattern), options);
  const matches = (file: string): boolean =>
    fits(nameOf(file)) && (isRecursive ? isInside(file, folderOf(pattern)) : folderOf(file) === folderOf(pattern));
  run.globs.push({ at, matches });
  return [...new Set([...found, ...run.written.names().filter(matches)])];
}

function glob(run: Run, [variable, ...args]: readonly Argument[], isRecursive: boolean): void {
  const items: Item[] = [];
  let [base, listsFolders] = ["", !isRecursive];
  const words = run.holes.spread(args);
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    if (word.text === "RELATIVE") base = run.resolve(words[++i]?.text ?? "");
    else if (word.text === "LIST_DIRECTORIES") listsFolders = run.truthOf(words.slice(++i, i + 1)) === true;
    else if (word.text === "CONFIGURE_DEPENDS") run.rechecksGlobs = true;
    else if (hasHole(word.text + base)) items.push({ ...word, text: word.text + base });
    else if (word.text !== "FOLLOW_SYMLINKS") {
      const paths = globOne(run, word, isRecursive).filter((path) => listsFolders || !run.context.isFolder(path));
      for (const path of paths)
        items.push({ text: base ? relativeTo(base, path) : path, at: word.at, dependsOn: word.dependsOn });
      // A command that was not run may have put more there.
      if (run.lastProcess && isInside(run.resolve(word.text), run.context.buildDir))
        items.push(run.holes.item(run.lastProcess));
    }
  }
  run.set(
    variable.text,
    items.sort((a, b) => (a.text < b.text ? -1 : Number(a.text > b.text))),
  );
}

function read(run: Run, verb: string, [name, variable, ...args]: readonly Argument[]): void {
  if (!variable) return;
  const file = run.resolve(name.text);
  const text = hasHole(file) ? undefined : run.read(file);
  const groups = byKeyword(
    args,
    "REGEX LIMIT LIMIT_COUNT LIMIT_INPUT OFFSET HEX LENGTH_MINIMUM LENGTH_MAXIMUM ENCODING",
  );
  if (text === undefined || hasHole(text) || groups.has("HEX"))
    return run.set(variable.text, run.unknownValue(`the text of \`${nameOf(file)}\``));
  run.budget.characters(run.site, text.length);
  const number = (keyword: string): number | undefined => parseInt(groups.get(keyword)?.[0]?.text ?? "") || undefined;
  if (verb === "READ")
    return run.set(variable.text, text.slice(number("OFFSET")).slice(0, number("LIMIT")).replaceAll("\r\n", "\n"));
  const pattern = groups.get("REGEX")?.[0]?.text;
  const regex = pattern === undefined ? undefined : regexOf(run, pattern);
  const isListed = run.context.isInWorkspace(file) && !run.written.get(file);
  const lines: Item[] = [];
  for (const { 0: line, index: start } of text.slice(0, number("LIMIT_INPUT")).matchAll(/[^\r\n]+/g)) {
    if (line.length < (number("LENGTH_MINIMUM") ?? 0) || (regex && !regex.find(line))) continue;
    lines.push({
      text: line.replaceAll(";", "\\;"),
      at: isListed ? { file, start, end: start + line.length } : run.site,
    });
  }
  run.set(variable.text, lines.slice(0, number("LIMIT_COUNT")));
}

function generate(run: Run, verb: string, args: readonly Argument[]): void {
  const groups = byKeyword(args, "OUTPUT INPUT CONTENT CONDITION TARGET NEWLINE_STYLE @ONLY ESCAPE_QUOTES");
  const [output, input, content] = ["OUTPUT", "INPUT", "CONTENT"].map((keyword) => groups.get(keyword)?.[0]?.text);
  if (output === undefined) return;
  const { directory, site } = run;
  const text =
    content ?? run.read(run.resolve(input ?? "")) ?? run.unknownValue("the text of a generated file")[0].text;
  if (verb === "CONFIGURE")
    return writeFile(run, run.resolve(output, directory.binary), configureText(run, text, [...groups.keys()]));
  run.generated.add(run.resolve(output, directory.binary));
  run.deferred.push(() => {
    const [path, evaluated] = [output, text].map((each) => evaluateText({ run, directory }, each, site));
    writeFile(run, run.resolve(path, directory.binary), evaluated);
  });
}

/** Only files are copied here. What a folder would bring is unknown. */
function copy(run: Run, from: string, to: string): void {
  const isCode = /\.(h|hh|hpp|hxx|inc|c|cc|cpp|cxx|cmake)$/.test(to);
  const text = isCode && !hasHole(from) ? run.read(from) : undefined;
  if (text !== undefined) writeFile(run, to, text);
  else {
    run.generated.add(to);
    run.lastProcess = run.unknown(`the copy of \`${nameOf(from)}\``);
  }
}

const IDLE_VERBS = /^(MAKE_DIRECTORY|REMOVE|REMOVE_RECURSE|CHMOD|CHMOD_RECURSE|LOCK|TOUCH_NOCREATE|ARCHIVE_CREATE)$/;

function file(run: Run, [{ text: verb } = run.item(""), ...args]: readonly Argument[]): void {
  const [first, second, third] = args as Partial<Argument[]>;
  if (!first || IDLE_VERBS.test(verb)) return;
  const setFrom = (input: Argument, change: (text: string) => string): Value => listOf([run.holes.map(input, change)]);
  switch (verb) {
    case "GLOB":
    case "GLOB_RECURSE":
      return glob(run, args, verb === "GLOB_RECURSE");
    case "READ":
    case "STRINGS":
      return read(run, verb, args);
    case "WRITE":
    case "APPEND":
    case "TOUCH": {
      const path = run.resolve(first.text);
      const added = verb === "TOUCH" ? "" : run.holes.textOf(args.slice(1), "");
      return writeFile(run, path, (verb === "WRITE" ? "" : (run.read(path) ?? "")) + added);
    }
    case "GENERATE":
    case "CONFIGURE":
      return generate(run, verb, args);
    case "COPY":
    case "INSTALL": {
      const groups = byKeyword(args, "DESTINATION");
      const folder = run.resolve(groups.get("DESTINATION")?.[0]?.text ?? "", run.directory.binary);
      for (const { text } of groups.get("") ?? []) copy(run, run.resolve(text), joinPath(folder, nameOf(text)));
      return;
    }
    case "COPY_FILE":
    case "RENAME":
    case "CREATE_LINK":
      if (second) copy(run, run.resolve(first.text), run.resolve(second.text));
      break;
    case "RELATIVE_PATH":
      if (!second || !third) return;
      return run.set(
        first.text,
        hasHole(second.text) ? [second] : setFrom(third, (path) => relativeTo(second.text, path)),
      );
    case "TO_CMAKE_PATH":
    case "TO_NATIVE_PATH":
      return (
        second &&
        run.set(
          second.text,
          setFrom(first, (path) => path.replaceAll("\\", "/").replace(/(?<=.)\/$/, "")),
        )
      );
    case "REAL_PATH":
      return (
        second &&
        run.set(
          second.text,
          setFrom(first, (path) => realPath(run, run.resolve(path, args[3]?.text))),
        )
      );
    case "DOWNLOAD":
    case "ARCHIVE_EXTRACT":
      run.lastProcess = run.unknown(`what \`file(${verb})\` brings`);
      if (second && verb === "DOWNLOAD") run.generated.add(run.resolve(second.text, run.directory.binary));
      break;
    default:
      if (second) run.set(second.text, run.unknownValue(`the result of \`file(${verb})\``));
  }
  for (const [i, { text }] of args.entries())
    if (/^(STATUS|LOG|RESULT)$/.test(args[i - 1]?.text ?? ""))
      run.set(text, run.unknownValue(`the result of \`file(${verb})\``));
}

/** Files of the workspace keep the names by which odrlint knows them. */
export function realPath(run: Run, path: string): string {
  return run.context.isInWorkspace(path) ? path : (realPathOf(path) ?? path);
}

export const FILE_COMMANDS: Handlers = {
  file,
  aux_source_directory(run, [folder, variable]) {
    if (!variable) return;
    const isCompiled = (path: string): boolean => /\.(c|C|c\+\+|cc|cpp|cxx|cu|mpp|m|M|mm|ixx|cppm)$/.test(path);
    const names = textsOf([folder]).flatMap((text) =>
      hasHole(text)
        ? ""
        : globOne(run, { text: `${text}/*`, at: folder.at }, false)
            .filter(isCompiled)
            .map(nameOf),
    );
    const found = names.map((name) => ({ text: `${folder.text}/${name}`, at: folder.at }));
    run.set(variable.text, [...(run.get(variable.text) ?? []), ...dependingOn(folder.dependsOn, found)]);
  },
};
