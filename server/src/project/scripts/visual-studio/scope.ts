/** A project's properties, and the expansion of `$(Property)`, `%(Metadata)` and `@(Items)` in a text. */
import { folderOf } from "../../../workspace/paths";
import { ScriptFailure } from "../budget";
import type { Budget } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace, Unknown } from "../evaluation";
import { closingBracket } from "./brackets";
import { callFunctions } from "./functions";
import type { WindowsPaths } from "./paths";
import { isToolsetVersion, thisFileProperty, toolsetFolder } from "./toolset";
import { either, literal, textOf, unknownValue } from "./values";
import type { Piece, Value } from "./values";
import { sliceOf } from "./xml";
import type { Element, Written } from "./xml";

/** What the projects of one solution share. */
export interface Session {
  context: ScriptContext;
  budget: Budget;
  paths: WindowsPaths;
  documents: Map<string, Element>;
}

/** What `%(…)` and `@(…)` stand for, given the text between the brackets. Undefined is unknown. */
export interface ItemLookup {
  metadata?: (name: string) => Value | undefined;
  items?: (expression: string) => Value | undefined;
}

export class Scope {
  readonly folder: string;
  /** Conditions that were tested since a property last changed. A project repeats a few of them for every file. */
  readonly tested = new Map<string, boolean>();
  private readonly properties = new Map<string, Value>();
  private readonly fixed: Set<string>;

  /** A project cannot change the `globals`, as they come from outside it. */
  constructor(
    readonly session: Session,
    readonly file: string,
    globals: Readonly<Record<string, string>>,
  ) {
    this.folder = folderOf(file);
    for (const [name, text] of Object.entries(globals)) this.properties.set(name.toLowerCase(), literal(text));
    this.fixed = new Set(this.properties.keys());
  }

  /** Names are in lower case. */
  get(name: string): Value {
    return this.properties.get(name) ?? [];
  }

  /** Trimmed. Undefined if it is unknown. */
  text(name: string): string | undefined {
    const text = textOf(this.get(name));
    return typeof text === "string" ? text.trim() : undefined;
  }

  set(name: string, value: Value, dependsOn?: Unknown): void {
    if (this.fixed.has(name)) return;
    this.properties.set(name, dependsOn ? either(this.get(name), value, dependsOn) : value);
    this.tested.clear();
  }

  setDefaults(defaults: Readonly<Record<string, string>>, at: ScriptPlace): void {
    for (const [name, text] of Object.entries(defaults)) {
      if (this.text(name) !== "") continue;
      const pieces = this.expand({ text, at: { ...at, end: at.start } });
      this.set(
        name,
        pieces.map(({ text, unknown, dependsOn }) => ({ text, unknown, dependsOn })),
      );
    }
  }

  expand(written: Written, lookup: ItemLookup = {}): Value {
    const { text, at } = written;
    const { budget } = this.session;
    budget.step(at);
    budget.characters(at, text.length);
    const pieces: Piece[] = [];
    const opening = /[$%@]\(/g;
    let done = 0;
    for (let match = opening.exec(text); match; match = opening.exec(text)) {
      const end = closingBracket(text, match.index + 1) + 1;
      if (end === 0) break;
      if (match.index > done) pieces.push(sliceOf(written, done, match.index));
      const reference = sliceOf(written, match.index, end);
      for (const piece of budget.nested(at, () => this.valueOf(reference, lookup))) {
        budget.step(at, 4);
        budget.characters(at, piece.text.length);
        pieces.push({ ...piece, placedAt: reference.at });
      }
      done = opening.lastIndex = end;
    }
    if (done < text.length) pieces.push(sliceOf(written, done, text.length));
    return pieces;
  }

  property(written: string, at: ScriptPlace): Value {
    const name = written.toLowerCase();
    const value = this.properties.get(name);
    if (value) return value;
    const text = thisFileProperty(name, at.file) ?? toolsetFolder(name) ?? environmentVariable(written);
    if (text !== undefined) return literal(text);
    const unknown = { what: `the value of \`$(${written})\``, at };
    return isToolsetVersion(name) ? unknownValue(unknown) : [{ text: "", unset: unknown }];
  }

  private valueOf({ text, at }: Written, lookup: ItemLookup): Value {
    const inner = text.slice(2, -1).trim();
    if (inner.length > LONGEST_REFERENCE) throw new ScriptFailure(at, "it has an expression that is too long");
    const value =
      text[0] === "%"
        ? lookup.metadata?.(inner.toLowerCase())
        : text[0] === "@"
          ? lookup.items?.(inner)
          : /^[\w-]*$/.test(inner)
            ? this.property(inner, at)
            : callFunctions({ text: inner, at }, this, lookup);
    return value ?? unknownValue({ what: `the value of \`${text.length > 60 ? `${text.slice(0, 59)}…` : text}\``, at });
  }
}

const LONGEST_REFERENCE = 4096;

function environmentVariable(name: string): string | undefined {
  return Object.hasOwn(process.env, name) ? process.env[name] : undefined;
}
