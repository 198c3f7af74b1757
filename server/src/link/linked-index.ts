import type { Preprocessor } from "../preprocess/preprocessor";
import { Source } from "../preprocess/token-buffer";
import type { TokenRange } from "../syntax/facts";
import { readName } from "../syntax/names";
import type { Span, Tokens } from "../syntax/tokens";
import { nameOf, relativeTo } from "../workspace/paths";
import type { SourceFiles } from "../workspace/source-files";
import { compareUnits } from "./entities";
import { Failures } from "./failures";
import { Identity } from "./identity";
import { Membership } from "./membership";
import { Lookup } from "./names/lookup";
import type { Entity, Program, Unit, Visit } from "./model";
import type { SymbolTable } from "./symbol-table";
import { Symbols } from "./symbols";
import { OutsideTypes } from "./types/outside-types";
import { Types } from "./types/types";

/** Two or more units that one program links. */
export interface Sharing {
  program: Program;
  readonly units: Unit[];
}

/**
 * All that rules and fixes may ask about the workspace. Answers are worked out on demand and remembered,
 * so a new one is made after every change; that is what keeps an edited workspace's findings equal to a fresh run's.
 */
export class LinkedIndex {
  lookup!: Lookup;
  types!: Types;
  identity!: Identity;
  symbols!: Symbols;
  outsideTypes!: OutsideTypes;
  readonly failures: Failures;
  private readonly services = new Map<unknown, unknown>();
  private readonly droppedServices: Map<unknown, unknown>[] = [];

  constructor(
    readonly table: SymbolTable,
    readonly files: SourceFiles,
    readonly preprocessor: Preprocessor,
    /** Sorted. */
    readonly units: readonly Unit[],
    public programs: readonly Program[],
  ) {
    this.failures = new Failures(table, units, () => this.forgetAnswers());
    this.forgetAnswers();
  }

  /** An exception leaves placeholders where answers were being worked out, and they would mislead the next file. */
  private forgetAnswers(): void {
    const { table, files } = this;
    if (this.services.size > 0) this.droppedServices.push(new Map(this.services));
    this.services.clear();
    this.lookup = new Lookup(table);
    this.types = new Types(this.lookup);
    this.outsideTypes = new OutsideTypes(files);
    this.identity = new Identity(table, this.lookup, this.types, this.outsideTypes);
    this.symbols = new Symbols(table, this.lookup, this.types, this.identity);
  }

  /** The one instance, for this state of the workspace, of a class that derives further answers and remembers them. */
  service<T>(type: new (index: LinkedIndex) => T): T {
    if (!this.services.has(type)) this.services.set(type, new type(this));
    return this.services.get(type) as T;
  }

  /** For a service that keeps a record: its instance, after those that were dropped at a failure. */
  instancesOf<T>(type: new (index: LinkedIndex) => T): T[] {
    return [...this.droppedServices.flatMap((services) => (services.get(type) ?? []) as T | []), this.service(type)];
  }

  /** The programs that link at least so many of these units. */
  programsOf(units: Iterable<Unit>, atLeast: 1 | 2 = 1): Program[] {
    const among = units instanceof Set ? (units as Set<Unit>) : new Set(units);
    const [only] = among;
    if (among.size <= 1) return only && atLeast === 1 ? only.programs : [];
    return Membership.of(this.programs).programsLinking(among, atLeast);
  }

  /** The programs that link two or more of these units, the certain ones first. */
  sharing(units: Iterable<Unit>): Sharing[] {
    const among = new Set(units);
    const programs = this.programsOf(among, 2).sort((a, b) => Number(b.certain) - Number(a.certain));
    return programs.map((program) => {
      let members: Unit[] | undefined;
      return {
        program,
        // A message names the units of one program, and there may be hundreds of programs.
        get units() {
          return (members ??= [...among].filter((unit) => program.units.has(unit)).sort(compareUnits));
        },
      };
    });
  }

  /** Whether a unit was read whole: no header is missing or half-typed, and no `#error` was met. */
  isComplete(unit: Unit): boolean {
    return (
      unit.problems.every(({ kind }) => kind === "missing-standard-header" || kind === "bad-directive") &&
      unit.visits.every(({ placement }) => !placement?.parsed.imbalance)
    );
  }

  /** The files through which a unit first reaches a file, from the unit's own down to that file. */
  includeChain(unit: Unit, file: string): Visit[] {
    const chain: Visit[] = [];
    for (let visit = unit.visits.find((each) => each.file === file); visit; visit = visit.includer)
      chain.unshift(visit);
    return chain;
  }

  /** The `#include` line that brought a file in. */
  includeSpan({ includer, offset, file }: Visit): Span {
    const start = Math.max(offset, 0);
    const line = offset < 0 ? "" : this.matchAt(/[^\r\n"<]*(["<][^\r\n">]*[">])?/y, includer?.file ?? file, start);
    return { file: includer?.file ?? file, start, end: start + line.length };
  }

  /** Where a token was written; for one from a macro's body, the macro's name where it was used. */
  tokenSpan(tokens: Tokens, at: number): Span {
    const file = tokens.fileOf(at);
    const start = tokens.offsetOf(at);
    const text =
      tokens.sourceOf(at) >= Source.Macro ? this.matchAt(/[\w$\u0080-\uffff]*/y, file, start) : tokens.text(at);
    return { file, start, end: start + text.length };
  }

  /** The text that some tokens came from, as far as it lies in the file of the first. */
  rangeSpan(tokens: Tokens, { start, end }: TokenRange): Span {
    const span = this.tokenSpan(tokens, start);
    for (let at = start + 1; at < end; at++) {
      if (tokens.fileOf(at) !== span.file) continue;
      span.start = Math.min(span.start, tokens.offsetOf(at));
      if (tokens.offsetOf(at) >= span.end) span.end = this.tokenSpan(tokens, at).end;
    }
    return span;
  }

  /** The last part of an entity's name. */
  nameSpan({ declaration: { nameAt, name }, placement: { tokens } }: Entity): Span {
    const end = name === tokens.text(nameAt) ? undefined : readName(tokens, nameAt)?.end;
    return this.rangeSpan(tokens, { start: nameAt, end: end ?? nameAt + 1 });
  }

  /** A file's name for a message: short, unless the workspace has another of that name. */
  fileLabel(file: string): string {
    return this.service(RepeatedNames).names.has(nameOf(file)) ? relativeTo(this.files.root, file) : nameOf(file);
  }

  private matchAt(pattern: RegExp, file: string, offset: number): string {
    pattern.lastIndex = offset;
    return pattern.exec(this.files.read(file) ?? "")?.[0] ?? "";
  }
}

const repeatedByListing = new WeakMap<readonly string[], Set<string>>();

class RepeatedNames {
  readonly names: Set<string>;

  constructor({ files }: LinkedIndex) {
    const seen = new Set<string>();
    const listing = files.list();
    this.names =
      repeatedByListing.get(listing) ??
      new Set(listing.map(nameOf).filter((name) => seen.size === seen.add(name).size));
    repeatedByListing.set(listing, this.names);
  }
}
