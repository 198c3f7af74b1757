import type { LinkedIndex } from "../../link/linked-index";
import type { Entity } from "../../sema/model";
import { contains } from "../../syntax/facts";
import { indentAt, startOfLine, startOfNextLine } from "../../workspace/lines";
import type { TextEdit } from "../edit";
import type { Edit } from "../editing";
import { removal } from "./layout";
import { writtenFile } from "./written-file";

/** The innermost `namespace { … }` that an entity is written in. */
export function unnamedNamespaceAround({ declaration, placement }: Entity): Entity | undefined {
  return placement.entities.findLast(
    ({ declaration: { kind, name, body } }) =>
      kind === "namespace" && name === "" && contains(body, declaration.nameAt),
  );
}

const CLOSING_REMARK = /;?([ \t]*\/\/ *(end )?(of )?(unnamed |anonymous )?(namespace|anonymous)[^\r\n]*)?/iy;

/** The text of a namespace, with the comment that marks its end. Undefined if a macro opens or closes it. */
export function spanOfNamespace(
  { declaration: { start, body }, placement: { tokens, file } }: Entity,
  { files }: LinkedIndex,
): { start: number; open: number; close: number; end: number } | undefined {
  if (!body || ![start, body.start, body.end - 1].every((at) => tokens.isWritten(at) && tokens.fileOf(at) === file))
    return undefined;
  const close = tokens.offsetOf(body.end - 1);
  CLOSING_REMARK.lastIndex = close + 1;
  const end = close + 1 + (CLOSING_REMARK.exec(files.read(file) ?? "")?.[0].length ?? 0);
  return { start: tokens.offsetOf(start), open: tokens.offsetOf(body.start), close, end };
}

/** Removes `namespace {` and its `}`, and the indentation that they gave to what is between them. */
export function unwrap(wrapper: Entity, index: LinkedIndex): (Edit | undefined)[] {
  const span = spanOfNamespace(wrapper, index);
  if (!span) return [undefined];
  const { text, path, tokens } = writtenFile(wrapper.placement.file, index);
  const opening = removal(text, span.start, span.open + 1);
  const closing = removal(text, span.close, span.end);
  closing.start = Math.max(closing.start, opening.end);
  const edits: TextEdit[] = [opening, closing];

  const first = tokens.find(({ start }) => start > span.open)?.start ?? span.close;
  const [outer, inner] = [indentAt(text, span.start), indentAt(text, first)];
  const hasVerbatimLines = /R"|\\[\r\n]/.test(text.slice(span.open, span.close));
  if (inner.length > outer.length && !hasVerbatimLines) {
    for (let at = opening.end; at < closing.start; at = startOfNextLine(text, at))
      if (at === startOfLine(text, at) && text.startsWith(inner, at))
        edits.push({ start: at + outer.length, end: at + inner.length, text: "" });
  }
  return edits.map((edit) => ({ ...edit, file: path }));
}
