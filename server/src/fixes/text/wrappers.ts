/** The namespaces and conditionals that are written around code in its new place. */
import type { LinkedIndex } from "../../link/linked-index";
import { fileOf } from "../../sema/entities";
import type { Entity, Namespace } from "../../sema/model";
import { contains } from "../../syntax/facts";
import { endOfLine, indentAt } from "../../workspace/lines";
import type { Condition } from "./conditions";
import { reindent } from "./layout";
import { namespacesBetween } from "./qualify";
import { writtenFile } from "./written-file";

/** Lines that go before and after some code, such as a namespace's. */
export interface Wrapper {
  opening: string;
  closing: string;
  /** What it adds to the indentation of what it holds. */
  indent: string;
}

/** The namespaces around an entity that lie inside `outer`, as its own file spells them. */
export function namespaceWrappers(entity: Entity, outer: Namespace, index: LinkedIndex): Wrapper[] {
  const { tokens } = entity.placement;
  const file = writtenFile(fileOf(entity), index);
  const { text } = file;
  const { nameAt } = entity.declaration;
  const around = entity.placement.entities.filter(
    ({ declaration: { kind, body } }) => kind !== "function" && kind !== "variable" && contains(body, nameAt),
  );
  const blocks = around.filter(({ declaration: { kind, name } }) => kind === "namespace" && name !== "");
  const lacking = blocks.filter((block) => namespacesBetween(outer, block.namespace));
  const wrappers: Wrapper[] = [];
  for (const [i, block] of lacking.entries()) {
    const { name, start, body = block.declaration, end } = block.declaration;
    const [from, open, close] = [start, body.start, end - 1].map((at) => tokens.offsetOf(at));
    // `namespace a::b {` and a macro can open several at once.
    const isSameHead = (other: Entity | undefined): boolean =>
      other?.declaration.body !== undefined && tokens.offsetOf(other.declaration.body.start) === open;
    if (isSameHead(lacking[i - 1])) continue;
    const inner = around.slice(around.indexOf(block) + 1).find((other) => !isSameHead(other)) ?? entity;
    const indent = indentAt(text, tokens.offsetOf(inner.declaration.start)).slice(indentAt(text, from).length);
    const isPartOfHead = isSameHead(blocks[blocks.indexOf(block) - 1]);
    if (isPartOfHead) {
      const names = lacking.filter(isSameHead).map(({ declaration }) => declaration.name);
      wrappers.push({
        opening: names.map((each) => `namespace ${each} {`).join(" "),
        closing: "}".repeat(names.length),
        indent,
      });
      continue;
    }
    const [opener, closer] = [file.tokenFrom(open), file.tokenFrom(close)];
    const comment = /^[ \t]*(\/\/|\/\*).*/.exec(text.slice(file.tokens[closer].end, endOfLine(text, close)))?.[0] ?? "";
    wrappers.push({
      opening: text.slice(from, file.tokens[opener].end),
      closing: file.tokens[closer].text + (comment.includes("namespace") || comment.includes(name) ? comment : ""),
      indent,
    });
    const [begin, finish] = [file.tokens[opener + 1], file.tokens[closer - 1]];
    if (
      [begin, finish].every((token) => token.text.includes("NAMESPACE")) &&
      begin.start < tokens.offsetOf(body.start + 1)
    )
      wrappers.push({ opening: begin.text, closing: finish.text, indent: "" });
  }
  return wrappers;
}

/** `code` is not indented itself; the result is, by `indent`, and has no final line end. */
export function wrap(
  code: string,
  namespaces: readonly Wrapper[],
  conditions: readonly Condition[],
  indent: string,
): string {
  const lines = { before: [] as string[], after: [] as string[] };
  for (const wrapper of namespaces) {
    lines.before.push(indent + wrapper.opening);
    lines.after.unshift(indent + wrapper.closing);
    indent += wrapper.indent;
  }
  const body = [
    ...conditions.map(({ opening }) => opening),
    indent + reindent(code, "", indent),
    ...conditions.map(() => "#endif"),
  ];
  return [lines.before, body, lines.after].flatMap((part) => (part.length > 0 ? [part.join("\n")] : [])).join("\n\n");
}
