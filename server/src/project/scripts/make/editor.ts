/** Edits a Makefile where its lists are written. */
import { lineEndOf } from "../../../workspace/lines";
import { relativeTo } from "../../../workspace/paths";
import type { CompileStep } from "../commands/steps";
import type { Word } from "../commands/text";
import type { TargetRule } from "./rules";
import type { CommandTarget } from "../commands/targets";
import { placeOf } from "../commands/text";
import type { ScriptContext } from "../context";
import type {
  LinkWord,
  ScriptEdit,
  ScriptEditor,
  ScriptPlace,
  ScriptSource,
  ScriptTarget,
  WantedLibrary,
} from "../evaluation";
import { hasWildcard } from "../glob";
import { respell } from "../list-edits";
import { LinkEdits } from "./link-edits";
import type { MakeRun } from "./make-run";
import { placeOfSpan } from "./source";
import type { Site } from "./walker";
import { insertion, isPlainPath, samePlace, siblingsByList, WrittenLists } from "./written-lists";

interface Compilation {
  step: CompileStep;
  /** The explicit rule that makes this one object. */
  ownRule?: TargetRule;
  /** As in `app: ; cc -c a.c b.c && cc a.o b.o`. */
  isNamedInRecipe: boolean;
}

export class MakeEditor implements ScriptEditor {
  private readonly lists: WrittenLists;

  constructor(
    private readonly run: MakeRun,
    private readonly targets: readonly CommandTarget[],
    private readonly context: ScriptContext,
  ) {
    this.lists = new WrittenLists(context);
  }

  *addSource(target: ScriptTarget, file: string): Iterable<ScriptEdit[]> {
    const { own, shared } = siblingsByList(file, target, this.targets);
    // Among objects that a pattern makes, one with a rule of its own has special flags.
    const hasOwnRule = (source: ScriptSource): number =>
      Number(this.compilationOf(target, source)?.ownRule !== undefined);
    const siblings = [own, shared].flatMap((sources) => sources.toSorted((a, b) => hasOwnRule(a) - hasOwnRule(b)));
    const globbed = siblings.filter(({ at }) => hasWildcard(this.lists.textAt(at)));
    if (globbed.length > 0) yield [];
    const path = relativeTo(target.link.directory, file);
    if (!isPlainPath(path)) return;
    for (const sibling of siblings) if (!globbed.includes(sibling)) yield* this.besideSibling(target, sibling, file);
    for (const { at } of globbed) {
      // Behind `$(wildcard src/*.c)`, and failing that inside it.
      const text = this.context.read(at.file) ?? "";
      const opener = /\$[({]wildcard\s+$/.exec(text.slice(Math.max(0, at.start - 20), at.start))?.[0];
      if (opener && /[)}]/.test(text[at.end]))
        yield [this.lists.after({ ...at, start: at.start - opener.length, end: at.end + 1 }, path)];
      yield [this.lists.after(at, path)];
    }
  }

  linkLibrary(target: ScriptTarget, library: WantedLibrary): Iterable<ScriptEdit[]> {
    const wanted = library.kind === "target" ? this.targets.find(({ name }) => name === library.name) : undefined;
    return this.linkEdits(target)?.add(library, wanted) ?? [];
  }

  linkLater(target: ScriptTarget, words: readonly LinkWord[], after: LinkWord | undefined): Iterable<ScriptEdit[]> {
    return this.linkEdits(target)?.move(words, after) ?? [];
  }

  private siteOf(target: ScriptTarget): Site | undefined {
    return this.run.makings.get(this.targets.find(({ name }) => name === target.name)?.output ?? "")?.site;
  }

  private linkEdits(target: ScriptTarget): LinkEdits | undefined {
    const site = this.siteOf(target);
    return site && new LinkEdits(target, site, this.lists, this.context);
  }

  private compilationOf(target: ScriptTarget, source: ScriptSource): Compilation | undefined {
    const { context, run } = this;
    for (const { at, text } of target.link.words) {
      const step =
        at && samePlace(at, source.at) && run.build.products.before(context.resolve(text, target.link.directory));
      if (!step || step.kind !== "compile" || step.file !== source.file) continue;
      const maker = run.makings.get(step.output)?.site.plan.maker;
      const isOwn = maker && !maker.stem && context.resolve(maker.target.text, step.run.directory) === step.output;
      return { step, ownRule: isOwn ? maker : undefined, isNamedInRecipe: !isOwn && !maker?.stem };
    }
    return undefined;
  }

  /** A small Makefile names a file in up to three lists, or gives each object a rule of its own. */
  private *besideSibling(target: ScriptTarget, sibling: ScriptSource, file: string): Iterable<ScriptEdit[]> {
    const { context, lists } = this;
    const compiled = this.compilationOf(target, sibling);
    const object = compiled?.step.output ?? sibling.file;
    const prerequisites = (this.siteOf(target)?.plan.normal ?? []).filter(({ text }) =>
      [object, sibling.file].includes(context.resolve(text, target.link.directory)),
    );
    const named = [
      sibling.at,
      ...prerequisites.map(placeOf),
      compiled?.isNamedInRecipe ? placeOf(compiled.step.source) : undefined,
    ];
    const places = named.filter(
      (at, i): at is ScriptPlace => at !== undefined && named.findIndex((other) => other && samePlace(other, at)) === i,
    );
    const spellings = places.map((at) => respell(lists.textAt(at), sibling.file, file));
    for (const [way, entry] of spellings[0].entries()) {
      const edits = places.flatMap((at, i) =>
        spellings[i].length === 0 ? [] : lists.after(at, spellings[i][way] ?? spellings[i][0]),
      );
      const rule = compiled?.ownRule && this.ruleLike(compiled.ownRule, compiled.step, entry, file);
      if (rule) yield [...edits, rule];
      yield edits;
    }
  }

  /** A rule for `object`, behind the one that compiles a sibling and with its recipe. */
  private ruleLike(
    { rule, target }: TargetRule,
    sibling: CompileStep,
    object: string,
    file: string,
  ): ScriptEdit | undefined {
    const { lists } = this;
    const recipe = (rule.recipe ?? []).flatMap(({ span }) =>
      span.source.file === undefined ? [] : (placeOfSpan(span) ?? []),
    );
    const written = (word: Word): string => {
      const at = placeOf(word);
      return at ? lists.textAt(at) : word.text;
    };
    const [source = relativeTo(sibling.run.directory, file)] = respell(written(sibling.source), sibling.file, file);
    const renamed = new Map([
      ...[target.text, written(target)].map((name) => [name, object] as const),
      ...[sibling.source.text, written(sibling.source)].map((name) => [name, source] as const),
    ]);
    const lines = recipe.map(
      (at) =>
        `\t${lists
          .textAt(at)
          .trimStart()
          .replace(/[^\s;]+/g, (text) => renamed.get(text) ?? text)}`,
    );
    const last = recipe.at(-1);
    return (
      last &&
      insertion(last, ["", "", `${object}: ${source}`, ...lines].join(lineEndOf(this.context.read(last.file) ?? "")))
    );
  }
}
