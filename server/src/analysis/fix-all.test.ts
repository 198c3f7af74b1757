import { describe, expect, test } from "vitest";
import { findingAt, locate, resultsOf } from "../../test/sample-finding";
import { applyEdits, type Change, type FixOffer } from "../fixes/edit";
import type { FixId } from "../rules/rule-info";
import { fixAll, mergeChanges, type FixAllOptions } from "./fix-all";
import type { Finding } from "./results";

describe("mergeChanges", () => {
  const change = (...edits: [number, number, string][]): Change => ({
    files: [{ file: "a", before: "012345", edits: edits.map(([start, end, text]) => ({ start, end, text })) }],
  });
  const outcome = (...changes: Change[]) => {
    const { files, taken } = mergeChanges(changes);
    return `${applyEdits("012345", files[0].edits)} from ${taken.length}`;
  };

  test("sorts edits, counts identical ones once, and keeps the order of insertions", () => {
    expect(outcome(change([4, 5, "x"]), change([0, 1, "y"]), change([4, 5, "x"]))).toBe("y123x5 from 3");
    expect(outcome(change([0, 0, "#"], [6, 6, "a"]), change([0, 0, "#"], [6, 6, "b"]))).toBe("#012345ab from 2");
    expect(outcome(change([2, 4, "b"]), change([0, 2, "a"]))).toBe("ab45 from 2");
  });

  test("keeps one change's insertions together", () => {
    const wrapped = (text: string) => change([6, 6, "{"], [6, 6, text], [6, 6, "}"]);
    expect(outcome(wrapped("a"), wrapped("b"))).toBe("012345{a}{b} from 2");
  });

  test("leaves out the whole of a change that overlaps", () => {
    expect(outcome(change([2, 4, ""]), change([0, 0, "x"], [3, 5, ""]))).toBe("0145 from 1");
    expect(outcome(change([2, 4, ""]), change([2, 2, "inline "]))).toBe("0145 from 1");
    expect(outcome(change([2, 4, ""], [6, 6, "23"]), change([0, 0, "23"], [2, 4, ""]))).toBe("014523 from 1");
  });

  test("leaves for later a second change to a symbol, and another fix's insertion at the same offset", () => {
    const by = (fix: FixId, symbol: string, at: number): Change => ({
      ...change([at, at, symbol]),
      footprint: { fix, symbols: [symbol] },
    });
    expect(outcome(by("make-inline", "f", 0), by("make-inline", "f", 2), by("make-inline", "g", 4))).toBe(
      "f0123g45 from 2",
    );
    expect(outcome(by("make-inline", "f", 0), by("make-inline", "f", 0))).toBe("f012345 from 2");
    expect(outcome(by("add-extern-c", "f", 0), by("move-to-source", "g", 0))).toBe("f012345 from 1");
  });

  test("two changes that create one file overlap, unless they are the same", () => {
    const create = (text: string): Change => ({
      files: [{ file: "new", before: undefined, edits: [{ start: 0, end: 0, text }] }],
      advice: "Add it.",
    });
    const { files, taken, advice } = mergeChanges([create("a"), create("b"), create("a")]);
    expect([applyEdits("", files[0].edits), taken.length, advice]).toEqual(["a", 2, "Add it."]);
  });
});

