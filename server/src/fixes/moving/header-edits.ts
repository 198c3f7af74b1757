/** What a move does to the header. */
import { fileOf } from "../../link/entities";
import type { LinkedIndex } from "../../link/linked-index";
import type { Entity } from "../../link/model";
import { contains } from "../../syntax/facts";
import type { Edit } from "../editing";
import { holdsWholeConditionals } from "../text/conditions";
import { startOfCommentAbove } from "../text/extent";
import type { Extent } from "../text/extent";
import { indentAt, lineEndOf, reindent, removal } from "../text/layout";
import { unqualifiedNamesIn } from "../text/qualify";
import { unnamedNamespaceAround, unwrap } from "../text/unnamed-namespace";
import { editedText, editsToOtherDeclarations } from "./split";
import type { Split } from "./split";
import { statementOf } from "./split-variable";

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
  const { start, end, body } = wrapper.declaration;
  const [from, to] = [tokens.offsetOf(start), tokens.offsetOf(end - 1) + 1];
  if (unwrap(wrapper, index).includes(undefined) || !holdsWholeConditionals(file, from, extent.start)) return undefined;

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
  const inside = file.text.slice(tokens.offsetOf(body?.start ?? start) + 1, to - 1);
  if (inside.trim() === file.text.slice(extent.commentStart, extent.commentEnd).trim()) {
    const closingComment = /^;?[ \t]*\/\/ *(end )?(unnamed |anonymous )?namespace[^\r\n]*/i.exec(
      file.text.slice(to, to + 200),
    );
    return [{ file: file.path, start: from, end: to + (closingComment?.[0].length ?? 0), text }];
  }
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
