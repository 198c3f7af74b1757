/** The arguments of `link`, with the libraries and objects that other projects make traced to them. */
import { nameOf, stemOf } from "../../../workspace/paths";
import { addTo } from "../../../workspace/collections";
import type { LinkWord, ScriptSource, Unknown } from "../evaluation";
import { wordIn } from "./items";
import { Settings } from "./settings";
import { builtItems } from "./sources";
import type { ProjectTarget } from "./targets";
import { textOf } from "./values";
import type { Entry } from "./values";

interface Reference {
  other: ProjectTarget;
  entry: Entry;
  /** Its objects are linked, needed or not. */
  takesAll: boolean;
}

const FORCE = {
  enabled: "/FORCE",
  multiplydefinedsymbolonly: "/FORCE:MULTIPLE",
  undefinedsymbolonly: "/FORCE:UNRESOLVED",
};

/** What other projects link: a static library, or the import library of a DLL or program. */
export function libraryOf({ project: { scope, items }, target }: ProjectTarget): string {
  const isStatic = target.kind === "static-library";
  const stated = textOf(
    items.definitionOf(isStatic ? "lib" : "link").get(isStatic ? "outputfile" : "importlibrary") ?? [],
  );
  const name = (scope.text("targetname") ?? target.name) + ((isStatic ? scope.text("targetext") : undefined) ?? ".lib");
  const usual = `${scope.text("outdir") ?? "."}/${name}`;
  return scope.session.paths.resolve((typeof stated === "string" && stated.trim()) || usual, scope.folder);
}

export class Linker {
  private readonly byProject = new Map<string, ProjectTarget>();
  /** By the library's file name, in lower case. */
  private readonly byLibrary = new Map<string, ProjectTarget[]>();
  private objects: Map<string, ScriptSource> | undefined;

  /** `unread` has the projects that gave no target though they may make a library. */
  constructor(
    private readonly all: readonly ProjectTarget[],
    private readonly unread: ReadonlyMap<string, Unknown>,
  ) {
    for (const each of all) {
      this.byProject.set(each.project.file, each);
      addTo(this.byLibrary, nameOf(libraryOf(each)).toLowerCase(), each);
    }
  }

  link(own: ProjectTarget): void {
    const { target } = own;
    const objects = builtItems(own.project, "object").map(({ file, at, dependsOn }) => ({ text: file, at, dependsOn }));
    target.unknowns.sources.push(...(own.project.items.unknowns.get("object") ?? []));
    const words = objects.flatMap((entry) => this.inputFor(entry, [], own, own));
    target.link.words =
      target.kind === "static-library" ? words : [...this.switchesOf(own), ...words, ...this.librariesOf(own)];
  }

  private switchesOf({ project: { items, scope }, target }: ProjectTarget): LinkWord[] {
    const settings = new Settings(items.definitionOf("link"), scope, target.unknowns.link);
    const joined = (prefix: string, entries: Entry[]): LinkWord[] =>
      entries.map((entry) => wordOf(entry, prefix + entry.text));
    const subsystem = settings.list("subsystem").filter(({ text }) => !/^notset$/i.test(text));
    return [
      ...(target.kind === "shared-library" ? ["/DLL"] : []),
      ...settings.switchFor("noentrypoint", { true: "/NOENTRY" }),
      ...settings.switchFor("ignorealldefaultlibraries", { true: "/NODEFAULTLIB" }),
      ...settings.switchFor("forcefileoutput", FORCE),
    ]
      .map((text): LinkWord => ({ text }))
      .concat(
        subsystem.map((entry) => wordOf(entry, `/SUBSYSTEM:${entry.text.toUpperCase().replaceAll(" ", "_")}`)),
        joined("/ENTRY:", settings.list("entrypointsymbol")),
        joined("/DEF:", settings.folders(settings.valueOf("moduledefinitionfile"))),
        joined("/INCLUDE:", settings.list("forcesymbolreferences")),
        joined("/NODEFAULTLIB:", settings.list("ignorespecificdefaultlibraries")),
      );
  }

  /** Its own, then those of the projects that it refers to. A static library hands on all that it needs. */
  private librariesOf(own: ProjectTarget): LinkWord[] {
    const words: LinkWord[] = [];
    const reached = new Map<ProjectTarget, Unknown | undefined>([[own, undefined]]);
    for (const [from, doubt] of reached) {
      for (const word of this.statedInputsOf(from, own))
        words.push(wordOf({ dependsOn: doubt, ...word }, word.text, word.target));
      for (const { other, entry, takesAll } of this.referencesOf(from, own)) {
        const dependsOn = entry.dependsOn ?? doubt;
        const isSettled = reached.has(other) && (dependsOn !== undefined || reached.get(other) === undefined);
        if (isSettled) continue;
        words.push(wordOf({ ...entry, dependsOn }, entry.text, other.target.name));
        if (other.target.kind !== "static-library") continue;
        if (takesAll) words.push(wordOf({ ...entry, dependsOn }, `/WHOLEARCHIVE:${entry.text}`));
        reached.set(other, dependsOn);
      }
    }
    return words;
  }

