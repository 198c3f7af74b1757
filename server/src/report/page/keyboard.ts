/** The page's shortcuts. Everything else is a native control, reached with Tab. */

export function drawnFindings(): HTMLElement[] {
  return [...document.querySelectorAll<HTMLElement>(".finding")];
}

export function toggleOf(finding: Element): HTMLElement | null {
  return finding.querySelector(".toggle");
}

export function handleKey(event: KeyboardEvent): void {
  const { target } = event;
  if (event.ctrlKey || event.metaKey || event.altKey || !(target instanceof Element)) return;
  if (act(event.key, target)) event.preventDefault();
}

/** Returns whether the key was a shortcut. */
function act(key: string, target: Element): boolean {
  if (target.matches("input")) return key === "ArrowDown" && step(target, 1);
  if (target.matches("select")) return false;
  if (key === "/") {
    document.querySelector<HTMLElement>("input[type=search]")?.focus();
    return true;
  }
  if (key === "j" || key === "k") return step(target, key === "j" ? 1 : -1);

  // Elsewhere the arrows scroll, as they always do.
  if (!(target instanceof HTMLElement && target.matches(".toggle"))) return false;
  if (key === "ArrowDown" || key === "ArrowUp") return step(target, key === "ArrowDown" ? 1 : -1);
  if (key !== "ArrowLeft" && key !== "ArrowRight") return false;
  if ((target.getAttribute("aria-expanded") === "true") === (key === "ArrowLeft")) target.click();
  return true;
}

function step(from: Element, direction: 1 | -1): boolean {
  const findings = drawnFindings();
  const current = findings.findIndex((finding) => finding.contains(from));
  const next =
    current >= 0 ? findings[current + direction] : findings.find((each) => each.getBoundingClientRect().top >= 0);
  if (!next) return false;
  toggleOf(next)?.focus();
  return true;
}
