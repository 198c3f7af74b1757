import { expect, it } from "vitest";
import { startEditor } from "../../test/scripted-editor";
import { SHARED_HEADER } from "../../test/small-workspaces";
import { hoverOf } from "./hover";
import { uriOfPath } from "./uris";

it("tells a declaration's linkage, where it is defined and how many units emit it", async () => {
  const editor = await startEditor(SHARED_HEADER);
  editor.open("twice.h");
  await editor.idle();
  expect((await editor.hover("twice.h", "half"))!.contents).toEqual({
    kind: "markdown",
    value: [
      "`half(int)`",
      "**External linkage**: a program may define it only once.",
      `Defined at [twice.cpp:3](${editor.uri("twice.cpp")}#L3). Emitted by 1 unit.`,
    ].join("\n\n"),
  });
  expect(await editor.hover("twice.h", "pragma")).toBeNull();
});

it("keeps the user's names as text", () => {
  const file = "/w/[a](b) <i>*.h";
  const location = { file, start: 0, end: 1, line: 1, column: 1, endLine: 1, endColumn: 2 };
  const description = { location, symbol: "f<'`'>()", linkage: "inline" as const, cLinkage: false };
  const hover = (markdown: boolean) =>
    hoverOf({ ...description, definitions: [location], emittingUnits: 2 }, "/w", uriOfPath, markdown).contents;
  expect(hover(true)).toMatchObject({ value: expect.stringContaining("``f<'`'>()``") });
  expect(hover(true)).toMatchObject({
    value: expect.stringContaining(String.raw`[\[a\](b) \<i\>\*.h:1](file:///w/%5Ba%5D%28b%29%20%3Ci%3E%2A.h#L1)`),
  });
  expect(hover(false)).toMatchObject({ kind: "plaintext", value: expect.stringContaining("at [a](b) <i>*.h:1.") });
});
