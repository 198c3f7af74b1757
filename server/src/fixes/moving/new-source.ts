/** A source file for a header that has none: where it goes, how it starts, and how it joins the build. */
import type { LinkedIndex } from "../../link/linked-index";
import { placeOfSource } from "../../link/programs/script-places";
import { fitsInto } from "../../link/undefined/left-out";
import type { Unit } from "../../sema/model";
import { addTo, bestFirst } from "../../workspace/collections";
import { isSourceFile, sourceLanguageOf } from "../../workspace/file-kinds";
import type { Language } from "../../workspace/file-kinds";
import { endOfLine, lineEndOf } from "../../workspace/lines";
import { folderOf, isInside, joinPath, nameOf, relativeTo, sharedDepth, stemOf } from "../../workspace/paths";
import { includesOf } from "../text/includes";
import { writtenFile } from "../text/written-file";
import type { WrittenFile } from "../text/written-file";
import { addBeside } from "./build-lists";
import type { BuildEdits } from "./build-lists";
import { definesMain, familyOf, HeaderSources } from "./header-sources";
import type { Needs } from "./linking";

const INCLUDE_TREE = /^(.*)\/(?:include|inc|headers?)(\/.*)?$/i;

/** How many lists are tried. A file that must be in more belongs in a library, which is for the user to make. */
const MOST_SIBLINGS = 24;

export interface NewSource {
  path: string;
  /** A unit whose flags it will have. */
  model: Unit;
  /** Undefined if the user must add it to the build. */
  buildEdits: BuildEdits | undefined;
}

export function planNewSource(
  header: string,
  holders: readonly Unit[],
  needs: Needs,
  index: LinkedIndex,
): NewSource | undefined {
  const language = holders.some((unit) => unit.request.flags.language === "c") ? "c" : "c++";
  const { usualFolder, candidates } = index.service(Neighbourhoods).of(header, holders, language);
  const siblings = chooseSiblings(candidates, needs);
  const model = siblings[0]?.[0] ?? holders.find((unit) => unit.request.flags.language === language) ?? holders[0];
  // A build that finds its sources by itself looks only where some are already.
  const staysBesideHeader =
    model.role !== "source" ||
    !isInside(model.file, index.files.root) ||
    (isNamedInScript(model, index) && !INCLUDE_TREE.test(folderOf(header)));
  const folder = usualFolder ?? folderOf(staysBesideHeader ? header : model.file);
  const suffix = suffixFor(header, model, language);
  const path = [familyOf(header), `${familyOf(header)}_impl`]
    .map((stem) => joinPath(folder, stem + suffix))
    .find((each) => !index.files.findIgnoringCase(each) && !index.files.isFile(each));
  if (!path) return undefined;
  return { path, model, buildEdits: joinBuild(siblings, path, index) };
}

/** For a source that exists and that the build leaves out. Undefined if the user must add it. */
export function editsToBuild(
  path: string,
  header: string,
  holders: readonly Unit[],
  needs: Needs,
  index: LinkedIndex,
): BuildEdits | undefined {
  if (!index.programsOf(holders).every((program) => fitsInto(path, program, index))) return undefined;
  const { candidates } = index.service(Neighbourhoods).of(header, holders, sourceLanguageOf(path) ?? "c++");
  return joinBuild(chooseSiblings(candidates, needs), path, index);
}

function joinBuild(siblings: readonly Unit[][], path: string, index: LinkedIndex): BuildEdits | undefined {
  const additions = siblings.map((units) => joinBuildBeside(units, path, index));
  if (additions.length === 0 || additions.includes(undefined)) return undefined;
  return () => {
    const edits = additions.map((addition) => addition?.());
    return edits.includes(undefined) ? undefined : edits.flatMap((each) => each ?? []);
  };
}

/** By its own name, and not by a pattern. */
function isNamedInScript({ file, target }: Unit, index: LinkedIndex): boolean {
  const place = placeOfSource(file, target, index);
  return (
    place !== undefined && (index.files.read(place.file) ?? "").slice(place.start, place.end).includes(stemOf(file))
  );
}

interface Neighbourhood {
  holders: readonly Unit[];
  usualFolder: string | undefined;
  /** The units of each source file that the new one could be listed beside, best first. */
  candidates: Unit[][];
}

/** What is the same for most of a header's definitions. */
class Neighbourhoods {
  private readonly byHeader = new Map<string, Neighbourhood>();

  constructor(private readonly index: LinkedIndex) {}

  of(header: string, holders: readonly Unit[], language: Language): Neighbourhood {
    const known = this.byHeader.get(header);
    if (known?.holders === holders) return known;
    const usualFolder = usualFolderFor(header, this.index);
    const stem = joinPath(usualFolder ?? folderOf(header), familyOf(header));
    const neighbourhood = { holders, usualFolder, candidates: rankSiblings(stem, holders, language, this.index) };
    this.byHeader.set(header, neighbourhood);
    return neighbourhood;
  }
}

