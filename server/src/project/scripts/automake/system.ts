/** Automake, as a build system: each Makefile.am that `SUBDIRS` leads to, and the programs and libraries in it. */
import type { Note } from "../../../workspace/note";
import { folderOf, joinPath } from "../../../workspace/paths";
import { Budget, ScriptFailure } from "../budget";
import { CommandBuild } from "../commands/command-build";
import { placeOf, quoted } from "../commands/text";
import type { ScriptContext } from "../context";
import type { BuildSystem, Evaluation, Unknown } from "../evaluation";
import { distinct } from "../make/uncertainty";
import { Configuration, configureScriptIn } from "./configuration";
import { AutomakeEditor } from "./editor";
import { Folder } from "./folder";
import { runRecipes } from "./recipes";
import type { Declaration } from "./recipes";

const SCRIPT = "Makefile.am";
const PRIMARY = /^(?:nobase_)?(\w+)_(PROGRAMS|LIBRARIES|LTLIBRARIES)$/;

export const AUTOMAKE: BuildSystem = {
  id: "automake",
  name: "Automake",
  scriptsIn: (folder, names) => (names.includes(SCRIPT) ? [joinPath(folder, SCRIPT)] : []),
  evaluate: (script, context) => new Package(context).evaluate(script),
};

class Package {
  private readonly budget = new Budget();
  private readonly build: CommandBuild;
  private readonly declarations = new Map<string, Declaration>();
  private readonly visited = new Set<string>();
  private readonly unknowns: Unknown[] = [];
  private readonly notes: Note[] = [];

  constructor(private readonly context: ScriptContext) {
    this.build = new CommandBuild(context, this.budget, { isCompiler: () => true });
  }

  evaluate(script: string): Evaluation {
    const { context, declarations, unknowns, notes } = this;
    let top = folderOf(script);
    while (configureScriptIn(top, context) === undefined && top !== context.root && context.isInWorkspace(top))
      top = folderOf(top);
    const isFound = configureScriptIn(top, context) !== undefined;
    this.attempt(() => this.visit(script, new Configuration(isFound ? top : folderOf(script), context), undefined));
    const targets = this.build.targets(folderOf(script));
    for (const target of targets) {
      const { fault, unread = [] } = declarations.get(target.output)?.folder.makefile ?? {};
      // What was not read may set a variable of this target that is otherwise unset.
      const unknown = fault ?? unread.at(0);
      if (unknown) for (const part of Object.values(target.unknowns)) part.push(unknown);
    }
    return {
      targets,
      unknowns,
      notes,
      configuredFiles: new Map(),
      editor: new AutomakeEditor(targets, declarations, context),
    };
  }

  private report({ at, message }: ScriptFailure): void {
    if (this.notes.some(({ file }) => file === at.file)) return;
    this.notes.push(this.context.noteAt(at, `This script was not read in full: ${message}.`));
    this.unknowns.push({ what: "the part of the script that odrlint could not read", at });
  }

  private attempt(work: () => void): void {
    try {
      work();
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error;
      this.report(error);
    }
  }

  private visit(script: string, configuration: Configuration, dependsOn: Unknown | undefined): void {
    const { context, budget, build } = this;
    if (this.visited.size === this.visited.add(script).size) return;
    const cause = context.read(script) === undefined ? context.whyUnreadable(script) : undefined;
    if (cause) throw new ScriptFailure({ file: script, start: 0, end: 0 }, cause);
    const folder = new Folder(script, configuration, {
      context,
      budget,
      shell: build.shell,
      report: (failure) => this.report(failure),
    });
    this.unknowns.push(...folder.makefile.unread);
    for (const declaration of this.declarationsIn(folder, dependsOn)) {
      this.declarations.set(context.resolve(declaration.word.text, folder.directory), declaration);
      this.attempt(() => runRecipes(declaration, build));
    }
    for (const word of distinct(folder.ownWords("SUBDIRS"))) {
      const directory = context.resolve(word.text, folder.directory);
      const [inner, at] = [joinPath(directory, SCRIPT), placeOf(word) ?? folder.makefile.expander.at];
      if (word.unknown) this.unknowns.push(word.unknown);
      else if (context.isFile(inner)) {
        const isPackage = directory !== configuration.folder && configureScriptIn(directory, context) !== undefined;
        const own = isPackage ? new Configuration(directory, context) : configuration;
        budget.nested(at, () => this.visit(inner, own, dependsOn ?? word.dependsOn));
      } else if (!context.isFile(joinPath(directory, "POTFILES.in")))
        this.unknowns.push({ what: `what ${quoted(word.text)} builds`, at });
    }
  }

  /** `EXTRA_PROGRAMS` names those that `configure` may put into another list. */
  private declarationsIn(folder: Folder, condition: Unknown | undefined): Declaration[] {
    const byName = new Map<string, Declaration>();
    const variables = [...folder.names].sort((a, b) => Number(a.startsWith("EXTRA_")) - Number(b.startsWith("EXTRA_")));
    for (const variable of variables) {
      const [, prefix, primary] = PRIMARY.exec(variable) ?? [];

      for (const word of primary ? distinct(folder.ownWords(variable)) : []) {
        const at = placeOf(word) ?? folder.makefile.expander.at;
        const onRequest =
          prefix === "EXTRA" ? { what: `whether \`configure\` asks for ${quoted(word.text)}`, at } : undefined;
        if (word.unknown) this.unknowns.push(word.unknown);
        if (word.pieces.every(({ text }) => text !== "") && !byName.has(word.text))
          byName.set(word.text, {
            folder,
            word,
            primary,
            prefix,
            dependsOn: condition ?? word.dependsOn ?? word.unknown ?? onRequest,
          });
      }
    }
    return [...byName.values()];
  }
}
