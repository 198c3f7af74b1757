/**
 * Has tree-sitter parse the text of one fragment, and copies its tree to plain data.
 *
 * In that text a letter stands for every name and literal, so `total += size(a);` and `n += f();` are both
 * `a += a () ;`. Crossing into wasm is dear, and most fragments have a shape that was met before: each is parsed once.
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

const LONGEST_KEPT = 600;
const MOST_KEPT = 20_000;

const known = new Map<string, Shape | undefined>();

/** The first statement that the words make. Undefined if they have an error. */
export function shapeOf(words: readonly string[]): Shape | undefined {
  const text = words.join(" ");
  let shape = known.get(text);
  if (shape || known.has(text)) return shape;
  shape = withTree(text, (tree) => copy(tree, words, text.length));
  if (known.size === MOST_KEPT) known.clear();
  if (text.length <= LONGEST_KEPT) known.set(text, shape);
  return shape;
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
