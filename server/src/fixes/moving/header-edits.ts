/** What a move does to the header. */
import type { LinkedIndex } from "../../link/linked-index";
import { fileOf } from "../../sema/entities";
import type { Entity } from "../../sema/model";
import { contains } from "../../syntax/facts";
import { indentAt, lineEndOf } from "../../workspace/lines";
import type { Edit } from "../editing";
import { statementOf } from "../statements";
import { holdsWholeConditionals } from "../text/conditions";
import { startOfCommentAbove } from "../text/extent";
import type { Extent } from "../text/extent";
import { reindent, removal } from "../text/layout";
import { unqualifiedNamesIn } from "../text/qualify";
import { spanOfNamespace, unnamedNamespaceAround } from "../text/unnamed-namespace";
import { editedText, editsToOtherDeclarations } from "./split";
import type { Split } from "./split";

export function headerEdits(entity: Entity, extent: Extent, split: Split, index: LinkedIndex): Edit[] | undefined {
  const others = editsToOtherDeclarations(entity, index);
  const own = entity.namespace.internal
    ? outOfUnnamedNamespace(entity, extent, split, index)
    : (split.toDeclaration ?? [removal(extent.file.text, extent.commentStart, extent.commentEnd)]).map((edit) => ({
        ...edit,
        file: fileOf(entity),
      }));
  return others && own && [...others, ...own];
}

/** The declaration goes above the namespace, or takes its place if nothing else is in it. */
function outOfUnnamedNamespace(
  entity: Entity,
  extent: Extent,
  { toDeclaration }: Split,
  index: LinkedIndex,
): Edit[] | undefined {
  const { declaration, placement } = entity;
  const { tokens } = placement;
  const { file } = extent;
  const wrapper = unnamedNamespaceAround(entity);
  if (!wrapper || !toDeclaration || wrapper.namespace !== entity.namespace.parent || wrapper.namespace.internal)
    return undefined;
  if (statementOf(entity).some((each) => !each.declaration.declarator) || entity.inExternC !== wrapper.inExternC)
    return undefined;
  const { start, body } = wrapper.declaration;
  const span = spanOfNamespace(wrapper, index);
  if (!span || !holdsWholeConditionals(file, span.start, extent.start)) return undefined;
  const from = span.start;

  const neighbours = placement.entities.filter(
    (each) => contains(body, each.declaration.nameAt) && !contains(declaration, each.declaration.nameAt),
  );
  const head = { start: declaration.start, end: declaration.body?.start ?? declaration.end };
  const headNames = new Set(
    [...unqualifiedNamesIn(tokens, head)].filter((at) => at !== declaration.nameAt).map((at) => tokens.text(at)),
  );
  if (neighbours.some((each) => headNames.has(each.declaration.name) || each.declaration.kind === "using-namespace"))
    return undefined;

  const indent = indentAt(file.text, from);
  const text = reindent(editedText(extent, extent.commentStart, extent.commentEnd, toDeclaration), "", indent);
  const inside = file.text.slice(span.open + 1, span.close);
  if (inside.trim() === file.text.slice(extent.commentStart, extent.commentEnd).trim())
    return [{ file: file.path, start: from, end: span.end, text }];
  // Rewriting the keyword makes the moves out of one namespace collide, so that the last finds it empty and removes it.
  const above = startOfCommentAbove(file, from);
  const keyword = file.text.slice(above, from + tokens.text(start).length);
  return [
    {
      file: file.path,
      start: above,
      end: above + keyword.length,
      text: text + lineEndOf(file.text) + indent + keyword,
    },
    { file: file.path, ...removal(file.text, extent.commentStart, extent.commentEnd) },
  ];
}
