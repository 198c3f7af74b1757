/** The source files that `CMakeLists.txt` and `meson.build` name in plain lists, read without running either tool. */
import { addTo } from "../workspace/collections";
import { folderOf, isInside, joinPath, nameOf, normalizePath } from "../workspace/paths";
import type { SourceFiles } from "../workspace/source-files";
import { CMAKE_TOKEN } from "./old-scripts/cmake";

/** One source file as a list names it. */
export interface Entry {
  list: string;
  start: number;
  end: number;
  file: string;
  /** What stands before and after the path: quotes, and a variable for the folder. */
  prefix: string;
  suffix: string;
  /** The folder that the path starts from. */
  base: string;
  /** The files that the same command names before it. */
  earlier: string[];
  /** It stands in an `if`, so some configurations leave it out. */
  isConditional: boolean;
}

const MESON_TOKEN = /#[^\r\n]*|'''[^]*?'''|'(?:\\.|[^'\\\r\n])*'|[()]|\w+/g;
/** Commands that name a source for another purpose than to compile it. A project's own commands mostly wrap `add_library`. */
const NOT_A_LIST =
  /^(if|elseif|foreach|file|install|message|source_group|configure_file|try_\w+|add_custom_\w+|add_test|[gs]et_\w+|custom_target|install_\w+|run_command|contains|exists|test)$/i;
/** Enough to find a compiled file among those that were added since the build was configured. */
const NEIGHBOURS_KEPT = 50;
const FOLDER_VARIABLE = /^\$\{(CMAKE_CURRENT_(SOURCE|LIST)_DIR|(PROJECT|CMAKE)_SOURCE_DIR)\}\//;

function entriesOf(list: string, files: SourceFiles): Entry[] {
  const text = files.read(list) ?? "";
  const entries: Entry[] = [];
  const commands: string[] = [];
  let previous = "";
  let openIfs = 0;
  let earlier: string[] = [];
  for (const { 0: token, index: start } of text.matchAll(isMeson(list) ? MESON_TOKEN : CMAKE_TOKEN)) {
    if (token[0] === "#") continue;
    if (commands.length === 0) openIfs += Number(/^if$/i.test(token)) - Number(/^endif$/i.test(token));
    if (token === "(") commands.push(previous);
    else if (token === ")") {
      commands.pop();
      earlier = [];
    } else if (/^(REMOVE_ITEM|FILTER|FIND)$/.test(token)) commands[commands.length - 1] = "if";
    else if (token.includes(".") && !commands.some((command) => NOT_A_LIST.test(command))) {
      const quote = /^["']/.exec(token)?.[0] ?? "";
      const written = token.slice(quote.length, token.length - quote.length);
      const variable = FOLDER_VARIABLE.exec(written);
      const base = variable?.[3] ? files.root : folderOf(list);
      const file = normalizePath(written.slice(variable?.[0].length ?? 0), base);
      const end = start + token.length;
      // Outside a call, Meson has lists only between brackets.
      const isListed = !isMeson(list) || /^\s*(#.*\s*)*[,\])]/.test(text.slice(end, end + 200));
      if (isListed)
        entries.push({
          list,
          start,
          end,
          file,
          prefix: quote + (variable?.[0] ?? ""),
          suffix: quote,
          base,
          earlier,
          isConditional: openIfs > 0,
        });
      earlier = [...earlier.slice(-NEIGHBOURS_KEPT), file];
    }
    previous = token;
  }
  return entries;
}

export function isMeson(list: string): boolean {
  return nameOf(list) === "meson.build";
}

export class SourceLists {
  private readonly entries = new Map<string, Map<string, Entry[]>>();
  private readonly files: SourceFiles;

  constructor({ files }: { files: SourceFiles }) {
    this.files = files;
  }

  /** Where the build files in the folders above a source file name it. */
  entriesFor(file: string): Entry[] {
    const found: Entry[] = [];
    for (let folder = folderOf(file); isInside(folder, this.files.root); folder = folderOf(folder)) {
      for (const list of ["CMakeLists.txt", "meson.build"].map((name) => joinPath(folder, name))) {
        found.push(...(this.entriesIn(list).get(file) ?? []));
      }
      if (folder === folderOf(folder)) break;
    }
    return found;
  }

  private entriesIn(list: string): Map<string, Entry[]> {
    let byFile = this.entries.get(list);
    if (byFile) return byFile;
    this.entries.set(list, (byFile = new Map<string, Entry[]>()));
    for (const entry of this.files.isFile(list) ? entriesOf(list, this.files) : []) addTo(byFile, entry.file, entry);
    return byFile;
  }

  lists(file: string): boolean {
    return this.entriesFor(file).length > 0;
  }

  listsUnconditionally(file: string): boolean {
    return this.entriesFor(file).some(({ isConditional }) => !isConditional);
  }

  /** For each list that has the file, the files before it there. */
  listedBefore(file: string): string[][] {
    return this.entriesFor(file).map(({ earlier }) => earlier);
  }
}
