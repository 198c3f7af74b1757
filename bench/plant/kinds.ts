/** The five kinds of fault: where each can be planted, and what it does to the text. */
import { relative } from "node:path";
import type { RuleId } from "../../server/src/rules/rule-info";
import { isSourceFile } from "../../server/src/workspace/file-kinds";
import type { BuiltUnit, Project } from "./project";
import type { Random } from "./random";
import { memberNames, plainWords, qualifiedName } from "./source-text";
import type { Definition, FunctionText } from "./source-text";
import type { Workshop } from "./workshop";

/** The rule that should find each kind. */
export const RULE_FOR = {
  "delete-definition": "undefined-symbol",
  "drop-qualifier": "undefined-symbol",
  "change-parameter": "undefined-symbol",
  "copy-function": "duplicate-definition",
  "rival-class": "type-mismatch",
} as const satisfies Record<string, RuleId>;

export type Kind = keyof typeof RULE_FOR;
export const KINDS = Object.keys(RULE_FOR) as Kind[];

/** One edit of one file. It is plain data, so that it can be saved and replayed. */
export interface PlantedFault {
  kind: Kind;
  /** Qualified, without parameters. */
  symbol: string;
  /** Relative to the project. */
  file: string;
  start: number;
  end: number;
  text: string;
}

export interface Candidate {
  fault: PlantedFault;
  /** The unit to recompile. */
  unit: BuiltUnit;
  /** The unit that holds the original. */
  origin: BuiltUnit;
}

/** Each keeps the body compiling, most of the time, and changes the mangled name. */
const PARAMETER_CHANGES: [RegExp, string][] = [
  [/(?<=^|,)(\s*)(?:int|bool|char|unsigned|(?:std::)?(?:size_t|u?int\d+_t))(?=\s+\w+\s*(,|$))/, "$1long long"],
  [/\bdouble\b(?=\s+\w+\s*(,|$))/, "float"],
  [/(const\s+[\w:]+)\s*&/, "$1 "],
  [/\*\s*(?=\w+\s*(,|$))/, "* const& "],
  [/^\s*(void)?\s*$/, "int = 0"],
];

export class Planter {
  constructor(
    private readonly project: Project,
    private readonly workshop: Workshop,
    private readonly random: Random,
  ) {}

  /** A unit is drawn before a place in it, so that one huge file does not get most of the faults. */
  draw(kind: Kind): Candidate | undefined {
    const origin = this.random.pick(this.project.units);
    if (!origin) return undefined;
    if (kind === "rival-class") return this.rivalClass(origin);
    const target = this.random.pick(this.functionsOf(origin).filter((each) => this.suits(kind, each, origin)));
    if (!target) return undefined;
    const symbol = qualifiedName(target, target.qualifier);
    if (kind === "copy-function") return this.inSecondFile(kind, symbol, this.copyOf(target), origin);
    const edit = this.editInPlace(kind, target);
    const file = relative(this.project.root, target.file);
    return edit && { fault: { kind, symbol, file, ...edit }, unit: origin, origin };
  }

  private editInPlace(kind: Kind, target: FunctionText): Edit | undefined {
    if (kind === "delete-definition") return { start: target.start, end: target.end, text: "" };
    return kind === "drop-qualifier" ? this.dropQualifier(target) : this.changeParameter(target);
  }

  /** The functions that the unit's object really defines. */
  private functionsOf(unit: BuiltUnit): FunctionText[] {
    const defined = new Set([...this.workshop.symbolsOf(unit.object).strong].map((name) => name.split("(")[0]));
    const files = this.project.filesOf(unit).filter(isSourceFile);
    return files
      .flatMap((file) => this.project.source(file).functions)
      .filter(({ name }) => name !== "main")
      .filter((each) => defined.has(each.inExternC ? each.name : qualifiedName(each, each.qualifier)));
  }

