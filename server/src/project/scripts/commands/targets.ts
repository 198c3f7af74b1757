/** Joins link steps to the steps that made their inputs. */
import { hasHeaderSuffix, isBinaryLibrary, isForeignSource } from "../../../workspace/file-kinds";
import { nameOf, relativeTo } from "../../../workspace/paths";
import { uniqueName } from "../../links/objects";
import type { ScriptContext } from "../context";
import type { CompileCommand, LinkWord, ScriptSource, ScriptTarget, Unknown } from "../evaluation";
import { isObjectFile } from "./arguments";
import type { Product, Products } from "./products";
import { doubtOfOption, unknownBehind } from "./steps";
import type { CompileStep, LinkInput, LinkStep } from "./steps";
import { namingPiece, placeOf, quoted } from "./text";
import type { Word } from "./text";

/** The steps that make one file: one, or several runs of `ar`. */
export interface Output {
  steps: { step: LinkStep; time: number }[];
  /** Another command may make it in another way. */
  rival?: LinkStep;
}

export interface CommandTarget extends ScriptTarget {
  /** The file that it is. */
  output: string;
}

/** Whatever its value, this adds nothing to a link: `-Wl,-soname,libz.so.$(VERSION)`. */
const NAMES_ONLY = /^-Wl,--?(soname|h|rpath|Map|(dylib_)?install_name|(current|compatibility)_version)[,=][^,]*$/;

/** For each part of a target. One makes it incomplete, and nobody reads a longer list. */
const MOST_UNKNOWNS = 20;

export function targetsOf(
  outputs: ReadonlyMap<string, Output>,
  products: Products,
  context: ScriptContext,
  folder: string,
): CommandTarget[] {
  const counts = new Map<string, number>();
  for (const path of outputs.keys()) counts.set(nameOf(path), (counts.get(nameOf(path)) ?? 0) + 1);
  const taken = new Set<string>();
  const names = new Map<string, string>();
  for (const path of outputs.keys())
    names.set(path, uniqueName(counts.get(nameOf(path)) === 1 ? nameOf(path) : relativeTo(folder, path), taken));
  const targets = [...outputs.values()].map((output) => new TargetJoiner(output, names, products, context).target);
  addLibtoolDependencies(targets);
  return targets;
}

class TargetJoiner {
  readonly target: CommandTarget;
  private readonly sources = new Map<string, ScriptSource>();
  private readonly unknownSourceCommands: (CompileCommand | undefined)[] = [];
  private step: LinkStep;
  private time = 0;

  constructor(
    { steps, rival }: Output,
    private readonly names: ReadonlyMap<string, string>,
    private readonly products: Products,
    private readonly context: ScriptContext,
  ) {
    const { kind, output, outputWord, driver, run, commandFor } = (this.step = steps[0].step);
    this.target = {
      name: names.get(output) ?? output,
      kind,
      output,
      at: (outputWord && placeOf(outputWord)) ?? run.at,
      sources: [],
      link: { driver: driver.text || "cc", directory: run.directory, words: [] },
      unknowns: { sources: [], flags: [], link: [] },
      dependsOn: run.dependsOn,
    };
    for ({ step: this.step, time: this.time } of steps) this.addInputs();
    this.doubt("link", driver.unknown ?? driver.dependsOn);
    this.doubt("sources", run.unknownDirectory);
    if (rival) this.compareWith(rival);
    const { sources, unknowns } = this.target;
    if (unknowns.sources.length === 0) return;
    const known = [...this.unknownSourceCommands, ...sources.map(({ command }) => command)];
    const [c, cpp] = (["c", "c++"] as const).map(
      (language) => known.find((command) => command?.language === language) ?? commandFor?.(language),
    );
    this.target.defaultCommands = { c, "c++": cpp };
  }

  private doubt(part: keyof ScriptTarget["unknowns"], unknown: Unknown | undefined): void {
    const known = this.target.unknowns[part];
    if (unknown && known.length < MOST_UNKNOWNS && !known.some(({ what }) => what === unknown.what))
      known.push(unknown);
  }

  private compareWith(rival: LinkStep): void {
    const spell = ({ inputs }: LinkStep, filesOnly: boolean): string =>
      inputs
        .flatMap(({ word, role }) => (filesOnly && (role === "link" || role === "both") ? [] : word.text))
        .join(" ");
    const unknown = this.step.run.dependsOn ?? rival.run.dependsOn;
    if (spell(rival, true) !== spell(this.step, true)) this.doubt("sources", unknown);
    if (spell(rival, false) !== spell(this.step, false)) this.doubt("link", unknown);
    if (rival.inputs.some(({ compiled }) => compiled)) this.doubt("flags", unknown);
  }

