/** The files that configuring writes from templates. */
import { joinPath, nameOf } from "../../../../workspace/paths";
import type { Truth } from "../../truth";
import { hasHole } from "../holes";
import type { Handlers, Run } from "../run";
import { byKeyword, textsOf } from "../values";
import type { Argument } from "../values";
import { cIdentifier } from "./strings";

export function writeFile(run: Run, path: string, text: string): void {
  run.budget.characters(run.site, text.length);
  run.written.set(path, [run.item(text)]);
}

export function configureText(run: Run, template: string, options: readonly string[]): string {
  const references = options.includes("@ONLY") ? /@([\w./+-]+)@/g : /@([\w./+-]+)@|\$\{([\w./+-]*)\}/g;
  const substitute = (text: string): string =>
    text.replace(references, (_, atName?: string, name?: string) => {
      const value = run.text(atName ?? name ?? "");
      run.budget.characters(run.site, 16 + value.length);
      return options.includes("ESCAPE_QUOTES") ? value.replaceAll('"', '\\"') : value;
    });
  const choose = (truth: Truth, yes: string, no: string): string => run.holes.flag(truth, run.site, yes, no).text;
  run.budget.characters(run.site, template.length);
  const lines = template.split(/(?<=\n)/).map((line) => {
    const match = line.includes("cmakedefine") ? /#([ \t]*)cmakedefine(01)?[ \t]+(\w+)([^\r\n]*)/.exec(line) : null;
    if (!match) return substitute(line);
    const [whole, gap, isNumber, name, rest] = match;
    const [head, end] = [`${line.slice(0, match.index)}#${gap}define ${name}`, line.slice(match.index + whole.length)];
    const truth = run.isOn(name);
    if (isNumber) return `${head}${rest} ${choose(truth, "1", "0")}${end}`;
    return choose(truth, head + substitute(rest), `/* #undef ${name} */`) + end;
  });
  return lines.join("");
}

function configureFile(run: Run, [input, output, ...rest]: readonly Argument[]): void {
  if (!output) return;
  const { source, binary } = run.directory;
  const from = run.resolve(input.text, source);
  let to = run.resolve(output.text, binary);
  if (to === binary || run.context.isFolder(to)) to = joinPath(to, nameOf(from));
  const template = hasHole(from) ? undefined : run.read(from);
  const options = textsOf(rest);
  if (template === undefined) run.written.set(to, run.unknownValue(`the text of \`${nameOf(from)}\``));
  else writeFile(run, to, options.includes("COPYONLY") ? template : configureText(run, template, options));
}

function generateExportHeader(run: Run, [library, ...args]: readonly Argument[]): void {
  const target = library && run.findTarget(library.text);
  if (!target) return;
  const names = "BASE_NAME PREFIX_NAME EXPORT_FILE_NAME EXPORT_MACRO_NAME NO_EXPORT_MACRO_NAME DEPRECATED_MACRO_NAME";
  const others =
    "STATIC_DEFINE INCLUDE_GUARD_NAME NO_DEPRECATED_MACRO_NAME DEFINE_NO_DEPRECATED CUSTOM_CONTENT_FROM_VARIABLE";
  const groups = byKeyword(args, `${names} ${others}`);
  const stated = (keyword: string): string | undefined => groups.get(keyword)?.[0]?.text;
  const base = stated("BASE_NAME") ?? target.name;
  const macro = (keyword: string, suffix: string): string =>
    cIdentifier((stated("PREFIX_NAME") ?? "") + (stated(keyword) ?? `${base.toUpperCase()}_${suffix}`));
  const [shown, hidden] = [macro("EXPORT_MACRO_NAME", "EXPORT"), macro("NO_EXPORT_MACRO_NAME", "NO_EXPORT")];
  const deprecated = macro("DEPRECATED_MACRO_NAME", "DEPRECATED");
  const guard = stated("INCLUDE_GUARD_NAME") ?? `${shown}_H`;
  const isStatic = run.holes.textOf(target.properties.get("TYPE") ?? []) === "STATIC_LIBRARY";
  const visibility = (kind: string): string => `__attribute__((visibility("${kind}")))`;
  const [exported, imported, local] = isStatic
    ? ["", "", ""]
    : run.isOn("WIN32") === true
      ? ["__declspec(dllexport)", "__declspec(dllimport)", ""]
      : [visibility("default"), visibility("default"), visibility("hidden")];
  const symbol = target.properties.get("DEFINE_SYMBOL")?.[0]?.text ?? cIdentifier(`${target.name}_EXPORTS`);
  const define = (name: string, value: string): string => `#ifndef ${name}\n#define ${name} ${value}\n#endif`;
  const lines = [
    `#ifndef ${guard}\n#define ${guard}`,
    `#ifdef ${macro("STATIC_DEFINE", "STATIC_DEFINE")}\n#define ${shown}\n#define ${hidden}`,
    `#elif defined(${symbol})\n${define(shown, exported)}`,
    `#else\n${define(shown, imported)}\n#endif`,
    define(hidden, local),
    define(deprecated, run.isOn("MSVC") === true ? "__declspec(deprecated)" : "__attribute__((__deprecated__))"),
    define(`${deprecated}_EXPORT`, `${shown} ${deprecated}`),
    define(`${deprecated}_NO_EXPORT`, `${hidden} ${deprecated}`),
    groups.has("DEFINE_NO_DEPRECATED") ? define(macro("NO_DEPRECATED_MACRO_NAME", "NO_DEPRECATED"), "") : "",
    run.text(stated("CUSTOM_CONTENT_FROM_VARIABLE") ?? ""),
    "#endif\n",
  ];
  const file = run.resolve(stated("EXPORT_FILE_NAME") ?? `${base.toLowerCase()}_export.h`, run.directory.binary);
  writeFile(run, file, lines.join("\n"));
}

export const CONFIGURE_COMMANDS: Handlers = {
  configure_file: configureFile,
  generate_export_header: generateExportHeader,
};
