/** What was learned from the disk, in a form that another thread or a later run can check against its own view. */
import { createHash } from "node:crypto";
import type { SourceFiles } from "./source-files";

/** A question put to `SourceFiles` about a path, and the answer; a text is given by its hash. */
export type Observation = [question: "isFile" | "canonical" | "read", path: string, answer: string];

export function hashText(text: string): string {
  return createHash("sha1").update(text).digest("base64url");
}

export function observe(files: SourceFiles, question: Observation[0], path: string): Observation {
  if (question !== "read") return [question, path, String(files[question](path))];
  const text = files.read(path);
  return [question, path, text === undefined ? `unreadable: ${files.whyUnreadable(path)}` : hashText(text)];
}

export function stillHolds(files: SourceFiles, [question, path, answer]: Observation): boolean {
  return observe(files, question, path)[2] === answer;
}
