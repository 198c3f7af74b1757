/** The offset of the `)` for the `(` at `open`, or -1. Brackets between quotes do not count. */
export function closingBracket(text: string, open: number): number {
  for (let i = open, depth = 0; i < text.length; i++) {
    if (text[i] === "(") depth++;
    else if (text[i] === ")" && --depth === 0) return i;
    else if ("'\"`".includes(text[i]) && (i = text.indexOf(text[i], i + 1)) < 0) break;
  }
  return -1;
}

/** The arguments of a call, given the text between its brackets, each without its quotes. */
export function argumentsIn(text: string): string[] {
  const found: string[] = [];
  let from = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] === ",") {
      found.push(text.slice(from, i));
      from = i + 1;
    } else if ("('\"`".includes(text[i])) {
      i = text[i] === "(" ? closingBracket(text, i) : text.indexOf(text[i], i + 1);
      if (i < 0) break;
    }
  }
  if (text.trim() !== "") found.push(text.slice(from));
  return found.map((argument) => argument.trim().replace(/^(['"`])([^]*)\1$/, "$2"));
}
