import type { LinkedIndex } from "../../link/linked-index";
import { isMeson, SourceLists } from "../../project/source-lists";
import { endOfLine, indentAt, isFirstOnLine, lineEndOf } from "../../workspace/lines";
import { relativeTo } from "../../workspace/paths";
import type { Edit } from "../editing";

/** What keeps a meaning of its own between quotes. */
const SPECIAL_TO_CMAKE = /["\\$;[\]\r\n]/;
const SPECIAL_TO_MESON = /['\\\r\n]/;

/** Names `file` in each CMake or Meson list that has `sibling`. Nothing if none has, or if quotes cannot protect the name. */
export function addBeside(sibling: string, file: string, index: LinkedIndex): Edit[] {
  return index
    .service(SourceLists)
    .entriesFor(sibling)
    .flatMap(({ list, start, end, prefix, suffix, base }) => {
      const text = index.files.read(list) ?? "";
      const path = relativeTo(base, file);
      if ((isMeson(list) ? SPECIAL_TO_MESON : SPECIAL_TO_CMAKE).test(path)) return [];
      const quote = suffix === "" && !/^[\w./+-]+$/.test(path) ? '"' : "";
      const [entry, comma] = [quote + prefix + path + suffix + quote, isMeson(list) ? "," : ""];
      const insert = (at: number, added: string): Edit => ({ file: list, start: at, end: at, text: added });
      if (!isFirstOnLine(text, start)) return [insert(end, `${comma} ${entry}`)];
      const newLine = lineEndOf(text) + indentAt(text, start);
      const lineEnd = endOfLine(text, end);
      const standsAlone = text.slice(end, lineEnd).replace(/#.*/, "").trim() === comma;
      return [standsAlone ? insert(lineEnd, newLine + entry + comma) : insert(end, comma + newLine + entry)];
    });
}
