/** The small pieces that the rest of the page is made of. */
import type { ComponentChildren, VNode } from "preact";
import { useState } from "preact/hooks";
import { WORST_FIRST, type Severity } from "../../workspace/settings";
import type { Counts, Place, Verdict } from "../report-data";
import { describeCounts, describePlace, formatNumber, splitAtCode } from "../wording";
import { host } from "./host";

export type Tone = Severity | "unproven" | "clean";

export const VERDICT_TONES: Record<Verdict, Tone> = {
  "will-not-build": "error",
  "will-not-link": "error",
  unproven: "unproven",
  unsafe: "warning",
  clean: "clean",
};

const CIRCLE = "M8 1.75a6.25 6.25 0 1 0 0 12.5a6.25 6.25 0 1 0 0-12.5Z";
/** Each tone has its own shape, so that colour is never the only sign. */
const ICONS: Record<Tone | "chevron", string> = {
  error: `${CIRCLE}M5.75 5.75l4.5 4.5m0-4.5l-4.5 4.5`,
  warning: "M8 2l6.5 11.5h-13ZM8 6.5v3m0 1.9v.1",
  info: `${CIRCLE}M8 7.5v3.5m0-6v.1`,
  unproven: `${CIRCLE}M6.1 6.4a1.9 1.9 0 1 1 2.85 1.65c-.6.35-.95.65-.95 1.2m0 1.9v.1`,
  clean: `${CIRCLE}M5.25 8.25l2 2l3.5-4.25`,
  chevron: "M6 4l4 4l-4 4",
};

export function Icon({ name }: { name: keyof typeof ICONS }): VNode {
  return (
    <svg class={`icon ${name}`} viewBox="0 0 16 16" aria-hidden="true">
      <path d={ICONS[name]} />
    </svg>
  );
}

/** Plain text with code between backticks. */
export function Prose({ text }: { text: string }): VNode {
  return <>{splitAtCode(text).map((piece, index) => (index % 2 === 1 ? <code>{piece}</code> : piece))}</>;
}

export function CountBadges({ counts }: { counts: Counts }): VNode {
  const description = describeCounts(counts) || "no findings";
  return (
    <span class="counts" role="img" aria-label={description} title={description}>
      {WORST_FIRST.filter((severity) => counts[severity] > 0).map((severity) => (
        <span>
          <Icon name={severity} />
          {formatNumber(counts[severity])}
        </span>
      ))}
    </span>
  );
}

export function openPlace(place: Place): void {
  host?.postMessage({ type: "open", place });
}

export function startOfLine(file: string, line = 1): Place {
  return { file, line, column: 1, endLine: line, endColumn: 1 };
}

/** A link to the editor in the panel, and text in a browser. */
export function PlaceLink({ place, label = describePlace(place) }: { place: Place; label?: string }): VNode {
  return host ? (
    <button class="place link" title="Open in the editor" onClick={() => openPlace(place)}>
      {label}
    </button>
  ) : (
    <span class="place">{label}</span>
  );
}

/** A note or a reason without a line may be about a folder, or a file that cannot be read. */
export function LinePlace({ file, line, workspace }: { file: string; line?: number; workspace: string }): VNode {
  return line ? (
    <PlaceLink place={startOfLine(file, line)} label={`${file}:${line}`} />
  ) : (
    <span class="place">{file === "." ? workspace : file}</span>
  );
}

interface ShortListProps<Item> {
  items: readonly Item[];
  /** How many to show until the reader asks for all. */
  first: number;
  noun: string;
  row: (item: Item) => ComponentChildren;
}

export function ShortList<Item>({ items, first, noun, row }: ShortListProps<Item>): VNode {
  const [all, setAll] = useState(false);
  return (
    <>
      <ul class="rows">{(all ? items : items.slice(0, first)).map(row)}</ul>
      {items.length > first && (
        <button class="link show-all" aria-expanded={all} onClick={() => setAll(!all)}>
          {all ? "Show fewer" : `Show all ${formatNumber(items.length)} ${noun}`}
        </button>
      )}
    </>
  );
}
