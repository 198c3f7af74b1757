import type { Entity } from "../../sema/model";
import { startOfLine, startOfNextLine } from "../../workspace/lines";
import { applyEdits } from "../edit";
import type { TextEdit } from "../edit";

/** Keeps a function's parameters lined up under the first, when edits to its file's text move the parenthesis. */
export function realign({ declaration, placement }: Entity, text: string, edits: readonly TextEdit[]): TextEdit[] {
  const { type } = declaration;
  const { tokens } = placement;
  if (type?.kind !== "function" || !tokens.isWritten(type.at)) return [];
  const [open, last] = [type.at, type.parameters.at(-1)?.start ?? type.at].map((at) => tokens.offsetOf(at));
  const lineStart = startOfLine(text, open);
  const before = edits
    .filter(({ start, end }) => lineStart <= start && end <= open)
    .map((edit) => ({ ...edit, start: edit.start - lineStart, end: edit.end - lineStart }))
    .sort((a, b) => a.start - b.start || a.end - b.end);
  const head = applyEdits(text.slice(lineStart, open), before);
  const shift = head.length - startOfLine(head, head.length) - (open - lineStart);
  const aligned = " ".repeat(open + 1 - lineStart);
  const shifts: TextEdit[] = [];
  for (let at = startOfNextLine(text, open); shift !== 0 && at <= last; at = startOfNextLine(text, at)) {
    const end = at + aligned.length;
    const isEdited = edits.some((edit) => edit.start < end && at < edit.end);
    if (text.startsWith(aligned, at) && text[end] !== " " && !isEdited)
      shifts.push({ start: at, end, text: " ".repeat(aligned.length + shift) });
  }
  return shifts;
}
