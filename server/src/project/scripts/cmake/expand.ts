/** Replaces the variable references of a command's arguments, and cuts unquoted ones into their items. */
import type { ScriptPlace } from "../evaluation";
import { piecesOf } from "./parser";
import type { Command, Piece, Reference, WrittenArgument } from "./parser";
import type { Run } from "./run";
import { dependingOn, listOf, splitList } from "./values";
import type { Argument, Item, Value } from "./values";

export function expandArguments(run: Run, command: Command): Argument[] {
  const args: Argument[] = [];
  // What an installed script says is shown at the user's command that led there.
  const isOwn = run.site === command.at;
  run.spend(command.args.length / 8);
  for (const written of command.args) {
    const { at, text, isQuoted } = written;
    if (isOwn && !written.constant && !written.pieces && !/[\\$;]/.test(text))
      written.constant = { text, at, placedAt: at, dependsOn: undefined, isQuoted, parts: undefined };
    if (isOwn && written.constant) args.push(written.constant);
    else expandArgument(run, written, isOwn ? at : run.site, args);
  }
  return args;
}

function expandArgument(run: Run, written: WrittenArgument, placedAt: ScriptPlace, args: Argument[]): void {
  const { isQuoted } = written;
  const items = expand(run, (written.pieces ??= piecesOf(written.text, written.at)), placedAt);
  run.spend(0.25 + items.length / 8);
  if (isQuoted) {
    const text = run.holes.textOf(items);
    run.budget.characters(placedAt, text.length);
    const isPlain = items.length === 0 || (items.length === 1 && !items[0].dependsOn);
    const at = items.length === 1 && items[0].at !== run.top ? items[0].at : placedAt;
    args.push({ text, at, placedAt, dependsOn: undefined, isQuoted, parts: isPlain ? undefined : items });
    return;
  }
  for (const item of items) {
    const text = item.text.includes("\\;") ? item.text.replaceAll("\\;", ";") : item.text;
    const at = item.at === run.top ? placedAt : item.at;
    if (text !== "") args.push({ text, at, placedAt, dependsOn: item.dependsOn, isQuoted, parts: undefined });
  }
}

function expand(run: Run, pieces: readonly Piece[], at: ScriptPlace): Value {
  if (pieces.length === 1) return valueOf(run, pieces[0], at);
  const items: Item[] = [];
  let open: Item | undefined;
  for (const [i, piece] of pieces.entries()) {
    let value = valueOf(run, piece, at);
    if (value.length === 0) continue;
    run.spend(value.length / 8);
    const after = pieces[i + 1];
    const joinsBefore = Boolean(open?.text) && value[0].dependsOn;
    const joinsAfter = after && !(typeof after === "string" && after[0] === ";") && value[value.length - 1].dependsOn;
    if (joinsBefore || joinsAfter) value = [{ text: run.holes.textOf(value), at }];
    const [first] = value;
    if (!open?.text) open = first;
    else if (first.text !== "") {
      run.budget.characters(at, open.text.length + first.text.length);
      // In `${folder}/${file}`, the word that names the file is the one to show and to list others beside.
      open = { text: open.text + first.text, at: after || first.at === run.top ? at : first.at };
    }
    for (let next = 1; next < value.length; next++) {
      items.push(open);
      open = value[next];
    }
  }
  return open ? [...items, open] : items;
}

function valueOf(run: Run, piece: Piece, at: ScriptPlace): Value {
  if (typeof piece !== "string") return referenced(run, piece, at);
  return piece.includes(";") ? splitList(piece).map((text) => ({ text, at })) : [{ text: piece, at }];
}

function referenced(run: Run, { table, name: pieces }: Reference, at: ScriptPlace): Value {
  const name =
    pieces.length === 1 && typeof pieces[0] === "string"
      ? pieces[0]
      : run.holes.textOf(run.budget.nested(at, () => expand(run, pieces, at)));
  const lookUp = (text: string): Value => {
    if (table === "ENV") return environmentValue(run, text) ?? [];
    if (table === "CACHE") return run.cache.get(text) ?? [];
    const argument = run.macroArguments?.get(text);
    return argument ? reread(run, argument) : (run.get(text) ?? []);
  };
  const doubt = run.holes.unknownIn(name);
  if (!doubt) return lookUp(name);
  const values = run.holes.alternativesOf({ text: name, at })?.map(({ text }) => lookUp(text));
  return values?.reduce((a, b) => run.holes.merge(a, b, doubt) ?? []) ?? run.unknownValue(doubt);
}

/** A macro's arguments are pasted into its text, so references in them are expanded once more. */
function reread(run: Run, value: Value): Value {
  if (!value.some(({ text }) => text.includes("${"))) return value;
  const { macroArguments } = run;
  run.macroArguments = undefined;
  const items = value.flatMap(({ text, at, dependsOn }) => dependingOn(dependsOn, expand(run, piecesOf(text, at), at)));
  run.macroArguments = macroArguments;
  return listOf(items);
}

/** A variable that odrlint's own environment lacks counts as unset. One that it has may differ where the build runs. */
export function environmentValue(run: Run, name: string): Value | undefined {
  const value = run.environment.get(name);
  if (value || !Object.hasOwn(process.env, name)) return value;
  return run.unknownValue(`the environment variable \`${name}\``);
}
