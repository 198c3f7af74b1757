/** What the linker knows of a declaration, as a hover. */
import { type Hover, MarkupKind } from "vscode-languageserver";
import type { DefiningLibrary, Location, SymbolDescription } from "../analysis/results";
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
  const { symbol, linkage, cLinkage, definitions, emittingUnits, libraries = [] } = description;
  const [name, meaning] = LINKAGES[linkage];
  const linkTo = ({ file, line }: Location): string => style.link(shownPathOf(root, file), line, uriOf(file));

  const places = definitions.slice(0, MOST_DEFINITIONS).map(linkTo);
  if (definitions.length > places.length) places.push(`${definitions.length - places.length} more`);
  const emitters = emittingUnits === 0 ? "No unit emits it" : `Emitted by ${plural(emittingUnits, "unit")}`;
  const paragraphs = [
    style.code(symbol),
    `${style.strong(name)}${cLinkage ? ", with a C name" : ""}: ${meaning}.`,
    places.length > 0 ? `Defined at ${new Intl.ListFormat("en").format(places)}. ${emitters}.` : "",
    ...libraries.slice(0, MOST_DEFINITIONS).map((library) => sentenceOn(library, root, style)),
    places.length + libraries.length === 0 ? "No definition was found in the workspace." : "",
  ].filter(Boolean);
  return { range: rangeOf(description.location), contents: { kind: style.kind, value: paragraphs.join("\n\n") } };
}

function sentenceOn({ name, kind, file, notLinkedBy = [] }: DefiningLibrary, root: string, style: Style): string {
  if (file === undefined) return `In the ${kind === "objects" ? "object" : kind} library ${style.code(name)}.`;
  const [first, ...others] = notLinkedBy;
  const who = others.length > 0 ? ` and ${plural(others.length, "other program")} do` : " does";
  const lack = notLinkedBy.length > 0 ? `, which ${style.code(first)}${who} not link` : "";
  return `Defined in ${style.code(shownPathOf(root, file))}${lack}.`;
}
