/** Expands `$$variable`, `$$function()`, `$$[property]` and `$$(environment)` in what a script writes. */
import type { ScriptPlace } from "../evaluation";
import type { Part, Token } from "./parser";
import type { Project } from "./project";
import { callReplace } from "./replace-functions";
import { doubtIn, joined, unknownWord } from "./words";
import type { Word, Words } from "./words";

export function expand(project: Project, tokens: readonly Token[]): Word[] {
  const words: Word[] = [];
  for (const token of tokens) for (const word of expandToken(project, token)) words.push(word);
  return words;
}

/** Text joins only the nearest word of a list: `a$$LIST` puts `a` before the first. */
function expandToken(project: Project, { parts, at }: Token): Words {
  let words: Words = [];
  for (const part of parts) {
    let next = expandPart(project, part, at);
    project.build.budget.characters(
      at,
      next.reduce((sum, { text }) => sum + 32 + text.length, 32),
    );
    if (part.kind !== "text" && part.isQuoted && next.length > 0) next = [joined(next, at)];
    const last = words.at(-1);
    if (!last || next.length === 0) words = last ? words : next;
    else {
      const unknown = doubtIn([last, next[0]]);
      const known =
        doubtIn([last]) && !last.unknown ? "" : last.text + (last.unknown || next[0].dependsOn ? "" : next[0].text);
      // Where a word at the seam may be absent, any of its neighbours may take the text.
      const [before, after] = [words.slice(0, -1), next.slice(1)];
      const seam = unknown ? unknownWord(unknown, known) : { text: known, at };
      words = [...(last.dependsOn ? [] : before), seam, ...(next[0].dependsOn ? [] : after)];
    }
  }
  return words;
}

function expandPart(project: Project, part: Part, at: ScriptPlace): Words {
  switch (part.kind) {
    case "text":
      return [{ text: part.text, at }];
    case "variable":
      return project.read(part.name, at);
    case "environment":
      return [unknownWord({ what: `the environment variable \`${part.name}\``, at })];
    case "property": {
      const text = project.build.qt?.properties.get(part.name.split("/")[0]);
      return [text === undefined ? unknownWord({ what: `qmake's property \`${part.name}\``, at }) : { text, at }];
    }
    case "call": {
      const args = project.build.budget.nested(at, () => part.args.map((tokens) => expand(project, tokens)));
      return callReplace(project, part.name, args, at);
    }
  }
}
