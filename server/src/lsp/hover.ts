/** What the linker knows of a declaration, as a hover. */
import { type Hover, MarkupKind } from "vscode-languageserver";
import type { Location, SymbolDescription } from "../analysis/results";
import { shownPathOf } from "../report/paths";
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
  link(text: string, uri: string): string;
}

const PLAIN: Style = { kind: MarkupKind.PlainText, code: (text) => text, strong: (text) => text, link: (text) => text };

const MARKDOWN: Style = {
  kind: MarkupKind.Markdown,
  code(text) {
    const fence = "`".repeat(Math.max(0, ...(text.match(/`+/g) ?? []).map((run) => run.length)) + 1);
    const padding = text.includes("`") ? " " : "";
    return fence + padding + text.replace(/[\r\n]+/g, " ") + padding + fence;
  },
  strong: (text) => `**${text}**`,
  link(text, uri) {
    const label = text.replace(/[\r\n]+/g, " ").replace(/[\\`*_[\]()<>&~!$|]/g, "\\$&");
    return `[${label}](${uri.replace(/[()<> ]/g, (character) => `%${character.charCodeAt(0).toString(16)}`)})`;
  },
};

export function hoverOf(description: SymbolDescription, root: string, uriOf: UriOf, markdown: boolean): Hover {
  const style = markdown ? MARKDOWN : PLAIN;
  const { symbol, linkage, cLinkage, definitions, emittingUnits } = description;
  const [name, meaning] = LINKAGES[linkage];
  const linkTo = ({ file, line }: Location): string =>
    style.link(`${shownPathOf(root, file)}:${line}`, `${uriOf(file)}#L${line}`);

  const places = definitions.slice(0, MOST_DEFINITIONS).map(linkTo);
  if (definitions.length > places.length) places.push(`${definitions.length - places.length} more`);
  const emitters =
    emittingUnits === 0 ? "No unit emits it" : `Emitted by ${emittingUnits} unit${emittingUnits === 1 ? "" : "s"}`;
  const paragraphs = [
    style.code(symbol),
    `${style.strong(name)}${cLinkage ? ", with a C name" : ""}: ${meaning}.`,
    places.length > 0
      ? `Defined at ${new Intl.ListFormat("en").format(places)}. ${emitters}.`
      : "No definition was found in the workspace.",
  ];
  return { range: rangeOf(description.location), contents: { kind: style.kind, value: paragraphs.join("\n\n") } };
}
