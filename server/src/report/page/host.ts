import type { MessageToHost } from "../page-messages";
import type { View } from "./view";

/** What VS Code keeps for a panel whose page it throws away while the panel is hidden. */
export interface SavedState {
  view: View;
  scrollY: number;
}

interface Host {
  postMessage(message: MessageToHost): void;
  getState(): SavedState | undefined;
  setState(state: SavedState): void;
}

declare const acquireVsCodeApi: (() => Host) | undefined;

/** The editor's panel; undefined when the page is a file in a browser. */
export const host: Host | undefined = typeof acquireVsCodeApi === "function" ? acquireVsCodeApi() : undefined;
