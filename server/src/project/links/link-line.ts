/** Reads a linker's or archiver's arguments into what its target takes in. */
import { isBinaryLibrary } from "../../workspace/file-kinds";
import { nameOf, normalizePath } from "../../workspace/paths";
import type { TargetDescription, TargetKind } from "../description";

/** One run of a linker or an archiver. Its paths are only compared with one another, so links are not followed. */
export interface LinkStep {
  name: string;
  kind: TargetKind;
  /** The file that it makes, and any import library. */
  outputs: string[];
  directory: string;
  /** With response files expanded. */
  args: readonly string[];
}

/** What the compiler or CMake adds to any program. A workspace's declarations are not defined there. */
const RUNTIME = new RegExp(
  "^(c|m|dl|rt|pthread|atomic|gcc|gcc_s|gcc_eh|stdc\\+\\+(fs)?|supc\\+\\+|c\\+\\+(abi|fs)?|" +
    "kernel32|user32|gdi32|winspool|shell32|ole32|oleaut32|uuid|comdlg32|advapi32)$",
  "i",
);
const TAKES_A_NAME = /^--?(o|h|soname|rpath|rpath-link|install_name|out-implib|Map|bundle_loader|exclude-libs|plugin)$/;
/** Each of these can define symbols that no source does. */
const DEFINES_SYMBOLS = /^(-T|--script|--defsym|--?wrap|--just-symbols|-(weak_)?framework)$/;
const JOINED_DEFINES_SYMBOLS = /^(-T.|--(script|defsym|wrap|just-symbols)=)|\.lds?$/;
const ALLOWS_DUPLICATES = /^(--allow-multiple-definition|(-z)?muldefs|[-/]force(:multiple)?)$/i;
const SUFFIXES = [".so", ".dylib", ".dll.a", ".a"];
const OBJECT = /\.(o|obj)$/i;
const RESOURCE = /\.rc\.(o|obj)$/i;

/** The words that reach the linker, out of their `-Wl,` wrappers. */
export function linkerWords(args: readonly string[]): string[] {
  return args.flatMap((arg) => (arg.startsWith("-Wl,") ? arg.slice(4).split(",") : arg === "-Xlinker" ? [] : arg));
}

export function kindOfOutput(output: string, args: readonly string[]): TargetKind {
  if (args.some((arg) => /^(-shared|-dynamiclib|-bundle|[-/]dll)$/i.test(arg))) return "shared-library";
  if (/\.(so|dll|dylib)$/i.test(withoutVersion(output))) return "shared-library";
  if (/\.(a|lib)$/i.test(output)) return "static-library";
  return OBJECT.test(output) ? "object-library" : "executable";
}

