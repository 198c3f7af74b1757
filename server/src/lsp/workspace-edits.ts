/** A computed fix, as an edit that the editor applies in one step and only to the text that it was computed for. */
import { existsSync } from "node:fs";
import type { CreateFile, TextDocumentEdit, TextEdit, WorkspaceEdit } from "vscode-languageserver";
import { TextDocument } from "vscode-languageserver-textdocument";
import type { Change, FileEdit } from "../fixes/edit";
import { hasCertainEncoding, readBytes, readTextFile } from "../workspace/decode";
import type { ClientAbilities } from "./client-abilities";
import type { Projects } from "./projects";

/** Undefined if the client cannot do all that the change needs. */
export function workspaceEditOf(
  change: Change,
  projects: Projects,
  abilities: ClientAbilities,
): WorkspaceEdit | undefined {
  if (!abilities.createsFiles && change.files.some(({ before }) => before === undefined)) return undefined;
  if (!abilities.takesDocumentChanges) {
    return { changes: Object.fromEntries(change.files.map((each) => [projects.uriOf(each.file), textEditsOf(each)])) };
  }
  const creations: CreateFile[] = [];
  const edits: TextDocumentEdit[] = [];
  for (const each of change.files) {
    const uri = projects.uriOf(each.file);
    if (each.before === undefined) creations.push({ kind: "create", uri });
    const version = projects.documentOf(each.file)?.version ?? null;
    edits.push({ textDocument: { uri, version }, edits: textEditsOf(each) });
  }
  // Creating can fail, so it comes first: nothing has been taken out of another file by then.
  return { documentChanges: [...creations, ...edits] };
}

/** The files of a change whose text is not what it was computed from. An editor need not report changes on disk. */
export function staleFilesOf(change: Change, projects: Projects): string[] {
  return change.files.filter((each) => !isCurrent(each, projects)).map(({ file }) => file);
}

/**
 * The closed files of a change whose encoding odrlint had to guess. The editor would open them unseen in an encoding of
 * its own choice, which can move the edits and, on saving, replace every byte that it could not decode.
 */
export function filesToOpenFirst(change: Change, projects: Projects): string[] {
  return change.files
    .filter(({ file, before }) => before !== undefined && !projects.documentOf(file))
    .map(({ file }) => file)
    .filter((file) => !hasCertainEncoding(readBytes(file)));
}

function isCurrent({ file, before }: FileEdit, projects: Projects): boolean {
  const document = projects.documentOf(file);
  if (document) return document.getText() === before;
  if (before === undefined) return !existsSync(file);
  try {
    return readTextFile(file) === before;
  } catch {
    return false;
  }
}

function textEditsOf({ file, before, edits }: FileEdit): TextEdit[] {
  const document = TextDocument.create(file, "", 0, before ?? "");
  return edits.map(({ start, end, text }) => ({
    range: { start: document.positionAt(start), end: document.positionAt(end) },
    newText: text,
  }));
}
