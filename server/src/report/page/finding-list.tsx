import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SymbolGroup } from "../report-data";
import { describeCause, formatNumber, plural } from "../wording";
import { Finding } from "./finding";
import { Prose } from "./parts";
import type { ViewProps } from "./report";
import { BATCH, firstFindings, foldCauses, type FoldedGroup } from "./view";

export function FindingList({ groups, ...props }: ViewProps & { groups: readonly SymbolGroup[] }): VNode {
  if (groups.length === 0) return <p class="empty">No finding matches these filters.</p>;
  const { view, change } = props;
  const folded = foldCauses(groups, view.open);
  const left = folded.reduce((sum, group) => sum + group.findings.length, 0) - view.limit;
  return (
    <div>
      {firstFindings(folded, view.limit).map((group) => (
        <Group key={group.cause ?? group.symbol} {...props} group={group} />
      ))}
      {left > 0 && <More left={left} show={() => change({ limit: view.limit + BATCH })} />}
    </div>
  );
}

function Group({ data, view, change, group }: ViewProps & { group: FoldedGroup }): VNode {
  const { symbol, cause, findings, total } = group;
  const setOpen = (key: string, open: boolean): void => change({ open: { ...view.open, [key]: open } });
  const [first, ...others] = findings.map((finding) => {
    const open = view.open[finding.id] ?? view.openByDefault;
    const toggle = (): void => setOpen(finding.id, !open);
    return <Finding key={finding.id} finding={finding} programs={data.programs} open={open} toggle={toggle} />;
  });
  return (
    <section class={cause === undefined ? "card group" : "card group cause"}>
      <h2>{cause === undefined ? symbol : <Prose text={describeCause(cause, total)} />}</h2>
      {[
        first,
        cause !== undefined && total > 1 && (
          <button
            key="members"
            class="link members"
            aria-expanded={view.open[cause] ?? false}
            onClick={() => setOpen(cause, !view.open[cause])}
          >
            {view.open[cause] ? "Hide" : "Show"} {plural(total - 1, "more finding")} with this cause
          </button>
        ),
        ...others,
      ]}
    </section>
  );
}

/** Presses itself as the reader comes near it. */
function More({ left, show }: { left: number; show: () => void }): VNode {
  const button = useRef<HTMLButtonElement>(null);
  useLayoutEffect(() => {
    const observer = new IntersectionObserver((entries) => entries.at(-1)?.isIntersecting && show(), {
      rootMargin: "600px",
    });
    if (button.current) observer.observe(button.current);
    return () => observer.disconnect();
  }, [show]);
  return (
    <button ref={button} class="action more" onClick={show}>
      Show more ({formatNumber(left)} left)
    </button>
  );
}
