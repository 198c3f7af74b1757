/**
 * A library that is built both static and shared compiles each source twice, with `-fPIC` and a macro such as
 * `lib_EXPORTS` for the only difference. Where no file of the unit writes a macro that differs, one reading serves both.
 */
import { isDeepStrictEqual } from "node:util";
import type { PreprocessedUnit, UnitRequest } from "../preprocess/preprocessor";
import type { CompileFlags } from "../project/description";
import type { SourceFiles } from "../workspace/source-files";

/** The macros that two sets of flags disagree about, and whether each file so far writes one. */
interface Difference {
  names: RegExp | undefined;
  isWrittenIn: Map<string, boolean>;
}

/** It remembers what it has seen of the files, so it serves one reading of the workspace. */
export class TwinRequests {
  private readonly differences = new Map<CompileFlags, Map<CompileFlags, Difference | undefined>>();

  constructor(private readonly files: SourceFiles) {}

  /** Whether the two, for one file, differ in nothing but macros. */
  mayBeTwins(first: UnitRequest, second: UnitRequest): boolean {
    return first.guessIncludes === second.guessIncludes && this.differenceOf(first, second) !== undefined;
  }

  /** Whether `second` would come out as `first` did. */
  areTwins(first: UnitRequest, second: UnitRequest, { files }: PreprocessedUnit): boolean {
    const difference = this.differenceOf(first, second);
    if (!difference) return false;
    const { names, isWrittenIn } = difference;
    return !files.some((file) => {
      if (!isWrittenIn.has(file)) isWrittenIn.set(file, names?.test(this.files.read(file) ?? "") ?? false);
      return isWrittenIn.get(file);
    });
  }

  private differenceOf(first: UnitRequest, second: UnitRequest): Difference | undefined {
    const known = this.differences.get(first.flags) ?? new Map<CompileFlags, Difference | undefined>();
    this.differences.set(first.flags, known);
    if (!known.has(second.flags)) known.set(second.flags, compare(first, second));
    return known.get(second.flags);
  }
}

function compare(first: UnitRequest, second: UnitRequest): Difference | undefined {
  const withoutMacros = ({ flags, toolchain }: UnitRequest): unknown => [
    { ...flags, macros: [], probeFlags: [], hiddenVisibility: false },
    { ...toolchain, predefines: "" },
  ];
  if (!isDeepStrictEqual(withoutMacros(first), withoutMacros(second))) return undefined;
  const [a, b] = [first, second].map(definitionsOf);
  const differing = [...new Set([...a.keys(), ...b.keys()])].filter((name) => a.get(name) !== b.get(name));
  const names = differing.length > 0 ? new RegExp(differing.join("|").replaceAll("$", "\\$")) : undefined;
  // A macro that both have may stand for one that differs.
  const isReached = [...a].some(([name, value]) => !differing.includes(name) && names?.test(value));
  return isReached ? undefined : { names, isWrittenIn: new Map() };
}

function definitionsOf({ flags, toolchain }: UnitRequest): Map<string, string> {
  const definitions = new Map(
    [...toolchain.predefines.matchAll(/^#define ([\w$]+)(.*)/gm)].map(([, name, rest]) => [name, rest]),
  );
  for (const { name, value } of flags.macros) {
    const [bare] = name.split("(");
    if (value === undefined) definitions.delete(bare);
    else definitions.set(bare, `${name.slice(bare.length)} ${value}`);
  }
  return definitions;
}
