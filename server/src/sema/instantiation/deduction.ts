/** Template argument deduction, [temp.deduct.type]: matches a type against a pattern, and fills in the pattern's parameters. */
import { Cv } from "../../syntax/facts";
import { allOf } from "../model";
import type { Comparison } from "../model";
import { packOf, UNKNOWN_TYPE } from "../types/operations";
import { compareTypes, cvOf, partsOf, sameIf, someType, withCv } from "../types/type";
import type { Type } from "../types/type";
import { keyOf, keyOfBindings } from "./context";

/** The arguments of one template head, as far as they have been deduced. */
export class Deduction {
  constructor(
    /** That of the head. Parameters of any other depth are types like any other. */
    private readonly depth: number,
    readonly deduced: (Type | undefined)[] = [],
  ) {}

  /** Whether a type holds a parameter that is being deduced. */
  isPattern(type: Type): boolean {
    return someType(type, (part) => part.kind === "parameter" && part.depth === this.depth);
  }

  match(pattern: Type, given: Type): Comparison {
    if (pattern.kind === "parameter" && pattern.depth === this.depth) return this.bind(pattern, given);
    if (pattern.kind === "unknown") return "unknown";
    if (given.kind === "unknown") return this.giveUp(pattern);
    if (pattern.kind === "outside" || given.kind === "outside") return this.matchOutside(pattern, given);
    if (pattern.kind !== given.kind || (pattern.kind !== "array" && cvOf(pattern) !== cvOf(given))) return "different";
    if (pattern.kind === "value") return compareTypes(pattern, given);
    if (pattern.kind === "class" && given.kind === "class") {
      if (pattern.name !== given.name) return "different";
      const own = this.matchLists(pattern.templateArguments, given.templateArguments);
      const [outerA, outerB] = [keyOfBindings(pattern.outer), keyOfBindings(given.outer)];
      return outerA === outerB ? own : allOf(own, /[?$]/.test(outerA + outerB) ? "unknown" : "different");
    }
    if (pattern.kind === "function" && given.kind === "function") {
      if (pattern.cv !== given.cv || pattern.variadic !== given.variadic || pattern.ref !== given.ref)
        return "different";
    } else if (pattern.kind === "reference" && given.kind === "reference") {
      if (pattern.rvalue !== given.rvalue) return "different";
    } else if (pattern.kind === "array" && given.kind === "array") {
      const bounds = pattern.bound ? this.match(pattern.bound, given.bound ?? UNKNOWN_TYPE) : sameIf(!given.bound);
      return allOf(this.match(pattern.of, given.of), bounds);
    } else if (pattern.kind !== "pointer" && pattern.kind !== "pack") return sameIf(keyOf(pattern) === keyOf(given));
    return this.matchLists(partsOf(pattern), partsOf(given));
  }

  matchLists(patterns: readonly Type[], given: readonly Type[]): Comparison {
    let answer: Comparison = "same";
    for (const [i, pattern] of patterns.entries()) {
      if (pattern.kind === "expansion") return allOf(answer, this.matchPack(pattern.pattern, given.slice(i)));
      if (i >= given.length || given[i].kind === "expansion") return "different";
      answer = allOf(answer, this.match(pattern, given[i]));
      if (answer === "different") return answer;
    }
    return patterns.length === given.length ? answer : "different";
  }

  /** `pattern...` against the rest of a list. `matchOne` deduces from a single element. */
  matchPack<Element>(
    pattern: Type,
    elements: readonly Element[],
    matchOne: (deduction: Deduction, element: Element) => Comparison = (deduction, element) => {
      const given = element as Type;
      return deduction.match(pattern, given.kind === "expansion" ? given.pattern : given);
    },
  ): Comparison {
    let answer: Comparison = "same";
    const each = elements.map((element) => {
      const deduction = new Deduction(this.depth);
      answer = allOf(answer, matchOne(deduction, element));
      return deduction.deduced;
    });
    someType(pattern, (part) => {
      if (part.kind !== "parameter" || part.depth !== this.depth || !part.pack) return false;
      const pack = packOf(each.map((deduced) => deduced[part.index] ?? UNKNOWN_TYPE));
      answer = allOf(answer, this.bind({ ...part, cv: Cv.None }, pack));
      return false;
    });
    return answer;
  }

  /** Marks the pattern's parameters as deduced from a type that is not known. */
  giveUp(pattern: Type): Comparison {
    someType(pattern, (part) => {
      if (part.kind === "parameter" && part.depth === this.depth) this.deduced[part.index] ??= UNKNOWN_TYPE;
      return false;
    });
    return "unknown";
  }

  private bind({ index, cv }: Type & { kind: "parameter" }, given: Type): Comparison {
    const lacksQualifier = (cv & ~cvOf(given)) !== 0;
    if (lacksQualifier && given.kind !== "unknown") return "different";
    const type = withCv(given, cvOf(given) & ~cv);
    const earlier = this.deduced[index];
    if (!earlier || earlier.kind === "unknown") this.deduced[index] = type;
    return earlier ? sameType(earlier, type) : lacksQualifier ? "unknown" : "same";
  }

  private matchOutside(pattern: Type, given: Type): Comparison {
    if (pattern.kind === "outside" && given.kind === "outside" && pattern.name === given.name)
      return allOf(sameIf(pattern.cv === given.cv), this.matchLists(partsOf(pattern), partsOf(given)));
    return compareTypes(pattern, given) === "different" ? "different" : this.giveUp(pattern);
  }
}

const NOTHING_TO_DEDUCE = new Deduction(-1);

/** For types whose template arguments are all filled in. */
export function sameType(a: Type, b: Type): Comparison {
  return a === b && a.kind === "builtin" ? "same" : NOTHING_TO_DEDUCE.match(a, b);
}

export function sameTypes(a: readonly Type[], b: readonly Type[]): Comparison {
  return NOTHING_TO_DEDUCE.matchLists(a, b);
}

/** [temp.deduct.partial]: whether `special` matches only a part of what `general` does. The depths are those of their heads. */
export function isMoreSpecialised(
  special: readonly Type[],
  specialDepth: number,
  general: readonly Type[],
  generalDepth: number,
): boolean {
  return (
    new Deduction(generalDepth).matchLists(general, special) !== "different" &&
    new Deduction(specialDepth).matchLists(special, general) === "different"
  );
}
