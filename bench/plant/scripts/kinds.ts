/** The faults of build scripts, and where each can be planted. Places come from the raw text, never from an evaluator. */
import { posix } from "node:path";
import type { BuildSystemId } from "../../../server/src/project/scripts/evaluation";

const LIBRARY_RULES = ["library-not-linked", "library-order", "undefined-symbol"] as const;

/** The rules that may find each kind, and the fix that should mend it. */
export const DUE = {
  "drop-source": { rules: ["undefined-symbol"], fix: "add-to-build" },
  "drop-library": { rules: LIBRARY_RULES, fix: "link-library" },
  "swap-libraries": { rules: LIBRARY_RULES, fix: "reorder-libraries" },
  "library-first": { rules: LIBRARY_RULES, fix: "reorder-libraries" },
} as const;

export type ScriptKind = keyof typeof DUE;
export const SCRIPT_KINDS = Object.keys(DUE) as ScriptKind[];

/** One edit of one script. It is plain data, so that it can be saved and replayed. */
export interface ScriptFault {
  kind: ScriptKind;
  /** The path of the dropped source, or the libraries as they are written. */
  subject: string;
  /** Relative to the project. */
  file: string;
  start: number;
  end: number;
  text: string;
}

export interface Script {
  system: BuildSystemId;
  file: string;
  text: string;
}

interface Word {
  text: string;
  start: number;
  end: number;
}

export const SCRIPT_NAMES: Partial<Record<BuildSystemId, RegExp>> = {
  cmake: /(^|\/)CMakeLists\.txt$|\.cmake$/,
  make: /(^|\/)(GNUm|m|M)akefile$|\.(mk|mak)$/,
  meson: /(^|\/)meson\.build$/,
  qmake: /\.pr[oi]$/,
};

