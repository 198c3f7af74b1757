/** Adds elements to an XML file, with the indentation and line ends that it has. */
import {
  indentAt,
  isFirstOnLine,
  isLastOnLine,
  lineEndOf,
  startOfLine,
  startOfNextLine,
} from "../../../workspace/lines";
import type { ScriptEdit } from "../evaluation";
import { escaped } from "./values";
import type { Element } from "./xml";

/** Text that MSBuild reads back as it is. */
export function quoted(text: string): string {
  return escaped(text)
    .replaceAll("&", "&amp;")
    .replaceAll("<", "&lt;")
    .replaceAll(">", "&gt;")
    .replaceAll('"', "&quot;");
}

/** The lines of an element. A tab at the start of one stands for a level of indentation. */
export function elementLines(name: string, attributes: string, children: readonly string[] = []): string[] {
  if (children.length === 0) return [`<${name}${attributes} />`];
  return [`<${name}${attributes}>`, ...children.map((line) => `\t${line}`), `</${name}>`];
}

function laidOut(text: string, lines: readonly string[], indent: string): string {
  const level = /^[ \t]+(?=<)/m.exec(text)?.[0] ?? "  ";
  return lines
    .map((line) => lineEndOf(text) + indent + line.replace(/^\t+/, (tabs) => level.repeat(tabs.length)))
    .join("");
}

export function addAfter(text: string, { at }: Element, lines: readonly string[]): ScriptEdit {
  // A comment on the sibling's line stays with it.
  const end = at.end + (/^[ \t]*<!--.*?-->/.exec(text.slice(at.end, at.end + 500))?.[0].length ?? 0);
  return { file: at.file, start: end, end, text: laidOut(text, lines, indentAt(text, at.start)) };
}

export function addInside(text: string, parent: Element, lines: readonly string[]): ScriptEdit {
  const last = parent.children.at(-1);
  if (last) return addAfter(text, last, lines);
  const { at, nameAt, content } = parent;
  const closing = `</${text.slice(nameAt.start, nameAt.end)}>`;
  const inner = laidOut(text, [...lines.map((line) => `\t${line}`), ""], indentAt(text, at.start));
  if (content.at.end < at.end) {
    const start = content.at.start + text.slice(content.at.start, content.at.end).trimEnd().length;
    return { ...content.at, start, text: inner };
  }
  const start = at.start + text.slice(at.start, at.end - 2).trimEnd().length;
  return { ...at, start, text: `>${inner}${closing}` };
}

export function removal(text: string, { at }: Element): ScriptEdit {
  if (!isFirstOnLine(text, at.start) || !isLastOnLine(text, at.end)) return { ...at, text: "" };
  return { file: at.file, start: startOfLine(text, at.start), end: startOfNextLine(text, at.end), text: "" };
}
