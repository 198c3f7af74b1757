/** Splits a `meson.build` into tokens. */
export interface Token {
  /** A `sign` is also a keyword, a line end or the end of the file, whose text is empty. */
  kind: "name" | "number" | "string" | "format" | "sign" | "malformed";
  /** Of a string, its value. */
  text: string;
  start: number;
  end: number;
}

const KEYWORDS = new Set("true false if elif else endif and or not in foreach endforeach break continue".split(" "));
const NEXT = /([ \t]+|#[^\r\n]*|\\[ \t]*(?:#[^\r\n]*)?\r?\n)|(f?')|([A-Za-z_]\w*)|(\d\w*)|([\r\n]|[=!<>+]=|[^])/y;
const ESCAPE = /\\(?:([0-7]{1,3})|(x[\da-fA-F]{2}|u[\da-fA-F]{4})|([\\'abfnrtv]))/g;
const ESCAPED: Partial<Record<string, string>> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** A line end within brackets is no token. */
export function tokensOf(text: string): Token[] {
  const tokens: Token[] = [];
  let depth = 0;
  for (let start = 0; start < text.length;) {
    NEXT.lastIndex = start;
    const [whole = " ", space, quote, name, number] = NEXT.exec(text) ?? [];
    const end = start + whole.length;
    const token = quote ? stringAt(text, start, end - 1) : { kind: "sign" as Token["kind"], text: whole, start, end };
    start = token.end;
    if (name && !KEYWORDS.has(name)) token.kind = "name";
    else if (number) token.kind = "number";
    else if ("([{".includes(whole)) depth++;
    else if (")]}".includes(whole)) depth--;
    else if (whole === "\r") token.text = "\n";
    if (!space && !(depth > 0 && /^[\r\n]$/.test(whole))) tokens.push(token);
  }
  tokens.push({ kind: "sign", text: "", start: text.length, end: text.length });
  return tokens;
}

function stringAt(text: string, start: number, quote: number): Token {
  const kind = quote > start ? "format" : "string";
  const malformed: Token = { kind: "malformed", text: "", start, end: text.length };
  if (text.startsWith("'''", quote)) {
    const close = text.indexOf("'''", quote + 3);
    return close < 0
      ? malformed
      : { kind, text: text.slice(quote + 3, close).replaceAll("\r\n", "\n"), start, end: close + 3 };
  }
  let close = quote + 1;
  while (close < text.length && text[close] !== "'") close += text[close] === "\\" ? 2 : 1;
  if (close >= text.length) return malformed;
  const value = text
    .slice(quote + 1, close)
    .replace(ESCAPE, (_, octal?: string, hex?: string, letter: string = "") =>
      letter
        ? (ESCAPED[letter] ?? letter)
        : String.fromCharCode(hex ? parseInt(hex.slice(1), 16) : parseInt(octal ?? "", 8)),
    );
  return { kind, text: value, start, end: close + 1 };
}
