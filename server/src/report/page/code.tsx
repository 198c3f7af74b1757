/** Source lines with their numbers, marks and folds. */
import type { ComponentChildren, VNode } from "preact";
import type { CodeLine, Excerpt } from "../report-data";
import { plural } from "../wording";

const KEYWORDS =
  `auto bool case char class const consteval constexpr constinit default delete do double else enum explicit
  export extern false float for friend if import inline int long module mutable namespace new noexcept nullptr operator
  override private protected public return short signed sizeof static struct switch template this thread_local true
  typedef typename union unsigned using virtual void volatile while`.split(/\s+/);

/** Only for colour, and one line at a time: a wrong guess costs nothing. */
const COLOURED = new RegExp(
  [
    String.raw`(?<comment>//.*|/\*.*?(?:\*/|$))`,
    String.raw`(?<string>"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])')`,
    String.raw`(?<keyword>^\s*#\s*\w+|\b(?:${KEYWORDS.join("|")})\b)`,
  ].join("|"),
  "g",
);

interface CodeProps {
  excerpt: Excerpt;
  unfolded?: boolean;
  toggleFolds?: () => void;
}

export function Code({ excerpt, unfolded = false, toggleFolds }: CodeProps): VNode {
  if (excerpt.length === 0) return <p class="gap">The text of this file is not available.</p>;
  const rows: VNode[] = [];
  excerpt.forEach((line, index) => {
    const previous = excerpt[index - 1] as CodeLine | undefined;
    const leftOut = previous ? line.number - previous.number - 1 : 0;
    if (leftOut > 0) rows.push(<p class="gap">⋯ {plural(leftOut, "line")} not shown</p>);
    if (line.folded && !previous?.folded) {
      const length = excerpt.slice(index).findIndex((each) => !each.folded);
      rows.push(
        <button
          key={`fold ${line.number - excerpt[0].number}`}
          class="gap link"
          aria-expanded={unfolded}
          onClick={toggleFolds}
        >
          ⋯ {unfolded ? "Hide" : "Show"} {plural(length, "line")}
        </button>,
      );
    }
    if (unfolded || !line.folded) rows.push(<Line line={line} />);
  });
  return <div class="code">{rows}</div>;
}

function Line({ line: { number, text, marks = [] } }: { line: CodeLine }): VNode {
  const colours = [...text.matchAll(COLOURED)].map(({ index, 0: match, groups = {} }) => ({
    start: index,
    end: index + match.length,
    name: Object.keys(groups).find((name) => groups[name] !== undefined),
  }));
  const coloured = (from: number, to: number): ComponentChildren[] => {
    const pieces: ComponentChildren[] = [];
    let done = from;
    for (const { start, end, name } of colours.filter((each) => each.start < to && each.end > from)) {
      pieces.push(text.slice(done, Math.max(start, done)));
      done = Math.min(end, to);
      pieces.push(<span class={name}>{text.slice(Math.max(start, from), done)}</span>);
    }
    return [...pieces, text.slice(done, to)];
  };
  return (
    <div class={marks.length > 0 ? "line marked" : "line"}>
      <span class="number">{number}</span>
      <span class="text">
        {marks.map(([start, end], index) => [
          coloured(marks[index - 1]?.[1] ?? 0, start),
          <mark>{text.slice(start, end)}</mark>,
        ])}
        {coloured(marks.at(-1)?.[1] ?? 0, text.length)}
      </span>
    </div>
  );
}
