/** Which of a workspace's files are not the user's own code: ignored by git, excluded, or in a build folder. */
import { existsSync } from "node:fs";
import picomatch from "picomatch";
import { GitIgnored } from "./git/ignored";
import type { Note } from "./note";
import { folderOf, isInside, joinPath, nameOf } from "./paths";

const BUILD_MARKERS = ["CMakeCache.txt", "meson-info"];
const SKIPPED_FOLDER = /^(\..*|node_modules|CMakeFiles)$/;
/** Bazel links its output trees into the root. */
const BAZEL_OUTPUT = /^bazel-(bin|out|testlogs|genfiles)$/;

/** Remembers what it has seen of the disk; make a new one after a change. */
export class Exclusions {
  private readonly matchesGlob: (relativePath: string) => boolean;
  private readonly excludedFolders = new Map<string, boolean>();
  private readonly git: GitIgnored;

  constructor(
    private readonly root: string,
    private readonly realRoot: string,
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
    this.git = new GitIgnored(realRoot);
  }

  /** What could not be read so far. */
  get notes(): readonly Note[] {
    return this.git.consulted.notes;
  }

  /** The files outside the root that the answers so far rest on, such as the index of the repository around it. */
  get consultedOutside(): string[] {
    return [...this.git.consulted.files].filter((file) => !isInside(file, this.realRoot));
  }

  /** Whether a change to this file or folder can change what is excluded. */
  dependsOn(path: string): boolean {
    const isUnderRoot = isInside(path, this.root);
    if (isUnderRoot && BUILD_MARKERS.includes(nameOf(path))) return true;
    const real = isUnderRoot ? this.realPathOf(path) : path;
    return this.git.consulted.isAtOrUnder(real);
  }

  /** False for a file outside the root. */
  excludesFile(path: string): boolean {
    if (path === this.root || !isInside(path, this.root)) return false;
    return (
      this.excludesFolder(folderOf(path)) || this.isNamedByGlob(path) || this.git.ignoresFile(this.realPathOf(path))
    );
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
        this.isNamedByGlob(folder) ||
        BUILD_MARKERS.some((marker) => existsSync(joinPath(folder, marker))) ||
        this.git.ignoresAllIn(this.realPathOf(folder));
      this.excludedFolders.set(folder, excluded);
    }
    return excluded;
  }

  private isBazelOutput(folder: string): boolean {
    if (folderOf(folder) !== this.root) return false;
    return BAZEL_OUTPUT.test(nameOf(folder)) || nameOf(folder) === `bazel-${nameOf(this.root)}`;
  }

  private isNamedByGlob(path: string): boolean {
    return this.matchesGlob(path.slice(joinPath(this.root, "").length));
  }

  /** A root that is a link belongs to the repository that it leads into. */
  private realPathOf(path: string): string {
    return path === this.root ? this.realRoot : joinPath(this.realRoot, path.slice(joinPath(this.root, "").length));
  }
}
