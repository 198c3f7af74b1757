/** The report page: holds the report and the reader's view of it, and draws them whenever either changes. */
import { render } from "preact";
import type { MessageToPage } from "../page-messages";
import type { ReportData } from "../report-data";
import { host } from "./host";
import { handleKey } from "./keyboard";
import { ReadingPosition } from "./reading-position";
import { Report, Waiting } from "./report";
import { BATCH, firstViewOf, foldCauses, matchingGroups, type View } from "./view";

const saved = host?.getState();
const container = document.body.appendChild(document.createElement("main"));
let data: ReportData | undefined;
let view = saved?.view;
let status = "";

function draw(): void {
  render(
    data && view ? <Report data={data} view={view} status={status} change={changeView} /> : <Waiting status={status} />,
    container,
  );
}

function changeView(change: Partial<View>): void {
  view = view && { ...view, ...change };
  draw();
  save();
}

function save(): void {
  if (data && view) host?.setState({ view, scrollY });
}

function showReport(report: ReportData): void {
  const isFirst = data === undefined;
  const position = new ReadingPosition();
  data = report;
  status = "";
  view ??= firstViewOf(report);
  // New findings may push the one being read past the last that is drawn.
  const ids = foldCauses(matchingGroups(report, view.filters), view.open).flatMap((group) =>
    group.findings.map(({ id }) => id),
  );
  const reading = position.indexAmong(ids);
  if (reading >= 0) view = { ...view, limit: Math.max(view.limit, reading + BATCH / 2) };
  document.title = `ODR report: ${report.workspace}`;
  draw();
  if (isFirst && saved) scrollTo(0, saved.scrollY);
  else position.restore();
}

const embedded = JSON.parse(document.getElementById("report-data")?.textContent ?? "null") as ReportData | null;
if (embedded) showReport(embedded);
else draw();
addEventListener("keydown", handleKey);

if (host) {
  addEventListener("scroll", save, { passive: true });
  addEventListener("message", ({ data: message }: MessageEvent<MessageToPage | undefined>) => {
    if (message?.type === "report") showReport(message.data);
    if (message?.type === "status") {
      status = message.text;
      draw();
    }
  });
  host.postMessage({ type: "ready" });
}
