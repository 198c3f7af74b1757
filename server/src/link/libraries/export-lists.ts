/** The definitions that a version script or an export list keeps inside their shared library. */
import type { Exports } from "../../libraries/exports/exports";
import type { ScriptPlace } from "../../project/scripts/evaluation";
import { isTemplated } from "../../sema/entities";
import type { Entity, Program } from "../../sema/model";
import { overlaps } from "../../sema/overlap";
import type { LinkedIndex } from "../linked-index";
import { SymbolKeys } from "../symbol-keys";
import { lineOf } from "./link-lines";

export class ExportLists {
  private readonly shared: Program[];
  private readonly lists = new Map<Program, Exports>();

  constructor(private readonly index: LinkedIndex) {
    this.shared = index.programs.filter(({ kind }) => kind === "shared-library");
    for (const library of this.shared) {
      const line = lineOf(library, index);
      if (line && line.exports.rules.length > 0 && line.doubts.length === 0) this.lists.set(library, line.exports);
    }
  }

  hide(definition: Entity): boolean {
    return this.lists.size > 0 && this.rulesHiding(definition).length > 0;
  }

  /** One for each shared library that holds it, or none unless they all hide it. */
  rulesHiding(definition: Entity): (ScriptPlace | undefined)[] {
    const holders = this.shared.filter(({ units }) => overlaps(definition.placement.units, units));
    if (!holders.every((holder) => this.lists.has(holder))) return [];
    const question = { ...this.index.service(SymbolKeys).of(definition), isInstance: isTemplated(definition) };
    const answers = holders.flatMap((holder) => this.lists.get(holder)?.of(question) ?? []);
    return answers.every(({ outcome }) => outcome === "hidden") ? answers.map(({ rule }) => rule?.at) : [];
  }
}
