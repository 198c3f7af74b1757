import type { VNode } from "preact";
import type { IncludePath } from "../report-data";
import { host } from "./host";
import { arrowPath, BOX_HEIGHT, layOutPaths, type Box } from "./include-layout";
import { openPlace, startOfLine } from "./parts";

/** In a narrow panel the picture shrinks this far, and then scrolls. */
const SMALLEST_SCALE = 0.75;

export function IncludePicture({ paths, program }: { paths: readonly IncludePath[]; program?: string }): VNode {
  const { boxes, arrows, width, height } = layOutPaths(paths, program);
  const inWords = paths.map(({ stops }) => stops.map(({ file }) => file).join(" includes ")).join("; ");
  return (
    <div class="picture">
      <svg
        viewBox={`0 0 ${width} ${height}`}
        style={{ maxWidth: `${width}px`, minWidth: `${width * SMALLEST_SCALE}px` }}
        role={host ? "group" : "img"}
        aria-label={inWords}
      >
        {arrows.map((arrow) => (
          <path class="arrow" d={arrowPath(arrow)} />
        ))}
        {boxes.map((box) => (
          <BoxShape box={box} />
        ))}
      </svg>
    </div>
  );
}

function BoxShape({ box: { kind, label, title, file, include, x, y, width } }: { box: Box }): VNode {
  const open = host && file !== undefined ? () => openPlace(include ?? startOfLine(file)) : undefined;
  return (
    <g
      class={`box ${kind}-box`}
      role={open && "link"}
      tabindex={open && 0}
      onClick={open}
      onKeyDown={(event) => event.key === "Enter" && open?.()}
    >
      <title>{kind === "program" ? `The program ${title}` : title}</title>
      <rect
        x={x}
        y={y - BOX_HEIGHT / 2}
        width={width}
        height={BOX_HEIGHT}
        rx={kind === "program" ? BOX_HEIGHT / 2 : 4}
      />
      <text x={x + width / 2} y={y}>
        {label}
      </text>
    </g>
  );
}
