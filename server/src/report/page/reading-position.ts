import { drawnFindings, toggleOf } from "./keyboard";

/** Where the reader is, taken before a new report is drawn so that the page does not jump under them. */
export class ReadingPosition {
  private readonly focused = document.activeElement;
  /** The findings on the screen, and how far down it each stood. Empty while the summary is being read. */
  private readonly onScreen: { id: string; top: number }[] = [];
  /** The finding with the focus, then those that inherit it if that one is fixed: the later ones, then the earlier. */
  private readonly heirs: string[] = [];

  constructor() {
    const findings = drawnFindings();
    const summaryBottom = document.querySelector(".overview")?.getBoundingClientRect().bottom ?? 0;
    for (const finding of summaryBottom > 0 ? [] : findings) {
      const { top, bottom } = finding.getBoundingClientRect();
      if (bottom > 0 && top < innerHeight) this.onScreen.push({ id: idOf(finding), top });
    }
    const at = findings.findIndex((finding) => finding.contains(this.focused));
    if (at >= 0) this.heirs = [...findings.slice(at), ...findings.slice(0, at).reverse()].map(idOf);
  }

  /** The furthest of these findings that must be drawn for `restore` to work, or -1. */
  indexAmong(ids: readonly string[]): number {
    const needed = new Set([...this.onScreen.map(({ id }) => id), this.heirs[0]]);
    return ids.findLastIndex((id) => needed.has(id));
  }

  restore(): void {
    const findings = new Map(drawnFindings().map((finding) => [idOf(finding), finding]));
    for (const { id, top } of this.onScreen) {
      const finding = findings.get(id);
      if (!finding) continue;
      scrollBy(0, finding.getBoundingClientRect().top - top);
      break;
    }
    // While the user types in the editor, the focus is not the page's to take.
    if (!document.hasFocus() || document.activeElement === this.focused) return;
    const heir = findings.get(this.heirs.find((id) => findings.has(id)) ?? "");
    const target = this.focused?.isConnected ? this.focused : heir && toggleOf(heir);
    if (target instanceof HTMLElement || target instanceof SVGElement) target.focus({ preventScroll: true });
  }
}

function idOf(finding: HTMLElement): string {
  return finding.dataset.id ?? "";
}
