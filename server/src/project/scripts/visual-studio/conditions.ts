/** Tests the `Condition` of an element: true, false or unknown. */
import { ScriptFailure } from "../budget";
import type { Unknown } from "../evaluation";
import { not } from "../truth";
import type { Truth } from "../truth";
import { closingBracket } from "./brackets";
import type { ItemLookup, Scope } from "./scope";
import { isInToolset } from "./toolset";
import { textOf } from "./values";
import { sliceOf } from "./xml";
import type { Element, Written } from "./xml";

export function both(first: Truth, second: Truth): Truth {
  return first === true || second === false ? second : first;
}

export function doubtIn(truth: Truth): Unknown | undefined {
  return typeof truth === "boolean" ? undefined : truth;
}

/** `Exists` takes a relative path from `base`. */
export function holds(element: Element, scope: Scope, lookup: ItemLookup = {}, base: string = scope.folder): Truth {
  const condition = element.attributes.get("condition");
  if (!condition || condition.text.trim() === "") return true;
  const tested = scope.tested.get(condition.text);
  if (tested !== undefined) return tested;
  const truth = new Condition(condition, scope, lookup, base).test();
  if (typeof truth === "boolean" && !/[%@[]|exists|thisfile/i.test(condition.text))
    scope.tested.set(condition.text, truth);
  return truth;
}

const SIGN_OR_WORD = /[=!<>]=|[()!<>]|[\w.+-]+/y;

class Condition {
  private readonly tokens: Written[] = [];
  private next = 0;

  constructor(
    private readonly written: Written,
    private readonly scope: Scope,
    private readonly lookup: ItemLookup,
    private readonly base: string,
  ) {
    const { text, at } = written;
    for (let start = 0; start < text.length; start++) {
      if (/\s/.test(text[start])) continue;
      scope.session.budget.step(at);
      const end = this.endOfToken(start);
      this.tokens.push(sliceOf(written, start, end));
      start = end - 1;
    }
  }

  test(): Truth {
    const truth = this.or();
    if (this.next < this.tokens.length) this.fail();
    return truth;
  }

  private endOfToken(start: number): number {
    const { text } = this.written;
    const isReference = (i: number): boolean => "$%@".includes(text[i]) && text[i + 1] === "(";
    const afterReference = (i: number): number => closingBracket(text, i + 1) + 1 || this.fail();
    if (isReference(start)) return afterReference(start);
    if (text[start] === "'") {
      let end = start + 1;
      while (end < text.length && text[end] !== "'") end = isReference(end) ? afterReference(end) : end + 1;
      return end < text.length ? end + 1 : this.fail();
    }
    SIGN_OR_WORD.lastIndex = start;
    return SIGN_OR_WORD.test(text) ? SIGN_OR_WORD.lastIndex : this.fail();
  }

  private or(): Truth {
    let truth = this.and();
    while (this.take("or")) truth = not(both(not(truth), not(this.and())));
    return truth;
  }

  private and(): Truth {
    let truth = this.comparison();
    while (this.take("and")) truth = both(truth, this.comparison());
    return truth;
  }

  private comparison(): Truth {
    const left = this.operand();
    const sign = ["==", "!=", "<=", ">=", "<", ">"].find((each) => this.take(each));
    if (!sign) return this.truthOf(left);
    const right = this.operand();
    if (typeof left === "object") return left;
    if (typeof right === "object") return right;
    const order = compareNumbers(String(left), String(right));
    if (sign === "==" || sign === "!=") return (order === 0 || wordOf(left) === wordOf(right)) === (sign === "==");
    if (order === undefined) return this.unknown();
    return order === 0 ? sign.length === 2 : order < 0 === sign.startsWith("<");
  }

  private operand(): string | Truth {
    return this.scope.session.budget.nested(this.written.at, () => {
      if (this.take("!")) return not(this.truthOf(this.operand()));
      if (this.take("(")) return this.closed(this.or());
      const token = this.tokens.at(this.next++) ?? this.fail();
      if (/^[=!<>)]/.test(token.text)) this.fail();
      if (this.take("(")) return this.call(token.text.toLowerCase(), this.closed(this.operand()));
      const bare = token.text[0] === "'" ? sliceOf(token, 1, token.text.length - 1) : token;
      return textOf(this.scope.expand(bare, this.lookup));
    });
  }

  private call(name: string, argument: string | Truth): Truth {
    if (typeof argument !== "string") return argument;
    if (name === "hastrailingslash") return /[\\/]$/.test(argument);
    if (name !== "exists") this.fail();
    const { paths, context } = this.scope.session;
    const path = paths.resolve(argument, this.base);
    context.consulted.add(path);
    return argument.trim() !== "" && (isInToolset(path) || paths.exists(path));
  }

  private truthOf(operand: string | Truth): Truth {
    if (typeof operand !== "string") return operand;
    const word = wordOf(operand);
    return word === "true" || (word === "false" ? false : this.unknown());
  }

  private closed<Inner>(inner: Inner): Inner {
    return this.take(")") ? inner : this.fail();
  }

  private take(text: string): boolean {
    const isThere = this.tokens.at(this.next)?.text.toLowerCase() === text;
    if (isThere) this.next++;
    return isThere;
  }

  private unknown(): Unknown {
    return { what: "a condition that cannot be tested here", at: this.written.at };
  }

  private fail(): never {
    throw new ScriptFailure(this.written.at, "it has a malformed condition");
  }
}

function wordOf(operand: string | boolean): string {
  const word = String(operand).toLowerCase();
  return word === "on" || word === "yes" ? "true" : word === "off" || word === "no" ? "false" : word;
}

/** Of numbers and of versions such as `10.0.19041.0`. */
function compareNumbers(left: string, right: string): number | undefined {
  if (![left, right].every((text) => /^(-?\d+(\.\d+){0,3}|0x[\da-f]+)$/i.test(text))) return undefined;
  const difference = Number(left) - Number(right);
  if (!Number.isNaN(difference)) return difference;
  const [a, b] = [left, right].map((text) => text.split(".").map(Number));
  return [0, 1, 2, 3].map((i) => (a.at(i) ?? 0) - (b.at(i) ?? 0)).find(Boolean) ?? 0;
}
