/** Findings and notes, as the protocol spells them. */
import {
  type Diagnostic,
  type DiagnosticRelatedInformation,
  DiagnosticSeverity,
  type Range,
} from "vscode-languageserver";
import type { Finding, Location, RelatedLocation } from "../analysis/results";
import type { Note } from "../workspace/note";
import { nameOf } from "../workspace/paths";
import type { Severity } from "../workspace/settings";

export type UriOf = (file: string) => string;

const SOURCE = "odrlint";

/** A header may be included by thousands of units; a hover has room for a few. */
const MOST_RELATED = 20;

const SEVERITIES: Record<Severity, DiagnosticSeverity> = {
  error: DiagnosticSeverity.Error,
  warning: DiagnosticSeverity.Warning,
  info: DiagnosticSeverity.Information,
};

export function rangeOf({ line, column, endLine, endColumn }: Location): Range {
  return { start: { line: line - 1, character: column - 1 }, end: { line: endLine - 1, character: endColumn - 1 } };
}

/** A finding's squiggles in one file: at the place to change, and at each conflicting side. */
export function diagnosticsOf(finding: Finding, file: string, uriOf: UriOf): Diagnostic[] {
  const { location, related, message } = finding;
  const link = (place: Location, text: string): DiagnosticRelatedInformation => {
    return { location: { uri: uriOf(place.file), range: rangeOf(place) }, message: text };
  };
  const squiggle = (place: Location, text: string, links: DiagnosticRelatedInformation[]): Diagnostic => ({
    range: rangeOf(place),
    severity: SEVERITIES[finding.severity],
    source: SOURCE,
    code: finding.rule,
    message: text,
    relatedInformation: links,
  });

  const sides = related.filter((each) => each.conflicting);
  const diagnostics: Diagnostic[] = [];
  if (location.file === file) {
    const links = [...sides, ...related.filter((each) => !each.conflicting)].slice(0, MOST_RELATED);
    diagnostics.push(
      squiggle(
        location,
        message,
        links.map((each) => link(each, each.message)),
      ),
    );
  }
  // The finding's message says "here" of the other place, so it goes on the link to that place.
  for (const side of sidesToSquiggle(finding, sides, file)) {
    const text = `This conflicts with \`${finding.symbol}\` at ${nameOf(location.file)}:${location.line}.`;
    diagnostics.push(squiggle(side, text, [link(location, message)]));
  }
  return diagnostics;
}

/** Two sides can be one stretch of a header, seen from two units. */
function sidesToSquiggle({ location }: Finding, sides: readonly RelatedLocation[], file: string): RelatedLocation[] {
  const taken = new Set(location.file === file ? [location.start] : []);
  return sides.filter((side) => {
    if (side.file !== file || taken.has(side.start)) return false;
    taken.add(side.start);
    return true;
  });
}

/** Squiggles the text of the note's line. */
export function diagnosticOfNote(note: Note, text: string): Diagnostic {
  const line = (note.line ?? 1) - 1;
  const written = text.split(/\r\n?|\n/)[line] ?? "";
  return {
    range: { start: { line, character: written.search(/\S|$/) }, end: { line, character: written.length } },
    severity: DiagnosticSeverity.Warning,
    source: SOURCE,
    message: note.message,
  };
}
