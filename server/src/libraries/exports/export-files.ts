/** Reads version scripts, dynamic lists, Apple's lists of symbols, and `.def` files. */
import { nameOfSpelling } from "../tables/listed-symbols";
import type { ExportRule, ExportSource } from "./exports";

const TOKEN = /\/\*[^]*?(?:\*\/|$)|#.*|"[^"]*"|[{};]|(?:::|(?!\/\*)[^\s{};:"#])+|[:"]/g;
const DEF_STATEMENT = /^(NAME|LIBRARY|DESCRIPTION|STACKSIZE|HEAPSIZE|SECTIONS|SEGMENTS|VERSION|IMPORTS|CODE|STUB)\b/;

/** Undefined if the text is malformed. */
export function readExportRules(text: string, { form, file }: ExportSource): ExportRule[] | undefined {
  if (form === "def") return readDef(text, file);
  if (form === "version-script" || form === "dynamic-list")
    return readVersionScript(text, file, form === "dynamic-list" ? "dynamic" : "exported");
  const effect = form === "exported-list" ? "exported" : "hidden";
  const rules = [...text.matchAll(/#.*|[^\s#]+/g)].flatMap(({ 0: word, index }): ExportRule[] => {
    const at = { file, start: index, end: index + word.length };
    return word[0] === "#" ? [] : [{ pattern: nameOfSpelling(word, { format: "mach-o" }), effect, at }];
  });
  return effect === "hidden" ? rules : [...rules, { pattern: "*", effect: "hidden", at: { file, start: 0, end: 0 } }];
}

/** `NAME { global: a; extern "C++" { ns::*; }; local: *; } PARENT;` */
function readVersionScript(text: string, file: string, global: ExportRule["effect"]): ExportRule[] | undefined {
  const tokens = [...text.matchAll(TOKEN)].filter(([token]) => !/^(\/\*|#)/.test(token));
  const rules: ExportRule[] = [];
  /** The language of each open brace. */
  const languages: string[] = [];
  let effect = global;
  for (let i = 0; i < tokens.length; i++) {
    const { 0: token, index } = tokens[i];
    const next = tokens.at(i + 1)?.[0];
    if (token === ";") continue;
    if (token === "}") {
      if (languages.pop() === undefined) return undefined;
    } else if (languages.length === 0) {
      if (token === "{") [effect, languages[0]] = [global, '"C"'];
      else if (next === undefined) return undefined;
    } else if ((token === "global" || token === "local") && next === ":") {
      effect = token === "global" ? global : "hidden";
      i++;
    } else if (token === "extern" && next?.[0] === '"' && tokens.at(i + 2)?.[0] === "{") {
      languages.push(next.toUpperCase());
      i += 2;
    } else if (/^[{:"]$/.test(token) || (next !== ";" && next !== "}")) return undefined;
    else {
      const isLiteral = token[0] === '"';
      const at = { file, start: index, end: index + token.length };
      rules.push({
        pattern: isLiteral ? token.slice(1, -1) : token,
        effect,
        isLiteral,
        isCpp: languages.at(-1) === '"C++"',
        at,
      });
    }
  }
  return languages.length === 0 ? rules : undefined;
}

/** After `EXPORTS`, each line is `name[=internal] [@ordinal] [DATA]`. */
function readDef(text: string, file: string): ExportRule[] {
  const rules: ExportRule[] = [];
  let isInExports = false;
  for (const { 0: line, index } of text.matchAll(/[^\r\n]+/g)) {
    const [, lead = "", keyword, name = "", equals] =
      /^(\s*(EXPORTS\b\s*)?"?)([^\s=;"]*)"?\s*(=(?!=))?/.exec(line) ?? [];
    isInExports = keyword !== undefined || (isInExports && !DEF_STATEMENT.test(name));
    if (!isInExports || name === "") continue;
    const at = { file, start: index + lead.length, end: index + lead.length + name.length };
    const pattern = name[0] === "?" ? name : name.replace(/^@|@\d+$/g, "");
    rules.push({ pattern, effect: "exported", isLiteral: true, isAlias: equals !== undefined, at });
  }
  return rules;
}
