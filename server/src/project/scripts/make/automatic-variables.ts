/** `$@`, `$<`, `$^` and their kin, as in a build from clean. */
import { joinWords, sliceText, wordOf } from "../commands/text";
import type { Text } from "../commands/text";
import type { Prerequisites } from "./planner";
import type { TargetRule } from "./rules";
import { distinct } from "./uncertainty";
import { simpleVariable } from "./variables";
import type { Scope } from "./variables";
import { folderPart, mapWords, namePart } from "./word-functions";

export function automaticVariables(
  { target, stem, folder = [] }: TargetRule,
  { normal, orderOnly }: Prerequisites,
  suffixes: readonly string[],
): Pick<Scope, "get"> {
  const valueOf = (sign: string): Text => {
    if (sign === "@") return target.pieces;
    if (sign === "<") return normal[0]?.pieces ?? [];
    if (sign === "^" || sign === "?") return joinWords(distinct(normal));
    if (sign === "+") return joinWords(normal);
    if (sign === "|") return joinWords(distinct(orderOnly));
    if (sign === "%") return [];
    const suffix = suffixes.find((each) => target.text.endsWith(each));
    return stem ? [...folder, ...stem] : suffix ? sliceText(target.pieces, 0, target.text.length - suffix.length) : [];
  };
  return {
    get(name) {
      if (name.length > 2 || !/^[@<^?+|*%][DF]?$/.test(name)) return undefined;
      const value = valueOf(name[0]);
      if (name.length === 1) return simpleVariable(value, "automatic");
      const parts = mapWords(value, (word) => {
        if (name[1] === "F") return namePart(word);
        const { text, pieces } = wordOf(folderPart(word));
        return text === "" ? pieces : sliceText(pieces, 0, text.length - 1);
      });
      return simpleVariable(parts, "automatic");
    },
  };
}
