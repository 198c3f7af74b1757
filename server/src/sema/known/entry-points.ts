/** The functions that a run-time or a framework calls to start the user's code. */

/** The C run-time calls one of these. */
export const MAIN_FUNCTIONS: readonly string[] = ["main", "wmain", "WinMain", "wWinMain"];

/** Those that start a program or a plug-in. Each unit that defines one stands for a link of its own. */
export const ENTRY_POINTS: readonly string[] = [
  ...MAIN_FUNCTIONS,
  "_tmain",
  "_tWinMain",
  "DllMain",
  "mainCRTStartup",
  "SDL_main",
  "app_main",
  "LLVMFuzzerTestOneInput",
];
