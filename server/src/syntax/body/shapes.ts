/**
 * Has tree-sitter parse the text of one fragment, and copies its tree to plain data.
 *
 * In that text a letter stands for every name and literal, so `total += size(a);` and `n += f();` are given
 * alike. Crossing into wasm is dear, and most fragments have a shape that was met before: each is parsed once.
 */
import type { Tree } from "web-tree-sitter";
import { withTree } from "../grammar";

/** A named node of tree-sitter's. */
export interface Shape {
  /** As the grammar calls it: `if_statement`. */
  type: string;
  /** Its first and last words, by index. */
  first: number;
  last: number;
  children: Shape[];
}

/** The shapes met so far, filed a word at a time, so that finding one makes no text. */
interface Prefix {
  next: Map<string, Prefix> | undefined;
  /** Null if the words up to here have an error. */
  shape: Shape | null | undefined;
}

/** In words: of one fragment, and of all. */
const LONGEST_KEPT = 200;
const MOST_KEPT = 100_000;

let known: Prefix = { next: undefined, shape: undefined };
let kept = 0;

/** The one statement that the words make. Undefined if they have an error. */
export function shapeOf(words: readonly string[]): Shape | undefined {
  if (words.length > LONGEST_KEPT) return parse(words);
  if (kept > MOST_KEPT) [known, kept] = [{ next: undefined, shape: undefined }, 0];
  let prefix = known;
  for (const word of words) {
    let longer = prefix.next?.get(word);
    if (!longer) {
      (prefix.next ??= new Map()).set(word, (longer = { next: undefined, shape: undefined }));
      kept++;
    }
    prefix = longer;
  }
  if (prefix.shape === undefined) prefix.shape = parse(words) ?? null;
  return prefix.shape ?? undefined;
}

function parse(words: readonly string[]): Shape | undefined {
  const text = words.join(" ");
  return withTree(text, (tree) => copy(tree, words, text.length));
}

/** It keeps its own stack, as a chain of operators makes a tree as deep as it is long. */
function copy(tree: Tree, words: readonly string[], length: number): Shape | undefined {
  const wordAt = new Int32Array(length + 1);
  for (let index = 0, offset = 0; index < words.length; index++)
    wordAt.fill(index, offset, (offset += words[index].length + 1));
  const { types } = tree.language;
  const root: Shape = { type: "", first: 0, last: 0, children: [] };
  const open = [root];
  const cursor = tree.walk();
  try {
    for (let more = cursor.gotoFirstChild(); more;) {
      if (cursor.nodeIsNamed) {
        const [first, last] = [wordAt[cursor.startIndex], wordAt[cursor.endIndex - 1]];
        const shape: Shape = { type: types[cursor.nodeTypeId], first, last, children: [] };
        open[open.length - 1].children.push(shape);
        // What is within one word was made up for the grammar's sake, and says nothing.
        if (first < last && cursor.gotoFirstChild()) {
          open.push(shape);
          continue;
        }
      }
      while (!(more = cursor.gotoNextSibling()) && open.length > 1) {
        cursor.gotoParent();
        open.pop();
      }
    }
  } finally {
    cursor.delete();
  }
  return root.children.length === 1 ? root.children[0] : undefined;
}
