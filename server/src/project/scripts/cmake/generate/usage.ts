/** Usage requirements: what a target gets from the libraries that it links, and from theirs. */
import type { Unknown } from "../../evaluation";
import { shown } from "../holes";
import { findLibraryFile } from "../packages/search";
import type { Run, Target } from "../run";
import { dependingOn } from "../values";
import type { Item, Value } from "../values";
import { evaluateList, targetNamed } from "./expressions";
import type { Setting } from "./expressions";
import { outputOf } from "./outputs";

interface Closure {
  /** In the order of a depth-first walk, each with the doubt whether it is linked. */
  libraries: Map<Target, Unknown | undefined>;
  /** Libraries that may be targets which odrlint has not seen. */
  unknowns: Unknown[];
}

const TRANSITIVE =
  /^(INTERFACE_)?(INCLUDE_DIRECTORIES|COMPILE_(DEFINITIONS|OPTIONS|FEATURES)|SOURCES|LINK_(OPTIONS|DIRECTORIES))$/;

export class Usage {
  private readonly closures = new Map<Target, Closure>();
  private readonly linkClosures = new Map<Target, Closure>();
  private readonly evaluated = new Map<Target, Map<string, Value>>();
  private readonly outputs = new Map<Target, string>();
  private readonly installed = new Map<string, boolean>();

  constructor(readonly run: Run) {}

  /** One property of `owner`, as it is when `head` is built. */
  property(owner: Target, name: string, head: Target = owner, language?: string, isLinking?: boolean): Value {
    const value = owner.properties.get(name);
    if (!value) return [];
    let known = this.evaluated.get(owner);
    if (!known) this.evaluated.set(owner, (known = new Map<string, Value>()));
    const key = `${name} ${language} ${isLinking}`;
    let result = known.get(key);
    if (result) return result;
    const setting = this.settingOf(owner, head, language, isLinking);
    result = evaluateList(setting, value);
    if (!setting.usedHead) known.set(key, result);
    return result;
  }

  settingOf(owner: Target, head: Target = owner, language?: string, isLinking?: boolean): Setting {
    const transitive = (target: Target, name: string): Value | undefined => {
      const [, isInterface, plain] = TRANSITIVE.exec(name) ?? [];
      if (!plain) return undefined;
      const closure = this.walk(target, isInterface ? "INTERFACE_LINK_LIBRARIES" : "LINK_LIBRARIES", false);
      return [...this.property(target, name, target, language), ...this.from(closure, plain, target, language)];
    };
    return { run: this.run, directory: owner.directory, head, language, isLinking, transitive };
  }

  /** The target's own property, and then what its libraries add. */
  collect(target: Target, name: string, language?: string): Value {
    const closure = this.closureOf(target, name.startsWith("LINK_"));
    return [...this.property(target, name, target, language), ...this.from(closure, name, target, language)];
  }

  private from({ libraries }: Closure, name: string, head: Target, language?: string): Value {
    this.run.spend(libraries.size / 16);
    const items: Item[] = [];
    for (const [library, doubt] of libraries)
      for (const item of dependingOn(doubt, this.property(library, `INTERFACE_${name}`, head, language)))
        items.push(item);
    return items;
  }

  closureOf(target: Target, isLinking: boolean = false): Closure {
    const known = isLinking ? this.linkClosures : this.closures;
    let closure = known.get(target);
    if (!closure) known.set(target, (closure = this.walk(target, "LINK_LIBRARIES", isLinking)));
    return closure;
  }

  private walk(head: Target, start: string, isLinking: boolean): Closure {
    const closure: Closure = { libraries: new Map(), unknowns: [] };
    const itemsOf = (owner: Target, name: string, doubt: Unknown | undefined): [Target, Item][] =>
      dependingOn(doubt, this.property(owner, name, head, undefined, isLinking))
        .map((item): [Target, Item] => [owner, item])
        .reverse();
    const pending = itemsOf(head, start, undefined);
    for (let next; (next = pending.pop());) {
      const [owner, item] = next;
      this.run.spend(1 / 8);
      const library = this.targetOf(owner, item);
      if (!library) {
        const unknown = this.unknownLibrary(item);
        if (unknown) closure.unknowns.push(unknown);
        continue;
      }
      const isNews = !closure.libraries.has(library) || (closure.libraries.get(library) && !item.dependsOn);
      if (library === head || !isNews) continue;
      closure.libraries.set(library, item.dependsOn);
      for (const each of itemsOf(library, "INTERFACE_LINK_LIBRARIES", item.dependsOn)) pending.push(each);
    }
    return closure;
  }

  outputOf(target: Target): string {
    const file = this.outputs.get(target) ?? outputOf(this.run, target);
    this.outputs.set(target, file);
    return file;
  }

  targetOf({ directory }: Target, { text }: Item): Target | undefined {
    return targetNamed({ run: this.run, directory }, text);
  }

  /** For an item that is no known target. A plain name may be the target of a script that was not read. */
  unknownLibrary({ text, at }: Item): Unknown | undefined {
    const { run } = this;
    const doubt = run.holes.unknownIn(text);
    if (doubt || /^[-<]|[/\\]/.test(text)) return doubt;
    if (!text.includes("::") && !text.endsWith("-NOTFOUND")) {
      if (!run.unseen) return undefined;
      if (!this.installed.has(text)) this.installed.set(text, findLibraryFile(run, text) !== undefined);
      const upper = text.toUpperCase();
      if (
        this.installed.get(text) &&
        !run.unknownNames.some(({ prefix }) => prefix !== "" && `${upper}_`.startsWith(prefix))
      )
        return undefined;
    }
    return { what: `the library \`${shown(text)}\``, at };
  }
}
