import type { VNode } from "preact";
import { useLayoutEffect, useRef } from "preact/hooks";
import type { SymbolGroup } from "../report-data";
import { formatNumber } from "../wording";
import { Finding } from "./finding";
import type { ViewProps } from "./report";
import { BATCH, firstFindings } from "./view";

type ListProps = ViewProps & { groups: readonly SymbolGroup[]; matching: number };

export function FindingList({ data, view, change, groups, matching }: ListProps): VNode {
  if (matching === 0) return <p class="empty">No finding matches these filters.</p>;
  return (
    <div>
      {firstFindings(groups, view.limit).map(({ symbol, findings }) => (
        <section key={symbol} class="card group">
          <h2>{symbol}</h2>
          {findings.map((finding) => {
            const open = view.open[finding.id] ?? view.openByDefault;
            const toggle = (): void => change({ open: { ...view.open, [finding.id]: !open } });
            return <Finding key={finding.id} finding={finding} programs={data.programs} open={open} toggle={toggle} />;
          })}
        </section>
      ))}
      {matching > view.limit && (
        <More left={matching - view.limit} show={() => change({ limit: view.limit + BATCH })} />
      )}
    </div>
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
