/** Findings for a terminal, in the `file:line:column:` form that compilers use and editors follow. */
import type { Coverage, Finding, Location, ProgramSummary, Results, UnitSymbols } from "../analysis/results";
import type { BuildOrigin } from "../build/description";
import type { FixOffer } from "../fixes/edit";
import type { Note } from "../workspace/note";
import { countBySeverity } from "./counts";
import { Excerpts, type TextOf } from "./excerpts";
import { printable, widthOf, type TerminalStyle } from "./terminal";
import { describeCounts, describeUnits, plural } from "./wording";

const MOST_RELATED = 6;
const MOST_NOTES = 10;
const SEVERITY_COLORS = { error: "red", warning: "yellow", info: "cyan" } as const;

const ORIGINS: Record<BuildOrigin, string> = {
  settings: "programs from the settings",
  "cmake-file-api": "build from CMake's file API",
  meson: "build from Meson's introspection",
  "compile-commands": "build from compile_commands.json",
  "compile-flags": "flags from compile_flags.txt",
  "c-cpp-properties": "flags from c_cpp_properties.json",
  none: "no build description",
};

export interface TextOptions extends TerminalStyle {
  /** Show every note and related place, however many there are. */
  verbose: boolean;
}

export function renderText(results: Results, textOf: TextOf, options: TextOptions): string {
  const excerpts = new Excerpts(textOf);
  const blocks = results.findings.map((finding) => findingLines(finding, excerpts, options));
  blocks.push(noteLines(results.notes, options), [summaryOf(results, options)]);
  return blocks
    .filter((lines) => lines.length > 0)
    .map((lines) => `${lines.join("\n")}\n`)
    .join("\n");
}

export function placeOf({ file, line, column }: Location, style: TerminalStyle): string {
  return `${style.pathOf(file)}:${line}:${column}:`;
}

function findingLines(finding: Finding, excerpts: Excerpts, options: TextOptions): string[] {
  const { bold, dim } = options.colors;
  const tint = options.colors[SEVERITY_COLORS[finding.severity]];
  const place = bold(placeOf(finding.location, options));
  const lines = [
    `${place} ${bold(tint(`${finding.severity}:`))} ${printable(finding.message)} ${dim(`[${finding.rule}]`)}`,
    ...excerptLines(finding.location, excerpts, tint, options),
  ];
  const shown = options.verbose ? finding.related : finding.related.slice(0, MOST_RELATED);
  for (const related of shown) {
    lines.push(`${placeOf(related, options)} ${dim("note:")} ${printable(related.message)}`);
    if (related.conflicting) lines.push(...excerptLines(related, excerpts, tint, options));
  }
  const unshown = finding.related.length - shown.length;
  if (unshown > 0) lines.push(dim(`  and ${plural(unshown, "more place")}; --verbose shows all`));
  return [...lines, ...finding.fixes.map((offer) => fixLine(offer, finding.fixes, options))];
}

/** Names the command that applies the fix. Of several offers of one fix, a command can only take the first. */
function fixLine(offer: FixOffer, offers: readonly FixOffer[], { colors }: TerminalStyle): string {
  const line = `  ${colors.green("fix:")} ${printable(offer.title)}`;
  if (offer === offers.find(({ safe }) => safe)) return line + colors.dim(" (odrlint fix)");
  const isFirstOfItsKind = offer === offers.find(({ id }) => id === offer.id);
  return isFirstOfItsKind ? line + colors.dim(` (odrlint fix --prefer ${offer.id})`) : line;
}

function excerptLines(
  location: Location,
  excerpts: Excerpts,
  tint: (text: string) => string,
  { colors }: TerminalStyle,
): string[] {
  const line = excerpts.around(location).find(({ number }) => number === location.line);
  if (!line) return [];
  const shown = (text: string): string => printable(text.replaceAll("\t", "    "));
  const gutter = String(line.number).padStart(5);
  const lines = [`${colors.dim(`${gutter} |`)} ${shown(line.text)}`];
  for (const [start, end] of line.marks ?? []) {
    const indent = " ".repeat(widthOf(shown(line.text.slice(0, start))));
    const underline = "^".padEnd(widthOf(shown(line.text.slice(start, end))), "~");
    lines.push(`${colors.dim(`${" ".repeat(gutter.length)} |`)} ${indent}${tint(underline)}`);
  }
  return lines;
}

export function noteLines(notes: readonly Note[], options: TextOptions): string[] {
  const shown = options.verbose ? notes : notes.slice(0, MOST_NOTES);
  const lines = shown.flatMap(({ file, line, message, otherFiles = [] }) => {
    const place = options.pathOf(file) + (line === undefined ? "" : `:${line}`);
    const others = options.verbose ? otherFiles.map((other) => `  ${options.pathOf(other)}`) : [];
    return [`${place}: ${options.colors.dim("note:")} ${printable(message)}`, ...others];
  });
  const unshown = notes.length - shown.length;
  if (unshown > 0) lines.push(options.colors.dim(`  and ${plural(unshown, "more note")}; --verbose shows all`));
  return lines;
}

function summaryOf({ findings, coverage, root }: Results, style: TerminalStyle): string {
  if (isEmpty(coverage)) return nothingToCheck(root, style);
  const counts = describeCounts(countBySeverity(findings));
  const verdict = counts ? style.colors.bold(counts) : style.colors.green("No findings");
  const read = `${plural(coverage.files, "file")} (${describeUnits(coverage)}; ${ORIGINS[coverage.origin]})`;
  return `${verdict} in ${read}.`;
}

export function isEmpty(coverage: Coverage): boolean {
  return coverage.files === 0 && coverage.units === 0;
}

export function nothingToCheck(root: string, style: TerminalStyle): string {
  const folder = style.pathOf(root) === "." ? "this folder" : style.pathOf(root);
  return `There are no C or C++ files to check in ${folder}. Hidden, ignored, excluded and build folders are left out.`;
}

export function renderProgramsText(programs: readonly ProgramSummary[], style: TerminalStyle): string {
  const { bold, dim } = style.colors;
  const blocks = programs.map(({ name, kind, evidence, units, sharedLibraries }) => [
    `${bold(printable(name))}: ${kind.replace("-", " ")}, ${plural(units.length, "unit")} (${printable(evidence)})`,
    ...units.map(({ file, library }) => `  ${style.pathOf(file)}${library ? dim(` from ${printable(library)}`) : ""}`),
    ...sharedLibraries.map((library) => `  links the shared library ${printable(library)}`),
  ]);
  return blocks.map((lines) => `${lines.join("\n")}\n`).join("\n");
}

export function renderSymbolsText(units: readonly UnitSymbols[], style: TerminalStyle): string {
  const { bold, dim } = style.colors;
  const blocks = units.map(({ file, target, symbols }) => [
    `${bold(style.pathOf(file))}${target ? ` (${printable(target)})` : ""}:`,
    ...symbols.map((row) => {
      const columns = [row.defined ? "defined" : "undefined", row.linkage, row.kind].map((word) => word.padEnd(10));
      return `  ${columns.join("")}${printable(row.name)}  ${dim(`${style.pathOf(row.file)}:${row.line}`)}`;
    }),
  ]);
  return blocks.map((lines) => `${lines.join("\n")}\n`).join("\n");
}
