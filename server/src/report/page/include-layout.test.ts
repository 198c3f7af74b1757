import { expect, test } from "vitest";
import { BOX_HEIGHT, layOutPaths } from "./include-layout";

const path = (...files: string[]) => ({ stops: files.map((file) => ({ file })) });

test("no boxes overlap or leave the picture, and every arrow points right", () => {
  const long = `${"deep/".repeat(30)}x.h`;
  const paths = [
    path("a.cpp", "1.h", "2.h", "3.h", "4.h", long),
    path("b.cpp"),
    path("c.cpp", long),
    path("d.c", "y.h"),
  ];
  const { boxes, arrows, width, height } = layOutPaths(paths, "app");
  for (const a of boxes) {
    expect(a.x + a.width).toBeLessThanOrEqual(width);
    expect(a.y + BOX_HEIGHT / 2).toBeLessThanOrEqual(height);
    const touching = boxes.filter(
      (b) => a.x < b.x + b.width && b.x < a.x + a.width && Math.abs(a.y - b.y) < BOX_HEIGHT,
    );
    expect(touching).toEqual([a]);
  }
  for (const { from, to } of arrows) expect(to.x).toBeGreaterThan(from.x + from.width);
  expect(boxes.find(({ kind }) => kind === "more")).toMatchObject({ label: "3 more", title: "2.h → 3.h → 4.h" });
  expect(boxes.filter(({ title }) => title === long)).toMatchObject([{ label: "x.h" }]);
});

test("files of one name keep the ends of their folders", () => {
  const { boxes } = layOutPaths([path("src/a.cpp", "src/x.h"), path("b.cpp", `${"deep/".repeat(9)}x.h`)], undefined);
  expect(boxes.map(({ label }) => label)).toEqual(["a.cpp", "b.cpp", "src/x.h", "…p/deep/deep/deep/deep/x.h"]);
});
