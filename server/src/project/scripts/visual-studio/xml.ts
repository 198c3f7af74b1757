/** An XML file as elements that know where their names, attributes and text are written. */
import { parseXml, XmlElement, XmlError } from "@rgrove/parse-xml";
import { ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { ScriptPlace } from "../evaluation";

/** `text` is as long as its place, unless an entity or a comment is written in it. */
export interface Written {
  text: string;
  at: ScriptPlace;
}

export interface Element {
  /** In lower case, as are the names of attributes. */
  name: string;
  at: ScriptPlace;
  nameAt: ScriptPlace;
  attributes: Map<string, Written>;
  children: Element[];
  /** What stands between its tags. Of an element such as `<a />`, the empty place at its end. */
  content: Written;
}

/** `from` is where the file is named, and takes the blame if it cannot be read. */
export function readXml(file: string, context: ScriptContext, from: ScriptPlace): Element {
  const text = context.read(file);
  if (text === undefined) throw unreadable(file, context, from);
  try {
    const [root] = parseXml(text, { includeOffsets: true }).children.filter((node) => node instanceof XmlElement);
    return elementOf(root, file, text);
  } catch (error) {
    if (error instanceof RangeError) throw new ScriptFailure({ file, start: 0, end: 0 }, "it nests too deeply");
    if (!(error instanceof XmlError)) throw error;
    const start = Math.min(error.pos, text.length);
    const cause = error.message.slice(0, Math.min(80, error.message.indexOf(" (line ")));
    throw new ScriptFailure({ file, start, end: start }, `it is not well-formed XML (${cause})`);
  }
}

export function unreadable(file: string, context: ScriptContext, from: ScriptPlace): ScriptFailure {
  if (!context.isFile(file)) return new ScriptFailure(from, "a file that it names is missing");
  return new ScriptFailure({ file, start: 0, end: 0 }, context.whyUnreadable(file) ?? "it cannot be read");
}

const ATTRIBUTE = /\s+([^\s=>/]+)\s*=\s*("[^"]*"|'[^']*')/y;

function elementOf(node: XmlElement, file: string, text: string): Element {
  const written = (start: number, end: number, decoded: string): Written => {
    const raw = text.slice(start, end);
    return { text: /[&<]/.test(raw) ? decoded : raw, at: { file, start, end } };
  };
  const nameAt = { file, start: node.start + 1, end: node.start + 1 + node.name.length };
  const attributes = new Map<string, Written>();
  let offset = (ATTRIBUTE.lastIndex = nameAt.end);
  for (let match = ATTRIBUTE.exec(text); match; match = ATTRIBUTE.exec(text)) {
    offset = ATTRIBUTE.lastIndex;
    const [, name, quoted] = match;
    attributes.set(name.toLowerCase(), written(offset - quoted.length + 1, offset - 1, node.attributes[name]));
  }
  const start = text.indexOf(">", offset) + 1;
  const end = start === node.end ? start : text.lastIndexOf("<", node.end - 1);
  const children = node.children.flatMap((child) => (child instanceof XmlElement ? elementOf(child, file, text) : []));
  return {
    name: node.name.toLowerCase(),
    at: { file, start: node.start, end: node.end },
    nameAt,
    attributes,
    children,
    content: children.length > 0 ? { text: "", at: { file, start, end } } : written(start, end, node.text),
  };
}

export function childrenNamed(parent: Element, name: string): Element[] {
  return parent.children.filter((child) => child.name === name);
}

export function sliceOf<Text extends { text: string; at?: ScriptPlace }>(whole: Text, from: number, to: number): Text {
  const { text, at } = whole;
  const isExact = at && at.end - at.start === text.length;
  return {
    ...whole,
    text: text.slice(from, to),
    at: isExact ? { file: at.file, start: at.start + from, end: at.start + to } : at,
  };
}
