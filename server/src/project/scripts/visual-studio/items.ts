/** MSBuild's later passes: the default metadata of each type of item, and then the items. */
import { folderOf, nameOf, relativeTo, stemOf } from "../../../workspace/paths";
import type { ScriptPlace, Unknown } from "../evaluation";
import type { Truth } from "../truth";
import { both, doubtIn, holds } from "./conditions";
import type { Group } from "./imports";
import { hasWildcard } from "./paths";
import type { ItemLookup, Scope } from "./scope";
import { either, entriesOf, escaped, literal, textOf, unescaped, unknownValue } from "./values";
import type { Value } from "./values";
import { childrenNamed } from "./xml";
import type { Element, Written } from "./xml";

/** By name in lower case. Items that set none of their own share their type's. */
export type Metadata = ReadonlyMap<string, Value>;

export interface Item {
  /** As in `Include`, with properties expanded. */
  identity: string;
  file: string;
  at: ScriptPlace;
  element: Element;
  metadata: Metadata;
  dependsOn?: Unknown;
  isFromWildcard?: boolean;
}

/** Types that give the linker nothing. Their wildcards can cover a whole tree of assets, so they are not expanded. */
const INERT = /^(clinclude|none|content|text|image|xml|natvis|font|media|manifest|resourcecompile|fxcompile|filter)$/;
const NOT_METADATA = /^(include|exclude|remove|update|condition|label|keepmetadata|removemetadata|keepduplicates)$/;
const NO_METADATA: Metadata = new Map();

/** Trimmed and in lower case, for metadata that is one of a few words. */
export function wordIn(metadata: Metadata, name: string): string | Unknown {
  const text = textOf(metadata.get(name) ?? []);
  return typeof text === "string" ? text.trim().toLowerCase() : text;
}

export class Items {
  readonly byType = new Map<string, Item[]>();
  /** For each type, what may add more of it. */
  readonly unknowns = new Map<string, Unknown[]>();
  /** The elements of item definitions that count in this configuration. */
  readonly definedBy: Element[] = [];
  /** A `Target` starts a program, which may write sources. */
  runsCommands = false;

  /** `definitions` starts with Visual Studio's defaults. */
  constructor(
    private readonly scope: Scope,
    private readonly definitions: Map<string, Metadata>,
  ) {}

  of(type: string): Item[] {
    return this.byType.get(type) ?? [];
  }

  definitionOf(type: string): Metadata {
    return this.definitions.get(type) ?? NO_METADATA;
  }

  evaluate(groups: readonly Group[]): void {
    const named = (name: string): Group[] => groups.filter(({ element }) => element.name === name);
    this.forEachIn(named("itemdefinitiongroup"), (element, truth) => {
      this.definitions.set(element.name, this.withMetadata(this.definitionOf(element.name), element, truth));
      if (truth === true) this.definedBy.push(element);
    });
    this.forEachIn(named("itemgroup"), (element, truth) => this.change(element, truth));
    for (const group of named("target")) this.runTarget(group);
  }

  private forEachIn(groups: readonly Group[], act: (element: Element, truth: Truth) => void): void {
    const lookup = this.lookupFor(undefined, undefined);
    for (const group of groups) {
      const outer = both(group.truth, holds(group.element, this.scope, lookup));
      for (const element of outer ? group.element.children : []) {
        this.scope.session.budget.step(element.nameAt);
        const truth = both(outer, holds(element, this.scope, lookup));
        if (truth) act(element, truth);
      }
    }
  }

  /** Unless a `Target` only changes items ahead of the compiler, whether and when it runs is not worked out. */
  private runTarget({ element: target, truth: outer }: Group): void {
    const name = target.attributes.get("name");
    const unknown = { what: `the MSBuild target \`${name?.text ?? ""}\``, at: name?.at ?? target.nameAt };
    const truth = both(outer, holds(target, this.scope, this.lookupFor(undefined, undefined)));
    if (!truth) return;
    const groups = childrenNamed(target, "itemgroup");
    const isSure = groups.length === target.children.length && precedesCompiler(target);
    this.forEachIn(
      groups.map((element) => ({ element, truth: isSure ? truth : unknown })),
      (element, own) => {
        const adds = element.attributes.has("include");
        if (adds && !isSure) this.doubt(element.name, unknown);
        if (!adds || isSure || element.name === "clcompile") this.change(element, own);
      },
    );
    for (const output of target.children.flatMap((task) => childrenNamed(task, "output")))
      this.doubt(output.attributes.get("itemname")?.text.toLowerCase() ?? "", unknown);
    this.runsCommands ||= childrenNamed(target, "exec").length > 0;
  }

  private change(element: Element, truth: Truth): void {
    const { name: type, attributes } = element;
    if (INERT.test(type)) return;
    const [include, remove] = [attributes.get("include"), attributes.get("remove")];
    if (include) return this.add(element, include, truth);
    const fits = this.matcher(remove ?? attributes.get("update"), true);
    this.scope.session.budget.step(element.nameAt, this.of(type).length / 4);
    const changed = this.of(type).flatMap((item): Item | [] => {
      const applies = both(fits(item), truth);
      if (!applies) return item;
      if (!remove) return { ...item, metadata: this.withMetadata(item.metadata, element, applies, item) };
      return applies === true ? [] : { ...item, dependsOn: applies };
    });
    this.byType.set(type, changed);
    // A target changes the `Link` item, which the build makes from its definition.
    if (type === "link") this.definitions.set(type, this.withMetadata(this.definitionOf(type), element, truth));
  }

