/** One Makefile.am, read with Make's parser and the variables that Automake and `configure` add. */
import { folderOf, nameOf, relativeTo } from "../../../workspace/paths";
import { unknownPiece, wordsOf } from "../commands/text";
import type { Text, Word } from "../commands/text";
import type { Unknown } from "../evaluation";
import { BUILT_IN_VARIABLES } from "../make/built-ins";
import { literal } from "../make/expression";
import type { Expression } from "../make/expression";
import { Makefile } from "../make/makefile";
import type { Surroundings } from "../make/makefile";
import type { Configuration } from "./configuration";

export class Folder {
  readonly makefile: Makefile;
  readonly directory: string;
  /** The variables that the Makefile.am itself sets. */
  readonly names: ReadonlySet<string>;

  constructor(
    readonly script: string,
    readonly configuration: Configuration,
    around: Surroundings,
  ) {
    const directory = (this.directory = folderOf(script));
    const conditional = configuration.conditional.bind(configuration);
    this.makefile = new Makefile({ ...around, conditional }, directory, { file: script, start: 0, end: 0 });
    const { expander } = this.makefile;
    const { variables } = expander;
    // The build is taken to run among the sources, where each relative path in a Makefile.am leads to its file.
    const top = relativeTo(directory, configuration.folder) || ".";
    const own = new Map(
      ["srcdir", "builddir"].flatMap((name) => [
        [name, "."],
        [`top_${name}`, top],
        [`abs_${name}`, directory],
        [`abs_top_${name}`, configuration.folder],
      ]),
    );
    for (const [name] of BUILT_IN_VARIABLES) variables.set(name, undefined);
    variables.fallback = (name) => {
      const path = own.get(name.replaceAll("@", ""));
      if (path !== undefined) return { value: literal([{ text: path }]), isSimple: false, origin: "default" };
      const value = name === "MAKEFILE_LIST" ? undefined : configuration.valueOf(name, expander.at);
      if (value === undefined) return undefined;
      const parse = (text: string): Expression => expander.parse({ source: { text }, start: 0, end: text.length });
      return {
        value: typeof value === "string" ? parse(value) : literal([unknownPiece(value)]),
        isSimple: false,
        origin: "default",
      };
    };
    expander.takesValuesAsLists = true;
    this.makefile.readFile(nameOf(script));
    expander.keepValues();
    this.names = new Set(variables.names());
  }

  /** The first of these that the Makefile.am sets, or else the last. */
  textOf(...names: string[]): Text {
    return this.makefile.expander.valueOf(names.find((name) => this.names.has(name)) ?? names[names.length - 1]);
  }

  /** A variable that only Automake reads, and that is empty unless it is set here. */
  ownText(name: string, within?: Unknown): Text {
    if (!this.names.has(name)) return [];
    const text = this.textOf(name);
    // Under the conditional of its target, the list is certain.
    const variable = this.makefile.expander.variables.get(name);
    if (!within || variable?.dependsOn !== within || this.holdsBothBranches(variable.value, within)) return text;
    return text.map((piece) => (piece.dependsOn === within ? { ...piece, dependsOn: undefined } : piece));
  }

  /** As `$(program)` does, if it is `a.c` under the conditional and `b.c` under its `else`. */
  private holdsBothBranches(value: Expression, of: Unknown, seen = new Set<string>()): boolean {
    return value.some((node) => {
      if (node.kind === "either")
        return (
          (node.unknown === of && node.likely.length > 0 && node.other.length > 0) ||
          this.holdsBothBranches([...node.likely, ...node.other], of, seen)
        );
      if (node.kind !== "reference" || typeof node.name !== "string" || seen.has(node.name)) return false;
      seen.add(node.name);
      return this.holdsBothBranches(this.makefile.expander.variables.get(node.name)?.value ?? [], of, seen);
    });
  }

  ownWords(name: string, within?: Unknown): Word[] {
    return wordsOf(this.ownText(name, within));
  }
}
