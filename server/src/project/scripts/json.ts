/** JSON with comments, as a tree that knows where each value is written. */
import { parse, parseTree, printParseErrorCode } from "jsonc-parser";
import type { Node, ParseError } from "jsonc-parser";
import { objectOf } from "../configured/build-files";
import type { JsonObject } from "../configured/build-files";
import { ScriptFailure } from "./budget";
import type { ScriptContext } from "./context";

export interface JsonDocument {
  /** As much as could be read. */
  root?: Node;
  failure?: ScriptFailure;
}

export function readJsonTree(file: string, context: ScriptContext): JsonDocument {
  const text = context.read(file);
  const failure = (offset: number, cause: string): ScriptFailure =>
    new ScriptFailure({ file, start: offset, end: offset }, cause);
  if (text === undefined)
    return context.isFile(file) ? { failure: failure(0, context.whyUnreadable(file) ?? "it cannot be read") } : {};
  const errors: ParseError[] = [];
  try {
    const root = parseTree(text, errors, { allowTrailingComma: true, allowEmptyContent: true });
    if (errors.length === 0) return { root };
    const problem = printParseErrorCode(errors[0].error)
      .replace(/\B[A-Z]/g, " $&")
      .toLowerCase();
    return { root, failure: failure(errors[0].offset, `it is not valid JSON (${problem})`) };
  } catch (error) {
    if (error instanceof RangeError) return { failure: failure(0, "it nests too deeply") };
    throw error;
  }
}

/** For a file that is never pointed into. Empty if it cannot be read. */
export function readJsonObject(file: string, context: ScriptContext): JsonObject {
  try {
    return objectOf(parse(context.read(file) ?? ""));
  } catch (error) {
    if (error instanceof RangeError) return {};
    throw error;
  }
}

/** Of two members with one name, the last counts. */
export function member(object: Node | undefined, name: string): Node | undefined {
  if (object?.type !== "object") return undefined;
  return object.children?.findLast(({ children }) => children?.[0].value === name)?.children?.[1];
}

/** The elements of a list, or one value alone. */
export function elementsOf(node: Node | undefined): Node[] {
  return node?.type === "array" ? (node.children ?? []) : node ? [node] : [];
}

export function stringOf(node: Node | undefined): string | undefined {
  return typeof node?.value === "string" ? node.value : undefined;
}
