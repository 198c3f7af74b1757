/** `string()`. */
import { compareText } from "../../../../workspace/paths";
import { regexOf, setMatchVariables } from "../conditions";
import { hasHole, HOLES } from "../holes";
import type { Handlers, Run } from "../run";
import { listOf, textsOf } from "../values";
import type { Argument, Item, Value } from "../values";
import { configureText } from "./configure";

export function cIdentifier(text: string): string {
  return text.replace(/[^\w\uD800-\uDFFF]/g, "_").replace(/^\d/, "_$&");
}

function joined(run: Run, args: readonly Argument[]): Item {
  return args.length === 1 && !args[0].dependsOn ? args[0] : run.item(run.holes.textOf(args, ""));
}

/** Where a change leaves the items of a list apart, each keeps its place and its doubt. */
function replaced(run: Run, inputs: readonly Argument[], change: (text: string) => string): Value {
  const input = joined(run, inputs);
  const changeItem = (item: Item): Item => {
    if (!hasHole(item.text) || run.holes.alternativesOf(item)) return run.holes.map(item, change);
    // A string of flags with one unknown among them keeps the rest.
    const text = change(item.text);
    const keepsHoles = text.match(HOLES)?.join() === item.text.match(HOLES)?.join();
    return keepsHoles ? { ...item, text } : run.holes.map(item, change);
  };
  const parts = inputs.length === 1 ? inputs[0].parts : undefined;
  if (parts && change(textsOf(parts).join(";")) === textsOf(parts).map(change).join(";"))
    return listOf(parts.map(changeItem));
  if (parts && change(";") === " ") return listOf([changeItem(run.item(run.holes.textOf(parts, " ")))]);
  return listOf([changeItem({ text: input.text, at: input.at })]);
}

function regexCommand(run: Run, [mode, pattern, ...args]: readonly Argument[]): void {
  const isReplace = mode?.text === "REPLACE";
  const [variable, ...inputs] = args.slice(Number(isReplace));
  if (!variable) return;
  const input = joined(run, inputs);
  const doubt = run.holes.unknownIn(pattern.text);
  if (doubt) return run.set(variable.text, run.unknownValue(doubt));
  const regex = regexOf(run, pattern.text);
  const matches = mode.text === "MATCH" ? [regex.find(input.text)] : regex.findAll(input.text);
  setMatchVariables(run, run.holes.unknownIn(input.text) ?? matches.at(-1)?.groups ?? []);
  if (isReplace)
    return run.set(
      variable.text,
      replaced(run, inputs, (text) => regex.replace(text, args[0].text)),
    );
  const found = run.holes.map(input, (text) => {
    const all = text === input.text ? matches : mode.text === "MATCH" ? [regex.find(text)] : regex.findAll(text);
    return all.map((match) => match?.groups[0] ?? "").join(";");
  });
  run.set(variable.text, listOf([found]));
}

/** Those that take texts and then name the result. */
const FUNCTIONS = new Map<string, (texts: string[]) => string>([
  ["STRIP", ([text]) => text.trim()],
  ["LENGTH", ([text]) => String(Buffer.byteLength(text))],
  [
    "SUBSTRING",
    ([text, start, length]) =>
      text.slice(Number(start), Number(length) < 0 ? undefined : Number(start) + Number(length)),
  ],
  ["ASCII", (codes) => codes.map((code) => String.fromCharCode(Number(code) & 255)).join("")],
  ["HEX", ([text]) => Buffer.from(text).toString("hex")],
]);

/** These treat each character alone, so a hole stays a hole. */
const SPELLINGS = new Map<string, (text: string) => string>([
  ["TOUPPER", (text) => text.toUpperCase()],
  ["TOLOWER", (text) => text.toLowerCase()],
  ["MAKE_C_IDENTIFIER", cIdentifier],
]);

function string(run: Run, [verb, ...written]: readonly Argument[]): void {
  const args = written.map((arg) => (arg.dependsOn ? { text: run.holes.textOf([arg]), at: arg.at } : arg));
  const [first, second, third] = args as Partial<Argument[]>;
  if (!first) return;
  run.budget.characters(
    run.site,
    args.reduce((sum, { text }) => sum + text.length, 0),
  );
  const compute = (
    output: Argument | undefined,
    inputs: readonly Argument[],
    result: (texts: string[]) => string,
  ): void => {
    const [head, ...rest] = inputs;
    if (!output || !head) return;
    const doubt = run.holes.doubtIn(rest);
    run.set(
      output.text,
      doubt ? run.unknownValue(doubt) : listOf([run.holes.map(head, (text) => result([text, ...textsOf(rest)]))]),
    );
  };
  const [plain, respell] = [FUNCTIONS.get(verb.text), SPELLINGS.get(verb.text)];
  if (plain) return compute(args.at(-1), args.slice(0, -1), plain);
  if (respell) return second && run.set(second.text, replaced(run, [first], respell));
  switch (verb.text) {
    case "APPEND":
    case "PREPEND": {
      if (!second) return;
      const [old, added] = [run.text(first.text), joined(run, args.slice(1)).text];
      return run.set(first.text, verb.text === "APPEND" ? old + added : added + old);
    }
    case "CONCAT":
      return run.set(first.text, joined(run, args.slice(1)).text);
    case "JOIN":
      run.budget.characters(run.site, args.length * first.text.length);
      return second && run.set(second.text, run.holes.textOf(written.slice(2), first.text));
    case "REPLACE": {
      if (!second || !third) return;
      const doubt = run.holes.unknownIn(first.text);
      const change = (text: string): string => {
        const parts = first.text === "" ? [text] : text.split(first.text);
        run.budget.characters(run.site, parts.length * second.text.length);
        return parts.join(second.text);
      };
      return run.set(third.text, doubt ? run.unknownValue(doubt) : replaced(run, args.slice(3), change));
    }
    case "REGEX":
      return regexCommand(run, args);
    case "FIND":
      return compute(third, args.slice(0, 2), ([text, part]) =>
        String(args[3] ? text.lastIndexOf(part) : text.indexOf(part)),
      );
    case "COMPARE":
      return compute(args[3], args.slice(1, 3), ([a, b]) => {
        const relation = ["LESS", "EQUAL", "GREATER"][compareText(a, b) + 1];
        return (first.text === "NOTEQUAL" ? a !== b : first.text.includes(relation)) ? "1" : "0";
      });
    case "REPEAT":
      return compute(third, args.slice(0, 2), ([text, written]) => {
        const count = Math.max(0, parseInt(written) || 0);
        run.budget.characters(run.site, (text.length + 1) * count);
        return text.repeat(count);
      });
    case "CONFIGURE":
      return second && run.set(second.text, configureText(run, first.text, textsOf(args.slice(2))));
    case "GENEX_STRIP":
      if (second && !first.text.includes("$<")) return run.set(second.text, listOf([first]));
  }
  const output = /^(RANDOM|GENEX_STRIP)$/.test(verb.text) ? args[args.length - 1] : first;
  run.set(output.text, run.unknownValue(`the result of \`string(${verb.text})\``));
  if (second?.text === "ERROR_VARIABLE" && third) run.set(third.text, run.get(output.text));
}

export const STRING_COMMANDS: Handlers = { string };