  private addInputs(): void {
    const { inputs, run } = this.step;
    const texts = inputs.map(({ word }) => word.text);
    const folders = texts.flatMap(
      (text, i) => (text === "-L" ? texts[i + 1] : /^(?:-L|[-/]libpath:)(.+)/i.exec(text)?.[1]) ?? [],
    );
    let isStatic = texts.includes("-static");
    for (const [i, input] of inputs.entries()) {
      const { word, role } = input;
      if (role === "unknown") {
        this.addUnknown(word, unknownBehind(word, run));
      } else if (role === "source" || role === "input") this.addFile(input, folders);
      else {
        const mode = /-B(static|dynamic)\b(?!.*-B)/.exec(word.text)?.[1];
        if (mode) isStatic = mode === "static";
        const library = texts[i - 1] === "-l" ? word.text : /^-l(.+)/.exec(word.text)?.[1];
        const suffixes = isStatic ? [".la", ".a"] : [".la", ".so", ".dylib", ".dll.a", ".a"];
        const files = library?.startsWith(":")
          ? [library.slice(1)]
          : suffixes.map((suffix) => `lib${library}${suffix}`);
        // A library can stand in an option: `-Wl,--whole-archive,libcore.a`.
        const parts = word.text.startsWith("-Wl,") ? word.text.split(",").slice(1) : [];
        const isMade = (part: string): boolean => part[0] !== "-" && this.libraryAt(this.pathOf(part)) !== undefined;
        if (parts.some((part, at) => isMade(part) && !/soname|install_name|implib|^-h$/.test(parts[at - 1] ?? "")))
          for (const part of parts)
            this.addWord(
              { ...word, text: isMade(part) ? part : `-Wl,${part}` },
              isMade(part) ? this.libraryAt(this.pathOf(part)) : undefined,
            );
        else this.addWord(word, library === undefined ? undefined : this.search(folders, files));
        if (word.unknown && !NAMES_ONLY.test(word.text)) this.doubt("link", doubtOfOption(word));
      }
    }
  }

  private addUnknown(word: Word, unknown: Unknown): void {
    const isOptions = word.pieces.every((piece) => piece.isOptions);
    if (!isOptions) this.doubt("sources", unknown);
    if (this.step.kind !== "static-library" || this.step.isUnderLibtool) this.doubt("link", unknown);
  }

  private pathOf(name: string): string {
    return this.context.resolve(name, this.step.run.directory);
  }

  private libraryAt(path: string): string | undefined {
    return this.nameOf(this.products.candidates(path, this.time)[0]);
  }

  private nameOf(product: Product | undefined): string | undefined {
    const isOther = product && "inputs" in product && "output" in product && product.output !== this.step.output;
    return isOther ? this.names.get(product.output) : undefined;
  }

  /** What is made by now comes first: `libcore.so` may be the work of a goal that nobody asked for. */
  private search(folders: readonly string[], names: readonly string[]): string | undefined {
    const paths = folders.flatMap((folder) => names.map((name) => this.pathOf(`${folder}/${name}`)));
    const found =
      paths.find((path) => this.products.before(path, this.time)) ??
      paths.find((path) => this.libraryAt(path) !== undefined || this.context.isFile(path));
    return found === undefined ? undefined : this.libraryAt(found);
  }

  private addWord(word: Word, target: string | undefined): void {
    const piece = namingPiece(word);
    const added: LinkWord = { text: word.text, at: piece?.at, placedAt: piece?.placedAt, target };
    this.target.link.words.push({ ...added, dependsOn: this.conditionOf(word) });
  }

  private conditionOf(word: Word): Unknown | undefined {
    const { dependsOn } = this.step.run;
    return word.dependsOn ?? (dependsOn === this.target.dependsOn ? undefined : dependsOn);
  }

  private addFile({ word, compiled }: LinkInput, folders: readonly string[]): void {
    if (hasHeaderSuffix(word.text) || (word.text === "" && !word.unknown)) return;
    const path = this.pathOf(word.text);
    const [product, other] = compiled ? [compiled] : this.products.candidates(path, this.time);
    if (product?.kind === "compile") {
      this.addCompiled(word, product);
      for (const each of product.source.unknown ? this.products.all(path) : [])
        if (each.kind === "compile") this.unknownSourceCommands.push(each.command);
      if (other) this.compareObjects(product, other);
      return this.addWord(word, this.target.name);
    }
    const at = placeOf(word) ?? this.step.run.at;
    const isBare = !/[\\/]/.test(word.text) && /\.lib$/i.test(path);
    const library = this.nameOf(product) ?? (isBare ? this.search(folders, [word.text]) : undefined);
    if (library !== undefined) {
      this.doubt("link", product && "run" in product ? unexplained(word, product.outputWord) : word.unknown);
      return this.addWord(word, library);
    }
    const inputs = product?.kind === "other" ? product.inputs : [];
    if (/\.res$/i.test(path) || inputs.some((file) => /\.rc$/i.test(file))) return;
    const foreign = isObjectFile(path) ? inputs.find(isForeignSource) : undefined;
    if (foreign) this.addSource({ file: foreign, at, dependsOn: this.conditionOf(word) });
    this.addWord(word, foreign && this.target.name);
    const isLibrary = !isObjectFile(path) && (isBinaryLibrary(path) || path.endsWith(".la"));
    const isKnown = foreign !== undefined || isBare || (!product && this.context.isFile(path));
    const maker = product ? "a command that odrlint does not know" : "no command of the build";
    const unknown = word.unknown ?? (isKnown ? undefined : { what: `${quoted(word.text)}, which ${maker} makes`, at });
    if (unknown && isLibrary) this.doubt("link", unknown);
    else if (unknown) this.addUnknown(word, unknown);
  }

