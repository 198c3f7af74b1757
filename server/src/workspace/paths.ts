/** Inside odrlint every path is absolute, uses `/`, and has a lower-case drive letter, so equal paths are equal strings. */
import { posix, resolve } from "node:path";

const DRIVE = /^[A-Za-z]:[\\/]/;

/** Turns a path from outside (a user, a URI, a build file) into odrlint's form. */
export function normalizePath(path: string, base: string = process.cwd()): string {
  const absolute = DRIVE.test(path)
    ? path
    : DRIVE.test(base) && path[0] !== "/"
      ? `${base}/${path}`
      : resolve(base, path);
  const tidy = posix.normalize(absolute.replaceAll("\\", "/")).replace(/(?<=[^:])\/$/, "");
  const share = absolute.startsWith("\\\\") ? "/" : "";
  return DRIVE.test(tidy) ? tidy[0].toLowerCase() + tidy.slice(1) : share + tidy;
}

export function folderOf(path: string): string {
  return posix.dirname(path);
}

/** A folder's entry. It is quicker than `join`, as it tidies nothing. */
export function joinPath(folder: string, name: string): string {
  return folder.endsWith("/") ? folder + name : `${folder}/${name}`;
}

export function nameOf(path: string): string {
  return path.slice(path.lastIndexOf("/") + 1);
}

/** The file's name without its last suffix. */
export function stemOf(path: string): string {
  return nameOf(path).replace(/(?<=.)\.[^.]*$/, "");
}

export function isInside(path: string, folder: string): boolean {
  return path === folder || path.startsWith(folder.endsWith("/") ? folder : `${folder}/`);
}

export function relativeTo(folder: string, path: string): string {
  return posix.relative(`/${folder}`, `/${path}`);
}

/** How many leading folders two files have in common: the larger, the nearer. */
export function sharedDepth(a: string, b: string): number {
  let depth = 0;
  for (let i = 0; i < a.length && a[i] === b[i]; i++) if (a[i] === "/") depth++;
  return depth;
}

/** Orders by code unit, so that results do not depend on the user's locale. */
export function compareText(a: string, b: string): number {
  return a < b ? -1 : a > b ? 1 : 0;
}