  private statedInputsOf(from: ProjectTarget, own: ProjectTarget): LinkWord[] {
    const { items, scope } = from.project;
    const unknowns = own.target.unknowns.link;
    for (const type of ["library", "link", "projectreference"]) unknowns.push(...(items.unknowns.get(type) ?? []));
    const settings = new Settings(items.definitionOf(from === own ? "link" : "lib"), scope, unknowns);
    const folders = [settings.valueOf("additionallibrarydirectories"), scope.get("librarypath")].flatMap((value) =>
      settings.folders(value),
    );
    const inputs = [
      ...settings.options().filter(({ text }) => from === own || !isSwitch(text)),
      ...settings.list("additionaldependencies").flatMap(splitAtSpaces),
      ...builtItems(from.project, "library").map(({ file, at, dependsOn }) => ({ text: file, at, dependsOn })),
    ];
    scope.session.budget.step(from.target.at, 10 + inputs.length * (1 + folders.length));
    return [
      ...(from === own || inputs.length > 0 ? folders : []).map((entry) => wordOf(entry, `/LIBPATH:${entry.text}`)),
      ...inputs.flatMap((entry) => this.inputFor(entry, folders, from, own)),
    ];
  }

  private referencesOf(from: ProjectTarget, own: ProjectTarget): Reference[] {
    const { items, scope } = from.project;
    return items.of("projectreference").flatMap(({ file, at, metadata, dependsOn }) => {
      scope.session.budget.step(at);
      // On a static library's reference, this setting says only whether the two libraries become one file.
      const isLinked = from === own ? wordIn(metadata, "linklibrarydependencies") : "";
      if (isLinked === "false") return [];
      const [other, unread] = [this.byProject.get(file), this.unread.get(file)];
      if (unread) own.target.unknowns.link.push(unread);
      if (!other || other.project.scope.text("ignoreimportlibrary")?.toLowerCase() === "true") return [];
      // A program has an import library only if it exports something, as it does for its plug-ins.
      if (other.target.kind === "executable" && own.target.kind === "executable") return [];
      const entry = { text: libraryOf(other), at, dependsOn: typeof isLinked === "string" ? dependsOn : isLinked };
      return { other, entry, takesAll: wordIn(metadata, "uselibrarydependencyinputs") === "true" };
    });
  }

  /** An object of another project becomes a source of this one. */
  private inputFor(entry: Entry, folders: Entry[], from: ProjectTarget, own: ProjectTarget): LinkWord[] {
    const { scope } = from.project;
    const { paths } = scope.session;
    const text = entry.text.replaceAll('"', "");
    if (isSwitch(text)) return [wordOf(entry, text)];
    const isBare = !/[\\/]/.test(text);
    const bases = [scope.folder, ...folders.map((folder) => folder.text)];
    const name = /\.\w+$/.test(text) ? text : `${text}.obj`;
    const candidates = bases.map((base) => paths.resolve(name, base));
    const source = /\.obj$/i.test(name) && candidates.map((path) => this.sourceOfObject(path)).find(Boolean);
    if (source) {
      if (!own.target.sources.some(({ file }) => file === source.file))
        own.target.sources.push({
          ...source,
          at: entry.at ?? source.at,
          dependsOn: entry.dependsOn ?? source.dependsOn,
        });
      return [];
    }
    const onDisk = candidates.find((path) => paths.exists(path));
    const makers = this.byLibrary.get(nameOf(candidates[0]).toLowerCase()) ?? [];
    const isMadeThere = (maker: ProjectTarget): boolean =>
      candidates.some((path) => path.toLowerCase() === libraryOf(maker).toLowerCase());
    // A step after the build may copy a library to where the linker looks.
    const maker = makers.find(isMadeThere) ?? (!onDisk && makers.length === 1 ? makers[0] : undefined);
    return [wordOf(entry, isBare ? nameOf(onDisk ?? text) : (onDisk ?? candidates[0]), maker?.target.name)];
  }

  private sourceOfObject(path: string): ScriptSource | undefined {
    this.objects ??= new Map(
      this.all.flatMap(({ project: { scope }, itemOf }) =>
        [...itemOf].map(([source, { metadata }]) => {
          const stated = textOf(metadata.get("objectfilename") ?? []);
          const place = (typeof stated === "string" && stated.trim()) || `${scope.text("intdir") ?? "."}/`;
          const object = /[\\/]$/.test(place) ? `${place}${stemOf(source.file)}.obj` : place;
          return [scope.session.paths.resolve(object, scope.folder).toLowerCase(), source] as const;
        }),
      ),
    );
    return this.objects.get(path.toLowerCase());
  }
}

function wordOf({ at, placedAt, dependsOn }: Entry, text: string, target?: string): LinkWord {
  return {
    text,
    ...(target !== undefined && { target }),
    ...(at && { at }),
    ...(at && placedAt && { placedAt }),
    ...(dependsOn && { dependsOn }),
  };
}

/** A switch has no second slash before its colon, unlike a path from the top of the disk. */
function isSwitch(text: string): boolean {
  return /^[-/][\w-]+(:|$)/.test(text);
}

/** Visual Studio hands `a.lib b.lib` on as it is, so a space separates too. */
function splitAtSpaces(entry: Entry): Entry[] {
  const words = entry.text.split(/(?<=\.lib"?)\s+/i);
  return words.length === 1 ? [entry] : words.map((text) => ({ ...entry, text }));
}
