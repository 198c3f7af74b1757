/**
 * The macros in force, and a record of what a stretch of a file read from them and did to them.
 * All other state of a unit (`#pragma once`, `pack`, `push_macro`, `__COUNTER__`) is kept here as well, under names
 * that no identifier can have, so that one record covers everything.
 *
 * Checking and replaying records is most of the cost of a unit, so both work on a small dense table: a name gets a
 * slot there once it has been defined or tested anywhere. The other names, nearly all, need no check.
 */
import { meaningOf } from "./macro";
import type { Macro } from "./macro";
import { resized, spellingCount } from "./spellings";
import type { Spelling } from "./spellings";

export interface MacroRecord {
  /**
   * First what was read, as pairs of a slot and the meaning that it had on entry; 0 is "not defined". Then what was
   * done, in order, as triples of a slot, its new meaning and its macro. One array, as replay waits mostly for memory.
   */
  steps: readonly (number | Macro | undefined)[];
  /** Where the triples begin. */
  writesAt: number;
  /** The names that were looked up and had no slot, as of `epoch`. */
  slotless: Int32Array;
  epoch: number;
}

const NO_NAMES = new Int32Array(0);
/** Made as an array of anything, and every other from it, so that V8 sees one kind of array. */
const NO_STEPS: MacroRecord["steps"] = [undefined].slice(1);

export class MacroTable {
  /** By spelling. Slot 0 stands for none, and stays empty. */
  private slots = new Int32Array(0);
  /** By spelling: the last record that looked the name up or changed it. */
  private touchedIn = new Int32Array(0);
  /** These two are by slot. */
  private meanings = new Int32Array(1 << 12);
  private readonly macros: (Macro | undefined)[] = [undefined];
  /** Advances when a name that some record holds as slotless gets a slot. */
  private epoch = 0;
  private recordNumber = 0;
  /** These four are the record in the making. */
  private startEpoch = 0;
  private readonly reads: number[] = [];
  private readonly writes: (number | Macro | undefined)[] = [];
  private readonly slotless: Spelling[] = [];
  /** Hears of every look-up, for explaining why two units read a file differently. */
  onRead: ((name: Spelling, macro: Macro | undefined) => void) | undefined;

  clear(): void {
    this.macros.fill(undefined);
    this.meanings.fill(0);
  }

  /** Looks a name up, and records that the result mattered. */
  read(name: Spelling): Macro | undefined {
    if (name >= this.slots.length) this.grow();
    const slot = this.slots[name];
    if (this.touchedIn[name] !== this.recordNumber) {
      this.touchedIn[name] = this.recordNumber;
      if (slot === 0) this.slotless.push(name);
      else this.reads.push(slot, this.meanings[slot]);
    }
    if (this.onRead !== undefined) this.onRead(name, this.macros[slot]);
    return this.macros[slot];
  }

  /** Like `read`, for a name that is expected to be a macro somewhere. */
  test(name: Spelling): Macro | undefined {
    this.slotOf(name);
    return this.read(name);
  }

  /** Asks off the record. */
  isDefined(name: Spelling): boolean {
    return name < this.slots.length && this.meanings[this.slots[name]] !== 0;
  }

  /** Defines a macro, or undefines a name. */
  change(change: Macro | Spelling): void {
    const macro = typeof change === "number" ? undefined : change;
    const name = typeof change === "number" ? change : change.name;
    const slot = this.slotOf(name);
    if (slot === 0) return;
    this.touchedIn[name] = this.recordNumber;
    this.writes.push(slot, (this.meanings[slot] = meaningOf(macro)), (this.macros[slot] = macro));
  }

  startRecord(): void {
    this.recordNumber++;
    this.startEpoch = this.epoch;
    this.reads.length = this.writes.length = this.slotless.length = 0;
  }

  finishRecord(): MacroRecord {
    const { reads, writes, slotless } = this;
    return {
      steps: reads.length + writes.length > 0 ? NO_STEPS.concat(reads, writes) : NO_STEPS,
      writesAt: reads.length,
      slotless: slotless.length > 0 ? new Int32Array(slotless) : NO_NAMES,
      epoch: this.startEpoch,
    };
  }

  /** Whether the recorded stretch would read the same now. */
  matches(record: MacroRecord): boolean {
    if (record.epoch !== this.epoch) this.bringUpToDate(record);
    const { meanings } = this;
    const { steps, writesAt } = record;
    for (let i = 0; i < writesAt; i += 2) if (meanings[steps[i] as number] !== steps[i + 1]) return false;
    return true;
  }

  replay({ steps, writesAt }: MacroRecord): void {
    const { meanings, macros } = this;
    for (let i = writesAt; i < steps.length; i += 3) {
      const slot = steps[i] as number;
      meanings[slot] = steps[i + 1] as number;
      macros[slot] = steps[i + 2] as Macro | undefined;
    }
  }

  private bringUpToDate(record: MacroRecord): void {
    const { slots } = this;
    const { slotless } = record;
    const reads: number[] = [];
    for (let i = 0; i < slotless.length; i++) {
      if (slots[slotless[i]] === 0) continue;
      reads.push(slots[slotless[i]], 0);
      // Spelling 0 is no name, and never gets a slot.
      slotless[i] = 0;
    }
    if (reads.length > 0) record.steps = NO_STEPS.concat(reads, record.steps);
    record.writesAt += reads.length;
    record.epoch = this.epoch;
  }

  private slotOf(name: Spelling): number {
    if (name >= this.slots.length) this.grow();
    if (this.slots[name] !== 0 || name === 0) return this.slots[name];
    if (this.touchedIn[name] !== 0) this.epoch++;
    if (this.macros.length === this.meanings.length)
      this.meanings = resized(this.meanings, new Int32Array(2 * this.meanings.length));
    return (this.slots[name] = this.macros.push(undefined) - 1);
  }

  private grow(): void {
    this.slots = resized(this.slots, new Int32Array(spellingCount() * 2));
    this.touchedIn = resized(this.touchedIn, new Int32Array(spellingCount() * 2));
  }
}
