/** Lambdas: each has a type of its own, and a body that is read when something calls it. */
import { intern } from "../../preprocess/spellings";
import type { Lambda } from "../../syntax/body/tree";
import { contains, Cv, has, Is } from "../../syntax/facts";
import type { Declaration } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import type { Context } from "../instantiation/context";
import type { Type } from "../types/type";
import type { Frame } from "./frame";

/** A lambda, in one instance of the code around it. */
export interface Closure {
  lambda: Lambda;
  context: Context;
  /** The lambdas around it, outermost first. */
  enclosing: readonly Lambda[];
}

export class Closures {
  private readonly byName = new Map<string, Closure>();

  typeOf(lambda: Lambda, { key, context, lambdas, closures }: Frame): Type {
    const name = `(lambda ${key} ${lambda.start} ${context.packIndex ?? ""})`;
    this.byName.set(name, { lambda, context, enclosing: lambdas });
    closures.push(name);
    return { kind: "closure", name, cv: Cv.None };
  }

  named(name: string): Closure | undefined {
    return this.byName.get(name);
  }
}

const MUTABLE = intern("mutable");

/** Whether the local that is named at a token is the lambda's own copy, which is `const` unless the lambda is `mutable`. */
export function isCopiedInto(lambda: Lambda, local: Declaration, at: number, tokens: Tokens): boolean {
  if (has(local, Is.Static | Is.Extern) || !contains(lambda.body, at)) return false;
  const capture = lambda.captures.find((each) => tokens.at(each.at) === tokens.at(at));
  const isOwn = local.nameAt > lambda.start && !capture?.declared;
  const isCopy = capture ? !capture.byReference : lambda.captureDefault === "=";
  return isCopy && !isOwn && tokens.find(MUTABLE, { start: lambda.start, end: lambda.body.start }) < 0;
}
