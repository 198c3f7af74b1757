/** A file as its author sees it: tokens before any macro is expanded, and directives of every branch. */
import type { LinkedIndex } from "../../link/linked-index";
import { directiveName, findConditionals } from "../../preprocess/conditionals";
import { lex, lineEnd } from "../../preprocess/lexer";
import { textOf } from "../../preprocess/spellings";
import { Source, Word } from "../../preprocess/token-buffer";

export interface WrittenToken {
  text: string;
  start: number;
  end: number;
}

/** From its `#` to the end of its last token. */
export interface Directive {
  name: string;
  /** The tokens after its name. */
  words: string[];
  start: number;
  end: number;
}

/** One branch of a conditional. */
export interface Section {
  /** The `#if`, and each `#elif` or `#else` up to this branch's own. */
  heads: Directive[];
  start: number;
  /** The offset of the directive that ends it. */
  end: number;
  /** `#ifndef X` with `#define X` as its first directive: it only keeps the text from being read twice. */
  isGuard: boolean;
}

export class WrittenFile {
  /** Those outside directives. */
  readonly tokens: WrittenToken[] = [];
  readonly directives: Directive[] = [];
  /** In order, so outer ones first. */
  readonly sections: Section[] = [];

  constructor(
    readonly path: string,
    readonly text: string,
  ) {
    const lexed = lex(text);
    const { words, origins } = lexed;
    const tokenAt = (at: number): WrittenToken => {
      const [spelled, start] = [textOf(words[at] >> Word.Shift), origins[at] >> Source.Shift];
      return { text: spelled, start, end: endOfToken(text, start, spelled) };
    };
    const byHash = new Map<number, Directive>();
    for (let at = 0; at < words.length - 1; at++) {
      if (at !== lexed.directives[byHash.size]) {
        this.tokens.push(tokenAt(at));
        continue;
      }
      const line = Array.from({ length: lineEnd(words, at) - at }, (_, i) => tokenAt(at + i));
      byHash.set(at, {
        name: directiveName(words, at),
        words: line.slice(2).map((token) => token.text),
        start: line[0].start,
        end: line[line.length - 1].end,
      });
      at += line.length - 1;
    }
    this.directives = [...byHash.values()];

    const headsSoFar = new Map<number, Directive[]>();
    for (const { at, next, opening } of findConditionals(lexed).branches.values()) {
      const head = byHash.get(at);
      if (!head) continue;
      const heads = [...(headsSoFar.get(opening) ?? []), head];
      headsSoFar.set(opening, heads);
      const isGuard =
        heads.length === 1 && byHash.get(next)?.name === "endif" && guards(head, byHash.get(lineEnd(words, at)));
      this.sections.push({ heads, start: head.end, end: byHash.get(next)?.start ?? text.length, isGuard });
    }
  }

  /** The index of the first token that starts at or after an offset. */
  tokenFrom(offset: number): number {
    let [low, high] = [0, this.tokens.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.tokens[middle].start < offset) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  tokensIn(start: number, end: number): WrittenToken[] {
    return this.tokens.slice(this.tokenFrom(start), this.tokenFrom(end));
  }

  directivesIn(start: number, end: number): Directive[] {
    return this.directives.filter((directive) => start <= directive.start && directive.start < end);
  }

  /** The end of the last token or directive before an offset. Only comments and space lie between. */
  endOfCodeBefore(offset: number): number {
    return Math.max(
      this.tokens[this.tokenFrom(offset) - 1]?.end ?? 0,
      this.directives.findLast(({ start }) => start < offset)?.end ?? 0,
    );
  }

  /** The branches that an offset lies in, outermost first, without include guards. */
  conditionsAt(offset: number): Section[] {
    return this.sections.filter(({ start, end, isGuard }) => !isGuard && start <= offset && offset <= end);
  }
}

function guards({ name, words }: Directive, next: Directive | undefined): boolean {
  const tested = /^(?:ifndef|if ! defined(?: \()?) (\w+)(?: \))?$/.exec([name, ...words].join(" "))?.[1];
  return next?.name === "define" && next.words[0] === tested;
}

/** A token is longer than its spelling where a backslash joins two lines inside it, or where it is a digraph. */
function endOfToken(text: string, start: number, spelled: string): number {
  if (text.startsWith(spelled, start)) return start + spelled.length;
  if (text[start] !== spelled[0]) return start + 2 * spelled.length;
  const splice = /\\[ \t]*(\r\n?|\n)/y;
  let end = start;
  for (let left = spelled.length; left > 0; left--, end++) {
    for (splice.lastIndex = end; splice.test(text);) end = splice.lastIndex;
  }
  return end;
}

class WrittenFiles {
  readonly byPath = new Map<string, WrittenFile>();
}

export function writtenFile(path: string, index: LinkedIndex): WrittenFile {
  const { byPath } = index.service(WrittenFiles);
  let file = byPath.get(path);
  if (!file) byPath.set(path, (file = new WrittenFile(path, index.files.read(path) ?? "")));
  return file;
}