/** Those in the most programs first, then the nearest. Of files that are linked alike, only the best. */
function rankSiblings(stem: string, holders: readonly Unit[], language: Language, index: LinkedIndex): Unit[][] {
  const byFile = new Map<string, Unit[]>();
  for (const unit of holders) {
    if (unit.role === "source" && unit.request.flags.language === language && isInside(unit.file, index.files.root))
      addTo(byFile, unit.file, unit);
  }
  const ranked = bestFirst([...byFile.values()], (units, order) => {
    const [unit] = units;
    return [
      units.reduce((sum, { programs }) => sum + programs.length, 0),
      Number(isNamedInScript(unit, index)),
      Number(!definesMain(unit, index)),
      sharedDepth(unit.file, stem),
      // Lists are often sorted.
      unit.file < stem ? order + 1 : -order,
    ];
  });
  const best: Unit[][] = [];
  for (const units of ranked) {
    if (best.length === MOST_SIBLINGS) break;
    if (!best.some((others) => isSameList(units, others, areLinkedAlike))) best.push(units);
  }
  return best;
}

function areLinkedAlike(a: Unit, b: Unit): boolean {
  return a.target === b.target && (a.target !== undefined || isSameList(a.programs, b.programs, Object.is));
}

function isSameList<T>(a: readonly T[], b: readonly T[], isSame: (a: T, b: T) => boolean): boolean {
  return a.length === b.length && a.every((each, i) => isSame(each, b[i]));
}

/** Sources that, between them, are once in each program that needs the symbol. Empty if there are none. */
function chooseSiblings(candidates: readonly Unit[][], needs: Needs): Unit[][] {
  // The header's other definitions will follow this one, so first try to serve the programs that do not use it.
  for (const evenUnused of [true, false]) {
    const single = candidates.find((units) => needs.unservedBy(units, evenUnused).length === 0);
    if (single) return [single];
    const chosen: Unit[][] = [];
    let unserved = needs.unservedBy([], evenUnused);
    for (const units of candidates) {
      const left = needs.unservedBy([...chosen.flat(), ...units], evenUnused);
      if (left.length === unserved.length || !left.every((program) => unserved.includes(program))) continue;
      chosen.push(units);
      unserved = left;
      if (left.length === 0) return chosen;
    }
  }
  return [];
}

/** Where the project keeps the sources of headers like this one. */
function usualFolderFor(header: string, index: LinkedIndex): string | undefined {
  const own = folderOf(header);
  const sources = index.service(HeaderSources);
  if (sources.holdsSources(own)) return own;
  const [, project, inner = ""] = INCLUDE_TREE.exec(own) ?? [];
  const mirrors =
    project === undefined
      ? []
      : ["src", "source", "lib"].flatMap((name) => [`${project}/${name}${inner}`, `${project}/${name}`]);
  const ofNeighbours = sources.headersIn(own).flatMap((file) => sources.namesakesOf(file).slice(0, 1).map(folderOf));
  const counts = new Map<string, number>();
  for (const folder of ofNeighbours) counts.set(folder, (counts.get(folder) ?? 0) + 1);
  const usual = [...counts].sort(([, a], [, b]) => b - a).map(([folder]) => folder);
  return [...mirrors, ...usual].find((folder) => isInside(folder, index.files.root) && sources.holdsSources(folder));
}

function suffixFor(header: string, model: Unit, language: Language): string {
  const usual = nameOf(model.file).slice(stemOf(model.file).length);
  if (sourceLanguageOf(model.file) === language && /^\.(c|cc|cpp|cxx|c\+\+)$/i.test(usual)) return usual;
  return language === "c" ? ".c" : header.endsWith(".hh") ? ".cc" : header.endsWith(".hxx") ? ".cxx" : ".cpp";
}

/** Where the sibling gathers the project's sources with `#include`, that is the list to add to. */
function joinBuildBeside(units: readonly Unit[], path: string, index: LinkedIndex): BuildEdits | undefined {
  const [sibling] = units;
  // Most include no source at all, and need not be lexed to learn that.
  if (!sibling.visits.some(({ file, depth }) => depth === 1 && isSourceFile(file)))
    return addBeside(units, path, index);
  const gathered = includesOf(sibling.file, sibling, index).filter(({ target }) => target && isSourceFile(target));
  const file = writtenFile(sibling.file, index);
  const last = gathered.findLast(
    ({ target = "", offset }) => folderOf(target) === folderOf(path) && file.conditionsAt(offset).length === 0,
  );
  if (gathered.length < 2 || !last) return addBeside(units, path, index);
  const start = endOfLine(file.text, last.offset);
  const spelling = last.spelling.replace(/[^/"<]+(?=[">]$)/, () => nameOf(path));
  return () => [{ file: file.path, start, end: start, text: `${lineEndOf(file.text)}#include ${spelling}` }];
}

export function adviceToBuild(path: string, { files }: LinkedIndex): string {
  return `Add ${relativeTo(files.root, path)} to the build, unless the build finds its source files by itself.`;
}

const LEGAL = /copyright|SPDX-|\blicen[cs]e|redistribut|warrant|permission/i;

/** The copyright notice that opens a file, with a blank line after it; or nothing. What describes the file is left out. */
export function noticeOf({ text }: WrittenFile): string {
  const comment = (/^(?:\/\/.*(?:\r\n?|\n))+|^\/\*[^]*?\*\//.exec(text)?.[0] ?? "").trimEnd();
  const paragraphs = comment.startsWith("//") ? comment.split(/\r?\n\/\/[ \t]*\r?\n/) : [comment];
  const notice = paragraphs.slice(0, paragraphs.findLastIndex((paragraph) => LEGAL.test(paragraph)) + 1).join("\n//\n");
  return notice === "" || /[@\\](file|brief)\b/.test(notice) ? "" : `${notice}\n\n`;
}
