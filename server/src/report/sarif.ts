/** Builds a SARIF 2.1.0 log. Section numbers are those of the OASIS standard. */
import { createHash } from "node:crypto";
import type * as Sarif from "sarif";
import { version } from "../../../package.json";
import type { Analysis } from "../analysis/analysis";
import type { Finding, Location, Results } from "../analysis/results";
import type { FileEdit, FixOffer } from "../fixes/edit";
import { RULE_INFOS } from "../rules/catalog";
import type { RuleInfo } from "../rules/rule-info";
import { LineMap } from "../workspace/line-map";
import type { Note } from "../workspace/note";
import { isInside } from "../workspace/paths";
import type { Severity } from "../workspace/settings";
import { findingIdentifier } from "./build-report-data";
import { shownPathOf } from "./paths";
import { ruleAsMarkdown, ruleAsText } from "./rule-help";

export type FixSource = Pick<Analysis, "computeFix">;

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";
const ROOT_ID = "SRCROOT";
const LEVELS = { error: "error", warning: "warning", info: "note" } as const satisfies Record<Severity, string>;

export function renderSarif(results: Results, analysis: FixSource): string {
  return `${JSON.stringify(buildSarifLog(results, analysis, RULE_INFOS), undefined, 2)}\n`;
}

export function buildSarifLog(results: Results, analysis: FixSource, infos: readonly RuleInfo[]): Sarif.Log {
  const { root } = results;
  const identify = findingIdentifier(root);
  const notes = [...results.notes];

  const fixesOf = (finding: Finding): Sarif.Fix[] =>
    finding.fixes.flatMap((offer) => {
      try {
        return fixOf(root, finding, offer, analysis) ?? [];
      } catch (error) {
        // The finding is still true, and so are all the others.
        const { file, line } = finding.location;
        notes.push({ file, line, message: `The fix \`${offer.id}\` could not be computed: ${String(error)}` });
        return [];
      }
    });

  const sarifResults = results.findings.map((finding): Sarif.Result => ({
    ruleId: finding.rule,
    ruleIndex: infos.findIndex((info) => info.id === finding.rule),
    level: LEVELS[finding.severity],
    message: messageOf(finding.message),
    locations: [{ ...locationOf(root, finding.location), logicalLocations: [{ fullyQualifiedName: finding.symbol }] }],
    relatedLocations: finding.related.map((related, index) => ({
      id: index + 1,
      ...locationOf(root, related),
      message: messageOf(related.message),
    })),
    partialFingerprints: { "odrlintFinding/v1": createHash("sha256").update(identify(finding)).digest("hex") },
    fixes: fixesOf(finding),
    properties: { programs: finding.programs },
  }));

  const toolExecutionNotifications = notes.map((note) => notificationOf(root, note));
  return {
    $schema: SCHEMA,
    version: "2.1.0",
    runs: [
      {
        tool: { driver: { name: "odrlint", version, semanticVersion: version, rules: infos.map(descriptorOf) } },
        originalUriBaseIds: { [ROOT_ID]: { uri: fileUriOf(root.endsWith("/") ? root : `${root}/`) } },
        columnKind: "utf16CodeUnits",
        newlineSequences: ["\r\n", "\n", "\r"],
        invocations: [{ executionSuccessful: true, toolExecutionNotifications }],
        results: sarifResults,
      },
    ],
  };
}

function descriptorOf(info: RuleInfo): Sarif.ReportingDescriptor {
  return {
    id: info.id,
    name: info.id.replace(/(?:^|-)(\w)/g, (_, letter: string) => letter.toUpperCase()),
    shortDescription: messageOf(info.summary),
    fullDescription: messageOf(info.explanation.trim().split("\n\n")[0].replaceAll("\n", " ")),
    help: { text: doubleBraces(ruleAsText(info)), markdown: doubleBraces(ruleAsMarkdown(info)) },
    defaultConfiguration: { level: LEVELS[info.severity] },
  };
}

function notificationOf(root: string, { file, line, message }: Note): Sarif.Notification {
  const region = line === undefined ? undefined : { startLine: line };
  return {
    level: "note",
    message: messageOf(message),
    locations: [{ physicalLocation: { artifactLocation: artifactOf(root, file), region } }],
  };
}

function fixOf(root: string, finding: Finding, offer: FixOffer, analysis: FixSource): Sarif.Fix | undefined {
  const change = analysis.computeFix(finding, offer);
  // SARIF cannot ask for a new file, and the rest of such a fix would only delete the user's code.
  if (!change || change.files.some((file) => file.before === undefined)) return undefined;
  const edited = change.files.filter((file) => file.edits.length > 0);
  if (edited.length === 0) return undefined;
  return {
    description: messageOf(change.advice ? `${offer.title}. ${change.advice}` : offer.title),
    artifactChanges: edited.map((file) => artifactChangeOf(root, file)),
    properties: { id: offer.id, safe: offer.safe, choice: offer.choice },
  };
}

function artifactChangeOf(root: string, { file, before, edits }: FileEdit): Sarif.ArtifactChange {
  const lines = new LineMap(before ?? "");
  return {
    artifactLocation: artifactOf(root, file),
    replacements: edits.map(({ start, end, text }) => {
      const { line: startLine, column: startColumn } = lines.positionAt(start);
      const { line: endLine, column: endColumn } = lines.positionAt(end);
      return { deletedRegion: { startLine, startColumn, endLine, endColumn }, insertedContent: { text } };
    }),
  };
}

function locationOf(root: string, { file, line, column, endLine, endColumn }: Location): Sarif.Location {
  const region = { startLine: line, startColumn: column, endLine, endColumn };
  return { physicalLocation: { artifactLocation: artifactOf(root, file), region } };
}

function artifactOf(root: string, file: string): Sarif.ArtifactLocation {
  return isInside(file, root)
    ? { uri: encodePath(shownPathOf(root, file)), uriBaseId: ROOT_ID }
    : { uri: fileUriOf(file) };
}

function fileUriOf(path: string): string {
  if (path.startsWith("//")) return `file:${encodePath(path)}`;
  return path.startsWith("/")
    ? `file://${encodePath(path)}`
    : `file:///${path.slice(0, 2)}${encodePath(path.slice(2))}`;
}

function encodePath(path: string): string {
  // encodeURIComponent throws on half a surrogate pair, which a Windows file name may hold.
  return encodeURIComponent(path.replace(/\p{Surrogate}/gu, "\uFFFD")).replaceAll("%2F", "/");
}

/** `handlers[2](0)` is C++ here, but would be a link to a viewer (§3.11.6). */
function messageOf(text: string): { text: string } {
  return { text: doubleBraces(/\[[^]+\]\(/.test(text) ? text.replace(/[\\[\]]/g, "\\$&") : text) };
}

/** Single braces mark a placeholder (§3.11.5). */
function doubleBraces(text: string): string {
  return text.replace(/[{}]/g, "$&$&");
}