/** `producerOf` names the target that makes a file: a library, or an object. */
function targetOf(step: LinkStep, producerOf: (path: string) => string | undefined): TargetDescription {
  const words = linkerWords(step.args);
  const searched = words.flatMap(
    (word, i) => (word === "-L" ? words[i + 1] : /^(?:-L|[-/]libpath:)(.+)/i.exec(word)?.[1]) ?? [],
  );
  const links = new Set<string>();
  const wholeArchives = new Set<string>();
  const outsideLibraries = new Set<string>();
  const opaqueSources = new Set<string>();

  const pathOf = (word: string): string => normalizePath(word, step.directory);
  const search = (names: string[]): string | undefined =>
    searched
      .flatMap((folder) => names.map((name) => producerOf(pathOf(`${folder}/${name}`))))
      .find((producer) => producer !== undefined);
  const link = (producer: string, whole: boolean, file: string): void => {
    if (producer === step.name) return;
    links.add(producer);
    if (whole && !OBJECT.test(file)) wholeArchives.add(producer);
  };
  const takeFile = (word: string, whole: boolean): void => {
    const path = pathOf(word);
    const isBare = !/[\\/]/.test(word);
    const producer = producerOf(path) ?? (isBare ? search([word]) : undefined);
    if (producer !== undefined) link(producer, whole, path);
    else if (!mayBeLibrary(path) || step.outputs.includes(path) || RESOURCE.test(path)) return;
    else if (OBJECT.test(path)) opaqueSources.add(path);
    else if (!RUNTIME.test(nameOf(path).replace(/^lib|\..*/g, ""))) outsideLibraries.add(isBare ? word : path);
  };
  const takeLibrary = (name: string, whole: boolean): void => {
    const producer = search(name.startsWith(":") ? [name.slice(1)] : SUFFIXES.map((suffix) => `lib${name}${suffix}`));
    if (producer !== undefined) link(producer, whole, name);
    else if (!RUNTIME.test(name)) outsideLibraries.add(`-l${name}`);
  };

  const allWhole = words.some((word) => /^(-all_load|[-/]wholearchive)$/i.test(word));
  const saved: boolean[] = [];
  let whole = allWhole;
  for (let i = 0; i < words.length; i++) {
    const word = words[i];
    const next = words[i + 1] ?? "";
    if (/^--?(no-)?whole-archive$/.test(word)) whole = !word.includes("no-");
    else if (word === "--push-state") saved.push(whole);
    else if (word === "--pop-state") whole = saved.pop() ?? allWhole;
    else if (/^[-/]wholearchive:/i.test(word)) takeFile(word.slice(14), true);
    else if (word === "-force_load" || word === "-l" || TAKES_A_NAME.test(word) || DEFINES_SYMBOLS.test(word)) {
      i++;
      if (word === "-force_load") takeFile(next, true);
      else if (word === "-l") takeLibrary(next, whole);
      else if (DEFINES_SYMBOLS.test(word)) outsideLibraries.add(`${word} ${next}`);
    } else if (JOINED_DEFINES_SYMBOLS.test(word)) outsideLibraries.add(word);
    else if (/^[-/][A-Za-z]+:(?!.*\.(a|so)$)/.test(word)) continue;
    else if (word.startsWith("-l")) takeLibrary(word.slice(2), whole);
    else if (!word.startsWith("-")) takeFile(word, whole);
  }
  return {
    name: step.name,
    kind: step.kind,
    links: [...links],
    wholeArchives: [...wholeArchives],
    outsideLibraries: [...outsideLibraries],
    opaqueSources: [...opaqueSources],
    ...(words.some((word) => ALLOWS_DUPLICATES.test(word)) ? { allowsDuplicates: true } : {}),
    ...(words.some((word) => /^-lm$|(^|\/)libm\.(so|a)/.test(word)) ? { linksMath: true } : {}),
  };
}

/** A build can give a library any suffix. Passing one over would make all that it defines look undefined. */
function mayBeLibrary(path: string): boolean {
  return isBinaryLibrary(withoutVersion(path)) || /^lib.*\.|\.(bc|lo|rlib)$/.test(nameOf(path));
}

/** A shared library is linked under its name with a version, or under the link that has none. A version can be any text. */
function withoutVersion(library: string): string {
  return OBJECT.test(library) ? library : library.replace(/(?<=\.so)\.[^/]+$|\.\d[^/]*(?=\.dylib$)/, "");
}

/** `objects` names the target of each object file that is not among the steps' outputs. */
export function targetsOf(
  steps: readonly LinkStep[],
  objects: (path: string) => string | undefined,
): TargetDescription[] {
  const producers = new Map<string, string>();
  for (const { name, outputs } of steps) {
    for (const output of outputs) producers.set(withoutVersion(output), name).set(output, name);
  }
  const archives = new Set(steps.filter((step) => step.kind === "static-library").map((step) => step.name));
  return steps.map((step) => {
    const target = targetOf(
      step,
      (path) => producers.get(path) ?? producers.get(withoutVersion(path)) ?? objects(path),
    );
    return { ...target, wholeArchives: target.wholeArchives.filter((name) => archives.has(name)) };
  });
}
