/**
 * The macros in force, and a record of what a stretch of a file read from them and did to them.
 * All other state of a unit (`#pragma once`, `pack`, `push_macro`, `__COUNTER__`) is kept here as well, under names
 * that no identifier can have, so that one record covers everything.
 */
import { sameMeaning } from "./macro";
import type { Macro } from "./macro";
import { resized, spellingCount } from "./spellings";
import type { Spelling } from "./spellings";

export interface MacroRecord {
  /** The macros that were used as they stood on entry. */
  present: Macro[];
  /** The identifiers that were looked up and were no macro. */
  absent: Int32Array;
  /** Definitions, and the names that were undefined, in order. */
  changes: (Macro | Spelling)[];
}

const NO_NAMES = new Int32Array(0);

export class MacroTable {
  /** For each spelling, its index in `macros`; 0 if no unit has defined it. */
  private slots = new Int32Array(0);
  private readonly macros: (Macro | undefined)[] = [undefined];
  /** For each spelling, the last record that looked it up or changed it. */
  private touchedIn = new Int32Array(0);
  private recordNumber = 0;
  private present: Macro[] = [];
  private absent: Spelling[] = [];
  private changes: (Macro | Spelling)[] = [];
  /** Hears of every look-up, for explaining why two units read a file differently. */
  onRead: ((name: Spelling, macro: Macro | undefined) => void) | undefined;

  clear(): void {
    this.macros.fill(undefined);
  }

  /** Looks a name up, and records that the result mattered. */
  read(name: Spelling): Macro | undefined {
    if (name >= this.slots.length) this.grow();
    const macro = this.macros[this.slots[name]];
    if (this.touchedIn[name] !== this.recordNumber) {
      this.touchedIn[name] = this.recordNumber;
      if (macro) this.present.push(macro);
      else this.absent.push(name);
    }
    this.onRead?.(name, macro);
    return macro;
  }

  /** Looks a name up off the record. */
  peek(name: Spelling): Macro | undefined {
    return name < this.slots.length ? this.macros[this.slots[name]] : undefined;
  }

  /** Defines a macro, or undefines a name. */
  change(change: Macro | Spelling): void {
    this.apply(change);
    this.touchedIn[typeof change === "number" ? change : change.name] = this.recordNumber;
    this.changes.push(change);
  }

  startRecord(): void {
    this.recordNumber++;
    this.present = [];
    this.absent = [];
    this.changes = [];
  }

  finishRecord(): MacroRecord {
    const absent = this.absent.length > 0 ? new Int32Array(this.absent) : NO_NAMES;
    return { present: this.present, absent, changes: this.changes };
  }

  /** Whether the recorded stretch would read the same now. */
  matches({ present, absent }: MacroRecord): boolean {
    const { slots, macros } = this;
    for (let i = 0; i < present.length; i++) {
      const macro = macros[slots[present[i].name]];
      if (macro !== present[i] && !sameMeaning(macro, present[i])) return false;
    }
    for (let i = 0; i < absent.length; i++) if (macros[slots[absent[i]]] !== undefined) return false;
    return true;
  }

  replay({ changes }: MacroRecord): void {
    for (let i = 0; i < changes.length; i++) this.apply(changes[i]);
  }

  private apply(change: Macro | Spelling): void {
    const name = typeof change === "number" ? change : change.name;
    if (name >= this.slots.length) this.grow();
    if (this.slots[name] === 0) this.slots[name] = this.macros.push(undefined) - 1;
    this.macros[this.slots[name]] = typeof change === "number" ? undefined : change;
  }

  private grow(): void {
    this.slots = resized(this.slots, new Int32Array(spellingCount() * 2));
    this.touchedIn = resized(this.touchedIn, new Int32Array(spellingCount() * 2));
  }
}