  /** Spares the compiler the attempts that are bound to fail. */
  private suits(kind: Kind, target: FunctionText, unit: BuiltUnit): boolean {
    const { code, privateNames } = this.project.source(target.file);
    const words = plainWords(code.slice(target.start, target.qualifierAt) + code.slice(target.open, target.end));
    const className = target.qualifier.split("::").at(-2);
    if (kind === "copy-function") return ![className ?? "?", ...words].some((word) => privateNames.has(word));
    if (kind === "change-parameter")
      return !className && !target.inExternC && !unit.file.endsWith(".c") && this.isUsedElsewhere(target, unit);
    if (kind === "delete-definition") return className !== undefined || this.isUsedElsewhere(target, unit);
    if (!className || target.name.endsWith(className) || target.name.startsWith("operator")) return false;
    const members = this.classesOf(unit)
      .filter(({ name }) => name === className)
      .flatMap((each) => memberNames(this.project.source(each.file), each));
    return !words.some((word) => word === "this" || members.includes(word));
  }

  private isUsedElsewhere(target: FunctionText, unit: BuiltUnit): boolean {
    const name = target.inExternC ? target.name : qualifiedName(target);
    return [...this.workshop.symbolsOf(unit.object).strong]
      .filter((symbol) => symbol.split("(")[0] === name)
      .some((symbol) => this.project.units.some(({ object }) => this.workshop.symbolsOf(object).undefined.has(symbol)));
  }

  private classesOf(unit: BuiltUnit): Definition[] {
    return this.project.filesOf(unit).flatMap((file) => this.project.source(file).classes);
  }

  /** A trailing `const` goes too, as a free function can have none. */
  private dropQualifier({ file, qualifier, qualifierAt, close, bodyAt }: FunctionText): Edit {
    const { text } = this.project.source(file);
    const suffix = text.slice(close, bodyAt).replace(/\s*\bconst\b/, "");
    return { start: qualifierAt, end: bodyAt, text: text.slice(qualifierAt + qualifier.length, close) + suffix };
  }

  private changeParameter({ file, open, close }: FunctionText): Edit | undefined {
    const parameters = this.project.source(file).code.slice(open + 1, close);
    const change = this.random.pick(PARAMETER_CHANGES.filter(([pattern]) => pattern.test(parameters)));
    return change && { start: open + 1, end: close, text: parameters.replace(...change) };
  }

  /** The copy brings the headers that its file always includes. */
  private copyOf(target: FunctionText): string {
    const { text } = this.project.source(target.file);
    const includes: string[] = [];
    let depth = 0;
    for (const [line, directive] of text.matchAll(/^[ \t]*#[ \t]*(if|endif|include).*/gm)) {
      if (directive !== "include") depth += directive === "if" ? 1 : -1;
      else if (depth === 0) includes.push(`${line}\n`);
    }
    const copy = text.slice(target.start, target.end);
    return includes.join("") + inNamespaces(target, target.inExternC ? `extern "C" {\n${copy}\n}` : copy);
  }

  private rivalClass(origin: BuiltUnit): Candidate | undefined {
    // A class is sure to be in the debug information of a unit that has code for it.
    const { strong } = this.workshop.symbolsOf(origin.object);
    const original = this.random.pick(
      this.classesOf(origin).filter((each) => [...strong].some((name) => name.startsWith(`${qualifiedName(each)}::`))),
    );
    if (!original) return undefined;
    const rival = `struct ${original.name} {\n  char planted[4093];\n};\n${original.name} planted_object;`;
    return this.inSecondFile("rival-class", qualifiedName(original), inNamespaces(original, rival), origin, original);
  }

  /** Appends to another unit of the same program and language, one that does not include the original. */
  private inSecondFile(
    kind: Kind,
    symbol: string,
    addition: string,
    origin: BuiltUnit,
    unseen?: Definition,
  ): Candidate | undefined {
    const { project } = this;
    const unit = this.random.pick(
      project
        .companionsOf(origin)
        .filter((each) => each.file.endsWith(".c") === origin.file.endsWith(".c"))
        .filter((each) => !project.filesOf(each).includes(unseen?.file ?? origin.file)),
    );
    if (!unit) return undefined;
    const end = project.source(unit.file).text.length;
    const fault = { kind, symbol, file: relative(project.root, unit.file), start: end, end, text: `\n${addition}\n` };
    return { fault, unit, origin };
  }
}

type Edit = Pick<PlantedFault, "start" | "end" | "text">;

function inNamespaces({ namespaces }: Definition, code: string): string {
  return namespaces.reduceRight((inner, name) => `namespace ${name} {\n${inner}\n}`, code);
}

export function withFault(text: string, fault: PlantedFault): string {
  return text.slice(0, fault.start) + fault.text + text.slice(fault.end);
}
