/** What the fixes for clashing definitions ask of a definition before they edit it. */
import { fileOf } from "../link/entities";
import type { LinkedIndex } from "../link/linked-index";
import type { Entity } from "../link/model";
import type { Edit } from "./editing";

/** It is written in a source file that is compiled, and that nothing includes. */
export function isInOwnSource(entity: Entity): boolean {
  return [...entity.placement.units].every((unit) => unit.file === fileOf(entity));
}

/** Its statement declares nothing else, as `int a, b;` and `struct A {} a;` do. */
export function isAloneInStatement(entity: Entity): boolean {
  const { start } = entity.declaration;
  return entity.placement.entities.every((other) => other === entity || other.declaration.start !== start);
}

/** Widens a removal to its lines, if nothing else stands on them. */
export function wholeLines(edit: Edit, { files }: LinkedIndex): Edit {
  const text = files.read(edit.file) ?? "";
  const indent = text.slice(lineStart(text, edit.start), edit.start);
  const rest = /^[ \t]*(\r\n?|\n|$)/.exec(text.slice(edit.end))?.[0];
  if (indent.trim() !== "" || rest === undefined) return edit;
  return { ...edit, start: edit.start - indent.length, end: edit.end + rest.length };
}

export function lineStart(text: string, offset: number): number {
  while (offset > 0 && !"\r\n".includes(text[offset - 1])) offset--;
  return offset;
}