const SOURCE_WORD = /["']?(?:\$[({]\w+[)}]|[\w./+$-])+\.(?:c|cc|cpp|cxx|o)\b(?![.+])["']?/g;
/** `-lz`, and a command that prints such words. */
const LIBRARY_FLAG =
  /(?<![\w-])["']?-l[\w+.-]+["']?|`[^`\n]*--libs[^`\n]*`|\$\(shell (?:[^()\n]|\(\w+\))*--libs(?:[^()\n]|\(\w+\))*\)/g;
const LIBRARY_VARIABLE = /\$[({]\w*(?:LIB|LD_?FLAGS)\w*[)}]/gi;

/** The statements whose second group is a list of libraries. */
const LIBRARY_LISTS: Partial<Record<BuildSystemId, RegExp>> = {
  cmake: /(target_link_libraries\s*\(\s*[^\s)]+|(?:set\s*\(|list\s*\(\s*APPEND\s)\s*\w*LIB(?:S|RARIES)\w*)([^)]*)/gi,
  meson: /((?:dependencies|link_with)\s*:\s*\[|\w*deps\w*\s*\+?=\s*\[)([^\]]*)/g,
  qmake: /\b((?:QT|PKGCONFIG)\s*[+*]?=)(.*)/g,
};
const LISTED_WORD = /(?:[^\s,()\\]|\([^()]*\))+/g;
const CMAKE_KEYWORD = /^(PUBLIC|PRIVATE|INTERFACE|PARENT_SCOPE)$/;

/** `sources` are those that the real tool compiles. */
export function faultsIn(script: Script, sources: readonly string[]): ScriptFault[] {
  const { system, file } = script;
  const text = script.text.replace(/#.*/g, (comment) => " ".repeat(comment.length));
  const fault = (kind: ScriptKind, subject: string, edit: Word): ScriptFault => ({ kind, subject, file, ...edit });
  const faults = wordsOf(text, SOURCE_WORD).flatMap((word) => {
    const source = sourceNamedBy(word, file, sources);
    return source ? fault("drop-source", source, removal(text, word)) : [];
  });
  const swap = (first: Word, second: Word): ScriptFault => {
    const swapped = second.text + script.text.slice(first.end, second.start) + first.text;
    const edit = { start: first.start, end: second.end, text: swapped };
    return fault("swap-libraries", `${first.text} and ${second.text}`, edit);
  };
  for (const list of libraryListsOf(text, system)) {
    for (const [i, word] of list.entries())
      faults.push(
        fault("drop-library", word.text, removal(text, word)),
        ...list.slice(i + 1).map((later) => swap(word, later)),
      );
  }
  // Only a Makefile says where the objects stand.
  for (const recipe of system === "make" ? wordsOf(text, /^\t.* -o .*/gm) : []) {
    const start = recipe.start + recipe.text.search(/(?<=\S) /);
    const [flags, variables] = [LIBRARY_FLAG, LIBRARY_VARIABLE].map((each) => wordsOf(recipe.text, each, recipe.start));
    for (const word of [...flags, ...variables]) {
      const moved = { start, end: word.end, text: ` ${word.text}${script.text.slice(start, word.start - 1)}` };
      if (word.start > start + 1) faults.push(fault("library-first", word.text, moved));
    }
    for (const flag of flags)
      faults.push(...variables.filter((later) => later.start > flag.end).map((later) => swap(flag, later)));
  }
  return faults;
}

function wordsOf(text: string, pattern: RegExp, offset: number = 0): Word[] {
  return [...text.matchAll(pattern)].map(({ 0: word, index }) => ({
    text: word,
    start: offset + index,
    end: offset + index + word.length,
  }));
}

/** The libraries that stand together in one statement. */
function libraryListsOf(text: string, system: BuildSystemId): Word[][] {
  const statements = LIBRARY_LISTS[system];
  // In `set(LIBS ${LIBS} z)`, only `z` is a library.
  const isLibrary = ({ text: word }: Word, head: string): boolean =>
    !CMAKE_KEYWORD.test(word) && word !== `\${${/\w+$/.exec(head)?.[0]}}`;
  const lists = (statements ? [...text.matchAll(statements)] : []).map(({ 1: head, 2: list, index }) =>
    wordsOf(list, LISTED_WORD, index + head.length).filter((word) => isLibrary(word, head)),
  );
  const listed = new Set(lists.flat().map(({ start }) => start));
  const lines = wordsOf(text, /(?:\\\r?\n|.)+/g).map((line) => wordsOf(line.text, LIBRARY_FLAG, line.start));
  return [...lists, ...lines.map((words) => words.filter(({ start }) => !listed.has(start)))];
}

/** `$(DIR)/a.o` names the source beside the script that is called `a`, or else the only one anywhere. */
function sourceNamedBy({ text }: Word, script: string, sources: readonly string[]): string | undefined {
  const withoutSuffix = (path: string): string => path.replace(/\.\w+$/, "");
  const tail = withoutSuffix(text.replace(/["']/g, "").replace(/^.*\$[$({]\w+[)}]?\/?/, ""));
  const beside = sources.find((source) => withoutSuffix(source) === posix.join(posix.dirname(script), tail));
  const anywhere = sources.filter((source) => `/${withoutSuffix(source)}`.endsWith(`/${posix.normalize(tail)}`));
  return beside ?? (anywhere.length === 1 ? anywhere[0] : undefined);
}

/** As if it had never been written: its comma goes too, and its line if it is alone there. */
function removal(text: string, word: Word): Word {
  const lineStart = text.lastIndexOf("\n", word.start) + 1;
  const end = word.end + (/^,?[ \t]*/.exec(text.slice(word.end))?.[0].length ?? 0);
  const lineEnd = /^\\?\r?\n/.exec(text.slice(end))?.[0];
  const endsContinuation = /\\\r?\n$/.test(text.slice(0, lineStart)) && !lineEnd?.startsWith("\\");
  const isAlone = lineEnd !== undefined && text.slice(lineStart, word.start).trim() === "" && !endsContinuation;
  return isAlone ? { start: lineStart, end: end + lineEnd.length, text: "" } : { start: word.start, end, text: "" };
}
