/** Lets the user say which of a folder's builds odrlint reads. */
import { ConfigurationTarget, Uri, window, workspace } from "vscode";
import type { ProjectStatus } from "../../server/src/lsp/protocol";
import type { Server } from "./server";

export async function chooseBuild(server: Server, { uri }: ProjectStatus): Promise<void> {
  const found = await server.request("odrlint/builds", { project: uri });
  if (!found?.builds.length) return void window.showInformationMessage("odrlint found no build script here.");
  if (found.isChosenInFile)
    return void window.showInformationMessage(
      "The buildScript key of .odrlint.json chooses the build. Change it there.",
    );
  const mark = (isCurrent: boolean): string | undefined => (isCurrent ? "chosen now" : undefined);
  const items = [
    {
      label: "Automatic",
      description: "this platform's own",
      detail: mark(!found.builds.some(({ isChosen }) => isChosen)),
      file: undefined,
    },
    ...found.builds.map(({ system, file, isChosen }) => ({
      label: system,
      description: file,
      detail: mark(isChosen),
      file,
    })),
  ];
  const picked = await window.showQuickPick(items, {
    placeHolder: "Which build should odrlint read?",
    matchOnDescription: true,
  });
  if (!picked) return;
  const settings = workspace.getConfiguration("odrlint", Uri.parse(uri));
  await settings.update("buildScript", picked.file, ConfigurationTarget.WorkspaceFolder);
}
