/** Tells the user what could not be read, so that "no findings" can be trusted. */
import { compareEntities, fileOf, offsetOf } from "../link/entities";
import type { Entity, Placement, Unit } from "../link/model";
import { LIMITS } from "../preprocess/limits";
import type { Problem } from "../preprocess/segment";
import { has, Is } from "../syntax/facts";
import type { Note } from "../workspace/note";
import { compareText, isInside } from "../workspace/paths";
import type { Workspace } from "../workspace/workspace";
import { refusesToCompile } from "./indexer";
import type { Indexer } from "./indexer";
import type { Locator } from "./locator";
import type { UnitPlan } from "./unit-plan";

/** A note, with an offset in place of its line. */
type Draft = Omit<Note, "line"> & { offset?: number };

export function readingNotes(indexer: Indexer, plan: UnitPlan, workspace: Workspace, locator: Locator): Note[] {
  const passedOver = [...plan.passedOver].filter((file) => indexer.table.placementsOf(file).length === 0);
  const drafts = [
    ...problemNotes(
      indexer.readUnits.filter((unit) => unit.visits.length > 0 || refusesToCompile(unit)),
      workspace.root,
    ),
    ...syntaxNotes(indexer.table.placements),
    ...unreadNotes(indexer.dormantHeaders, "header", "included only under conditions that are off, and not checked"),
    ...unreadNotes(passedOver, "source file", "not in the build, and checked only when changed or open in the editor"),
  ];
  const notes = drafts
    .filter(({ file }) => !isInside(file, workspace.root) || !workspace.isExcluded(file))
    .map(({ file, message, offset }): Note =>
      offset === undefined
        ? { file, message }
        : { file, message, line: locator.locate({ file, start: offset, end: offset }).line },
    );
  const distinct = new Map(notes.map((note) => [`${note.file} ${note.line} ${note.message}`, note]));
  return [...distinct.values()].sort(
    (a, b) => compareText(a.file, b.file) || (a.line ?? 0) - (b.line ?? 0) || compareText(a.message, b.message),
  );
}

function others(count: number, noun: string): string {
  return `${count} other ${noun}${count === 1 ? "" : "s"}`;
}

function problemNotes(units: readonly Unit[], root: string): Draft[] {
  const drafts: Draft[] = [];
  const missing = new Map<string, Problem[]>();
  const seen = new Set<string>();
  for (const unit of units) {
    for (const problem of refusesToCompile(unit)
      ? unit.problems.filter(({ kind, file }) => kind === "error-directive" && file === unit.file).slice(0, 1)
      : unit.problems) {
      const { kind, file, offset, detail } = problem;
      if (seen.size === seen.add(`${file} ${offset} ${detail}`).size) continue;
      if (kind === "missing-include" || kind === "missing-standard-header") {
        // With no compiler installed every standard header is missing, and one note says that as well as a hundred.
        const key = kind === "missing-include" ? detail : "";
        missing.set(key, [...(missing.get(key) ?? []), problem]);
      } else if (kind === "unreadable") drafts.push({ file, message: `This file was not checked because ${detail}.` });
      else if (kind === "error-directive") {
        const effect =
          file === unit.file ? "so this file was not checked" : "so the flags may not be those of the real build";
        drafts.push({ file, offset, message: `\`#error ${shorten(detail)}\` was reached, ${effect}.` });
      } else if (isInside(file, root))
        drafts.push({ file, offset, message: `\`${shorten(detail)}\` could not be evaluated and was taken as false.` });
    }
  }
  for (const problems of missing.values()) {
    const [{ file, offset, detail }] = problems.sort((a, b) => compareText(a.file, b.file) || a.offset - b.offset);
    const elsewhere =
      problems.length > 1
        ? ` (and at ${others(problems.length - 1, problems[0].kind === "missing-include" ? "place" : "system include")})`
        : "";
    drafts.push({
      file,
      offset,
      message: `The header \`${shorten(detail)}\` was not found here${elsewhere}, so code that depends on it is not checked.`,
    });
  }
  return drafts;
}

function shorten(text: string): string {
  return text.length > 100 ? `${text.slice(0, 100)}…` : text;
}

const IMBALANCES = {
  unclosed: "A bracket opened here is never closed, so the rest of this file was not checked.",
  unopened: "A bracket closed here was never opened, so this file was not checked.",
  "too-deep": `Brackets are nested over ${LIMITS.bracketNesting} deep here, so this file was not checked.`,
};

function syntaxNotes(placements: Iterable<Placement>): Draft[] {
  const drafts: Draft[] = [];
  const unreadable = new Map<string, Entity[]>();
  for (const { parsed, tokens, entities } of placements) {
    const { imbalance } = parsed;
    if (imbalance)
      drafts.push({
        file: tokens.fileOf(imbalance.at),
        offset: tokens.offsetOf(imbalance.at),
        message: IMBALANCES[imbalance.reason],
      });
    for (const entity of entities) {
      if (entity.declaration.kind !== "unknown" && !has(entity.declaration, Is.Uncertain)) continue;
      const known = unreadable.get(fileOf(entity));
      if (known) known.push(entity);
      else unreadable.set(fileOf(entity), [entity]);
    }
  }
  for (const [file, entities] of unreadable) {
    const count = new Set(entities.map(offsetOf)).size;
    const which =
      count === 1
        ? "A declaration here was"
        : `A declaration here and ${others(count - 1, "declaration")} in this file were`;
    drafts.push({
      file,
      offset: offsetOf(entities.sort(compareEntities)[0]),
      message: `${which} not understood, and not checked. A macro's definition may be missing.`,
    });
  }
  return drafts;
}

function unreadNotes([file, ...rest]: readonly string[], noun: string, why: string): Draft[] {
  if (file === undefined) return [];
  return [{ file, message: `This ${noun} ${rest.length > 0 ? `and ${others(rest.length, noun)} are` : "is"} ${why}.` }];
}
