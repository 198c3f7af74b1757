/** Reads the metadata of a tool, and gathers what is unknown in it. */
import { splitCommand } from "../../flags/command-line";
import type { Unknown } from "../evaluation";
import { wordIn } from "./items";
import type { Metadata } from "./items";
import type { Scope } from "./scope";
import { isInToolset } from "./toolset";
import { entriesOf, unescaped } from "./values";
import type { Entry, Value } from "./values";

export class Settings {
  constructor(
    private readonly metadata: Metadata,
    private readonly scope: Scope,
    private readonly unknowns: Unknown[],
  ) {}

  /** In lower case. Empty if it is unknown. */
  word(name: string): string {
    const word = wordIn(this.metadata, name);
    if (typeof word === "string") return word;
    this.unknowns.push(word);
    return "";
  }

  /** The switch that stands for the setting's value, if there is one. */
  switchFor(name: string, switches: Readonly<Record<string, string>>): string[] {
    const word = this.word(name);
    return Object.hasOwn(switches, word) ? [switches[word]] : [];
  }

  /** The entries that are known, unescaped. Some may depend on an unknown. */
  list(name: string): Entry[] {
    return this.knownIn(this.valueOf(name));
  }

  private knownIn(value: Value): Entry[] {
    return entriesOf(value).flatMap((entry) => {
      const isPath = /[\\/]/.test(entry.text) && !/^[-/][\w-]+(:|$)|^\w+=/.test(entry.text);
      const path = entry.unset && isPath ? this.scope.session.paths.ofEntry(entry, this.scope.folder) : "";
      const unknown = entry.unknown ?? (typeof path === "string" ? undefined : path);
      if (unknown) this.unknowns.push(unknown);
      return unknown ? [] : { ...entry, text: unescaped(entry.text) };
    });
  }

  /** As absolute paths. Visual Studio's own folders are left out, as the compiler is taken to know them. */
  folders(value: Value): Entry[] {
    return entriesOf(value).flatMap((entry) => {
      const path = this.scope.session.paths.ofEntry(entry, this.scope.folder);
      if (typeof path === "string") return isInToolset(path) ? [] : { ...entry, text: path };
      this.unknowns.push(path);
      return [];
    });
  }

  valueOf(name: string): Value {
    return this.metadata.get(name) ?? [];
  }

  /** The words of `AdditionalOptions`. */
  options(): Entry[] {
    // Cut into a list at the spaces outside quotes, so that an unknown spoils only its own word.
    let isQuoted = false;
    const value = this.valueOf("additionaloptions").map((piece) => ({
      ...piece,
      text: piece.text.replace(/[";\s]/g, (sign) => {
        if (sign === '"') isQuoted = !isQuoted;
        return sign === ";" ? "%3B" : sign === '"' || isQuoted ? sign : ";";
      }),
    }));
    return this.knownIn(value).map((entry) => ({ ...entry, text: splitCommand(entry.text, "windows").join(" ") }));
  }
}
