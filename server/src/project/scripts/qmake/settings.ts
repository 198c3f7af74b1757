/** Reads the variables of an evaluated project for one part of its target, and keeps what was unknown. */
import { splitCommand } from "../../flags/command-line";
import type { Unknown } from "../evaluation";
import { isIdleFlag } from "../idle-flags";
import type { Truth } from "../truth";
import type { Project } from "./project";
import { doubtOf, holdsAny, isLastOf } from "./words";
import type { Word, Words } from "./words";

/** qmake leaves `$(NAME)` to Make, and Make leaves backticks to the shell. */
const LEFT_TO_MAKE = /\$[({]|`/;

export class Settings {
  readonly unknowns = new Set<Unknown>();

  constructor(readonly project: Project) {
    for (const doubt of project.doubts) this.unknowns.add(doubt);
  }

  /** With those that rest on an unknown condition. */
  possible(...names: string[]): Word[] {
    return this.readable(names.flatMap((name) => this.project.find(name) ?? []));
  }

  certain(...names: string[]): string[] {
    return this.possible(...names).flatMap((word) => (this.holds(word.dependsOn ?? true, word) ? word.text : []));
  }

  /** As the shell hands them to the compiler or the linker. */
  shellWords(...names: string[]): Word[] {
    const words = names.flatMap((name) => withAnswers(this.project, this.project.find(name) ?? []));
    return this.readable(words).flatMap((word) => splitCommand(word.text, "posix").map((text) => ({ ...word, text })));
  }

  has(...options: string[]): boolean {
    return this.holds(holdsAny(this.project.find("CONFIG") ?? [], (text) => options.includes(text)));
  }

  prefers(option: string, rivals: readonly string[]): boolean {
    return this.holds(isLastOf(this.project.find("CONFIG") ?? [], option, rivals));
  }

  holds(truth: Truth, flag?: Word): boolean {
    if (typeof truth !== "boolean" && !(flag && isIdleFlag(flag.text))) this.unknowns.add(truth);
    return truth === true;
  }

  private readable(words: Words): Word[] {
    return words.filter((word) => {
      const isLeft = LEFT_TO_MAKE.test(word.text);
      const left = isLeft ? this.project.unknownAt(word.at, (code) => `what Make makes of ${code}`) : undefined;
      return this.holds(word.unknown ?? left ?? true, word);
    });
  }
}

/** Answers a command between backticks, such as `pkg-config --libs zlib`, which qmake has split into words. */
function withAnswers(project: Project, words: Words): Word[] {
  const { machine, platform } = project.build.context;
  const answered: Word[] = [];
  for (let i = 0; i < words.length; i++) {
    const end = words[i].text.startsWith("`") ? words.findIndex(({ text }, j) => j >= i && /.`$|^`$/.test(text)) : -1;
    const command = words.slice(i, Math.max(i, end) + 1);
    const args = command.flatMap(({ text }) => text.replaceAll("`", "").split(" "));
    const answer = end < 0 || command.some(doubtOf) ? undefined : machine.answer(args, platform);
    answered.push(answer?.succeeds ? { text: answer.output, at: words[i].at } : words[i]);
    i += command.length - 1;
  }
  return answered;
}
