/** Which of a workspace's files are not the user's own code: ignored by git, excluded, or in a build folder. */
import ignore, { type Ignore } from "ignore";
import { existsSync } from "node:fs";
import picomatch from "picomatch";
import { readTextFile } from "./decode";
import { folderOf, isInside, joinPath, nameOf } from "./paths";

const BUILD_MARKERS = ["CMakeCache.txt", "meson-info"];
const SKIPPED_FOLDER = /^(\..*|node_modules|CMakeFiles)$/;
/** Bazel links its output trees into the root. */
const BAZEL_OUTPUT = /^bazel-(bin|out|testlogs|genfiles)$/;

interface IgnoreFile {
  /** The length of its folder's path with the closing slash. */
  prefixLength: number;
  patterns: Ignore;
}

/** Whether a change to this file can change what is excluded. */
export function decidesExclusions(path: string): boolean {
  return nameOf(path) === ".gitignore" || BUILD_MARKERS.includes(nameOf(path));
}

/** Remembers what it has seen of the disk; make a new one after a change. */
export class Exclusions {
  private readonly matchesGlob: (relativePath: string) => boolean;
  private readonly excludedFolders = new Map<string, boolean>();
  private readonly ignoreFiles = new Map<string, IgnoreFile[]>();

  constructor(
    private readonly root: string,
    globs: readonly string[],
  ) {
    const tidy = globs.map((glob) => glob.replace(/^\.?\/|\/$/g, "")).filter((glob) => glob !== "");
    // macOS may store an accented letter as two characters, where a keyboard types one.
    const matches = picomatch(
      tidy.map((glob) => glob.normalize()),
      { dot: true, nonegate: true },
    );
    this.matchesGlob = (path) => tidy.length > 0 && matches(path.normalize());
    this.excludedFolders.set(root, false);
    this.ignoreFiles.set(root, [...readIgnoreFile(root), ...ignoreFilesAbove(root)]);
  }

  /** False for a file outside the root. */
  excludesFile(path: string): boolean {
    if (path === this.root || !isInside(path, this.root)) return false;
    return this.excludesFolder(folderOf(path)) || this.matches(path, "");
  }

  /** For the root or a folder under it. */
  excludesFolder(folder: string): boolean {
    let excluded = this.excludedFolders.get(folder);
    if (excluded === undefined) {
      excluded =
        !isInside(folder, this.root) ||
        this.excludesFolder(folderOf(folder)) ||
        SKIPPED_FOLDER.test(nameOf(folder)) ||
        this.isBazelOutput(folder) ||
        this.matches(folder, "/") ||
        BUILD_MARKERS.some((marker) => existsSync(joinPath(folder, marker)));
      this.excludedFolders.set(folder, excluded);
    }
    return excluded;
  }

  private isBazelOutput(folder: string): boolean {
    if (folderOf(folder) !== this.root) return false;
    return BAZEL_OUTPUT.test(nameOf(folder)) || nameOf(folder) === `bazel-${nameOf(this.root)}`;
  }

  private matches(path: string, suffix: "" | "/"): boolean {
    const relative = path.slice(joinPath(this.root, "").length);
    return this.matchesGlob(relative) || isIgnored(path + suffix, this.ignoreFilesOf(folderOf(path)));
  }

  /** Innermost first. */
  private ignoreFilesOf(folder: string): IgnoreFile[] {
    let files = this.ignoreFiles.get(folder);
    if (!files) {
      const outer = isInside(folder, this.root) ? this.ignoreFilesOf(folderOf(folder)) : [];
      files = [...readIgnoreFile(folder), ...outer];
      this.ignoreFiles.set(folder, files);
    }
    return files;
  }
}

function isIgnored(path: string, files: readonly IgnoreFile[]): boolean {
  for (const { prefixLength, patterns } of files) {
    const { ignored, unignored } = patterns.test(path.slice(prefixLength));
    if (ignored || unignored) return ignored;
  }
  return false;
}

function readIgnoreFile(folder: string): IgnoreFile[] {
  const path = joinPath(folder, ".gitignore");
  if (!existsSync(path)) return [];
  try {
    const patterns = ignore({ ignorecase: false, allowRelativePaths: true }).add(readTextFile(path));
    return [{ prefixLength: joinPath(folder, "").length, patterns }];
  } catch {
    // As for git, a .gitignore that cannot be read ignores nothing.
    return [];
  }
}

/** When the root is a part of a repository, the repository's rules hold, unless they ignore the root itself. */
function ignoreFilesAbove(root: string): IgnoreFile[] {
  const above: string[] = [];
  for (let folder = root; !existsSync(joinPath(folder, ".git")); folder = folderOf(folder)) {
    if (folderOf(folder) === folder || folderOf(folder) === ".") return [];
    above.push(folderOf(folder));
  }
  const files = above.flatMap(readIgnoreFile);
  return isIgnored(`${root}/`, files) ? [] : files;
}
