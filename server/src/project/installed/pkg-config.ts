/** Reads pkg-config's `.pc` files, and answers as the command would. */
import { folderOf } from "../../workspace/paths";
import { entriesIn, exists, readOptionalFile } from "../configured/build-files";
import { splitCommand } from "../flags/command-line";
import type { CommandAnswer } from "./machine";

export interface Package {
  name: string;
  version: string;
  variables: ReadonlyMap<string, string>;
  /** These three are its own, without those of the packages that it requires. */
  cflags: string[];
  libs: string[];
  privateLibs: string[];
  requires: Requirement[];
  privateRequires: Requirement[];
}

interface Requirement {
  name: string;
  relation?: string;
  version?: string;
}

/** The compiler and the linker search these anyway, so pkg-config leaves them out. */
const SYSTEM_FOLDER = /^(-I\/usr\/include|-L(\/usr)?\/lib(64|\/\w+-linux-\w+)?)\/?$/;

export class Packages {
  private readonly known = new Map<string, Package | undefined>();

  constructor(private readonly folders: readonly string[]) {}

  names(): string[] {
    const files = this.folders.flatMap((folder) => entriesIn(folder).map(({ name }) => name));
    return [...new Set(files.flatMap((name) => (name.endsWith(".pc") ? name.slice(0, -3) : [])))];
  }

  find(name: string): Package | undefined {
    if (!this.known.has(name)) {
      const file = this.folders.map((folder) => `${folder}/${name}.pc`).find(exists);
      this.known.set(name, file === undefined ? undefined : readPackage(name, file));
    }
    return this.known.get(name);
  }

  /** For a list such as `gtk+-3.0 >= 3.20, zlib`. Undefined if a package is missing or of the wrong version. */
  flagsOf(wanted: string, isStatic: boolean = false): { cflags: string[]; libs: string[] } | undefined {
    const compiled = this.closureOf(requirementsIn(wanted), true);
    const linked = this.closureOf(requirementsIn(wanted), isStatic);
    if (!compiled || !linked) return undefined;
    const cflags = compiled.flatMap((each) => each.cflags);
    const libs = linked.flatMap((each) => [...each.libs, ...(isStatic ? each.privateLibs : [])]);
    // A library stands after all that need it.
    const isKept = (flag: string, i: number, all: string[]): boolean =>
      !SYSTEM_FOLDER.test(flag) &&
      (/^-l/.test(flag) ? all.lastIndexOf(flag) === i : !/^-[DIL]./.test(flag) || all.indexOf(flag) === i);
    return { cflags: cflags.filter(isKept), libs: libs.filter(isKept) };
  }

  /** Each package before those that it requires. */
  private closureOf(wanted: Requirement[], withPrivate: boolean): Package[] | undefined {
    const seen = new Set<Package>();
    const order: Package[] = [];
    const visit = ({ name, relation, version = "" }: Requirement): boolean => {
      const found = this.find(name);
      if (!found || (relation && !versionFits(found.version, relation, version))) return false;
      if (seen.has(found)) return true;
      seen.add(found);
      const isWhole = [...found.requires, ...(withPrivate ? found.privateRequires : [])].reverse().every(visit);
      order.unshift(found);
      return isWhole;
    };
    return wanted.length > 0 && wanted.reverse().every(visit) ? order : undefined;
  }
}

function readPackage(name: string, file: string): Package {
  const variables = new Map([["pcfiledir", folderOf(file)]]);
  const fields = new Map<string, string>();
  const text = readOptionalFile(file).replace(/\\\r?\n/g, " ");
  for (const [, key, sign, written] of text.matchAll(/^\s*([\w.-]+)[ \t]*([=:])([^#\r\n]*)/gm)) {
    const value = written.trim().replace(/\$\{([^}]*)\}/g, (_, variable: string) => variables.get(variable) ?? "");
    if (sign === "=") variables.set(key, value);
    else fields.set(key.toLowerCase(), value);
  }
  const wordsOf = (field: string): string[] => splitCommand(fields.get(field) ?? "", "posix");
  return {
    name,
    version: fields.get("version") ?? "",
    variables,
    cflags: wordsOf("cflags"),
    libs: wordsOf("libs"),
    privateLibs: wordsOf("libs.private"),
    requires: requirementsIn(fields.get("requires") ?? ""),
    privateRequires: requirementsIn(fields.get("requires.private") ?? ""),
  };
}

function requirementsIn(list: string): Requirement[] {
  return [...list.matchAll(/([^\s,<>=!]+)(?:\s*([<>=!]+)\s*([^\s,]+))?/g)].map(([, name, relation, version]) => ({
    name,
    relation,
    version,
  }));
}

/** Number by number: 1.10 is after 1.9. */
export function compareVersions(a: string, b: string): number {
  const [first, second] = [a, b].map((version) => (version.match(/\d+/g) ?? []).map(Number));
  for (let i = 0; i < Math.max(first.length, second.length); i++)
    if ((first[i] ?? 0) !== (second[i] ?? 0)) return Math.sign((first[i] ?? 0) - (second[i] ?? 0));
  return 0;
}

/** `relation` is `>=`, `=`, `!=` and so on. */
export function versionFits(version: string, relation: string, wanted: string): boolean {
  const order = compareVersions(version, wanted);
  return relation === "!=" ? order !== 0 : relation.includes("<=>"[order + 1]);
}

const IDLE_OPTION = /^--(silence-errors|print-errors|short-errors|errors-to-stdout|exists|static)$/;
const SELECTIONS: Record<string, [part: "cflags" | "libs", kept: RegExp]> = {
  "--cflags": ["cflags", /^/],
  "--cflags-only-I": ["cflags", /^-I/],
  "--cflags-only-other": ["cflags", /^(?!-I)/],
  "--libs": ["libs", /^/],
  "--libs-only-L": ["libs", /^-L/],
  "--libs-only-l": ["libs", /^-l/],
  "--libs-only-other": ["libs", /^(?!-[lL])/],
};

/** Undefined for an option that is not known here. */
export function answerPkgConfig(args: readonly string[], packages: Packages): CommandAnswer | undefined {
  const options = args.filter((arg) => arg.startsWith("--"));
  const wanted = args.filter((arg) => !arg.startsWith("--")).join(" ");
  if (wanted === "") return undefined;
  const flags = packages.flagsOf(wanted, options.includes("--static"));
  const first = packages.find(requirementsIn(wanted)[0]?.name ?? "");
  if (!flags || !first) return { output: "", succeeds: false };
  const words = Object.entries(SELECTIONS).flatMap(([option, [part, kept]]) =>
    options.includes(option)
      ? flags[part].filter((flag) => kept.test(flag)).map((flag) => flag.replace(/[\s"'\\]/g, "\\$&"))
      : [],
  );
  for (const option of options) {
    const [name, value = ""] = option.split("=");
    if (name === "--modversion") words.push(first.version);
    else if (name === "--variable" && value) words.push(first.variables.get(value) ?? "");
    else if (name === "--atleast-version" && value) {
      if (!versionFits(first.version, ">=", value)) return { output: "", succeeds: false };
    } else if (!IDLE_OPTION.test(option) && !Object.hasOwn(SELECTIONS, option)) return undefined;
  }
  return { output: words.join(" "), succeeds: true };
}
