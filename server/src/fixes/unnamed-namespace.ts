/** Wraps statements in an unnamed namespace, as their author would: on lines of its own, around their comments. */
import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../link/model";
import type { Edit } from "./editing";
import { lineStart } from "./source-definitions";

/** The declarations are of one placement, in order. Undefined if a macro or a conditional is in the way. */
export function inUnnamedNamespace(declarations: readonly Entity[], index: LinkedIndex): Edit[] | undefined {
  const { tokens, file } = declarations[0].placement;
  const text = index.files.read(file) ?? "";
  const sections = index.preprocessor.conditionalSections(file);
  const stretches: { start: number; end: number }[] = [];
  for (const { declaration } of declarations) {
    if (![declaration.start, declaration.end - 1].every((at) => tokens.isWritten(at) && tokens.fileOf(at) === file))
      return undefined;
    const { start, end } = index.rangeSpan(tokens, declaration);
    if (sections.some((each) => (each.start < start && start < each.end) !== (each.start < end && end <= each.end)))
      return undefined;
    const last = stretches.at(-1);
    if (last && text.slice(last.end, withCommentsAbove(text, start)).trim() === "") last.end = end;
    else stretches.push({ start, end });
  }
  const lineEnd = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  return stretches.flatMap(({ start, end }) => {
    const indent = text.slice(lineStart(text, start), start);
    const rest = /^[ \t]*(\/\/[^\r\n]*|\/\*((?!\*\/)[^\r\n])*\*\/[ \t]*)?(?=[\r\n]|$)/.exec(text.slice(end))?.[0];
    const [from, opening, to, closing] =
      indent.trim() === "" && rest !== undefined
        ? [
            withCommentsAbove(text, start),
            `${indent}namespace {${lineEnd}`,
            end + rest.length,
            `${lineEnd}${indent}}  // namespace`,
          ]
        : [start, "namespace { ", end, " }"];
    return [
      { file, start: from, end: from, text: opening },
      { file, start: to, end: to, text: closing },
    ];
  });
}

/** The start of the line, or of the comment that stands directly above it. */
function withCommentsAbove(text: string, offset: number): number {
  for (let start = lineStart(text, offset); ;) {
    if (start === 0) return start;
    const above = lineStart(text, start - (text.startsWith("\r\n", start - 2) ? 2 : 1));
    const line = text.slice(above, start).trim();
    const opening = line.endsWith("*/") ? text.lastIndexOf("/*", start - 1) : -1;
    if (line.startsWith("//")) start = above;
    else if (opening >= 0 && text.slice(lineStart(text, opening), opening).trim() === "")
      start = lineStart(text, opening);
    else return start;
  }
}
