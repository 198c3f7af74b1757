/** A failure that the user can put right. Its message names the cause and is shown as it is, with no stack. */
export class WorkspaceError extends Error {
  override readonly name = "WorkspaceError";
}

const CAUSES: Record<string, string> = {
  ENOENT: "it does not exist",
  ENOTDIR: "a part of its path is not a folder",
  EISDIR: "it is a folder",
  EACCES: "permission is denied",
  EPERM: "permission is denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
  ELOOP: "its symbolic links form a loop",
  ENAMETOOLONG: "its name is too long",
  EBUSY: "another program has it locked",
};

/** Why reading or writing a file failed, as a clause such as "permission is denied". */
export function causeOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  return CAUSES[(error as NodeJS.ErrnoException).code ?? ""] ?? error.message;
}
