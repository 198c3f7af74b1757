/** As package.json declares them. */
export const COMMANDS = {
  showReport: "odrlint.showReport",
  showNotes: "odrlint.showNotes",
  chooseBuild: "odrlint.chooseBuild",
  configure: "odrlint.configure",
  explainRule: "odrlint.explainRule",
  restartServer: "odrlint.restartServer",
  showLog: "odrlint.showLog",
} as const;
