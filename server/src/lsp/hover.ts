/** What the linker knows of a declaration, as a hover. */
import { type Hover, MarkupKind } from "vscode-languageserver";
import type { Location, SymbolDescription } from "../analysis/results";
import { codeSpan, plainText } from "../report/markdown-text";
import { shownPathOf } from "../report/paths";
import { plural } from "../report/wording";
import { rangeOf, type UriOf } from "./diagnostics";

const MOST_DEFINITIONS = 5;

const LINKAGES: Record<SymbolDescription["linkage"], [name: string, meaning: string]> = {
  external: ["External linkage", "a program may define it only once"],
  inline: ["Inline linkage", "the linker merges its definitions, which must be the same"],
  internal: ["Internal linkage", "each unit has its own"],
};

/** How the parts of a hover are written. The user's names and paths pass through here, so that they stay text. */
interface Style {
  kind: MarkupKind;
  code(text: string): string;
  strong(text: string): string;
  link(path: string, line: number, uri: string): string;
}

const PLAIN: Style = {
  kind: MarkupKind.PlainText,
  code: (text) => text,
  strong: (text) => text,
  link: (path, line) => `${path}:${line}`,
};

const MARKDOWN: Style = {
  kind: MarkupKind.Markdown,
  code: codeSpan,
  strong: (text) => `**${text}**`,
  link(path, line, uri) {
    const target = uri.replace(/[()<> ]/g, (character) => `%${character.charCodeAt(0).toString(16)}`);
    return `[${plainText(path)}:${line}](${target}#L${line})`;
  },
};

export function hoverOf(description: SymbolDescription, root: string, uriOf: UriOf, markdown: boolean): Hover {
  const style = markdown ? MARKDOWN : PLAIN;
  const { symbol, linkage, cLinkage, definitions, emittingUnits } = description;
  const [name, meaning] = LINKAGES[linkage];
  const linkTo = ({ file, line }: Location): string => style.link(shownPathOf(root, file), line, uriOf(file));

  const places = definitions.slice(0, MOST_DEFINITIONS).map(linkTo);
  if (definitions.length > places.length) places.push(`${definitions.length - places.length} more`);
  const emitters = emittingUnits === 0 ? "No unit emits it" : `Emitted by ${plural(emittingUnits, "unit")}`;
  const paragraphs = [
    style.code(symbol),
    `${style.strong(name)}${cLinkage ? ", with a C name" : ""}: ${meaning}.`,
    places.length > 0
      ? `Defined at ${new Intl.ListFormat("en").format(places)}. ${emitters}.`
      : "No definition was found in the workspace.",
  ];
  return { range: rangeOf(description.location), contents: { kind: style.kind, value: paragraphs.join("\n\n") } };
}
