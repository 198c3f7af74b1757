/** What the preprocessor remembers of one text of one file: its tokens, its segments and the views they make. */
import { extended } from "../workspace/collections";
import { LineMap } from "../workspace/line-map";
import { findConditionals } from "./conditionals";
import type { Conditionals } from "./conditionals";
import { lex } from "./lexer";
import type { LexedText } from "./lexer";
import type { Macro } from "./macro";
import { onceMarkerOf } from "./pragmas";
import type { Segment } from "./segment";
import { intern } from "./spellings";
import type { Spelling } from "./spellings";
import { sameView, weakNamesIn } from "./view";
import type { PackingChange, View } from "./view";

/** A step in the tree of the sequences of segments that units have taken through the file. */
interface Path {
  next: WeakMap<Segment, Path> | undefined;
  view: View | undefined;
}

export class FileState {
  readonly onceMarker: Spelling;
  /** What `__FILE__` gives. */
  readonly quotedPath: Spelling;
  /** The known readings from the file's start. */
  readonly firstSegments: Segment[] = [];
  /** The one of them that the last unit took. */
  likelyFirst: Segment | undefined;
  /** The file has changed since. */
  outdated = false;
  /** Known once the file has been tokenised. */
  guard: Spelling | undefined;
  /** The number of the last run that entered the file. */
  enteredIn = 0;
  /** By the index of the `#define`, so that every unit gets the same object. */
  readonly definitions = new Map<number, Macro | undefined>();
  private tokens: (LexedText & Conditionals) | undefined;
  private lineMap: LineMap | undefined;
  private readonly segments = new Map<number, Segment[]>();
  private readonly start: Path = { next: undefined, view: undefined };
  /** By their number of tokens. */
  private readonly views = new Map<number, WeakRef<View>[]>();

  /** A file outside the workspace gives only its macros, until its declarations are asked for. */
  constructor(
    readonly path: string,
    readonly text: string,
    readonly givesTokens: boolean,
  ) {
    this.onceMarker = onceMarkerOf(path);
    this.quotedPath = intern(JSON.stringify(path));
  }

  get lexed(): LexedText & Conditionals {
    if (!this.tokens) {
      const lexed = lex(this.text, !this.givesTokens);
      this.tokens = extended(lexed, findConditionals(lexed));
      this.guard = this.tokens.guard;
    }
    return this.tokens;
  }

  /** Frees the tokens of a file that is seldom read twice. */
  forgetTokens(): void {
    this.tokens = undefined;
  }

  lineAt(offset: number): number {
    return (this.lineMap ??= new LineMap(this.text)).positionAt(offset).line;
  }

  segmentsAt(position: number): Segment[] {
    let segments = this.segments.get(position);
    if (!segments) this.segments.set(position, (segments = []));
    return segments;
  }

  /** The view made of these segments' tokens. Equal tokens give the same object. */
  viewOf(segments: readonly Segment[]): View {
    let path = this.start;
    for (const segment of segments) {
      let next = (path.next ??= new WeakMap()).get(segment);
      if (!next) path.next.set(segment, (next = { next: undefined, view: undefined }));
      path = next;
    }
    return (path.view ??= this.join(segments));
  }

  /** The one object for a view with these tokens. */
  adopt(view: View): View {
    const sameLength = this.views.get(view.spellings.length) ?? [];
    const known = sameLength.map((each) => each.deref()).find((each) => each && sameView(each, view));
    if (!known)
      this.views.set(view.spellings.length, [...sameLength.filter((each) => each.deref()), new WeakRef(view)]);
    return known ?? view;
  }

  private join(segments: readonly Segment[]): View {
    const joined: View = {
      file: this.path,
      spellings: concatenate(segments.map((segment) => segment.spellings)),
      origins: concatenate(segments.map((segment) => segment.origins)),
      packing: joinPacking(segments),
      weakNames: weakNamesIn(segments),
    };
    const view = this.adopt(joined);
    // The segments borrow the view's memory from here on, so that the tokens are held once.
    let at = 0;
    for (const segment of segments) {
      const end = at + segment.spellings.length;
      segment.spellings = view.spellings.subarray(at, end);
      segment.origins = view.origins.subarray(at, end);
      at = end;
    }
    return view;
  }
}

export function concatenate(parts: readonly Int32Array[]): Int32Array {
  if (parts.length === 1) return parts[0];
  const whole = new Int32Array(parts.reduce((sum, part) => sum + part.length, 0));
  let at = 0;
  for (const part of parts) {
    whole.set(part, at);
    at += part.length;
  }
  return whole;
}

function joinPacking(segments: readonly Segment[]): PackingChange[] {
  const changes: PackingChange[] = [];
  let start = 0;
  for (const segment of segments) {
    for (const { at, value } of segment.packing) {
      if (value !== (changes.at(-1)?.value ?? 0)) changes.push({ at: start + at, value });
    }
    start += segment.spellings.length;
  }
  return changes;
}
