/**
 * Decides which included files can be read on their own. Nearly all can: they stand between declarations, in a
 * namespace at most. One that stands inside a class, an enum or an initialiser, or that opens a scope for another
 * file to close, is spliced into its includer, and the two are read as one.
 */
import { Budget } from "../preprocess/budget";
import { describeFailure } from "../preprocess/failure";
import { concatenate } from "../preprocess/file-state";
import { P } from "../preprocess/spellings";
import { weakNamesIn } from "../preprocess/view";
import type { Inclusion, PackingChange, View } from "../preprocess/view";
import type { Language } from "../workspace/file-kinds";
import type { Declaration, ViewFacts } from "./facts";
import { readView } from "./outline";
import { Tokens } from "./tokens";
import type { FileRun } from "./tokens";

export interface ParsedView extends ViewFacts {
  tokens: Tokens;
  /** What went wrong in odrlint, if its imbalance is `failed`. */
  failure?: string;
}

/** An inclusion, ready to be placed. */
export interface Assembly {
  parsed: ParsedView;
  /** Its children, and those of the files spliced into it, each with its place among `parsed`'s tokens. */
  parts: readonly Part[];
  /** How many more braces it opens than it closes, with all that it includes. */
  openBraces: number;
}

export interface Part {
  inclusion: Inclusion;
  includer: Inclusion;
  at: number;
  /** Undefined if it is spliced in. */
  assembly: Assembly | undefined;
}

/** The views spliced so far, in order, lead through these to what they parse as. */
interface Memo {
  parsed?: ParsedView;
  /** Of a view that includes nothing. */
  leaf?: Assembly;
  next?: WeakMap<View, Map<string, Memo>>;
}

const memos: Record<Language, WeakMap<View, Memo>> = { c: new WeakMap(), "c++": new WeakMap() };

function memoOf(view: View, language: Language): Memo {
  let memo = memos[language].get(view);
  if (!memo) memos[language].set(view, (memo = { parsed: undefined, leaf: undefined, next: undefined }));
  return memo;
}

function parse(tokens: Tokens): ParsedView {
  try {
    return { tokens, ...new Budget(() => tokens.length).run(() => readView(tokens)) };
  } catch (error) {
    const failure = describeFailure("parsing it", error);
    return { tokens, declarations: [], imbalance: { at: 0, reason: "failed" }, failure };
  }
}

export function assemble(inclusion: Inclusion, language: Language): Assembly {
  const memo = memoOf(inclusion.view, language);
  const alone = (memo.parsed ??= parse(new Tokens(inclusion.view, language)));
  let openBraces = alone.imbalance ? countOpenBraces(alone) : 0;
  if (inclusion.children.length === 0) return (memo.leaf ??= { parsed: alone, parts: [], openBraces });
  const parts = inclusion.children.map((child): Part => ({
    inclusion: child,
    includer: inclusion,
    at: child.at,
    assembly: assemble(child, language),
  }));
  let isPlain = true;
  for (const { assembly, at } of parts) {
    openBraces += assembly?.openBraces ?? 0;
    isPlain &&= assembly?.openBraces === 0 && (at === 0 || scopesAt(alone.declarations, at) !== undefined);
  }
  const plain: Assembly = { parsed: alone, parts, openBraces };
  return isPlain ? plain : withSplices(inclusion, plain, language);
}

function withSplices(inclusion: Inclusion, plain: Assembly, language: Language): Assembly {
  // Scopes that open and close in different files are joined first; if they do not pair up, one is half-typed.
  const spliced = new Set(plain.openBraces === 0 ? halvesOfScopes(plain) : []);
  const joined = spliced.size > 0 ? splice(inclusion, spliced, plain, language) : plain;
  const { declarations, imbalance } = joined.parsed;
  const embedded = imbalance ? [] : joined.parts.filter((part) => part.assembly && !scopesAt(declarations, part.at));
  for (const part of embedded) addWithChildren(part.inclusion, spliced);
  return embedded.length > 0 ? splice(inclusion, spliced, plain, language) : joined;
}

