/** Puts any text into GitHub-flavoured Markdown so that it reads as that text and nothing more. */
import { splitAtCode } from "./wording";

/** Line breaks end a block, escapes drive the terminal that the report is printed on, and overrides reorder it. */
const INVISIBLE = /(?!\t)[\p{Cc}\u2028\u2029\u202A-\u202E\u2066-\u2069]/gu;

function visible(text: string): string {
  return text.replace(INVISIBLE, "\uFFFD");
}

/** For use within a line, after the marker of its block. */
export function plainText(text: string): string {
  return visible(text)
    .trim()
    .replace(/[\\`*_[\]<>&|~$#@]|:(?=\S)|(?<=www)\.|^[-+=]|(?<=^\d+)[.)]/gi, "\\$&");
}

export function codeSpan(text: string): string {
  const code = visible(text) || " ";
  const ticks = "`".repeat(longestBacktickRun(code) + 1);
  const padding = /^[` ]|[` ]$/.test(code) && code.trim() !== "" ? " " : "";
  return ticks + padding + code + padding + ticks;
}

export function codeCell(text: string): string {
  // Renderers disagree on where a cell ends when a backslash stands before an escaped pipe in a code span.
  return text.includes("\\|") ? plainText(text) : codeSpan(text).replaceAll("|", "\\|");
}

/** Plain text with code between backticks, as in a finding's message. */
export function prose(message: string, code: (text: string) => string = codeSpan): string {
  const pieces = splitAtCode(message.trim());
  return pieces
    .map((piece, index) => {
      if (index % 2 === 1) return code(piece);
      // Two code spans with nothing between them would join their backticks.
      if (piece.trim() === "") return index === 0 || index === pieces.length - 1 ? "" : " ";
      return (/^\s/.test(piece) ? " " : "") + plainText(piece) + (/\s$/.test(piece) ? " " : "");
    })
    .join("");
}

/** For a notification, in which VS Code reads no Markdown but links. One such as `[text](command:…)` runs a command. */
export function withoutLinks(message: string): string {
  return message.replaceAll("](", "] (");
}

export function codeBlock(lines: readonly string[], language: string): string {
  const code = lines.map(visible).join("\n");
  const fence = "`".repeat(Math.max(3, longestBacktickRun(code) + 1));
  return `${fence}${language}\n${code}\n${fence}`;
}

/** The cells are Markdown already. */
export function table(head: readonly string[], rows: readonly (readonly string[])[]): string {
  return [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`).join("\n");
}

export function bullets(items: readonly string[]): string {
  return items.map((item) => `- ${item}`).join("\n");
}

/** Joins blocks into a document, leaving out the empty ones. */
export function joinBlocks(blocks: readonly string[]): string {
  return `${blocks.filter((block) => block !== "").join("\n\n")}\n`;
}

function longestBacktickRun(text: string): number {
  return (text.match(/`+/g) ?? []).reduce((longest, run) => Math.max(longest, run.length), 0);
}
