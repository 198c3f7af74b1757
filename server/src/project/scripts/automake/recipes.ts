/** The commands that Automake would write for one program or library. */
import { isForeignSource, sourceLanguageOf } from "../../../workspace/file-kinds";
import { relativeTo } from "../../../workspace/paths";
import type { CommandBuild } from "../commands/command-build";
import { joinWords, placeOf, plain, quoted, respelled, SPACE, unknownPiece, wordOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import type { Unknown } from "../evaluation";
import { certain, distinct, onlyIf } from "../make/uncertainty";
import type { Folder } from "./folder";

/** An entry of `bin_PROGRAMS`, `noinst_LIBRARIES` or their like. */
export interface Declaration {
  folder: Folder;
  word: Word;
  primary: string;
  /** What stands before the primary: `bin`, `noinst`, `check`. */
  prefix: string;
  dependsOn?: Unknown;
}

const SUFFIX = /\.[^./]*$/;

/** How its variables start: `libfoo_la` for `libfoo.la`. */
export function canonicalName({ word }: Declaration): string {
  return word.text.replace(/[^\w@]/g, "_");
}

export function librariesVariable(declaration: Declaration): string {
  return `${canonicalName(declaration)}_${declaration.primary === "PROGRAMS" ? "LDADD" : "LIBADD"}`;
}

export function sourceVariables(declaration: Declaration, extra: "" | "EXTRA_" = ""): string[] {
  const names = ["", "dist_", "nodist_"].map((prefix) => `${prefix}${extra}${canonicalName(declaration)}_SOURCES`);
  return names.filter((name) => declaration.folder.names.has(name));
}

/** The one source of a target that lists none. */
export function defaultSource({ folder, word, primary }: Declaration): Word {
  const suffix = plain(folder.ownText("AM_DEFAULT_SOURCE_EXT")).trim() || ".c";
  return respelled(certain(word), (primary === "PROGRAMS" ? word.text : word.text.replace(SUFFIX, "")) + suffix);
}

function line(...parts: (Text | string)[]): Text {
  return parts.flatMap((part) => [...(typeof part === "string" ? [{ text: part }] : part), SPACE]);
}

export function runRecipes(declaration: Declaration, build: CommandBuild): void {
  const { folder, word, primary, prefix, dependsOn } = declaration;
  const { directory, makefile } = folder;
  const name = canonicalName(declaration);
  const at = (makefile.expander.at = placeOf(word) ?? makefile.expander.at);
  const run = (command: Text): void => build.run(command, { directory, at, dependsOn });
  const flags = (kind: string): Text => {
    const own = folder.names.has(`${name}_${kind}`)
      ? folder.ownText(`${name}_${kind}`, word.dependsOn)
      : folder.textOf(`AM_${kind}`);
    return line(own, folder.textOf(kind));
  };
  const { headerFolder } = folder.configuration;
  const headers =
    headerFolder && headerFolder !== directory ? [{ text: `'-I${relativeTo(directory, headerFolder)}'` }] : [];
  const preprocessor = line(folder.textOf("DEFS"), "-I.", headers, folder.ownText("INCLUDES"), flags("CPPFLAGS"));
  const compilers = {
    c: line(folder.textOf("CC"), preprocessor, flags("CFLAGS")),
    "c++": line(folder.textOf("CXX"), preprocessor, flags("CXXFLAGS")),
  };

  const listed = (variables: string[]): Word[] =>
    distinct(variables.flatMap((each) => folder.ownWords(each, word.dependsOn)));
  const variables = sourceVariables(declaration);
  const sources = variables.length > 0 ? listed(variables) : [defaultSource(declaration)];
  const extras = listed(sourceVariables(declaration, "EXTRA_"));
  const generated = new Set(
    [...listed(variables.filter((each) => each.startsWith("nodist_"))), ...folder.ownWords("BUILT_SOURCES")].map(
      ({ text }) => text,
    ),
  );
  const compile = (source: Word): Word | [] => {
    const language = sourceLanguageOf(source.text);
    if (!language && !isForeignSource(source.text)) return unknownSource(source, folder);
    const hasRecipe = makefile.rules.byTarget.get(source.text)?.some(({ rule }) => rule.recipe);
    if (generated.has(source.text) || hasRecipe)
      build.products.add(build.context.resolve(source.text, directory), { kind: "other", inputs: [] });
    const object = respelled(source, source.text.replace(SUFFIX, primary === "LTLIBRARIES" ? ".lo" : ".o"));
    run(line(compilers[language ?? "c"], "-c", certain(source).pieces, "-o", certain(object).pieces));
    return object;
  };
  const objects = sources.flatMap(compile);
  const extraObjects = extras
    .filter(({ text }) => build.context.isFile(build.context.resolve(text, directory)))
    .flatMap(compile);

  const variable = librariesVariable(declaration);
  const written = folder.ownText(
    folder.names.has(variable) || primary !== "PROGRAMS" ? variable : "LDADD",
    word.dependsOn,
  );
  // `configure` can add an object only from the `EXTRA_` sources, or by `LIBOBJS` and `ALLOCA`.
  const mayAddObjects = (unknown: Unknown): boolean =>
    extraObjects.length > 0 || !unknown.what.includes("`configure`") || /^`(LT)?(LIBOBJS|ALLOCA)`/.test(unknown.what);
  const libraries = written.map((piece) =>
    piece.unknown && !mayAddObjects(piece.unknown) ? { ...piece, isOptions: true } : piece,
  );
  const chooser = libraries.find((piece) => piece.unknown && !piece.isOptions)?.unknown;
  const inputs = joinWords([...objects, ...(chooser ? extraObjects.map((object) => onlyIf(object, chooser)) : [])]);
  const output = certain(word).pieces;
  if (primary === "LIBRARIES") return run(line("ar cr", output, inputs, libraries));

  const isCpp = [...sources, ...extras].some(
    ({ text }) => sourceLanguageOf(text) === "c++" || /\.(yy|ypp|ll|lpp|mm)$/.test(text),
  );
  const usesLibtool = primary === "LTLIBRARIES" || /\.la\b/.test(plain(libraries));
  const isInstalled = primary === "LTLIBRARIES" && !/^(noinst|check|EXTRA)$/.test(prefix);
  const ownLink = folder.names.has(`${name}_LINK`)
    ? [{ ...unknownPiece({ what: quoted(`${name}_LINK`), at }), isOptions: true }]
    : [];
  const driver = line(usesLibtool ? "libtool --mode=link" : "", folder.textOf(isCpp ? "CXX" : "CC"), ownLink);
  const options = line(
    flags(isCpp ? "CXXFLAGS" : "CFLAGS"),
    flags("LDFLAGS"),
    isInstalled ? "-rpath /usr/local/lib" : "",
  );
  run(
    line(
      driver,
      options.map((piece) => (piece.unknown ? { ...piece, isOptions: true } : piece)),
      "-o",
      output,
      inputs,
      libraries,
      folder.textOf("LIBS"),
    ),
  );
}

/** A header or a document gives the linker nothing, but a file with a suffix rule of its own may. */
function unknownSource(source: Word, { makefile }: Folder): Word | [] {
  const suffix = SUFFIX.exec(source.text)?.[0];
  if (source.unknown && (suffix === undefined || source.pieces.at(-1)?.unknown))
    return wordOf([unknownPiece(source.unknown)]);
  const hasRule =
    suffix === ".vala" ||
    ["c", "cc", "cpp", "o", "lo"].some((made) => makefile.rules.byTarget.has(`${suffix}.${made}`));
  if (!hasRule || suffix === ".rc") return [];
  return wordOf([
    unknownPiece({ what: `what is made of ${quoted(source.text)}`, at: placeOf(source) ?? makefile.expander.at }),
  ]);
}
