import { posix } from "node:path";
import { relativeTo } from "../workspace/paths";

/** How a report names a file or folder. */
export function shownPathOf(root: string, path: string): string {
  // Nearly every path is inside the root, and a large report has hundreds of thousands of them.
  if (path.startsWith(root) && path[root.length] === "/") return path.slice(root.length + 1);
  return relativeTo(root, path) || ".";
}

/** The reverse of `shownPathOf`. */
export function absolutePathOf(root: string, shownPath: string): string {
  // A drive is joined as if it were a folder, and joining would merge the two slashes of a network share.
  const joined = posix.join(`/${root}`, shownPath);
  if (root.startsWith("//")) return `/${joined}`;
  return root.startsWith("/") ? joined : joined.slice(1);
}
