/** The commands that show what odrlint knows, and fail on no finding. */
import { renderProgramsJson, renderSymbolsJson } from "../report/json";
import { renderProgramsText, renderSymbolsText } from "../report/text";
import { refresh, tellIfEmpty, tellNotes, withAnalysis, type WorkspaceFlags } from "./analyze";
import { EXIT, print, styleOf } from "./output";

export interface InspectFlags extends WorkspaceFlags {
  format: "text" | "json";
  all?: boolean;
  undefined?: boolean;
}

export function symbols(folder: string, flags: InspectFlags): Promise<number> {
  return withAnalysis(folder, flags, async (analysis) => {
    const results = await refresh(analysis);
    const units = analysis.symbols(flags.all ?? false, flags.undefined ?? false);
    const style = styleOf(process.stdout);
    print(flags.format === "json" ? renderSymbolsJson(units, results.root) : renderSymbolsText(units, style));
    tellNotes(results, flags);
    tellIfEmpty(results);
    return EXIT.clean;
  });
}

export function programs(folder: string, flags: InspectFlags): Promise<number> {
  return withAnalysis(folder, flags, async (analysis) => {
    const results = await refresh(analysis);
    if (flags.format === "json") {
      print(renderProgramsJson(results));
    } else {
      print(renderProgramsText(results.programs, { ...styleOf(process.stdout), verbose: flags.verbose ?? false }));
      tellNotes(results, flags);
    }
    tellIfEmpty(results);
    return EXIT.clean;
  });
}
