import type { Libraries } from "../libraries/libraries";
import type { Preprocessor } from "../preprocess/preprocessor";
import type { BuildDescription } from "../project/description";
import { compareUnits } from "../sema/entities";
import { FrontEnd } from "../sema/front-end";
import type { Entity, Program, Unit, Visit } from "../sema/model";
import { spanOfInclude, spanOfName, spanOfRange, spanOfToken } from "../sema/spans";
import type { SymbolTable } from "../sema/symbol-table";
import type { TokenRange } from "../syntax/facts";
import type { Span, Tokens } from "../syntax/tokens";
import { nameOf, relativeTo } from "../workspace/paths";
import type { SourceFiles } from "../workspace/source-files";
import { Membership } from "./membership";

/** Two or more units that one program links. */
export interface Sharing {
  program: Program;
  readonly units: Unit[];
}

/** All that rules and fixes may ask about the workspace: the front end's answers, and the programs that link its units. */
export class LinkedIndex extends FrontEnd {
  constructor(
    table: SymbolTable,
    files: SourceFiles,
    preprocessor: Preprocessor,
    units: readonly Unit[],
    readonly build: BuildDescription,
    readonly libraries: Libraries,
    public programs: readonly Program[],
  ) {
    super(table, files, preprocessor, units);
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

  /** The files through which a unit first reaches a file, from the unit's own down to that file. */
  includeChain(unit: Unit, file: string): Visit[] {
    const chain: Visit[] = [];
    for (let visit = unit.visits.find((each) => each.file === file); visit; visit = visit.includer)
      chain.unshift(visit);
    return chain;
  }

  /** The `#include` line that brought a file in. */
  includeSpan(visit: Visit): Span {
    return spanOfInclude(visit, this.files);
  }

  /** Where a token was written; for one from a macro's body, the macro's name where it was used. */
  tokenSpan(tokens: Tokens, at: number): Span {
    return spanOfToken(tokens, at, this.files);
  }

  /** The text that some tokens came from, as far as it lies in the file of the first. */
  rangeSpan(tokens: Tokens, range: TokenRange): Span {
    return spanOfRange(tokens, range, this.files);
  }

  /** The last part of an entity's name. */
  nameSpan(entity: Entity): Span {
    return spanOfName(entity, this.files);
  }

  /** A file's name for a message: short, unless the workspace has another of that name. */
  fileLabel(file: string): string {
    return this.service(RepeatedNames).names.has(nameOf(file)) ? relativeTo(this.files.root, file) : nameOf(file);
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
