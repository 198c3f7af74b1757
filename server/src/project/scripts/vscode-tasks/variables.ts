/** VS Code's `${variables}`, with one file taken as the open one. */
import { homedir } from "node:os";
import { folderOf, nameOf, relativeTo, stemOf } from "../../../workspace/paths";
import { textOf } from "../../configured/build-files";
import type { JsonObject } from "../../configured/build-files";

export interface Surroundings {
  /** The one that holds `.vscode`. */
  folder: string;
  settings: JsonObject;
}

export const VARIABLE = /\$\{([^${}]*)\}/;

/** Undefined for one that only VS Code can tell, such as `${input:name}`. */
export function variableOf(name: string, file: string, { folder, settings }: Surroundings): string | undefined {
  const [kind, ...rest] = name.split(":");
  const argument = rest.join(":");
  switch (kind) {
    case "workspaceFolder":
    case "workspaceRoot":
    case "fileWorkspaceFolder":
    case "cwd":
      return argument === "" || argument === nameOf(folder) ? folder : undefined;
    case "workspaceFolderBasename":
    case "workspaceRootFolderName":
      return nameOf(folder);
    case "file":
      return file;
    case "relativeFile":
      return relativeTo(folder, file);
    case "relativeFileDirname":
      return relativeTo(folder, folderOf(file)) || ".";
    case "fileDirname":
      return folderOf(file);
    case "fileDirnameBasename":
      return nameOf(folderOf(file));
    case "fileBasename":
      return nameOf(file);
    case "fileBasenameNoExtension":
      return stemOf(file);
    case "fileExtname":
      return nameOf(file).slice(stemOf(file).length);
    case "/":
    case "pathSeparator":
      return "/";
    case "userHome":
      return homedir().replaceAll("\\", "/");
    case "env":
      return Object.hasOwn(process.env, argument) ? process.env[argument]?.replaceAll("\\", "/") : undefined;
    case "config":
      return textOf(settings[argument])?.replaceAll("\\", "/");
  }
  return undefined;
}
