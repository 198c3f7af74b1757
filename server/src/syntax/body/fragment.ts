/** The state of one parse, and one fragment of it with the tree that tree-sitter gave. */
import type { TokenRange } from "../facts";
import type { Tokens } from "../tokens";
import type { Code } from "./ambiguities";
import { NameKinds } from "./name-kinds";
import { Rendering } from "./rendering";
import type { Context, Piece } from "./rendering";
import { shapeOf } from "./shapes";
import type { Shape } from "./shapes";
import type { NameOracle } from "./tree";

/** What lies deeper is `unknown`, so that code which walks a tree can recurse. */
const DEEPEST = 400;

export class Parse implements Code {
  readonly names: NameKinds;
  readonly unread: TokenRange[] = [];
  depth = 0;

  constructor(
    readonly tokens: Tokens,
    oracle: NameOracle,
  ) {
    this.names = new NameKinds(oracle);
  }

  get isTooDeep(): boolean {
    return this.depth >= DEEPEST;
  }

  unknown(start: number, end: number): TokenRange & { kind: "unknown" } {
    this.unread.push({ start, end });
    return { kind: "unknown", start, end };
  }
}

export class Fragment {
  readonly tokens: Tokens;
  readonly pieces: readonly Piece[];
  /** The index after its last token. */
  readonly end: number;
  /** The statement that frames it. Undefined if it has an error. */
  readonly root: Shape | undefined;

  constructor(
    readonly parse: Parse,
    context: Context,
    start: number,
    limit: number,
  ) {
    const { words, pieces, end } = new Rendering(parse, context, start, limit);
    this.tokens = parse.tokens;
    this.pieces = pieces;
    this.end = Math.min(end, limit);
    this.root = end > limit ? undefined : shapeOf(words);
  }

  startOf(node: Shape): number {
    return this.pieces[node.first].start;
  }

  endOf(node: Shape): number {
    return this.pieces[node.last].end;
  }

  unknown(node: Shape): TokenRange & { kind: "unknown" } {
    return this.parse.unknown(this.startOf(node), this.endOf(node));
  }
}
