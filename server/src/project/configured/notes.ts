/** The notes that more than one reader gives. */
import type { Note } from "../../workspace/note";
import { causeOf } from "../../workspace/workspace-error";
import type { ResponseFiles } from "../flags/response-files";
import { UnusableDescription } from "./reading";

/** `file` is the one that was being read, for an error that names none. */
export function noteOf(error: unknown, file: string, sentence: (cause: string) => string): Note {
  const known = error instanceof UnusableDescription ? error : undefined;
  const line = known?.line === undefined ? {} : { line: known.line };
  return { file: known?.file ?? file, ...line, message: sentence(causeOf(error)) };
}

export function linkLinesNote(error: unknown, file: string): Note {
  return noteOf(error, file, (cause) => `The link lines in this file cannot be read: ${cause}. Programs are inferred.`);
}

export function responseFileNotes({ unread }: ResponseFiles): Note[] {
  const others = unread.size > 1 ? ` The same holds for ${unread.size - 1} more.` : "";
  return [...unread].slice(0, 1).map(([file, cause]) => ({
    file,
    message: `The flags in this response file are left out, because ${cause}.${others}`,
  }));
}
