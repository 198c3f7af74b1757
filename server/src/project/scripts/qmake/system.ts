/** qmake: each `.pro` file is one target, or a list of other projects. */
import { folderOf, isInside, joinPath, nameOf, relativeTo, stemOf } from "../../../workspace/paths";
import { Budget, ScriptFailure } from "../budget";
import type { ScriptContext } from "../context";
import type { BuildSystem, Evaluation, ScriptPlace, Unknown } from "../evaluation";
import { setDefaults, setRequestedVariables } from "./defaults";
import { QmakeEditor } from "./editor";
import { loadConfiguredFeatures } from "./features";
import { findQts } from "./installed-qt";
import type { Qt } from "./installed-qt";
import { Project } from "./project";
import type { Build } from "./project";
import { linkSiblings } from "./siblings";
import { runFile } from "./statements";
import { targetOf } from "./target";
import type { ProjectTarget } from "./target";
import { doubtIn, textOf, unknownWord } from "./words";
import type { Word } from "./words";
import { configuredFilesOf } from "./written-files";

/** ProGuard, KiCad and Prolog also use `.pro`. */
const QMAKE_STATEMENT = /\b(TEMPLATE|SOURCES|SUBDIRS)[ \t]*[+*]?=|\binclude[ \t]*\([^\n()]*\.pri\b|\bload\(qt_/;

export const QMAKE: BuildSystem = {
  id: "qmake",
  name: "qmake",
  scriptsIn: (folder, names, context) =>
    names
      .filter((name) => name.endsWith(".pro"))
      .sort((a, b) => Number(stemOf(b) === nameOf(folder)) - Number(stemOf(a) === nameOf(folder)))
      .map((name) => joinPath(folder, name))
      .filter((file) => QMAKE_STATEMENT.test(context.read(file) ?? "")),
  evaluate(script, context) {
    const [usual, ...others] = findQts(context);
    const tree = new ProjectTree(script, context, usual);
    const evaluation = tree.evaluate();
    if (!tree.isRefused) return evaluation;
    for (const qt of others) {
      const other = new ProjectTree(script, context, qt);
      const better = other.evaluate();
      if (!other.isRefused) return better;
    }
    return evaluation;
  },
};

class ProjectTree {
  /** A project surely reached `error`, as one does that needs another version of Qt. */
  isRefused = false;
  private readonly build: Build;
  private readonly targets: ProjectTarget[] = [];
  private readonly unknowns: Unknown[] = [];
  private readonly visited = new Set<string>();
  private hasOverrun = false;

  constructor(
    private readonly script: string,
    context: ScriptContext,
    qt: Qt | undefined,
  ) {
    const [budget, top] = [new Budget(), folderOf(script)];
    this.build = {
      context,
      budget,
      qt,
      top,
      parsed: new Map(),
      notes: [],
      usesGlobs: false,
      cached: new Set(),
      written: new Map(),
    };
  }

  evaluate(): Evaluation {
    const { context, notes } = this.build;
    const at = { file: this.script, start: 0, end: 0 };
    const attempt = (work: () => void): Unknown | undefined => {
      try {
        return void work();
      } catch (error) {
        if (!(error instanceof ScriptFailure)) throw error;
        const project = new Project(this.build, this.script, context.buildDir);
        project.fail(error);
        this.unknowns.push(...project.doubts);
        return project.doubts[0];
      }
    };
    attempt(() => this.visit(this.script, at, undefined));
    this.nameApart();
    const failure = attempt(() => linkSiblings(this.targets));
    if (failure) for (const { target } of this.targets) target.unknowns.link.push(failure);
    return {
      targets: this.targets.map(({ target }) => target),
      unknowns: this.unknowns,
      configuredFiles: configuredFilesOf(this.build),
      notes,
      editor: new QmakeEditor(this.build, this.targets),
    };
  }

  private visit(file: string, at: ScriptPlace, dependsOn: Unknown | undefined): void {
    const { context, top, budget } = this.build;
    if (this.visited.has(file)) return;
    this.visited.add(file);
    const project = new Project(this.build, file, context.resolve(relativeTo(top, folderOf(file)), context.buildDir));
    if (!this.read(project)) return void this.unknowns.push({ what: `\`${nameOf(file)}\`, which was not found`, at });
    this.isRefused ||= project.isRefused;
    if (project.isBuilt === false) return;
    if (project.isBuilt !== true) dependsOn ??= project.isBuilt;
    const templates = project.find("TEMPLATE") ?? [];
    const template = textOf(templates).replace(/^vc/, "");
    const doubt = doubtIn(templates);
    if (doubt) this.unknowns.push(doubt);
    else if (template === "app" || template === "lib") {
      const made = targetOf(project, template === "lib");
      made.target.dependsOn = dependsOn;
      // A project that only installs files often keeps the default template.
      if (made.target.sources.length + made.target.unknowns.sources.length > 0 || project.find("OBJECTS"))
        this.targets.push(made);
    } else if (template === "subdirs") {
      this.unknowns.push(...project.doubts);
      for (const word of (project.find("SUBDIRS") ?? []).toSorted(
        (a, b) => Number(!!a.dependsOn) - Number(!!b.dependsOn),
      )) {
        const { text, unknown } = projectNamedBy(word, project);
        if (unknown) this.unknowns.push(unknown);
        else budget.nested(word.at, () => this.visit(text, word.at, dependsOn ?? word.dependsOn));
      }
    }
  }

  private read(project: Project): boolean {
    const { at } = project;
    setDefaults(project);
    for (const name of this.build.cached)
      project.set(name, [
        ...(project.find(name) ?? []),
        unknownWord({ what: `what \`cache\` stores in \`${name}\``, at }),
      ]);
    try {
      const { root, buildDir } = this.build.context;
      this.readNearest(project, ".qmake.conf", project.folder, root);
      if (!this.readNearest(project, ".qmake.cache", project.outputFolder, buildDir))
        this.readNearest(project, ".qmake.cache", project.folder, root);
      setRequestedVariables(project);
      if (!runFile(project, project.file, at)) return false;
      loadConfiguredFeatures(project);
    } catch (error) {
      if (!(error instanceof ScriptFailure)) throw error;
      project.fail(error);
      // The first project to use up the budget costs the others nothing.
      if (!this.hasOverrun) this.build.budget = new Budget();
      this.hasOverrun = true;
    }
    return true;
  }

  private readNearest(project: Project, name: string, from: string, top: string): boolean {
    for (let folder = from; isInside(folder, top); folder = folderOf(folder)) {
      if (runFile(project, joinPath(folder, name), project.at)) {
        project.roots.push(folder);
        return true;
      }
      if (folder === top) break;
    }
    return false;
  }

  private nameApart(): void {
    const counts = new Map<string, number>();
    for (const { libraryName } of this.targets) counts.set(libraryName, (counts.get(libraryName) ?? 0) + 1);
    for (const { target, project } of this.targets)
      if (counts.get(target.name) !== 1) target.name += ` (${relativeTo(this.build.top, project.file)})`;
  }
}

/** A word of `SUBDIRS` is a folder, a file, or a name whose `.file` or `.subdir` says which. */
function projectNamedBy(word: Word, project: Project): Word {
  const member = (name: string): readonly Word[] | undefined =>
    project.find(`${word.text.replace(/\W/g, "-")}.${name}`);
  const stated = member("file") ?? member("subdir");
  const unknown = word.unknown ?? doubtIn(stated ?? []);
  const path = project.build.context.resolve(textOf(stated ?? [word]), project.folder);
  return { ...word, unknown, text: path.endsWith(".pro") ? path : `${path}/${nameOf(path)}.pro` };
}
