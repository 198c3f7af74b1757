/** Parses text with `$(…)` references and function calls. */
import type { Budget } from "../budget";
import { SPACE } from "../commands/text";
import type { Piece, Text } from "../commands/text";
import type { ScriptPlace, Unknown } from "../evaluation";
import { closerOf, from, trimStart } from "./source";
import type { Span } from "./source";

interface Written {
  span: Span;
  /** The whole word that it stands in. */
  at?: ScriptPlace;
}

export type Node =
  | { kind: "text"; pieces: Text }
  /** `isPathPart`: it stands for a whole folder or file name, as in `boards/$(BOARD)/pins.c`. */
  | ({ kind: "reference"; name: Expression | string; isPathPart: boolean } & Written)
  | ({ kind: "call"; name: string; args: Expression[] } & Written)
  | ({ kind: "unclosed" } & Written)
  /** The values from the two branches of an unknown condition. */
  | { kind: "either"; likely: Expression; other: Expression; unknown: Unknown }
  /** A value that something unread may have changed. */
  | { kind: "guess"; value: Expression; unknown: Unknown };

export type Expression = readonly Node[];

/** By the number of arguments, the last of which takes any further commas. */
const FUNCTIONS: [number, string][] = [
  [1, "strip sort words firstword lastword dir notdir suffix basename wildcard realpath abspath"],
  [1, "value eval origin flavor shell error warning info guile"],
  [2, "findstring filter filter-out word addsuffix addprefix join file"],
  [3, "subst patsubst wordlist if foreach let"],
  [5, "intcmp"],
  [Infinity, "or and call"],
];
export const ARITIES = new Map(FUNCTIONS.flatMap(([arity, names]) => names.split(" ").map((name) => [name, arity])));

const GAP = /(?:[ \t]*\\\r?\n)+[ \t]*|[ \t]+|\r?\n|[\r;|&]/y;
const LITERAL = /[^ \t\r\n;|&$\\@%]+|[^]/y;
const FUNCTION_NAME = /[a-z-]+(?=[ \t\n]|\\\r?\n)/y;
const SUBSTITUTION = /@[A-Za-z_]\w*@|%(D|reldir)%\/?|%(C|canon_reldir)%_?/y;

export function literal(pieces: Text): Expression {
  return pieces.length === 0 ? [] : [{ kind: "text", pieces }];
}

function matchAt(pattern: RegExp, { source, end }: Span, offset: number): string | undefined {
  pattern.lastIndex = offset;
  return pattern.test(source.text) ? source.text.slice(offset, Math.min(end, pattern.lastIndex)) : undefined;
}

export function parseExpression(span: Span, limits: { budget: Budget; at: ScriptPlace }): Expression {
  const { text, file, flat, relativeFolder } = span.source;
  const nodes: Node[] = [];
  let pieces: Piece[] | undefined;
  let wordStart = span.start;
  let at: ScriptPlace | undefined;
  const add = (piece: Piece): void => {
    if (!pieces) nodes.push({ kind: "text", pieces: (pieces = []) });
    pieces.push(piece);
  };
  const addText = (start: number, end: number): void =>
    flat ? flat.slice(start, end).forEach(add) : add({ text: text.slice(start, end), at });
  limits.budget.step(limits.at, (span.end - span.start) / 16);

  for (let i = span.start; i < span.end;) {
    const gap = matchAt(GAP, span, i);
    if (gap !== undefined) {
      add(gap === " " || gap.includes("\\") ? SPACE : { text: gap === "\r\n" ? "\n" : gap });
      [wordStart, at] = [(i += gap.length), undefined];
      continue;
    }
    if (file !== undefined) at ??= { file, start: i, end: i };
    const [start, sign, next] = [i, text[i], i + 1 < span.end ? text[i + 1] : ""];
    const substitution = relativeFolder === undefined ? undefined : matchAt(SUBSTITUTION, span, i);
    if ((sign === "$" && next === "$") || (sign === "\\" && next === "#")) addText(i + 1, (i += 2));
    else if (sign === "%" && substitution !== undefined) {
      const folder =
        relativeFolder === ""
          ? substitution.endsWith("%")
            ? "."
            : ""
          : substitution.replace(/%.*%/, () => relativeFolder ?? "");
      add({ text: /^%[Cc]/.test(substitution) ? folder.replace(/\W/g, "_") : folder, at });
      i += substitution.length;
    } else if (substitution === undefined && (sign !== "$" || next === ""))
      addText(i, (i += matchAt(LITERAL, span, i)?.length ?? 1));
    else {
      const isBracketed = sign === "$" && (next === "(" || next === "{");
      const close = isBracketed ? closerOf(text, i + 1, span.end) : i + (substitution?.length ?? 2) - 1;
      i = close < 0 ? span.end : close + 1;
      const written = { span: from(span, start, i), at: at ?? flat?.slice(start, i).find((piece) => piece.at)?.at };
      const isPathPart = standsForPathPart(
        text.slice(Math.max(wordStart, start - 3), start),
        i < span.end ? text[i] : " ",
      );
      if (close < 0) nodes.push({ kind: "unclosed", ...written });
      else if (!isBracketed) nodes.push({ kind: "reference", name: substitution ?? next, isPathPart, ...written });
      else nodes.push(bracketed(from(span, start + 2, close), written, isPathPart, limits));
      pieces = undefined;
    }
    if (at) at.end = i;
  }
  return nodes;
}

function standsForPathPart(before: string, after: string): boolean {
  return before.endsWith("/") ? /[/.\s]/.test(after) : after === "/" && /^(-[IL])?$/.test(before);
}

function bracketed(
  inner: Span,
  written: Written,
  isPathPart: boolean,
  limits: { budget: Budget; at: ScriptPlace },
): Node {
  const { text } = inner.source;
  const parse = (span: Span): Expression => limits.budget.nested(limits.at, () => parseExpression(span, limits));
  const name = matchAt(FUNCTION_NAME, inner, inner.start) ?? "";
  const arity = ARITIES.get(name);
  if (arity === undefined) {
    const whole = text.slice(inner.start, inner.end);
    const isPlain = !inner.source.flat && !/[$:\\@%]./.test(whole);
    return { kind: "reference", name: isPlain ? whole : parse(inner), isPathPart, ...written };
  }
  const args: Expression[] = [];
  let { start } = trimStart(from(inner, inner.start + name.length));
  for (let i = start; i < inner.end && args.length < arity - 1; i++) {
    if (text[i] === text[inner.start - 1]) i = Math.max(i, closerOf(text, i, inner.end));
    else if (text[i] === ",") {
      args.push(parse(from(inner, start, i)));
      start = i + 1;
    }
  }
  return { kind: "call", name, args: [...args, parse(from(inner, start))], ...written };
}
