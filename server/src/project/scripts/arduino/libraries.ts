/** A library is built and linked if something includes one of its headers. */
import { folderOf, isInside, joinPath, nameOf, stemOf } from "../../../workspace/paths";
import type { Unknown } from "../evaluation";
import { entriesIn, filesBelow, isCompiled } from "./folders";
import type { Search } from "./folders";

export interface Library {
  name: string;
  folder: string;
  includeFolders: string[];
  /** Only a library that is used is asked. */
  sources(): string[];
}

export interface LibraryRequest<Kind extends Library> {
  /** The sketch's or project's. */
  folder: string;
  sources: readonly string[];
  /** Searched before any library. */
  includeFolders: readonly string[];
  /** The best first. */
  libraries: readonly Kind[];
  /** Those that are used whatever is included. */
  named: readonly Kind[];
  /** All of a used library's sources are scanned, and not only those named like an included header. */
  isDeep: boolean;
  /** An `#include` under an `#if` counts only if the preprocessor would take it. */
  heedsConditions: boolean;
}

/** In Arduino's old layout the sources lie in the library's own folder and `utility`. */
export function arduinoLibrary(folder: string, search: Search): Library {
  const [src, utility] = [joinPath(folder, "src"), joinPath(folder, "utility")];
  const hasSrc = search.context.isFolder(src);
  const folders = hasSrc ? [src] : [folder, ...(search.context.isFolder(utility) ? [utility] : [])];
  const files = (): string[] =>
    hasSrc ? filesBelow(src, search) : folders.flatMap((each) => entriesIn(each, "files", search));
  return { name: nameOf(folder), folder, includeFolders: folders, sources: () => files().filter(isCompiled) };
}

/** The libraries that are used, each with what that depends on. */
export function usedLibraries<Kind extends Library>(
  request: LibraryRequest<Kind>,
  search: Search,
): Map<Kind, Unknown | undefined> {
  const used = new Map<Kind, Unknown | undefined>();
  const { libraries, isDeep } = request;
  if (libraries.length === 0) return used;
  const { context, budget, at } = search;
  const folders = [...request.includeFolders, ...libraries.flatMap(({ includeFolders }) => includeFolders)];
  const found = new Map<string, string | undefined>();
  const find = (header: string, bases: readonly string[]): string | undefined => {
    budget.step(at, 4 * bases.length);
    return bases.map((base) => context.resolve(header, base)).find((path) => context.isFile(path));
  };
  const sure = [...request.sources];
  const doubtful: [string, Unknown][] = [];
  const reach = (file: string, doubt: Unknown | undefined): void =>
    void (doubt ? doubtful.push([file, doubt]) : sure.push(file));
  const use = (library: Kind, doubt: Unknown | undefined): void => {
    if (used.has(library)) return;
    used.set(library, doubt);
    if (isDeep) for (const source of library.sources()) reach(source, doubt);
  };
  const scanned = new Set<string>();
  const scan = (file: string, doubt: Unknown | undefined): void => {
    if (scanned.size === scanned.add(file).size) return;
    // An example lies within its library's folder, and is no part of it.
    const isOwn =
      isInside(file, request.folder) &&
      !libraries.some(({ folder }) => isInside(file, folder) && isInside(folder, request.folder));
    const owner = isOwn ? undefined : libraries.find(({ folder }) => isInside(file, folder));
    if (owner) {
      use(owner, doubt);
      for (const source of owner.sources()) if (stemOf(source) === stemOf(file)) reach(source, doubt);
    }
    for (const { header, isQuoted, isConditional } of includesIn(file, search)) {
      if (!found.has(header)) found.set(header, find(header, folders));
      const path = (isQuoted ? find(header, [folderOf(file)]) : undefined) ?? found.get(header);
      const own = request.heedsConditions && isConditional ? { what: "an `#include` under an `#if`", at } : undefined;
      if (path !== undefined) reach(path, doubt ?? own);
    }
  };
  for (const library of request.named) use(library, undefined);
  for (const file of sure) scan(file, undefined);
  for (const [file, doubt] of doubtful) scan(file, doubt);
  return used;
}

interface Include {
  header: string;
  isQuoted: boolean;
  isConditional: boolean;
}

const DIRECTIVE = /^[ \t]*#[ \t]*(?:include[ \t]*(["<])([^">\r\n]+)|(if\w*|endif|define)[ \t]*(\w*))/gm;

function includesIn(file: string, { context, budget, at }: Search): Include[] {
  const text = context.read(file) ?? "";
  budget.characters(at, text.length / 16);
  const includes: Include[] = [];
  let depth = 0;
  let guard: string | undefined;
  let isFirst = true;
  for (const [, bracket, header, directive, name] of text.matchAll(DIRECTIVE)) {
    if (header) includes.push({ header, isQuoted: bracket === '"', isConditional: depth > 0 });
    // An include guard is no condition.
    else if (directive === "define") depth -= Number(name === guard);
    else depth += directive === "endif" ? -1 : 1;
    guard = isFirst && directive === "ifndef" ? name : undefined;
    isFirst = false;
  }
  return includes;
}
