/** Reads a line that is no assignment and no directive: a rule, a target's variable, or calls that expand to nothing. */
import { ScriptFailure } from "../budget";
import { doubtIn, plain, sliceText, wordsOf } from "../commands/text";
import type { Text } from "../commands/text";
import type { Expander } from "./expander";
import { literal } from "./expression";
import { fileWord } from "./rules";
import type { Rule, Rules } from "./rules";
import { expandedSource, findSign, from, placeOfSpan, trim, withoutComment } from "./source";
import type { Span } from "./source";
import { assignmentIn } from "./statements";

/** The colon of `C:/sdk` parts nothing. */
const COLON = /(?<!(?:^|\s)[A-Za-z](?=:[\\/])|\\):/;

/** Gives the rule that the following recipe belongs to. */
export function readRuleLine(whole: Span, rules: Rules, expander: Expander): Rule | undefined {
  const line = withoutComment(whole);
  let colon = findSign(line, ":;");
  while (
    colon >= 0 &&
    /^(^|\s)[A-Za-z]:[\\/]$/.test(line.source.text.slice(Math.max(line.start, colon - 2), colon + 2))
  )
    colon = findSign(from(line, colon + 1), ":;");
  if (colon >= 0 && line.source.text[colon] === ":") {
    const targets = expander.expand(expander.parse(from(line, line.start, colon)));
    return readRule(targets, from(whole, colon + 1), (span) => expander.expand(expander.parse(span)), rules, expander);
  }
  const text = expander.expand(expander.parse(line));
  const found = plain(text).search(COLON);
  if (found < 0) {
    if (/^[\s;]*$/.test(plain(text)) || doubtIn(text)) return undefined;
    const isIndented = /\s/.test(line.source.text[line.start - 1] ?? "") && line.source.text[line.start - 1] !== "\n";
    throw new ScriptFailure(
      expander.at,
      `this line is no rule and no assignment${isIndented ? " (a recipe starts with a tab, after its rule)" : ""}`,
    );
  }
  const rest = expandedSource(sliceText(text, found + 1));
  return readRule(
    sliceText(text, 0, found),
    rest,
    ({ source, start, end }) => source.flat?.slice(start, end) ?? [],
    rules,
    expander,
  );
}

function readRule(
  targetText: Text,
  afterColon: Span,
  expand: (span: Span) => Text,
  rules: Rules,
  expander: Expander,
): Rule | undefined {
  const isDoubleColon = afterColon.start < afterColon.end && afterColon.source.text[afterColon.start] === ":";
  const whole = from(afterColon, afterColon.start + Number(isDoubleColon));
  const rest = withoutComment(whole);
  const targets = wordsOf(targetText)
    .filter(({ text }) => text !== "&")
    .map(fileWord);
  const { at, condition } = expander;
  const semicolon = findSign(rest, ";");
  const assignment = assignmentIn(rest);
  if (assignment?.kind === "assignment" && (semicolon < 0 || semicolon >= assignment.value.start)) {
    const { operator, modifiers } = assignment;
    const name = plain(expand(assignment.name)).trim();
    const parsed = expander.parse(assignment.value);
    const now = operator === ":=" || operator === "!=" ? expander.expand(parsed) : undefined;
    const value = now ? literal(operator === "!=" ? expander.outputOf(now) : now) : parsed;
    for (const target of targets)
      rules.addAssignment(target, { name, operator, value, modifiers, dependsOn: condition ?? target.dependsOn });
    return undefined;
  }
  const list = trim(semicolon < 0 ? rest : from(rest, rest.start, semicolon));
  const text = expand(list);
  const expandsAgain = rules.byTarget.has(".SECONDEXPANSION");
  // What is left for the second expansion may have a colon of its own: `$$(SOURCES:.c=.o)`.
  const second = plain(text).split("$")[0].search(COLON);
  const rule: Rule = {
    at,
    list:
      list.source.file === undefined
        ? undefined
        : placeOfSpan(list.start === list.end ? from(rest, rest.start, rest.start) : list),
    prerequisites: second < 0 ? text : sliceText(text, second + 1),
    recipe: semicolon < 0 ? undefined : [{ span: from(whole, semicolon + 1) }],
    isDoubleColon,
    expandsAgain,
    dependsOn: condition,
  };
  rules.add(rule, targets, second < 0 ? undefined : sliceText(text, 0, second), at);
  return rule;
}
