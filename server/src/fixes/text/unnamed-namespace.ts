import type { LinkedIndex } from "../../link/linked-index";
import type { Entity } from "../../link/model";
import { contains } from "../../syntax/facts";
import type { Edit } from "../editing";

/** The innermost `namespace { … }` that an entity is written in. */
export function unnamedNamespaceAround({ declaration, placement }: Entity): Entity | undefined {
  return placement.entities.findLast(
    ({ declaration: { kind, name, body } }) =>
      kind === "namespace" && name === "" && contains(body, declaration.nameAt),
  );
}

/** Removes `namespace {` and its `}`, each with its line if nothing else is there but a closing comment. */
export function unwrap(
  { declaration: { start, body }, placement: { tokens, file } }: Entity,
  { files }: LinkedIndex,
): (Edit | undefined)[] {
  if (!body || ![start, body.start, body.end - 1].every((at) => tokens.isWritten(at) && tokens.fileOf(at) === file))
    return [undefined];
  const text = files.read(file) ?? "";
  const remove = (from: number, to: number): Edit => {
    const indent = /(?<=^|[\r\n])[ \t]*$/.exec(text.slice(Math.max(0, from - 200), from))?.[0];
    const rest = /^;?[ \t]*(\/\/ *(end )?(unnamed |anonymous )?namespace[^\r\n]*)?(\r\n?|\n|$)/i.exec(
      text.slice(to, to + 200),
    )?.[0];
    const isWholeLine = indent !== undefined && rest !== undefined;
    return {
      file,
      start: from - (isWholeLine ? indent.length : 0),
      end: to + (isWholeLine ? rest.length : Number(text[to] === " ")),
      text: "",
    };
  };
  const close = tokens.offsetOf(body.end - 1);
  return [remove(tokens.offsetOf(start), tokens.offsetOf(body.start) + 1), remove(close, close + 1)];
}
