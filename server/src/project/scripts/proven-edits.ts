/** Edits build scripts. An evaluator only proposes: each way is evaluated, and taken if it has the effect and no other. */
import { groupBy } from "../../workspace/collections";
import { applyEdits } from "../../workspace/text-edits";
import type { BuildScripts, NamedTarget } from "./build-scripts";
import type { Evaluation, ScriptEdit, ScriptTarget } from "./evaluation";

/** Each try costs an evaluation of the whole build. */
const MOST_TRIES = 8;

export interface SourceAddition {
  edits: ScriptEdit[];
  /** All that the target gains. A pattern may bring more than the one file. */
  gained: string[];
  /** The targets that then hold the file. Several may share one list. */
  takers: string[];
}

interface Outcome {
  edits: ScriptEdit[];
  target: ScriptTarget;
  evaluation: Evaluation;
}

/** The ways after which the scripts are as sound as before. */
export function* outcomesOf(
  ways: Iterable<ScriptEdit[]>,
  { target, build }: NamedTarget,
  scripts: BuildScripts,
  newFile?: string,
): Generator<Outcome> {
  const { files } = scripts.request;
  let tries = 0;
  for (const edits of ways) {
    if (tries++ === MOST_TRIES) return;
    const overlay = new Map(newFile === undefined || files.isFile(newFile) ? [] : [[newFile, ""]]);
    for (const [file, own] of groupBy(edits, (edit) => edit.file))
      overlay.set(
        file,
        applyEdits(
          files.read(file) ?? "",
          own.toSorted((a, b) => a.start - b.start),
        ),
      );
    const evaluation = scripts.evaluate(build, overlay);
    const after = evaluation.targets.find(({ name }) => name === target.name) ?? holderOfAll(target, evaluation);
    if (after && evaluation.notes.length <= build.evaluation.notes.length) yield { edits, target: after, evaluation };
  }
}

/** A task that comes to build the whole folder, and not the open file, gives its target another name. */
function holderOfAll({ isOnlyIfEntry, sources, at }: ScriptTarget, { targets }: Evaluation): ScriptTarget | undefined {
  if (!isOnlyIfEntry) return undefined;
  const holders = targets.filter((each) => sources.every(({ file }) => filesOf(each).includes(file)));
  const distanceOf = (each: ScriptTarget): number => Math.abs(each.at.start - at.start);
  return holders.sort((a, b) => distanceOf(a) - distanceOf(b))[0];
}

function filesOf({ sources }: ScriptTarget): string[] {
  return sources.flatMap(({ file, dependsOn }) => (dependsOn ? [] : file));
}

/** A finding asks for its fixes again at each keystroke. */
const additionsByScripts = new WeakMap<BuildScripts, Map<string, SourceAddition | undefined>>();

/** `accepts` may refuse what a pattern brings along with the file, such as another `main`. */
export function addSource(
  targetName: string,
  file: string,
  scripts: BuildScripts,
  accepts: (gained: readonly string[]) => boolean = () => true,
): SourceAddition | undefined {
  const additions = additionsByScripts.get(scripts) ?? new Map<string, SourceAddition | undefined>();
  additionsByScripts.set(scripts, additions);
  const key = `${targetName}\0${file}`;
  if (additions.has(key)) return additions.get(key);
  const named = scripts.targets.get(targetName);
  let restsOnCode = false;
  const addition =
    named &&
    findAddition(named, file, scripts, (gained) => {
      restsOnCode ||= gained.length > 1;
      return accepts(gained);
    });
  if (!restsOnCode) additions.set(key, addition);
  return addition;
}

/** What `addSource` would try first. It proves nothing, and so costs next to nothing. */
export function firstWayToAdd(targetName: string, file: string, scripts: BuildScripts): ScriptEdit[] | undefined {
  const named = scripts.targets.get(targetName);
  const [way] = named?.build.evaluation.editor.addSource(named.target, file) ?? [];
  return way;
}

function findAddition(
  named: NamedTarget,
  file: string,
  scripts: BuildScripts,
  accepts: (gained: readonly string[]) => boolean,
): SourceAddition | undefined {
  const before = new Set(filesOf(named.target));
  const ways = named.build.evaluation.editor.addSource(named.target, file);
  for (const { edits, target, evaluation } of outcomesOf(ways, named, scripts, file)) {
    const after = filesOf(target);
    const gained = after.filter((each) => !before.has(each));
    const losesNothing = new Set(after).size - new Set(gained).size === before.size;
    if (!losesNothing || gained.filter((each) => each === file).length !== 1 || !accepts(gained)) continue;
    const holders = new Set(evaluation.targets.flatMap((each) => (filesOf(each).includes(file) ? each.name : [])));
    const takers = [...scripts.targets.values()].filter(
      (each) => each.build === named.build && holders.has(each.target.name),
    );
    return { edits, gained, takers: takers.map(({ name }) => name) };
  }
  return undefined;
}
