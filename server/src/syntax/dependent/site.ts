/** Where a name stands, as far as `typename` and `template` go: [temp.res.general]. */
import type { Expression } from "../body/tree";
import type { Node } from "../body/walk";
import type { Declaration, ParameterSyntax, TemplateParameter, TokenRange } from "../facts";
import type { Name } from "../names";
import type { Tokens } from "../tokens";

/** One of the arguments that follow a part of a name. */
export interface ArgumentPosition {
  template: Name;
  /** The index of that part. */
  part: number;
  /** The name is looked up in an object or a `decltype`. */
  isMember: boolean;
  index: number;
  /** An earlier argument is a pack expansion, so `index` is only a lower bound. */
  followsPack: boolean;
}

export type TypeContext =
  /** Only a type can stand here. `implied`: from C++20 on, it is taken for one without `typename`. */
  | { kind: "type"; implied: boolean }
  /** A type if the template's parameter is one. */
  | { kind: "argument"; position: ArgumentPosition }
  /** The default of `X P`, which is a type if X is a concept. */
  | { kind: "default"; parameter: TemplateParameter }
  /** `T::x * n;` declares the name at `nameAt`, or multiplies by it. */
  | { kind: "product"; nameAt: number }
  /** A type and a value both fit, as in `T::x()` and `sizeof(T::x)`. */
  | { kind: "either"; implied: boolean };

export const REQUIRED: TypeContext = { kind: "type", implied: false };
export const IMPLIED: TypeContext = { kind: "type", implied: true };
export const EITHER: TypeContext = { kind: "either", implied: false };

/**
 * A name has no site where it needs neither keyword, as in a base list or after `struct`, or where nothing could be
 * read.
 */
export interface Site {
  /** Undefined where it stands for a value. */
  context: TypeContext | undefined;
  /** What stands before its `.` or `->`. */
  object?: Expression;
}

/** The way from a declaration down to one name. Only what lies on that way is parsed. */
export interface Descent {
  tokens: Tokens;
  /** The name's first token. */
  at: number;
  /** The trees of a body or an initialiser. */
  codeOf(declaration: Declaration): readonly Node[];
  expressionIn(range: TokenRange): Expression;
  blockIn(braces: TokenRange): Node;
  /** Gathers the parameters of the requires-expressions on the way, outermost first. */
  requiresParameters: ParameterSyntax[];
}