  private add(element: Element, include: Written, truth: Truth): void {
    const { name: type } = element;
    const { folder, session } = this.scope;
    const isExcluded = this.matcher(element.attributes.get("exclude"), false);
    const items = this.of(type);
    this.byType.set(type, items);
    for (const entry of entriesOf(this.scope.expand(include, this.lookupFor(undefined, undefined)))) {
      const path = session.paths.ofEntry(entry, folder);
      if (typeof path !== "string") {
        this.doubt(type, path);
        continue;
      }
      const at = entry.at ?? include.at;
      const isFromWildcard = hasWildcard(entry.text);
      for (const file of isFromWildcard ? session.paths.expand(entry.text, folder, session.budget, at) : [path]) {
        session.budget.step(at, 4);
        const identity = isFromWildcard ? relativeTo(folder, file) : unescaped(entry.text);
        const item: Item = { identity, file, at, element, metadata: this.definitionOf(type), isFromWildcard };
        const excluded = isExcluded(item);
        if (excluded === true) continue;
        item.dependsOn = doubtIn(truth) ?? entry.dependsOn ?? doubtIn(excluded);
        item.metadata = this.withMetadata(this.inheritedBy(item, include), element, true, item);
        items.push(item);
      }
    }
  }

  /** An item that is copied by `@(Others)` brings its metadata along. */
  private inheritedBy({ file, metadata }: Item, include: Written): Metadata {
    for (const [, type] of include.text.matchAll(/@\(\s*([\w-]+)/g)) {
      const others = this.of(type.toLowerCase());
      this.scope.session.budget.step(include.at, others.length / 64);
      const original = others.find((other) => other.file === file);
      if (original?.metadata.size) return new Map([...metadata, ...original.metadata]);
    }
    return metadata;
  }

  private matcher(list: Written | undefined, ifAbsent: boolean): (item: Item) => Truth {
    if (!list) return () => ifAbsent;
    const { folder, session } = this.scope;
    const sure = new Set<string>();
    const doubtful = new Map<string, Unknown>();
    let unknown: Unknown | undefined;
    for (const entry of entriesOf(this.scope.expand(list, this.lookupFor(undefined, undefined)))) {
      const path = session.paths.ofEntry(entry, folder);
      if (typeof path !== "string") unknown = entry.unknown ?? unknown;
      else {
        for (const file of hasWildcard(entry.text)
          ? session.paths.expand(entry.text, folder, session.budget, list.at)
          : [path]) {
          if (entry.dependsOn) doubtful.set(file.toLowerCase(), entry.dependsOn);
          else sure.add(file.toLowerCase());
        }
      }
    }
    return ({ file }) => sure.has(file.toLowerCase()) || (doubtful.get(file.toLowerCase()) ?? unknown ?? false);
  }

  private withMetadata(inherited: Metadata, element: Element, outer: Truth, item?: Item): Metadata {
    let metadata: Map<string, Value> | undefined;
    const set = (name: string, written: Written, truth: Truth): void => {
      if (!truth) return;
      metadata ??= new Map(inherited);
      const value = this.scope.expand(written, this.lookupFor(metadata, item));
      metadata.set(name, truth === true ? value : either(metadata.get(name) ?? [], value, truth));
    };
    for (const [name, written] of element.attributes) if (!NOT_METADATA.test(name)) set(name, written, outer);
    for (const child of element.children) {
      this.scope.session.budget.step(child.nameAt);
      set(
        child.name,
        child.content,
        both(outer, holds(child, this.scope, this.lookupFor(metadata ?? inherited, item))),
      );
    }
    return metadata ?? inherited;
  }

  private lookupFor(metadata: Metadata | undefined, item: Item | undefined): ItemLookup {
    return {
      metadata: (qualified) => {
        const name = qualified.slice(qualified.indexOf(".") + 1);
        if (!WELL_KNOWN.test(name)) return metadata && (metadata.get(name) ?? []);
        const text = item && wellKnownMetadata(name, item);
        return text === undefined ? undefined : literal(text);
      },
      items: (expression) => {
        const type = expression.toLowerCase();
        if (!/^[\w-]+$/.test(type) || INERT.test(type)) return undefined;
        return [
          ...this.of(type).map(({ identity, at, dependsOn }) => [{ text: escaped(identity), at, dependsOn }]),
          ...(this.unknowns.get(type) ?? []).map(unknownValue),
        ].flatMap((pieces, i) => (i === 0 ? pieces : [{ text: ";" }, ...pieces]));
      },
    };
  }

  private doubt(type: string, unknown: Unknown): void {
    const unknowns = this.unknowns.get(type);
    if (unknowns) unknowns.push(unknown);
    else this.unknowns.set(type, [unknown]);
  }
}

function precedesCompiler({ attributes }: Element): boolean {
  const names = (attribute: string): string[] =>
    (attributes.get(attribute)?.text ?? "")
      .toLowerCase()
      .split(";")
      .map((name) => name.trim());
  const early = ["prepareforbuild", "prebuildevent", "buildgeneratesources"];
  const isHooked =
    names("aftertargets").some((name) => early.includes(name)) ||
    names("beforetargets").some((name) => [...early, "buildcompile", "clcompile"].includes(name));
  return isHooked && !attributes.has("outputs") && !attributes.has("dependsontargets");
}

const WELL_KNOWN =
  /^(identity|fullpath|filename|extension|rootdir|(relative|recursive)dir|directory|definingproject\w+)$/;

function wellKnownMetadata(name: string, { identity, file }: Item): string | undefined {
  const rootEnd = file.indexOf("/") + 1;
  const values: Partial<Record<string, string>> = {
    identity,
    fullpath: file,
    filename: stemOf(file),
    extension: nameOf(file).slice(stemOf(file).length),
    relativedir: identity.slice(0, identity.replaceAll("\\", "/").lastIndexOf("/") + 1),
    rootdir: file.slice(0, rootEnd),
    directory: `${folderOf(file)}/`.slice(rootEnd),
  };
  return values[name];
}
