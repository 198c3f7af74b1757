/** Explains why two units read one text differently, by comparing the macros that each looked up on the way. */
import { lex } from "../../preprocess/lexer";
import { sameMeaning } from "../../preprocess/macro";
import type { Macro } from "../../preprocess/macro";
import { PACKING } from "../../preprocess/pragmas";
import type { MacroUse } from "../../preprocess/preprocessor";
import { textOf } from "../../preprocess/spellings";
import { Source, Word } from "../../preprocess/token-buffer";
import { fileOf, offsetOf } from "../../sema/entities";
import type { Entity, Unit } from "../../sema/model";
import { extentOf } from "../../syntax/significant-tokens";
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";
import { mapPair } from "./differences";
import type { Pair, Variant } from "./differences";

export const PACKING_NAME = textOf(PACKING);

export interface MacroCause {
  name: string;
  /** What it is in each of the two units. */
  macros: Pair<Macro | undefined>;
  /** Where the first unit looked it up. */
  file: string;
  offset: number;
  /** The macro whose test chose between its definitions, if one did. */
  root: MacroCause | undefined;
}

/** Turns an offset in the second definition's file into the matching one in the first's. */
type Alignment = (offset: number) => number | undefined;

const DEEPEST_ROOT = 6;

/** A system header may also give a function as a macro, as `htons` is when optimising. Both do the same. */
export function isLibraryShortcut({ macros }: MacroCause, { files }: LinkedIndex): boolean {
  return macros.every(
    (macro) =>
      !macro || (macro.parameterCount >= 0 && !macro.file.startsWith("<") && !isInside(macro.file, files.root)),
  );
}

export class MacroCauses {
  private readonly traces = new Map<Unit, Map<string, MacroUse[]>>();

  constructor(private readonly index: LinkedIndex) {}

  /** The look-ups that a unit makes while it reads a file. */
  usesIn(unit: Unit, file: string): MacroUse[] {
    let byFile = this.traces.get(unit);
    if (!byFile) this.traces.set(unit, (byFile = new Map()));
    let uses = byFile.get(file);
    if (!uses) byFile.set(file, (uses = this.index.preprocessor.trace(unit.request, file)));
    return uses;
  }

  /** Whether two definitions come from one file, or from two that say the same before preprocessing. */
  areOneText(entities: Pair<Entity>): boolean {
    return this.alignmentOf(entities) !== undefined;
  }

  /** The macro that differs nearest before the place where two readings of one text part ways. */
  ofDifference(
    variants: Pair<Pick<Variant, "entity" | "at">>,
    entities: Pair<Entity>,
    units: Pair<Unit>,
  ): MacroCause | undefined {
    const align = this.alignmentOf(entities);
    if (!align) return undefined;
    const files = mapPair(entities, fileOf);
    const places = mapPair(variants, ({ entity: { placement }, at }) => ({
      file: placement.tokens.fileOf(at),
      offset: placement.tokens.offsetOf(at),
    }));
    // The difference may lie in a list that the definition includes.
    for (const { file, offset } of places.filter((place) => !files.includes(place.file))) {
      const cause = this.lastBefore(offset, [file, file], units, (same) => same, 0);
      if (cause) return cause;
    }
    const offsets = mapPair(places, ({ file, offset }, side) =>
      file === files[side] ? offset : this.textOf(entities[side]).end,
    );
    // Members are matched across a gap, so the one that is missing on one side may stand after the other's.
    const [early, late] = [offsets[0], align(offsets[1]) ?? offsets[0]].sort((a, b) => a - b);
    const { start } = this.textOf(entities[0]);
    const cause = this.lastBefore(early, files, units, align, 0);
    const isNear = cause && (cause.offset >= start || this.governs(cause, early));
    return isNear ? cause : this.lastBefore(late, files, units, align, 0, start);
  }

