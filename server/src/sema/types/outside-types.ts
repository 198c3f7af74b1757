/** Whether the headers outside the workspace define a class or an enum. They are not parsed, so its head is looked for. */
import { lex } from "../../preprocess/lexer";
import { END, intern, isIdentifier, P, spellingSet } from "../../preprocess/spellings";
import { Word } from "../../preprocess/token-buffer";
import { K } from "../../syntax/keywords";
import { isInside } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import type { Unit } from "../model";

/** Of a template, `defined` means that it has a generic definition. Specialisations do not count. */
export type Presence = "defined" | "declared" | "absent";

const CLASS_KEYS = spellingSet("struct class union enum");

export class OutsideTypes {
  private readonly known = new Map<string, Presence>();

  constructor(private readonly files: SourceFiles) {}

  /** In any namespace, and under any condition, of the outside headers that a unit reads. */
  lookUp(name: string, unit: Unit): Presence {
    let presence: Presence = "absent";
    for (const file of unit.files) {
      if (isInside(file, this.files.root)) continue;
      const key = `${name} ${file}`;
      const inFile = this.known.get(key) ?? this.search(name, file);
      this.known.set(key, inFile);
      if (inFile === "defined") return inFile;
      if (inFile === "declared") presence = inFile;
    }
    return presence;
  }

  /** Whether a name is a word of any of those headers. */
  isWritten(name: string, unit: Unit): boolean {
    const word = new RegExp(`\\b${name.replace(/\W/g, "\\$&")}\\b`);
    const holdsIt = (text: string | undefined): boolean => text !== undefined && text.includes(name) && word.test(text);
    return unit.files.some((file) => !isInside(file, this.files.root) && holdsIt(this.files.read(file)));
  }

  private search(name: string, file: string): Presence {
    const text = this.files.read(file);
    if (!text?.includes(name)) return "absent";
    const spellings = lex(text).words.map((word) => word >> Word.Shift);
    const word = intern(name);
    let presence: Presence = "absent";
    for (let at = spellings.indexOf(word); at >= 0; at = spellings.indexOf(word, at + 1)) {
      // Macros may stand between the key and the name: `struct API name`.
      let key = at - 1;
      while (key >= 0 && isIdentifier(spellings[key]) && !CLASS_KEYS.has(spellings[key])) key--;
      const next = spellings.at(at + 1) ?? END;
      if (next === P.semicolon && CLASS_KEYS.has(spellings[key])) presence = "declared";
      const mayBeHead = CLASS_KEYS.has(spellings[key]) || spellings[key] === P.rparen || spellings[key] === P.rbracket;
      if (mayBeHead && (next === P.lbrace || next === P.colon || next === K.final)) return "defined";
    }
    return presence;
  }
}
