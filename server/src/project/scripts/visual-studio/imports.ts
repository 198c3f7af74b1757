/** MSBuild's first pass: it sets properties and follows imports, and leaves the groups of items for later. */
import { folderOf, nameOf, relativeTo } from "../../../workspace/paths";
import type { ScriptPlace, ScriptTarget, Unknown } from "../evaluation";
import { not } from "../truth";
import type { Truth } from "../truth";
import { both, doubtIn, holds } from "./conditions";
import { findAbove } from "./functions";
import { hasWildcard } from "./paths";
import type { Scope, Session } from "./scope";
import { EARLY_DEFAULTS, isInToolset, lateDefaults } from "./toolset";
import { entriesOf } from "./values";
import type { Value } from "./values";
import { childrenNamed, readXml } from "./xml";
import type { Element } from "./xml";

/** An `ItemDefinitionGroup`, `ItemGroup` or `Target`, with the truth of all that encloses it. */
export interface Group {
  element: Element;
  truth: Truth;
}

export function documentOf(file: string, { documents, context, budget }: Session, from: ScriptPlace): Element {
  let root = documents.get(file);
  if (!root) documents.set(file, (root = readXml(file, context, from)));
  budget.step(from, 20);
  return root;
}

export class PropertyPass {
  readonly groups: Group[] = [];
  usesQt = false;
  /** MSBuild reads a file once, however often it is imported. */
  private readonly imported = new Set<string>();

  constructor(
    private readonly scope: Scope,
    private readonly unknowns: ScriptTarget["unknowns"],
  ) {}

  run(root: Element): void {
    this.imported.add(this.scope.file);
    this.readAll(root.children, true);
    this.scope.setDefaults(EARLY_DEFAULTS, root.nameAt);
    this.setLateDefaults(root.nameAt);
  }

  private readAll(elements: readonly Element[], truth: Truth): void {
    const { budget } = this.scope.session;
    for (const element of elements) {
      budget.step(element.nameAt);
      budget.nested(element.nameAt, () => this.read(element, truth));
    }
  }

  private read(element: Element, outer: Truth): void {
    const { scope } = this;
    switch (element.name) {
      case "propertygroup": {
        const group = both(outer, holds(element, scope));
        for (const property of group ? element.children : []) {
          const truth = both(group, holds(property, scope));
          if (truth) scope.set(property.name, scope.expand(property.content), doubtIn(truth));
        }
        return;
      }
      case "importgroup": {
        const truth = both(outer, holds(element, scope, {}, folderOf(element.at.file)));
        return this.readAll(truth ? element.children : [], truth);
      }
      case "import":
        return this.readImport(element, outer);
      case "choose": {
        let isLeft = outer;
        for (const branch of element.children) {
          const own = isLeft && holds(branch, scope);
          if (own) this.readAll(branch.children, both(isLeft, own));
          isLeft = both(isLeft, not(own));
        }
        return;
      }
      case "itemdefinitiongroup":
      case "itemgroup":
      case "target":
        this.groups.push({ element, truth: outer });
    }
  }

  private readImport(element: Element, outer: Truth): void {
    const { scope } = this;
    const project = element.attributes.get("project");
    if (!project) return;
    const base = folderOf(element.at.file);
    const value = scope.expand(project);
    const truth = both(outer, holds(element, scope, {}, base));
    if (truth) this.importAll(value, base, truth, project.at);
    else this.expectPackage(value, project.at);
  }

  private importAll(value: Value, base: string, truth: Truth, at: ScriptPlace): void {
    const { paths, context, budget } = this.scope.session;
    for (const entry of entriesOf(value)) {
      const path = paths.ofEntry(entry, base);
      const own = both(truth, entry.dependsOn ?? true);
      if (typeof path !== "string") this.doubtAll(path);
      else if (isInToolset(path)) this.importFromToolset(path, own, at);
      else if (hasWildcard(entry.text))
        paths.expand(entry.text, base, budget, at).forEach((file) => this.import(file, own, at));
      else if (context.read(path) !== undefined || context.isFile(path)) this.import(path, own, at);
      else this.doubtAll({ what: `the missing file \`${relativeTo(base, path)}\``, at });
    }
  }

  private import(file: string | undefined, truth: Truth, at: ScriptPlace): void {
    if (file === undefined || this.imported.has(file)) return;
    this.imported.add(file);
    this.readAll(documentOf(file, this.scope.session, at).children, truth);
  }

  private importFromToolset(path: string, truth: Truth, at: ScriptPlace): void {
    const { scope } = this;
    const hook = (property: string): void => this.importAll(scope.get(property), scope.folder, truth, at);
    const importDirectoryFile = (suffix: "props" | "targets"): void => {
      if (scope.text(`importdirectorybuild${suffix}`)?.toLowerCase() === "false") return;
      if (scope.text(`directorybuild${suffix}path`) !== "") hook(`directorybuild${suffix}path`);
      else this.import(findAbove(`Directory.Build.${suffix}`, scope.folder, scope), truth, at);
    };
    const name = nameOf(path).toLowerCase();
    if (name === "microsoft.cpp.default.props") {
      hook("forceimportbeforecppdefaultprops");
      importDirectoryFile("props");
      scope.setDefaults(EARLY_DEFAULTS, at);
      hook("forceimportaftercppdefaultprops");
    } else if (name === "microsoft.cpp.props") {
      hook("forceimportbeforecppprops");
      this.setLateDefaults(at);
      hook("forceimportaftercppprops");
    } else if (name === "microsoft.cpp.targets") {
      hook("forceimportbeforecpptargets");
      const user = `${scope.file}.user`;
      if (scope.session.context.read(user) !== undefined) this.import(user, truth, at);
      importDirectoryFile("targets");
      hook("forceimportaftercpptargets");
    } else if (path.includes("/qtmsbuild/")) {
      if (!this.usesQt) this.doubtLibrary({ what: "the Qt that Qt VS Tools selects", at });
      this.usesQt = true;
    } else if (!/^(microsoft\.cpp\..*\.props|(masm|marmasm)\.\w+)$/.test(name)) {
      this.doubtLibrary({ what: `Visual Studio's \`${nameOf(path)}\``, at });
    }
  }

  /** A NuGet package is imported only if it exists, and Visual Studio fetches it before it builds. */
  private expectPackage(value: Value, at: ScriptPlace): void {
    const { session, folder } = this.scope;
    const list = `${folder}/packages.config`;
    if (session.context.read(list) === undefined) return;
    const path = value.map(({ text }) => text.toLowerCase().replaceAll("\\", "/")).join("");
    for (const { attributes } of childrenNamed(documentOf(list, session, at), "package")) {
      const id = attributes.get("id")?.text ?? "";
      if (path.includes(`/${id}.${attributes.get("version")?.text}/`.toLowerCase()))
        this.doubtLibrary({ what: `the NuGet package \`${id}\``, at });
    }
  }

  private setLateDefaults(at: ScriptPlace): void {
    const { scope } = this;
    scope.setDefaults(lateDefaults(scope.text("platform") ?? "", scope.text("configurationtype") ?? ""), at);
  }

  private doubtLibrary(unknown: Unknown): void {
    this.unknowns.flags.push(unknown);
    this.unknowns.link.push(unknown);
  }

  private doubtAll(unknown: Unknown): void {
    this.unknowns.sources.push(unknown);
    this.doubtLibrary(unknown);
  }
}
