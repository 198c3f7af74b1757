/** Makes targets of the declarations, each after those that it links. */
import { hasHeaderSuffix, isBinaryLibrary, isForeignSource, sourceLanguageOf } from "../../../workspace/file-kinds";
import type { Language } from "../../../workspace/file-kinds";
import { relativeTo } from "../../../workspace/paths";
import type { CompileCommand, ScriptSource, ScriptTarget, Unknown } from "../evaluation";
import { compileCommandOf } from "./compile-commands";
import { partsOf } from "./dependencies";
import { Linker } from "./link-lines";
import type { Session } from "./session";
import { doubtOf, is, list, NOTHING } from "./values";
import type { Declaration, Of } from "./values";

/** Meson compiles these too. */
const OTHER_SOURCE = /\.(vala|gs|pyx|ll|masm|f03|f08)$/i;

export class Targets {
  readonly made = new Map<Declaration, ScriptTarget>();
  private readonly names = new Map<Declaration, string>();
  private readonly linker: Linker;

  constructor(private readonly session: Session) {
    const counts = new Map<string, number>();
    const count = (name: string): number => counts.set(name, (counts.get(name) ?? 0) + 1).get(name) ?? 1;
    for (const { name } of session.declarations) count(name);
    // Targets of different kinds or folders may share a name. The two ways of an unknown condition may share all.
    for (const declaration of session.declarations) {
      const output = `./${outputOf(session, declaration)}`;
      const namesakes = count(output);
      const name =
        counts.get(declaration.name) === 1
          ? declaration.name
          : output.slice(2) + (namesakes > 1 ? ` (${namesakes})` : "");
      this.names.set(declaration, name);
    }
    this.linker = new Linker(session, this.made);
  }

  add(declaration: Declaration): void {
    const { session } = this;
    const { named, node, kind, dependsOn, project } = declaration;
    const doubts = [...declaration.doubts, ...project.errors];
    const [listed, flags, linked] = [new Set(doubts), new Set(doubts), new Set(doubts)];
    const commands = new Map<Language, CompileCommand>();
    const commandFor = (language: Language): CompileCommand => {
      const command = commands.get(language) ?? compileCommandOf(session, declaration, language, flags);
      commands.set(language, command);
      return command;
    };
    const sources = new Map<string, ScriptSource>();
    const add = (source: ScriptSource): void => {
      const earlier = sources.get(source.file);
      if (!earlier || (earlier.dependsOn && !source.dependsOn)) sources.set(source.file, source);
    };
    const mocInputs: string[] = [];
    const parts = partsOf(session, named.get("dependencies"), node.at);
    const inputs = [declaration.sources, parts("sources"), named.get("objects") ?? NOTHING, parts("objects")];
    const leaves = session.flatten(list(inputs), node.at);
    for (const { value, dependsOn } of leaves) {
      if (is(value, "unknown")) listed.add(value.why);
      else if (is(value, "moc-input")) mocInputs.push(value.path);
      else if (is(value, "objects"))
        for (const source of this.extracted(value, listed, flags))
          add({ ...source, dependsOn: dependsOn ?? source.dependsOn });
      else if (is(value, "file")) {
        const { path: file, at, isGenerated } = value;
        const isReadable = !isGenerated || (session.configuredFiles.has(file) && !session.partialFiles.has(file));
        const language = sourceLanguageOf(file);

        if (language ?? (isForeignSource(file) || OTHER_SOURCE.test(file)))
          add({
            file,
            at,
            command: language && isReadable ? commandFor(language) : undefined,
            isGenerated,
            dependsOn,
          });
      } else if (is(value, "string")) listed.add(session.unknownAt(value.at, (code) => `the file that ${code} names`));
    }
    const objects = leaves.filter(({ value }) =>
      is(value, "objects") ? isTakenWhole(value) : is(value, "file") && isBinaryLibrary(value.path),
    );
    const all = [...sources.values()];
    const name = this.names.get(declaration) ?? declaration.name;
    const usesQt = session
      .flatten(named.get("dependencies"), node.at)
      .some(({ value }) => is(value, "dependency") && /^qt\d/i.test(value.name ?? ""));
    // A generated source may be moc's, run by hand.
    const knowsMoc = mocInputs.length > 0 || (usesQt && !all.some(({ isGenerated }) => isGenerated));
    const link = this.linker.linkOf(declaration, { name, sources: all, objects }, linked);
    this.made.set(declaration, {
      name,
      kind,
      at: node.args[0]?.at ?? node.at,
      sources: all,
      link,
      defaultCommands: listed.size > 0 ? { c: commandFor("c"), "c++": commandFor("c++") } : undefined,
      unknowns: { sources: [...listed], flags: [...flags], link: [...linked] },
      dependsOn,
      mocInputs: knowsMoc ? mocInputs : undefined,
      generatedHeaders: leaves.flatMap(({ value }) =>
        is(value, "file") && value.isGenerated && hasHeaderSuffix(value.path) ? value.path : [],
      ),
    });
  }

  /** Another target's objects, as the sources that they are compiled from. */
  private extracted(objects: Of<"objects">, listed: Set<Unknown>, flags: Set<Unknown>): ScriptSource[] {
    const { declaration, only } = objects;
    const origin = this.made.get(declaration);
    if (!origin || isTakenWhole(objects)) return [];
    for (const doubt of origin.unknowns.flags) flags.add(doubt);
    if (only === undefined) for (const doubt of origin.unknowns.sources) listed.add(doubt);
    if (only === undefined) return origin.sources;
    return this.session.flatten(only, declaration.node.at).flatMap(({ value, dependsOn }) => {
      const file = is(value, "file")
        ? value.path
        : is(value, "string")
          ? this.session.context.resolve(value.text, declaration.folder)
          : "";
      const source = origin.sources.find((each) => each.file === file);
      this.session.budget.characters(origin.at, origin.sources.length);
      if (!source)
        listed.add(
          doubtOf(value) ??
            origin.unknowns.sources.at(0) ?? { what: `the objects of \`${origin.name}\``, at: origin.at },
        );
      return source ? { ...source, dependsOn } : [];
    });
  }
}

/** To take all the objects of a static library is to link it whole. */
function isTakenWhole({ declaration, only }: Of<"objects">): boolean {
  return only === undefined && declaration.kind === "static-library";
}

/** From the build folder. */
export function outputOf(session: Session, { name, kind, folder }: Declaration): string {
  const file = kind === "executable" ? name : `lib${name}.${kind === "static-library" ? "a" : "so"}`;
  return relativeTo(session.main.folder, `${folder}/${file}`);
}
