/** The options of one `[env:NAME]`, through `extends`, `[env]` and `${section.option}`. */
import { homedir } from "node:os";
import { ScriptFailure } from "../budget";
import type { Search } from "../arduino/folders";
import { plain, quoted, writtenText } from "../commands/text";
import type { Piece, Text } from "../commands/text";
import type { ScriptPlace } from "../evaluation";
import { optionName } from "./ini";
import type { Line, Option, Section } from "./ini";

/** The options of `[platformio]` that name a folder, with their defaults. */
const FOLDERS = new Map([
  ["src_dir", "src"],
  ["include_dir", "include"],
  ["lib_dir", "lib"],
  ["test_dir", "test"],
  ["data_dir", "data"],
  ["workspace_dir", ".pio"],
  ["build_dir", ".pio/build"],
  ["libdeps_dir", ".pio/libdeps"],
  ["core_dir", "~/.platformio"],
  ["packages_dir", "~/.platformio/packages"],
]);

/** PlatformIO's own options are empty where nothing sets them. Any other name is then a mistake. */
const OWN_OPTION = /^(build_|lib_|board|debug_|extra_scripts$|framework$|platform|upload_|monitor_|test_|check_)/;

export class Environment {
  /** Without `env:`. */
  readonly name: string;

  constructor(
    readonly section: Section,
    private readonly sections: ReadonlyMap<string, Section>,
    readonly folder: string,
    readonly search: Search,
  ) {
    this.name = section.name.replace(/^env:/, "");
  }

  option(name: string, from?: string): Option | undefined {
    return this.ownerOf(name, from)?.options.get(name);
  }

  /** The section whose value counts. */
  ownerOf(name: string, from: string = this.section.name): Section | undefined {
    const pending = from.startsWith("env:") ? ["env", from] : [from];
    const seen = new Set<string>();
    for (let next = pending.pop(); next !== undefined; next = pending.pop()) {
      this.search.budget.step(this.section.at);
      const options = seen.has(next) ? undefined : this.sections.get(next)?.options;
      seen.add(next);
      if (options?.has(name)) return this.sections.get(next);
      // The last that it extends wins.
      for (const { text } of options?.get("extends")?.lines ?? [])
        for (const each of text.split(",")) pending.push(each.trim());
    }
    return undefined;
  }

  lines(name: string, from?: string): Text[] {
    return (this.option(name, from)?.lines ?? [])
      .flatMap((line) => this.expand(line))
      .filter((line) => plain(line).trim() !== "");
  }

  /** The entries of an option that takes several, on a line each or behind commas. */
  list(name: string, from?: string): Line[] {
    const lines = this.lines(name, from);
    return lines.flatMap((line) => {
      const at = line.find((piece) => piece.text.trim() !== "")?.at ?? this.section.at;
      return (lines.length === 1 ? plain(line).split(", ") : [plain(line)]).map((text) => ({ text: text.trim(), at }));
    });
  }

  text(name: string): string {
    return this.lines(name).map(plain).join(" ").trim();
  }

  folderOf(name: string): string {
    const [line] = this.lines(name, "platformio");
    return this.pathOf(line ? plain(line) : (FOLDERS.get(name) ?? ""));
  }

  pathOf(written: string): string {
    const path = written
      .trim()
      .replace(/^\$PROJECT_DIR\b/, ".")
      .replace(/^~(?=[\\/])/, () => homedir());
    return this.search.context.resolve(path.replaceAll("\\", "/"), this.folder);
  }

  /** A value of several lines makes several of the line that refers to it. */
  private expand({ text, at }: Line): Text[] {
    const { budget } = this.search;
    const lines: Piece[][] = [[]];
    const add = (pieces: Text): void => {
      budget.step(at, 1 + pieces.length);
      budget.characters(at, plain(pieces).length);
      for (const piece of pieces) lines[lines.length - 1].push(piece);
    };
    let done = 0;
    for (const match of text.matchAll(/\$\{([^${}]+)\}/g)) {
      add(writtenText(text.slice(done, match.index), at.file, at.start + done));
      done = match.index + match[0].length;
      const placedAt = { file: at.file, start: at.start + match.index, end: at.start + done };
      for (const [i, line] of budget.nested(placedAt, () => this.valueOf(match[1], placedAt)).entries()) {
        if (i > 0) lines.push([]);
        add(line.map((piece) => (piece.at === placedAt ? piece : { ...piece, placedAt })));
      }
    }
    add(writtenText(text.slice(done), at.file, at.start + done));
    return lines;
  }

  private valueOf(reference: string, at: ScriptPlace): Text[] {
    const known = (text: string): Text[] => [[{ text, at }]];
    const dot = reference.indexOf(".");
    if (reference === "PROJECT_DIR") return known(this.folder);
    if (reference === "this.__env__") return known(this.name);
    // The build expands it later, as it does `$NAME`.
    if (dot < 0) return known(`$${reference}`);
    const [section, written] = [reference.slice(0, dot), reference.slice(dot + 1)];
    if (section === "sysenv") return known(Object.hasOwn(process.env, written) ? (process.env[written] ?? "") : "");
    const name = optionName(written);
    if (section === "platformio" && FOLDERS.has(name)) return known(this.folderOf(name));
    const from = section === "this" ? this.section.name : section;
    if (this.option(name, from)) return this.lines(name, from);
    if (!/^env(:|$)/.test(from) || !OWN_OPTION.test(name))
      throw new ScriptFailure(at, `nothing sets ${quoted(reference)}`);
    return name === "build_src_filter" ? known("+<*>") : [];
  }
}
