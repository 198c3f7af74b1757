/** A word of `CONFIG` loads the `.prf` file of its name. The project's own are evaluated; Qt's are known by name. */
import type { ScriptPlace, Unknown } from "../evaluation";
import { specOf } from "./defaults";
import type { Project } from "./project";
import { runFile } from "./statements";
import type { Word } from "./words";

/** Those of Qt's features that odrlint models, or that change nothing which is compiled or linked. */
const UNDERSTOOD = new Set(
  `lex yacc exceptions exceptions_off rtti rtti_off stl stl_off testcase testcase_targets testlib_defines benchmark
  insignificant_test file_copies qmake_use qt warn_on warn_off thread moc uic resources resources_big opengl x11
  link_pkgconfig precompile_header hide_symbols debug_and_release build_pass silent lrelease embed_translations console
  windows cmdline app_bundle lib_bundle static shared dll ltcg separate_debug_info no_debug_info sdk_no_version_check
  largefile create_cmake dbusadaptors dbusinterfaces qtquickcompiler qmltypes metatypes qml_debug declarative_debug
  utf8_source gc_binaries`.split(/\s+/),
);

function featureIn(project: Project, folders: readonly string[], name: string): string | undefined {
  const { context } = project.build;
  if (!/^[\w+.-]+$/.test(name)) return undefined;
  const platforms = specOf(context.platform).platforms.split(" ");
  const file = name.endsWith(".prf") ? name : `${name}.prf`;
  return folders
    .flatMap((folder) => [...platforms.map((platform) => `${folder}/${platform}`), folder])
    .flatMap((folder) => (context.entriesOf(folder).some((entry) => entry.name === file) ? `${folder}/${file}` : []))
    .at(0);
}

function ownFeature(project: Project, name: string): string | undefined {
  const stated = (project.find("QMAKEFEATURES") ?? []).map(({ text }) =>
    project.build.context.resolve(text, project.folder),
  );
  const folders = project.roots.flatMap((root) => [`${root}/mkspecs/features`, `${root}/features`]);
  return featureIn(project, [...stated, ...folders], name);
}

/** False if the project has no such feature. */
export function loadFeature(project: Project, name: string, at: ScriptPlace): boolean {
  const file = ownFeature(project, name);
  if (file === undefined || project.loadedFeatures.has(file)) return file !== undefined;
  project.loadedFeatures.add(file);
  return runFile(project, file, at);
}

/** After the project, from the last word to the first. A feature may add more. */
export function loadConfiguredFeatures(project: Project): void {
  const seen = new Set<string>();
  for (;;) {
    const config = project.find("CONFIG") ?? [];
    const word = config.findLast(({ text, unknown }) => !unknown && !seen.has(text));
    if (!word) return;
    project.build.budget.step(word.at, config.length / 8);
    seen.add(word.text);
    const load = (): undefined => void loadFeature(project, word.text, word.at);
    if (word.dependsOn) project.branches.either(word.dependsOn, load);
    else load();
  }
}

/** Why a word of `CONFIG` may change the flags or the link in a way that odrlint does not follow. */
export function doubtOfFeature(project: Project, { text, unknown, at }: Word): Unknown | undefined {
  const { qt } = project.build;
  if (unknown || !qt || UNDERSTOOD.has(text) || at === project.at || ownFeature(project, text)) return unknown;
  return featureIn(project, [`${qt.specs}/features`], text) ? { what: `qmake's feature \`${text}\``, at } : undefined;
}
