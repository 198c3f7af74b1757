/** All that the stages may know of the disk. Open buffers hide the files beneath them. */
export interface SourceFiles {
  readonly root: string;
  /**
   * The workspace's files of every kind, sorted, without those that are ignored, excluded or in a build folder.
   * The same array is returned until a file comes or goes.
   */
  list(): readonly string[];
  /** The files that have an open buffer. */
  unsaved(): Iterable<string>;
  /** Whether a file exists, in the workspace or outside it. */
  isFile(path: string): boolean;
  /** The file on disk whose path differs from this one in letter case at most, for an `#include` written on Windows. */
  findIgnoringCase(path: string): string | undefined;
  /** The one name under which a file is known, whichever symbolic link leads to it. */
  canonical(path: string): string;
  /** The decoded text without its byte-order mark, or undefined if the file cannot be read. */
  read(path: string): string | undefined;
  /** Why `read` gave nothing, as a clause such as "it is not a text file". */
  whyUnreadable(path: string): string | undefined;
}
