/** `list()`. Items keep their places and their doubts. */
import { compareText, nameOf } from "../../../../workspace/paths";
import { not } from "../../truth";
import type { Truth } from "../../truth";
import { areEqual, regexOf } from "../conditions";
import { hasHole } from "../holes";
import type { Handlers, Run } from "../run";
import { and, byKeyword, dependingOn, listOf, or, textsOf } from "../values";
import type { Argument, Item, Value } from "../values";

function itemsOf(args: readonly Argument[]): Value {
  return args.flatMap((arg) => (arg.text === "" ? arg : listOf([arg])));
}

function keepIf(run: Run, list: Value, isKept: (text: string) => Truth): Value {
  return list
    .flatMap((item) => (hasHole(item.text) ? run.holes.spread([item]) : item))
    .flatMap((item) => {
      const truth = isKept(item.text);
      return truth === false ? [] : dependingOn(truth === true ? undefined : truth, [item]);
    });
}

function removeItems(run: Run, list: Value, args: readonly Argument[]): Value {
  const removed = run.holes.spread(listOf(args));
  const sure = new Set(textsOf(removed.filter(({ dependsOn }) => !dependsOn)));
  const unsure = removed.filter(({ text, dependsOn }) => dependsOn ?? hasHole(text));
  run.spend((list.length * unsure.length) / 4);
  const isRemoved = (text: string): Truth =>
    unsure.reduce<Truth>(
      (found, each) => or(found, and(areEqual(run, each.text, text), each.dependsOn ?? true)),
      false,
    );
  return keepIf(run, list, (text) => !sure.has(text) && not(isRemoved(text)));
}

export function withoutRepeats(list: Value): Value {
  const kept = new Map<string, Item>();
  for (const item of list) {
    const earlier = kept.get(item.text);
    if (!earlier || (earlier.dependsOn && !item.dependsOn)) kept.set(item.text, item);
  }
  return [...kept.values()];
}

function transform(run: Run, list: Value, [action, ...args]: readonly Argument[]): Value | undefined {
  const count = action?.text === "REPLACE" ? 2 : /PEND$/.test(action?.text ?? "") ? 1 : 0;
  const [first = "", second = ""] = textsOf(args);
  const groups = byKeyword(args.slice(count), "AT FOR REGEX OUTPUT_VARIABLE");
  if (groups.has("FOR") || (groups.has("AT") && run.holes.doubtIn(list))) return undefined;
  const indexes = groups.get("AT")?.map(({ text }) => (parseInt(text) + list.length) % list.length);
  const selector = groups.get("REGEX")?.[0] && regexOf(run, textsOf(groups.get("REGEX"))[0]);
  const pattern = action?.text === "REPLACE" ? regexOf(run, first) : undefined;
  const change = new Map<string, (text: string) => string>([
    ["APPEND", (text) => text + first],
    ["PREPEND", (text) => first + text],
    ["TOLOWER", (text) => text.toLowerCase()],
    ["TOUPPER", (text) => text.toUpperCase()],
    ["STRIP", (text) => text.trim()],
    ["REPLACE", (text) => pattern?.replace(text, second) ?? text],
  ]).get(action?.text ?? "");
  if (!change || (pattern && hasHole(first))) return undefined;
  run.budget.characters(run.site, list.length * first.length);
  return list.map((item, i) => {
    if (indexes?.includes(i) === false) return item;
    if (!selector && !pattern) return { ...item, text: change(item.text) };
    return run.holes.map(item, (text) => (selector && !selector.find(text) ? text : change(text)));
  });
}

function sorted(list: Value, args: readonly Argument[]): Value {
  const words = textsOf(args);
  const keyOf = ({ text }: Item): string => {
    const name = words.includes("FILE_BASENAME") ? nameOf(text) : text;
    const padded = words.includes("NATURAL") ? name.replace(/\d+/g, (digits) => digits.padStart(20, "0")) : name;
    return words.includes("INSENSITIVE") ? padded.toLowerCase() : padded;
  };
  const ascending = list.toSorted((a, b) => compareText(keyOf(a), keyOf(b)));
  return words.includes("DESCENDING") ? ascending.reverse() : ascending;
}

function find(run: Run, list: Value, wanted: string): Value {
  const doubt = run.holes.doubtIn([...list, run.item(wanted)]);
  const index = list.findIndex(({ text }) => areEqual(run, text, wanted) !== false);
  if (index < 0 || !doubt || (!run.holes.doubtIn(list.slice(0, index + 1)) && !hasHole(wanted)))
    return run.valueOf(String(index));
  // It is surely there, which is all that most scripts ask.
  const isThere = list.some(({ text, dependsOn }) => text === wanted && !dependsOn);
  return [run.item(run.holes.make(doubt, isThere ? list.map((_, i) => run.item(String(i))) : undefined))];
}

