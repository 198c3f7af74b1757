/**
 * The standard library, as far as uses go. Its real headers are far too dear to instantiate, so odrlint carries a small
 * model of them, in C++, and reads that with the same front end as the user's code.
 */
import { Preprocessor } from "../../preprocess/preprocessor";
import type { CompileFlags, Toolchain } from "../../project/description";
import { K } from "../../syntax/keywords";
import type { SourceFiles } from "../../workspace/source-files";
import { classKeyOf } from "../classes";
import type { Entity, Namespace, Unit } from "../model";
import type { Found, Wanted } from "../names/found";
import { Lookup } from "../names/lookup";
import { SymbolTable } from "../symbol-table";
import type { Type } from "../types/type";
import { ALGORITHMS } from "./model/algorithms";
import { C_LIBRARY } from "./model/c-library";
import { CONTAINERS } from "./model/containers";
import { TEXT } from "./model/text";
import { TYPE_TRAITS } from "./model/type-traits";
import { UTILITIES } from "./model/utilities";

const ROOT = "/<odrlint>";
const FILE = `${ROOT}/standard-library.hpp`;

export class LibraryModel {
  readonly lookup: Lookup;
  private readonly table = new SymbolTable();
  private readonly unit: Unit;
  private readonly found: Record<Wanted, Map<string, Found | undefined>> = {
    any: new Map(),
    type: new Map(),
    tag: new Map(),
  };

  constructor() {
    const text = `${C_LIBRARY}\nnamespace std {${[TYPE_TRAITS, UTILITIES, TEXT, CONTAINERS, ALGORITHMS].join("")}}\n`;
    const request = { file: FILE, flags: FLAGS, toolchain: TOOLCHAIN, guessIncludes: false };
    const { root, files, problems } = new Preprocessor(filesHolding(text)).preprocess(request);
    this.unit = {
      file: FILE,
      target: undefined,
      role: "header",
      sortKey: FILE,
      request,
      files,
      problems,
      visits: [],
      visitOf: new Map(),
      programs: [],
    };
    this.table.setContents(this.unit, root);
    this.lookup = new Lookup(this.table);
    this.table.settle((entity) => this.lookup.qualifiedNameOf(entity));
  }

  /** All its declarations. */
  get entities(): readonly Entity[] {
    return this.unit.visits[0].placement?.entities ?? [];
  }

  declares(entity: Entity): boolean {
    return entity.placement.home === this.unit;
  }

  holds(namespace: Namespace): boolean {
    return namespace.parent ? this.holds(namespace.parent) : namespace === this.table.global;
  }

  /** In the model a `struct` has all its members, and a `class` only those that matter here. */
  isPartial(definition: Entity): boolean {
    return this.declares(definition) && classKeyOf(definition) === K.class;
  }

  /** Whether the function's result is its operand. */
  passesOn(entity: Entity): boolean {
    const {
      qualifiedName,
      declaration: { type },
    } = entity;
    return (
      this.declares(entity) &&
      /^std::(move|forward)$/.test(qualifiedName) &&
      type?.kind === "function" &&
      type.parameters.length === 1
    );
  }

  /** What a structured binding gets from a tuple or an array. */
  tupleElementOf(type: Type, index: number): Type | undefined {
    if (type.kind !== "class" || !this.declares(type.entity)) return undefined;
    return type.name === "std::tuple"
      ? type.templateArguments[index]
      : type.name === "std::array"
        ? type.templateArguments[0]
        : undefined;
  }

  /** A member of one of its namespaces, such as `std::vector`. */
  find(qualifiedName: string, wanted: Wanted): Found | undefined {
    const known = this.found[wanted];
    let found = known.get(qualifiedName);
    if (!found && !known.has(qualifiedName))
      known.set(qualifiedName, (found = this.search(qualifiedName.split("::"), wanted)));
    return found;
  }

  private search(path: string[], wanted: Wanted): Found | undefined {
    const name = path.pop() ?? "";
    const scope = path.reduce((outer: Namespace | undefined, each) => outer?.children.get(each), this.table.global);
    const namespace = scope?.children.get(name);
    const found = namespace ? undefined : this.lookup.choose(scope?.members.get(name) ?? [], wanted);
    return namespace ? { kind: "namespace", namespace } : found?.kind === "entities" ? found : undefined;
  }
}

let model: LibraryModel | undefined;

/** It is read when a question first needs it, and never changes. */
export function libraryModel(): LibraryModel {
  return (model ??= new LibraryModel());
}

const FLAGS: CompileFlags = {
  language: "c++",
  standard: 2020,
  macros: [],
  quoteDirs: [],
  includeDirs: [],
  systemIncludeDirs: [],
  afterDirs: [],
  forcedIncludes: [],
  directory: ROOT,
  probeFlags: [],
  commonSymbols: false,
  hiddenVisibility: false,
  permissive: false,
};

const TOOLCHAIN: Toolchain = { predefines: "", systemDirs: [], features: {}, featureTests: [] };

function filesHolding(text: string): SourceFiles {
  const listing = [FILE];
  return {
    root: ROOT,
    list: () => listing,
    isFile: (path) => path === FILE,
    unsaved: () => [],
    findIgnoringCase: () => undefined,
    canonical: (path) => path,
    read: (path) => (path === FILE ? text : undefined),
    whyUnreadable: () => undefined,
  };
}
