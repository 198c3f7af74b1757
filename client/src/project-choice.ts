/** Which workspace folder a command or the status item is about. */
import { window, workspace } from "vscode";
import type { ProjectStatus } from "../../server/src/lsp/protocol";
import type { Server } from "./server";
import { NOT_RUNNING } from "./wording";

/** The project of the file in the active editor. */
export function activeProject(server: Server): ProjectStatus | undefined {
  const file = window.activeTextEditor?.document.uri;
  if (!file) return undefined;
  const uri = (workspace.getWorkspaceFolder(file)?.uri ?? file).toString();
  return server.projects.find((project) => project.uri === uri);
}

/** Asks the user only if there are several projects and no editor to tell by. */
export async function chooseProject(server: Server): Promise<ProjectStatus | undefined> {
  await whenStarted(server);
  const { projects } = server;
  if (projects.length === 0) {
    const stopped = server.state === "stopped";
    void window.showInformationMessage(
      stopped ? NOT_RUNNING : "Open a folder, or a C or C++ file, for odrlint to check.",
    );
    return undefined;
  }
  const obvious = projects.length === 1 ? projects[0] : activeProject(server);
  if (obvious) return obvious;
  const items = projects.map((project) => ({ label: project.name, project }));
  return (await window.showQuickPick(items, { placeHolder: "Which folder?" }))?.project;
}

/** A command can be what activates the extension, and so come before the server's first status. */
async function whenStarted(server: Server): Promise<void> {
  if (server.state !== "starting") return;
  await new Promise<void>((resolve) => {
    const listener = server.onDidChange(() => {
      if (server.state === "starting") return;
      listener.dispose();
      resolve();
    });
  });
}
