/** Pairs the real tool's targets with odrlint's, and counts where they agree. */
import { basename } from "node:path";
import type { EvaluatedTarget } from "./evaluated-targets";
import type { RealTarget } from "./tool";

/** A target needs this many sources to count as large. */
export const LARGE = 10;

export interface Pair {
  real?: RealTarget;
  evaluated?: EvaluatedTarget;
  missing: string[];
  extra: string[];
}

export interface Counts {
  targets: number;
  exact: number;
  large: number;
  largeExact: number;
  largeComplete: number;
  completeButWrong: number;
  certainButAbsent: number;
}

/** A Makefile's `out/libz.so.1` may be `z` to the user. */
function plainName({ name }: RealTarget): string {
  return basename(name.replace(/ \(.*\)$/, "")).replace(/^lib|\.(a|exe|dll|lib|so[.\d]*)$/g, "");
}

function pairOf(real: RealTarget | undefined, evaluated: EvaluatedTarget | undefined): Pair {
  const [allowed, given] = [new Set([real?.sources ?? [], real?.optional ?? []].flat()), new Set(evaluated?.sources)];
  const missing = (real?.sources ?? []).filter((file) => !given.has(file));
  return { real, evaluated, missing, extra: [...given].filter((file) => !allowed.has(file)) };
}

/** From the strictest to the loosest. The last serves where two tools name one target differently. */
const LIKENESSES: readonly ((real: RealTarget, evaluated: EvaluatedTarget) => boolean)[] = [
  (a, b) => a.name === b.name && a.kind === b.kind,
  (a, b) => plainName(a) === plainName(b) && a.kind === b.kind && isExact(pairOf(a, b)),
  (a, b) => plainName(a) === plainName(b) && a.kind === b.kind,
  (a, b) => a.name === b.name,
  (a, b) => a.kind === b.kind && a.sources.length > 0 && isExact(pairOf(a, b)),
];

/** With `hasOtherGoals`, the tool was asked for only some of its targets, and odrlint's others are passed over. */
export function pairTargets(real: RealTarget[], evaluated: EvaluatedTarget[], hasOtherGoals: boolean): Pair[] {
  const partners = new Map<RealTarget, EvaluatedTarget>();
  const free = new Set(evaluated);
  for (const isLike of LIKENESSES) {
    for (const target of real.filter((each) => !partners.has(each))) {
      const partner = [...free].find((each) => isLike(target, each));
      if (partner && free.delete(partner)) partners.set(target, partner);
    }
  }
  const unreal = hasOtherGoals ? [] : [...free].map((target) => pairOf(undefined, target));
  return [...real.map((target) => pairOf(target, partners.get(target))), ...unreal];
}

export function isExact({ real, evaluated, missing, extra }: Pair): boolean {
  return real !== undefined && evaluated !== undefined && missing.length + extra.length === 0;
}

function isComplete({ evaluated }: Pair): boolean {
  return evaluated?.doubts.length === 0;
}

export function countsOf(pairs: readonly Pair[]): Counts {
  const real = pairs.filter((pair) => pair.real);
  const large = real.filter((pair) => (pair.real?.sources.length ?? 0) >= LARGE);
  return {
    targets: real.length,
    exact: real.filter(isExact).length,
    large: large.length,
    largeExact: large.filter(isExact).length,
    largeComplete: large.filter(isComplete).length,
    completeButWrong: real.filter((pair) => isComplete(pair) && !isExact(pair)).length,
    certainButAbsent: pairs.filter((pair) => !pair.real && pair.evaluated?.isCertain).length,
  };
}

/** Nothing for a target that is exact and complete, or that odrlint rightly doubts to exist. */
export function describePair(pair: Pair): string[] {
  const { real, evaluated, missing, extra } = pair;
  if (!real) return evaluated?.isCertain ? [`${evaluated.name}: CERTAIN BUT ABSENT`] : [];
  const title = `${real.name} (${real.sources.length} sources)`;
  if (!evaluated) return [`${title}: odrlint lacks it`];
  if (isExact(pair) && isComplete(pair)) return [];
  const verdict = isExact(pair) ? "exact, but not complete" : isComplete(pair) ? "COMPLETE BUT WRONG" : "differs";
  return [
    `${title}: ${verdict}`,
    ...(missing.length > 0 ? [`  missing: ${missing.join(" ")}`] : []),
    ...(extra.length > 0 ? [`  extra: ${extra.join(" ")}`] : []),
    ...evaluated.doubts.map((doubt) => `  unknown: ${doubt}`),
  ];
}