describe("fixAll", () => {
  const INLINE: FixOffer = { id: "make-inline", title: "Make inline", safe: true };
  const MOVE: FixOffer = { id: "move-to-source", title: "Move", safe: false };

  /** A toy analysis: each `bad…;` in a.h is a finding that can be made good or moved to a.c; `stuck` never heals. */
  async function run(header: string, options: Partial<FixAllOptions> = {}) {
    const texts = new Map([["a.h", header]]);
    let refreshes = 0;
    const findingOf = (text: string, { 0: name, index }: RegExpExecArray) =>
      findingAt(locate("a.h", text, name, index), { symbol: name, fixes: name === "bad;" ? [INLINE] : [MOVE, INLINE] });
    const computeFix = ({ location: { start, end }, symbol }: Finding, offer: FixOffer): Change => {
      const replace = (text: string) => ({ file: "a.h", before: texts.get("a.h"), edits: [{ start, end, text }] });
      if (offer === INLINE) return { files: [replace(symbol === "stuck;" ? "+stuck;" : "good;")] };
      const at = texts.get("a.c")?.length ?? 0;
      const append = { file: "a.c", before: texts.get("a.c"), edits: [{ start: at, end: at, text: symbol }] };
      return { files: [replace(""), append] };
    };
    const refresh = async () => {
      refreshes++;
      const text = texts.get("a.h")!;
      return resultsOf([...text.matchAll(/(bad\d*|stuck);/g)].map((match) => findingOf(text, match)));
    };
    const analysis = { refresh, computeFix, setBuffer: (file: string, text?: string) => void texts.set(file, text!) };
    const outcome = await fixAll(analysis, { whyUnwritable: () => undefined, ...options });
    return { ...outcome, texts: Object.fromEntries(texts), refreshes };
  }

  test("takes the first safe fix, or the preferred one where it is offered", async () => {
    expect((await run("bad1;bad;")).texts).toEqual({ "a.h": "good;good;" });
    expect((await run("bad1; bad;", { prefer: "move-to-source" })).texts).toEqual({ "a.h": " good;", "a.c": "bad1;" });
    expect((await run("bad1;", { rules: ["type-mismatch"] })).texts).toEqual({ "a.h": "bad1;" });
  });

  test("moves 200 definitions to a new file in two rounds", async () => {
    const header = Array.from({ length: 200 }, (_, i) => `bad${i};`).join("");
    const { files, refreshes, applied, settled } = await run(header, { prefer: "move-to-source" });
    expect(Object.fromEntries(files)).toEqual({
      "a.h": { before: header, after: "" },
      "a.c": { before: undefined, after: header },
    });
    expect([refreshes, applied.length, settled]).toEqual([3, 200, true]);
  });

  test("does not repeat a fix that does not help", async () => {
    expect(await run("stuck;")).toMatchObject({ texts: { "a.h": "+stuck;" }, settled: true });
  });

  test("applies no part of a fix that has an unwritable file", async () => {
    const whyUnwritable = (file: string) => (file === "a.c" ? "it is read-only" : undefined);
    const { texts, refused } = await run("bad1; bad;", { prefer: "move-to-source", whyUnwritable });
    expect(texts).toEqual({ "a.h": "bad1; good;" });
    expect(refused).toMatchObject([{ file: "a.c", cause: "it is read-only", finding: { symbol: "bad1;" } }]);
  });
});

test("a fix that undoes an earlier one is taken back, and the others of its round stay", async () => {
  // Each word on the left is a finding, and its fix writes the word on the right.
  const REWRITES: Record<string, string> = { ping: "pong", pong: "ping", a1: "a2", a2: "ok", b1: "b2", b2: "ok" };
  const offer: FixOffer = { id: "make-inline", title: "Rewrite", safe: true };
  let text = "a1 ping b1";
  const analysis = {
    setBuffer: (_: string, now?: string) => void (text = now!),
    refresh: async () =>
      resultsOf(
        text
          .split(" ")
          .filter((word) => word in REWRITES)
          .map((symbol) => findingAt(locate("a.h", text, symbol), { symbol, fixes: [offer] })),
      ),
    computeFix: ({ location: { start, end }, symbol }: Finding): Change => ({
      files: [{ file: "a.h", before: text, edits: [{ start, end, text: REWRITES[symbol] }] }],
    }),
  };
  const { files, applied, settled, results } = await fixAll(analysis, { whyUnwritable: () => undefined });
  expect(files.get("a.h")).toEqual({ before: "a1 ping b1", after: "ok pong ok" });
  expect(applied.map(({ finding }) => finding.symbol)).toEqual(["a1", "ping", "b1", "a2", "b2"]);
  expect([text, settled, results.findings.map(({ symbol }) => symbol)]).toEqual(["ok pong ok", true, ["pong"]]);
});

test("removals that empty a paragraph between them leave one blank line", () => {
  const before = "a\n\nb\nc\n\nd\n";
  const removal = (line: string) => {
    const start = before.indexOf(line);
    return { files: [{ file: "/a.h", before, edits: [{ start, end: start + line.length, text: "" }] }] };
  };
  const [{ edits }] = mergeChanges([removal("c\n"), removal("b\n")]).files;
  expect(applyEdits(before, edits)).toBe("a\n\nd\n");
});
