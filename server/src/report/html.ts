/** The report page as one file that loads nothing: for a browser, or for the editor's panel. */
import { createHash } from "node:crypto";
import { script, style } from "virtual:report-page";
import type { Results } from "../analysis/results";
import { buildReportData } from "./build-report-data";
import type { TextOf } from "./excerpts";
import type { ReportData } from "./report-data";

export function renderHtml(results: Results, textOf: TextOf): string {
  const data = buildReportData(results, textOf);
  // Only the editor needs the keys, and they may hold paths of the machine that wrote the report.
  for (const group of data.groups) for (const finding of group.findings) finding.key = "";
  return renderPage(data, { script: hashSourceOf(script), style: hashSourceOf(style), attribute: "" });
}

/**
 * The page for a webview, which then talks as page-messages.ts describes. It is empty until it is sent a report.
 * `nonce` is fresh random text in base 64 or hexadecimal.
 */
export function renderPanel(nonce: string): string {
  if (!/^[\w+/-]+=*$/.test(nonce)) throw new Error("The panel's nonce must be base 64 or hexadecimal text.");
  const source = `'nonce-${nonce}'`;
  return renderPage(undefined, { script: source, style: source, attribute: ` nonce="${nonce}"` });
}

/** How the content security policy knows the page's own script and styles. */
interface Permission {
  script: string;
  style: string;
  attribute: string;
}

function renderPage(data: ReportData | undefined, allowed: Permission): string {
  const policy = `default-src 'none'; script-src ${allowed.script}; style-src ${allowed.style}; base-uri 'none'; form-action 'none'`;
  // The user's text reaches the page only as JSON with no `<`, so it cannot end its element.
  const json = JSON.stringify(data ?? null).replaceAll("<", "\\u003c");
  return `<!doctype html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta http-equiv="Content-Security-Policy" content="${policy}">
<meta name="viewport" content="width=device-width, initial-scale=1">
<title>ODR report</title>
<style${allowed.attribute}>${style}</style>
</head>
<body>
<noscript>This report needs JavaScript. For one that does not, run: odrlint report --format markdown</noscript>
<script type="application/json" id="report-data">${json}</script>
<script${allowed.attribute}>${script}</script>
</body>
</html>
`;
}

function hashSourceOf(text: string): string {
  return `'sha256-${createHash("sha256").update(text).digest("base64")}'`;
}