function lengthOf(run: Run, list: Value): Value {
  const doubt = run.holes.doubtIn(list);
  if (!doubt) return run.valueOf(String(list.length));
  const least = list.filter(({ dependsOn }) => !dependsOn).length;
  const lengths = Array.from({ length: list.length - least + 1 }, (_, i) => run.item(String(least + i)));
  return [run.item(run.holes.make(doubt, list.some(({ text }) => hasHole(text)) ? undefined : lengths))];
}

function list(run: Run, [verb, variable, ...args]: readonly Argument[]): void {
  if (!variable) return;
  const name = variable.text;
  const value = run.get(name);
  const items = value ?? [];
  run.spend(items.length / (verb.text === "APPEND" ? 64 : 8));
  const output = args.at(-1)?.text ?? "";
  const numbersIn = (from: readonly Argument[]): number[] =>
    from.map(({ text }) => (text[0] === "-" ? items.length : 0) + parseInt(text));
  /** Positions are known only where nothing may be absent. */
  const byPosition = (numbers: readonly Argument[], pick: (indexes: number[]) => Value): Value => {
    const indexes = numbersIn(numbers);
    const reach = numbers.some(({ text }) => text[0] === "-")
      ? items.length
      : Math.max(0, ...indexes.slice(0, 1000)) + 1;
    const doubt = run.holes.doubtIn([...numbers, ...items.slice(0, reach)]);
    return doubt ? run.unknownValue(doubt) : pick(indexes);
  };
  const change = (changed: Value): void => run.set(name, value && changed);
  switch (verb.text) {
    case "APPEND":
      return args.length > 0 ? run.set(name, items.concat(items.length > 0 ? itemsOf(args) : listOf(args))) : undefined;
    case "PREPEND":
      return args.length > 0 ? run.set(name, listOf(args).concat(items)) : undefined;
    case "INSERT": {
      const index = numbersIn(args.slice(0, 1))[0] || 0;
      return run.set(name, [...items.slice(0, index), ...listOf(args.slice(1)), ...items.slice(index)]);
    }
    case "REMOVE_ITEM":
      return change(removeItems(run, items, args));
    case "REMOVE_AT":
      return change(byPosition(args, (indexes) => items.filter((_, i) => !indexes.includes(i))));
    case "REMOVE_DUPLICATES":
      return change(withoutRepeats(items));
    case "REVERSE":
      return change(items.toReversed());
    case "SORT":
      return change(sorted(items, args));
    case "FILTER": {
      const regex = regexOf(run, output);
      const fits = (text: string): Truth => run.holes.unknownIn(text + output) ?? regex.find(text) !== undefined;
      return change(keepIf(run, items, (text) => (args[0]?.text === "INCLUDE" ? fits(text) : not(fits(text)))));
    }
    case "TRANSFORM":
      return run.set(
        args.at(-2)?.text === "OUTPUT_VARIABLE" ? output : name,
        transform(run, items, args) ?? run.unknownValue("the result of `list(TRANSFORM)`"),
      );
    case "POP_FRONT":
    case "POP_BACK": {
      const ordered = verb.text === "POP_FRONT" ? items : items.toReversed();
      const count = Math.max(1, args.length);
      const doubt = run.holes.doubtIn(ordered.slice(0, count));
      for (const [i, { text }] of args.entries())
        run.set(text, doubt ? run.unknownValue(doubt) : ordered[i] && [ordered[i]]);
      const rest = doubt ? dependingOn(doubt, ordered) : ordered.slice(count);
      return change(verb.text === "POP_FRONT" ? rest : rest.toReversed());
    }
    case "LENGTH":
      return run.set(output, lengthOf(run, items));
    case "FIND":
      return run.set(output, find(run, items, args[0]?.text ?? ""));
    case "GET":
      return run.set(
        output,
        value ? byPosition(args.slice(0, -1), (indexes) => indexes.flatMap((i) => items[i] ?? [])) : "NOTFOUND",
      );
    case "SUBLIST": {
      const [start, length] = args.map(({ text }) => parseInt(text));
      return run.set(
        output,
        byPosition([...args.slice(0, 2), run.item("-1")], () =>
          items.slice(start, length < 0 ? undefined : start + length),
        ),
      );
    }
    case "JOIN":
      run.budget.characters(run.site, items.length * (args[0]?.text.length ?? 0));
      return run.set(output, run.holes.textOf(items, args[0]?.text));
    default:
      return run.set(name, run.unknownValue(`the result of \`list(${verb.text})\``));
  }
}

export const LIST_COMMANDS: Handlers = { list };
