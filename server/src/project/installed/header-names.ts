/** Tells from the text of installed C headers whether they declare a name, where no preprocessor is needed for that. */
import { folderOf, normalizePath } from "../../workspace/paths";
import { exists, readOptionalFile } from "../configured/build-files";

interface Header {
  /** Without comments. */
  text: string;
  /** The lines that no condition hides. */
  sureText: string;
}

const INCLUDES = /^[ \t]*#[ \t]*include(_next)?\b[ \t]*(?:[<"]([^>"\n]*))?/gm;

export class HeaderNames {
  private readonly headers = new Map<string, Header>();

  /** `isDefined` knows some macros, such as the C library's switches for its features. */
  constructor(
    private readonly folders: readonly string[],
    private readonly isDefined: (macro: string) => boolean | undefined,
  ) {}

  /** How a source that includes these headers surely sees the name, if it surely does. */
  declarationOf(name: string, headers: readonly string[]): "macro" | "function" | undefined {
    const macro = new RegExp(`^[ \\t]*#[ \\t]*define[ \\t]+${name}\\b`, "m");
    const declaration = new RegExp(`^extern [^;(){}#]*\\b${name}\\s*\\(`, "m");
    for (const text of this.textsOf(headers, "sureText")) {
      if (!text?.includes(name)) continue;
      if (macro.test(text)) return "macro";
      if (declaration.test(text)) return "function";
    }
    return undefined;
  }

  /** False if the name is nowhere in these headers, nor in any that they may include. */
  mayMention(name: string, headers: readonly string[]): boolean {
    const word = new RegExp(`\\b${name}\\b`);
    for (const text of this.textsOf(headers, "text"))
      if (text === undefined || (text.includes(name) && word.test(text))) return true;
    return false;
  }

  /** Nearest first. An include that a macro names gives undefined. */
  private *textsOf(names: readonly string[], part: keyof Header): Iterable<string | undefined> {
    const find = (name: string, folders: readonly string[]): string[] =>
      folders.map((folder) => normalizePath(name, folder)).filter((path) => this.headers.has(path) || exists(path));
    const taken = (paths: string[]): string[] => (part === "text" ? paths : paths.slice(0, 1));
    const files = new Set(names.flatMap((name) => taken(find(name, this.folders))));
    for (const file of files) {
      const text = this.headerAt(file)[part];
      yield text;
      for (const [written, , name] of text.matchAll(INCLUDES)) {
        if (name === undefined) yield undefined;
        else
          for (const path of taken(
            find(name, written.includes('"') ? [folderOf(file), ...this.folders] : this.folders),
          ))
            files.add(path);
      }
    }
  }

  private headerAt(file: string): Header {
    let header = this.headers.get(file);
    if (header) return header;
    const text = readOptionalFile(file)
      .replace(/\\\r?\n/g, "")
      .replace(/\/\*[^]*?(\*\/|$)|\/\/.*/g, " ");
    const guard = /^\s*#\s*ifndef\s+(\w+)\s*#\s*define\s+\1\b/.exec(text)?.[1];
    const open: boolean[] = [];
    const sure = text.split("\n").filter((line) => {
      const [, directive, rest = ""] = /^\s*#\s*(if\w*|el\w+|endif)\b(.*)/.exec(line) ?? [];
      if (!directive) return !open.includes(false);
      if (!directive.startsWith("if")) open.pop();
      if (directive !== "endif")
        open.push((directive === "ifndef" && rest.trim() === guard) || this.holds(directive, rest));
      return false;
    });
    this.headers.set(file, (header = { text, sureText: sure.join("\n") }));
    return header;
  }

  /** Only `#ifdef A`, `#ifndef A` and `#if defined A || defined B` can surely hold. */
  private holds(directive: string, condition: string): boolean {
    if (directive === "ifdef" || directive === "ifndef")
      return this.isDefined(condition.trim()) === (directive === "ifdef");
    if (directive !== "if" || /[&?!]/.test(condition)) return false;
    return condition.split("||").some((part) => this.isDefined(/^\s*defined[\s(]+(\w+)[\s)]*$/.exec(part)?.[1] ?? ""));
  }
}