  private addCompiled(word: Word, { file, source, outputWord, command, unknownFlags, run }: CompileStep): void {
    // A goal such as `format` rewrites sources, and does not generate them.
    const maker = this.context.isFile(file)
      ? this.products.before(file, this.time)
      : this.products.candidates(file, this.time)[0];
    const isGenerated = maker !== undefined || undefined;
    const at = placeOf(word) ?? placeOf(source) ?? run.at;
    const isMissing = !isGenerated && !this.context.isFile(file);
    const unknown = source.unknown ?? unexplained(word, outputWord) ?? run.unknownDirectory;
    this.doubt(
      "sources",
      unknown ??
        (isMissing && !word.dependsOn ? { what: `${quoted(source.text)}, which is not there`, at } : undefined),
    );
    for (const each of unknownFlags) this.doubt("flags", each);
    if (maker?.kind === "moc") (this.target.mocInputs ??= []).push(maker.input);
    else if (!isMissing || !unknown)
      this.addSource({ file, at, command, isGenerated, dependsOn: this.conditionOf(word) ?? unknown });
  }

  private compareObjects(first: CompileStep, second: Product): void {
    const unknown = first.run.dependsOn ?? ("run" in second ? second.run.dependsOn : undefined);
    if (second.kind !== "compile" || second.file !== first.file) this.doubt("sources", unknown);
    else if (second.command?.args !== first.command?.args) this.doubt("flags", unknown);
  }

  private addSource(source: ScriptSource): void {
    const earlier = this.sources.get(source.file);
    // One source may be compiled twice, with other macros.
    if (earlier && earlier.command?.args === source.command?.args) {
      if (!source.dependsOn) earlier.dependsOn = undefined;
      return;
    }
    this.sources.set(source.file, source);
    this.target.sources.push(source);
  }
}

/** An unknown that stands in a file's name both where it is made and where it is used, as a build folder does, is idle. */
function unexplained(used: Word, made: Word | undefined): Unknown | undefined {
  if (!used.unknown) return undefined;
  return used.pieces.find(({ unknown }) => unknown && !made?.pieces.some((piece) => piece.unknown === unknown))
    ?.unknown;
}

/** libtool links what its libraries name, and puts the whole of an uninstalled one into a library that names it. */
function addLibtoolDependencies(targets: readonly CommandTarget[]): void {
  const libraries = new Map(targets.filter(({ output }) => output.endsWith(".la")).map((each) => [each.name, each]));
  if (libraries.size === 0) return;
  const written = new Map(targets.map((target) => [target, target.link.words]));
  for (const target of targets) {
    const seen = new Set([target]);
    // Last to first, so that a library stands once, after all that need it.
    const reversed: LinkWord[] = [];
    const add = (word: LinkWord, isWhole: boolean): void => {
      const library = libraries.get(word.target ?? "");
      if (!library || library === target) return void reversed.push(word);
      if (seen.size === seen.add(library).size) return;
      const isTakenIn = isWhole && library.kind === "static-library";
      target.unknowns.link.push(...library.unknowns.link.filter((each) => !target.unknowns.link.includes(each)));
      for (const each of (written.get(library) ?? []).toReversed())
        if (
          each.target !== library.name &&
          (each.target !== undefined || /^-(l|L|pthread)|\.(a|so|la)$/.test(each.text))
        )
          add({ ...each, placedAt: word.placedAt ?? word.at, dependsOn: each.dependsOn ?? word.dependsOn }, isTakenIn);
      reversed.push(
        ...(isTakenIn ? [{ text: "-Wl,--no-whole-archive" }, word, { text: "-Wl,--whole-archive" }] : [word]),
      );
    };
    if (target.kind === "static-library")
      target.link.words = target.link.words.filter((word) => word.target === target.name);
    else {
      for (const word of target.link.words.toReversed()) add(word, target.kind === "shared-library");
      target.link.words = reversed.reverse();
    }
  }
}