function halvesOfScopes({ parts }: Assembly): Inclusion[] {
  return parts.flatMap(({ inclusion, assembly }) =>
    assembly && assembly.openBraces !== 0 ? [inclusion, ...halvesOfScopes(assembly)] : [],
  );
}

function addWithChildren(inclusion: Inclusion, to: Set<Inclusion>): void {
  to.add(inclusion);
  for (const child of inclusion.children) addWithChildren(child, to);
}

const braceCounts = new WeakMap<ParsedView, number>();

function countOpenBraces(parsed: ParsedView): number {
  const count =
    braceCounts.get(parsed) ??
    parsed.tokens.spellings.reduce((sum, token) => sum + Number(token === P.lbrace) - Number(token === P.rbrace), 0);
  braceCounts.set(parsed, count);
  return count;
}

/** The namespaces and blocks around a place between declarations, outermost first; undefined inside a declaration. */
export function scopesAt(declarations: readonly Declaration[], at: number): Declaration[] | undefined {
  let low = 0;
  for (let high = declarations.length; low < high;) {
    const middle = (low + high) >> 1;
    if (declarations[middle].end <= at) low = middle + 1;
    else high = middle;
  }
  const around: Declaration | undefined = declarations[low];
  if (!around || around.start >= at) return [];
  if ((around.kind !== "namespace" && around.kind !== "block") || at <= (around.body?.start ?? at)) return undefined;
  const inner = scopesAt(around.members, at);
  return inner && [around, ...inner];
}

function splice(root: Inclusion, spliced: ReadonlySet<Inclusion>, plain: Assembly, language: Language): Assembly {
  const pieces: { view: View; start: number; end: number; at: number }[] = [];
  const parts: Part[] = [];
  const assembled = new Map(plain.parts.map(({ inclusion, assembly }) => [inclusion, assembly]));
  let memo = memoOf(root.view, language);
  let length = 0;

  function take(view: View, start: number, end: number): void {
    if (end > start) pieces.push({ view, start, end, at: length });
    length += end - start;
  }

  function walk(includer: Inclusion): void {
    let taken = 0;
    for (const inclusion of includer.children) {
      const assembly = spliced.has(inclusion) ? undefined : (assembled.get(inclusion) ?? assemble(inclusion, language));
      parts.push({ inclusion, includer, at: length + inclusion.at - taken, assembly });
      if (!spliced.has(inclusion)) continue;
      take(includer.view, taken, inclusion.at);
      taken = inclusion.at;
      memo = stepOf(memo, inclusion.view, `${length} ${pieces.length}`);
      walk(inclusion);
    }
    take(includer.view, taken, includer.view.spellings.length);
  }

  walk(root);
  if (!memo.parsed) {
    const runs: FileRun[] = pieces.map(({ view, at }) => ({ at, file: view.file }));
    const packing: PackingChange[] = pieces.flatMap(({ view, start, end, at }) => [
      { at, value: view.packing.findLast((change) => change.at <= start)?.value ?? 0 },
      ...view.packing
        .filter((change) => change.at > start && change.at < end)
        .map((change) => ({ ...change, at: change.at - start + at })),
    ]);
    const spellings = concatenate(pieces.map(({ view, start, end }) => view.spellings.subarray(start, end)));
    const origins = concatenate(pieces.map(({ view, start, end }) => view.origins.subarray(start, end)));
    const weakNames = weakNamesIn([root, ...spliced].map(({ view }) => view));
    memo.parsed = parse(
      new Tokens(
        { file: root.view.file, spellings, origins, packing, weakNames },
        language,
        runs.length > 0 ? runs : undefined,
      ),
    );
  }
  return { parsed: memo.parsed, parts, openBraces: plain.openBraces };
}

function stepOf(memo: Memo, view: View, place: string): Memo {
  let byPlace = (memo.next ??= new WeakMap()).get(view);
  if (!byPlace) memo.next.set(view, (byPlace = new Map()));
  let next = byPlace.get(place);
  if (!next) byPlace.set(place, (next = {}));
  return next;
}