  ofPacking(classes: Pair<Entity>, units: Pair<Unit>): MacroCause {
    const macros = mapPair(classes, (entity, side) => {
      const uses = this.usesIn(units[side], fileOf(entity));
      const reached = uses.findIndex(({ offset }) => offset >= offsetOf(entity));
      return uses.slice(0, reached < 0 ? undefined : reached).findLast(({ name }) => name === PACKING_NAME)?.macro;
    });
    const cause = {
      name: PACKING_NAME,
      macros,
      file: fileOf(classes[0]),
      offset: offsetOf(classes[0]),
      root: undefined,
    };
    return { ...cause, root: this.rootOf(cause, units, 0) };
  }

  private lastBefore(
    limit: number,
    files: Pair<string>,
    units: Pair<Unit>,
    align: Alignment,
    depth: number,
    from: number = 0,
  ): MacroCause | undefined {
    const theirs = new Map<string, Macro | undefined>();
    for (const { name, offset, macro } of this.usesIn(units[1], files[1])) {
      const aligned = align(offset);
      if (aligned !== undefined && aligned >= from && aligned <= limit) theirs.set(`${aligned} ${name}`, macro);
    }
    const written = /^\w*/.exec(this.index.files.read(files[0])?.slice(limit, limit + 200) ?? "")?.[0];
    let found: MacroCause | undefined;
    for (const { name, offset, macro } of this.usesIn(units[0], files[0])) {
      if (offset < from || offset > limit || name.startsWith("#")) continue;
      const key = `${offset} ${name}`;
      if (!theirs.has(key) || sameMeaning(macro, theirs.get(key))) continue;
      if (!found || offset > found.offset || name === written)
        found = { name, macros: [macro, theirs.get(key)], file: files[0], offset, root: undefined };
    }
    return found && { ...found, root: this.rootOf(found, units, depth) };
  }

  /** Whether the look-up is in a conditional that governs the offset. */
  private governs({ file, offset: lookedUpAt }: MacroCause, offset: number): boolean {
    const sections = this.index.preprocessor.conditionalSections(file);
    let section = sections.findLast(({ start }) => start <= lookedUpAt);
    const gap = this.index.files.read(file)?.slice(section?.start, lookedUpAt) ?? "";
    if (/(?<![\\\r])[\r\n]/.test(gap)) return false;
    while (section && section.end <= offset) section = sections.find(({ start }) => start === section?.end);
    return section !== undefined;
  }

  private rootOf({ name, macros }: MacroCause, units: Pair<Unit>, depth: number): MacroCause | undefined {
    const [defined] = macros
      .flatMap((macro) => (macro && isInside(macro.file, this.index.files.root) ? [macro] : []))
      .filter(({ file }) => units.every((unit) => unit.files.includes(file)))
      .sort((a, b) => a.offset - b.offset);
    if (!defined || depth > DEEPEST_ROOT) return undefined;
    const { file, offset } = defined;
    const root = this.lastBefore(offset, [file, file], units, (same) => same, depth + 1);
    return root && root.name !== name && this.governs(root, offset) ? (root.root ?? root) : undefined;
  }

  private textOf({ declaration, placement: { tokens } }: Entity): { start: number; end: number } {
    return this.index.rangeSpan(tokens, extentOf(tokens, declaration));
  }

  private alignmentOf(entities: Pair<Entity>): Alignment | undefined {
    if (fileOf(entities[0]) === fileOf(entities[1])) return (same) => same;
    const spans = mapPair(entities, (entity) => this.textOf(entity));
    const [a, b] = mapPair(entities, (entity, side) =>
      lex(this.index.files.read(fileOf(entity))?.slice(spans[side].start, spans[side].end) ?? ""),
    );
    const isAlike =
      a.words.length === b.words.length && a.words.every((word, i) => word >> Word.Shift === b.words[i] >> Word.Shift);
    if (!isAlike) return undefined;
    const matching = new Map(
      Array.from(b.origins, (origin, i) => [
        spans[1].start + (origin >> Source.Shift),
        spans[0].start + (a.origins[i] >> Source.Shift),
      ]),
    );
    return (offset) => matching.get(offset);
  }
}
