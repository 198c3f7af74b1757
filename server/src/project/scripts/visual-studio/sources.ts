/** What a project compiles or takes in, with what its custom build steps and Qt's tools add. */
import { isForeignSource, isSourceFile } from "../../../workspace/file-kinds";
import { nameOf } from "../../../workspace/paths";
import type { ScriptSource } from "../evaluation";
import { CompileCommands } from "./compile";
import { wordIn } from "./items";
import type { Item } from "./items";
import type { Project } from "./project";
import { Settings } from "./settings";
import { isInToolset } from "./toolset";

export interface ProjectSources {
  /** Each with the item that it comes from. */
  sources: Map<ScriptSource, Item>;
  mocInputs?: string[];
}

/** Types of item whose tools are known to give the linker no code, or which are dealt with on their own. */
const NO_CODE =
  /^(project(configuration|reference|capability)|(package)?reference|library|object|link|midl|qt(uic|translation))$/;
/** Types whose tools write code that no item lists. */
const HIDDEN_CODE = /^(page|applicationdefinition)$/;
const KNOWN_TOOLS = /^(clcompile|custombuild|masm|marmasm|nasm|yasm|cudacompile|qtmoc|qtrcc)$/;

/** Without those that are `ExcludedFromBuild`. */
export function builtItems({ items }: Project, type: string): Item[] {
  return items.of(type).flatMap((item) => {
    const excluded = wordIn(item.metadata, "excludedfrombuild");
    if (typeof excluded !== "string") return { ...item, dependsOn: item.dependsOn ?? excluded };
    return excluded === "true" ? [] : item;
  });
}

export function sourcesOf(project: Project): ProjectSources {
  const { items, scope, unknowns } = project;
  const commands = new CompileCommands(project);
  const byFile = new Map<string, [ScriptSource, Item]>();
  const generated = new Set<string>();
  const mocInputs: string[] = [];
  const add = (item: Item, isCompiled: boolean): void => {
    const { file, at, dependsOn } = item;
    const earlier = byFile.get(file)?.[0];
    if (isInToolset(file)) unknowns.sources.push({ what: "a source that comes with Visual Studio", at });
    else if (!earlier || (earlier.dependsOn && !dependsOn) || (isCompiled && !earlier.command))
      byFile.set(file, [
        { file, at, ...(isCompiled && { command: commands.of(item) }), ...(dependsOn && { dependsOn }) },
        item,
      ]);
  };
  const asCompiled = (item: Item, file: string): Item => ({ ...item, file, metadata: items.definitionOf("clcompile") });

  for (const item of builtItems(project, "clcompile")) {
    if (wordIn(item.metadata, "compileas") !== "compileasheaderunit") add(item, true);
    if (wordIn(item.metadata, "dynamicsource") === "input") mocInputs.push(item.file);
  }
  for (const item of builtItems(project, "qtmoc")) {
    mocInputs.push(item.file);
    if (isSourceFile(item.file) && wordIn(item.metadata, "dynamicsource") === "input")
      add(asCompiled(item, item.file), true);
  }
  for (const item of builtItems(project, "custombuild")) {
    const itemType = wordIn(item.metadata, "outputitemtype");
    const isLinked = wordIn(item.metadata, "linkobjects") !== "false";
    const written = item.metadata.get("outputs") ?? [];
    // An output whose path is unknown still shows its suffix.
    if (isLinked && /\.(obj|o|lib)\s*(;|$)/i.test(written.map(({ text }) => text).join(""))) add(item, false);
    const settings = new Settings(item.metadata, scope, itemType === "clcompile" ? unknowns.sources : []);
    for (const { text: output } of settings.folders(written)) {
      generated.add(output.toLowerCase());
      if (itemType === "clcompile" && isSourceFile(output)) add(asCompiled(item, output), true);
    }
    const command = (item.metadata.get("command") ?? []).map(({ text }) => text).join("");
    if (/(^|[\s"\\/])moc(\.exe)?["\s]/i.test(command)) mocInputs.push(item.file);
  }
  for (const type of new Set([...items.byType.keys(), ...items.unknowns.keys()])) {
    const isKnown = KNOWN_TOOLS.test(type);
    if (isKnown) unknowns.sources.push(...(items.unknowns.get(type) ?? []));
    if (NO_CODE.test(type) || /^(clcompile|custombuild|qtmoc)$/.test(type)) continue;
    for (const item of builtItems(project, type)) {
      if (HIDDEN_CODE.test(type)) unknowns.sources.push({ what: "the code that is made from XAML", at: item.at });
      else if (isKnown || isForeignSource(item.file)) add(item, false);
    }
  }

  const hasEarlierStep = ["prebuildevent", "custombuildstep"].some((step) =>
    wordIn(items.definitionOf(step), "command"),
  );
  const mayWriteFiles = hasEarlierStep || items.runsCommands || items.of("midl").length > 0;
  for (const [source] of byFile.values()) {
    const { file, at, dependsOn } = source;
    const isMissing = !scope.session.context.isFile(file);
    if ((isMissing && mayWriteFiles) || generated.has(file.toLowerCase())) source.isGenerated = true;
    else if (isMissing && !dependsOn) unknowns.sources.push({ what: `\`${nameOf(file)}\`, which is not there`, at });
  }
  return { sources: new Map(byFile.values()), ...((project.usesQt || mocInputs.length > 0) && { mocInputs }) };
}
