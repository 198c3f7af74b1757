/**
 * Finds functions and classes in raw text. It is crude, and shares nothing with odrlint's own reading on purpose:
 * faults planted only where odrlint understands the code would flatter it. The toolchain weeds out its mistakes.
 */

export interface Definition {
  file: string;
  /** The enclosing namespaces, with "" for an unnamed one. */
  namespaces: string[];
  name: string;
  start: number;
  bodyAt: number;
  end: number;
}

export interface FunctionText extends Definition {
  /** `Class::`, or "". */
  qualifier: string;
  qualifierAt: number;
  /** The offsets of the parameter list's parentheses. */
  open: number;
  close: number;
  inExternC: boolean;
}

export interface SourceText {
  text: string;
  /** The text with comments, literals and directives blanked out. */
  code: string;
  functions: FunctionText[];
  classes: Definition[];
  /** The names of what no other file can see. */
  privateNames: Set<string>;
}

const NOT_CODE =
  /\/\/.*|\/\*[^]*?\*\/|R"(\w*)\([^]*?\)\1"|"(?:\\[^]|[^"\\\n])*"|(?<!\w)'(?:\\.|[^'\\\n])+'|^[ \t]*#(?:\\\r?\n|.)*/gm;
const CLASS_HEAD = /^(?:class|struct)\s+(?:[A-Z_\d]+\s+)?(\w+)\s*(?:final\s*)?(?::[^:][^]*)?$/;
const FUNCTION_NAME = /((?:\w+::)*)(~?\w+|operator[^\w\s(]+)\s*\(/;

/** The offset of the bracket that closes the one at `open`. */
function closing(code: string, open: number): number {
  const closer = code[open] === "(" ? ")" : "}";
  let depth = 0;
  for (let at = open; at < code.length; at++) {
    if (code[at] === code[open]) depth++;
    else if (code[at] === closer && --depth === 0) return at;
  }
  return code.length;
}

export function readSource(file: string, text: string): SourceText {
  const code = text.replace(NOT_CODE, (piece) => piece.replace(/[^\n]/g, " "));
  const source: SourceText = { text, code, functions: [], classes: [], privateNames: new Set() };
  readScope(source, file, 0, code.length, [], false);
  return source;
}

function readScope(
  source: SourceText,
  file: string,
  from: number,
  limit: number,
  namespaces: string[],
  inExternC: boolean,
): void {
  const { code } = source;
  for (let at = from; at < limit; at++) {
    if (code[at] === "(") at = closing(code, at);
    if (code[at] !== ";" && code[at] !== "{") continue;
    const head = code.slice(from, at).trimStart();
    const end = code[at] === "{" ? closing(code, at) + 1 : at + 1;
    const definition = { file, namespaces, name: "", start: at - head.length, bodyAt: at, end };
    const namespace = /^(?:inline\s+)?namespace\b\s*([\w:]*)/.exec(head)?.[1];
    if (namespaces.includes("") || /^(static|const|constexpr|using|typedef|enum|class|struct)\b/.test(head))
      source.privateNames.add(/(\w+)\s*(?:[(=[]|:(?!:)|$)/.exec(head.replaceAll("::", " "))?.[1] ?? "");
    if (code[at] === "{") {
      if (namespace !== undefined) readScope(source, file, at + 1, end - 1, [...namespaces, namespace], inExternC);
      else if (/^extern\s*$/.test(head)) readScope(source, file, at + 1, end - 1, namespaces, true);
      else addDefinition(source, definition, head, inExternC);
    }
    [from, at] = [end, end - 1];
  }
}

function addDefinition(source: SourceText, definition: Definition, head: string, inExternC: boolean): void {
  if (definition.namespaces.includes("") || /^(template|static|inline|constexpr)\b/.test(head)) return;
  const className = CLASS_HEAD.exec(head)?.[1];
  const called = FUNCTION_NAME.exec(head);
  if (className) source.classes.push({ ...definition, name: className });
  else if (called) {
    const qualifierAt = definition.start + called.index;
    const open = qualifierAt + called[0].length - 1;
    const close = closing(source.code, open);
    source.functions.push({
      ...definition,
      name: called[2],
      qualifier: called[1],
      qualifierAt,
      open,
      close,
      inExternC,
    });
  }
}

export function qualifiedName({ namespaces, name }: Definition, qualifier: string = ""): string {
  return [...namespaces, qualifier + name].join("::");
}

/** The words of some code that do not follow `.`, `->` or `::`. */
export function plainWords(code: string): string[] {
  return code.match(/(?<!\w|\.|->|::)[A-Za-z_]\w*/g) ?? [];
}

/** The names that a class seems to declare. */
export function memberNames({ code }: SourceText, { bodyAt, end }: Definition): string[] {
  let outline = "";
  for (let at = bodyAt + 1; at < end - 1; at++) {
    outline += code[at];
    if (code[at] === "(" || code[at] === "{") at = closing(code, at);
  }
  return outline.match(/\b(?!(?:const|override|final|noexcept|\d+)\b)\w+(?=\s*(?:[A-Z_]{3,}\s*)?[(;=[{,])/g) ?? [];
}
