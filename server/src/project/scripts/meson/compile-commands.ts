/** The compiler's arguments for a target's sources. */
import type { Language } from "../../../workspace/file-kinds";
import { isInside } from "../../../workspace/paths";
import type { CompileCommand, Unknown } from "../evaluation";
import { isIdleFlag } from "../idle-flags";
import { partsOf } from "./dependencies";
import { optionOf, settingsIn } from "./options";
import type { Session } from "./session";
import { doubtOf, is, list, NOTHING, textOf } from "./values";
import type { Declaration, Value } from "./values";

/** An option as one target sees it, spelt as on the command line. Empty if it is unknown, which `unknowns` is told. */
export function targetOption(
  session: Session,
  { project, named, node }: Declaration,
  name: string,
  unknowns: Set<Unknown>,
): string {
  const overrides = settingsIn(session, named.get("override_options"), node.at);
  const value = overrides.get(name) ?? overrides.get("") ?? optionOf(session, project, name, node.at);
  const doubt = doubtOf(value);
  if (doubt) unknowns.add(doubt);
  return typeof value === "object" ? (textOf(value) ?? "") : String(value);
}

export function compileCommandOf(
  session: Session,
  declaration: Declaration,
  language: Language,
  unknowns: Set<Unknown>,
): CompileCommand {
  const { context } = session;
  const { named, project, folder, kind, node } = declaration;
  const prefix = language === "c" ? "c" : "cpp";
  const parts = partsOf(session, named.get("dependencies"), node.at);
  const argsOf = (...values: (Value | undefined)[]): string[] =>
    session.flatten(list(values.map((value) => value ?? NOTHING)), node.at).flatMap(({ value, dependsOn }) => {
      const doubt = doubtOf(value) ?? dependsOn;
      const start = is(value, "unknown") ? value.start : textOf(value);
      if (doubt && !isIdleFlag(start ?? "")) unknowns.add(doubt);
      if (doubt) return [];
      if (is(value, "includes")) return value.folders.map((path) => (value.isSystem ? "-isystem" : "-I") + path);
      return is(value, "file") ? value.path : (textOf(value) ?? []);
    });
  const isGcc = context.platform.dialect === "gcc";
  const implicit = named.get("implicit_include_directories") === false ? [] : [session.buildFolderOf(folder), folder];
  const args = [
    ...new Set([
      ...implicit.map((path) => `-I${path}`),
      ...argsOf(named.get("include_directories"), parts("include_directories")),
    ]),
    ...(isGcc ? argsOf(named.get("gnu_symbol_visibility")).flatMap((value) => visibilityFlags(value, language)) : []),
    ...optionFlags(prefix, isGcc, (name) => targetOption(session, declaration, name, unknowns)),
    ...(isGcc && context.platform.system !== "macos" ? ["-D_FILE_OFFSET_BITS=64"] : []),
    ...argsOf(session.commonArgs(declaration, `${prefix}_args`), optionOf(session, project, `${prefix}_args`, node.at)),
    ...(kind !== "executable" && context.platform.system !== "windows" && named.get("pic") !== false ? ["-fPIC"] : []),
    ...argsOf(parts("compile_args"), named.get(`${prefix}_args`), named.get(`${prefix}_${kind.split("-")[0]}_args`)),
    ...argsOf(named.get(`${prefix}_pch`))
      .slice(0, 1)
      .flatMap((header) => [isGcc ? "-include" : "-FI", header]),
  ];
  const searched = args
    .map((arg) => context.resolve(arg.replace(/^-(I|isystem|include)/, ""), context.buildDir))
    .filter((_, i) => !/^-[^Ii]/.test(args[i]));
  for (const [file, why] of session.partialFiles)
    if (/\.(h\w*|inc|def)$/.test(file) && searched.some((path) => isInside(file, path))) unknowns.add(why);
  return { language, compiler: isGcc ? undefined : "cl", args, directory: context.buildDir };
}

function visibilityFlags(value: string, language: Language): string[] {
  if (value !== "inlineshidden") return value === "" ? [] : [`-fvisibility=${value}`];
  return ["-fvisibility=hidden", ...(language === "c" ? [] : ["-fvisibility-inlines-hidden"])];
}

function optionFlags(prefix: string, isGcc: boolean, option: (name: string) => string): string[] {
  const [standard] = option(`${prefix}_std`).split(",");
  const ndebug = option("b_ndebug");
  const flags =
    ndebug === "true" || (ndebug === "if-release" && /^(release|plain)$/.test(option("buildtype"))) ? ["-DNDEBUG"] : [];
  if (standard !== "none" && standard !== "")
    flags.push(isGcc ? `-std=${standard}` : `-std:${standard.replace(/^(gnu|vc)/, "c")}`);
  if (!isGcc) return flags;
  const [level, sanitizers] = [option("optimization"), option("b_sanitize")];
  if (/^[0-3gs]$/.test(level)) flags.push(`-O${level}`);
  if (sanitizers !== "none" && sanitizers !== "") flags.push(`-fsanitize=${sanitizers}`);
  if (prefix === "c") return flags;
  if (option("cpp_eh") === "none") flags.push("-fno-exceptions");
  if (option("cpp_rtti") === "false") flags.push("-fno-rtti");
  if (option("cpp_debugstl") === "true") flags.push("-D_GLIBCXX_DEBUG=1");
  return flags;
}
