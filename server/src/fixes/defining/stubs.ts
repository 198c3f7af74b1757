/** The definition that a bare declaration lacks, spelled as the declaration is. */
import type { LinkedIndex } from "../../link/linked-index";
import { neverReturns } from "../../sema/classes";
import { isField } from "../../sema/entities";
import type { Entity, Unit } from "../../sema/model";
import { compareTypes, cvOf } from "../../sema/types/type";
import type { FunctionType, Type } from "../../sema/types/type";
import { skipAttributes } from "../../syntax/attributes";
import { Cv, has, Is } from "../../syntax/facts";
import type { FunctionSyntax } from "../../syntax/facts";
import type { TextEdit } from "../edit";
import { dropLeading, editedText, qualifyHead } from "../moving/split";
import type { Split } from "../moving/split";
import { splitFunction } from "../moving/split-function";
import { declaratorsOf, isAloneInStatement } from "../statements";
import { offsetsOf } from "../text/extent";
import type { Extent } from "../text/extent";
import { classesAround } from "../text/qualify";
import { DefaultValues } from "./default-values";

const CPP11 = 2011;

/** `unit` is where it will be compiled, and `indent` one step of that file's indentation. */
export function functionStub(
  declared: Entity,
  extent: Extent,
  unit: Unit,
  indent: string,
  index: LinkedIndex,
): Split | undefined {
  const { declaration } = declared;
  const { declarator, type: written } = declaration;
  const type = index.types.of(declared);
  if (!declarator || written?.kind !== "function" || type.kind !== "function") return undefined;
  const statements = isAloneInStatement(declared) ? statementsFor(declared, type, written, unit, index) : undefined;
  // The `;`, with any `= 0`, is moved as if it were the body, and then replaced.
  const body = { start: declarator.end, end: declaration.end };
  const asDefinition = { ...declared, declaration: { ...declaration, body, flags: declaration.flags & ~Is.Pure } };
  const split =
    statements && splitFunction(asDefinition, { ...extent, commentStart: extent.start, commentEnd: extent.end }, index);
  const named =
    unit.request.flags.language === "c" ? withParameterNames(written, extent) : (code: string): string => code;
  if (!statements || !split || !named) return undefined;
  const block = statements.length > 0 ? ` {\n${statements.map((line) => `${indent}${line}\n`).join("")}}` : " {}";
  return {
    toDeclaration: undefined,
    definitionOutside(namespaces) {
      const head = split.definitionOutside(namespaces)?.replace(/\s*(=\s*0\s*)?;$/, "");
      return head === undefined ? undefined : named(head) + block;
    },
  };
}

function statementsFor(
  declared: Entity,
  type: FunctionType,
  written: FunctionSyntax,
  unit: Unit,
  index: LinkedIndex,
): string[] | undefined {
  const { name } = declared.declaration;
  const values = new DefaultValues(declared, unit, index);
  const owner = index.identity.classOf(declared);
  if (![type.returns, ...type.parameters].every((each) => values.isComplete(each))) return undefined;
  if (owner && name[0] === "~")
    return owner.members.filter(isField).every((field) => values.canDestroy(index.types.of(field))) ? [] : undefined;
  const isC = unit.request.flags.language === "c";
  const reminder = isC ? `/* TODO: write ${name}. */` : `// TODO: write ${name}.`;
  if (name === owner?.declaration.name) return values.canMakeParts(owner) ? [reminder] : undefined;
  const canThrow = /__cpp_exceptions|_CPPUNWIND|__EXCEPTIONS/.test(unit.request.toolchain.predefines);
  const leaves = [reminder, canThrow ? `throw ${JSON.stringify(`${name} is not written yet`)};` : "__builtin_abort();"];
  if (neverReturns(declared)) return leaves;
  const isConversion = type.returns.kind === "builtin" && type.returns.name === "";
  if (type.returns.kind === "builtin" && type.returns.name === "void") return [reminder];
  const value = isConversion ? undefined : valueToReturn(declared, type, written, values, unit);
  if (value) return [reminder, `return ${value};`];
  const referred = type.returns.kind === "reference" && !type.returns.rvalue ? type.returns.to : undefined;
  const spelled = referred && referred.kind !== "array" && values.canMake(referred) && spellReferredType(declared);
  if (spelled) return [reminder, `static ${spelled} placeholder;`, "return placeholder;"];
  return leaves;
}

/** The tokens of a return type, from its first specifier up to `end`, as the type of a variable that can change. */
function spellReturnType({ declaration, placement: { tokens } }: Entity, end: number): string {
  let start = skipAttributes(tokens, declaration.specifiersAt);
  while (/^(static|virtual|extern)$/.test(tokens.text(start))) start = skipAttributes(tokens, start + 1);
  const spelled = tokens.spell(start, end).replace(/ const$/, "");
  // Before a pointer, `const` belongs to what it points to.
  return spelled.endsWith("*") ? spelled : spelled.replace(/^const /, "");
}

function valueToReturn(
  declared: Entity,
  { returns, parameters, cv }: FunctionType,
  written: FunctionSyntax,
  values: DefaultValues,
  unit: Unit,
): string | undefined {
  const { declaration, placement, parent } = declared;
  const { tokens } = placement;
  if (returns.kind === "reference" && !returns.rvalue) {
    const isMethod = parent && !has(declaration, Is.Static | Is.Friend);
    if (isMethod && returns.to.kind === "class" && returns.to.entity === parent && (cv & ~cvOf(returns.to)) === 0)
      return "*this";
    // As `operator<<` returns its stream.
    const passed = written.parameters.find(
      ({ nameAt }, i) => nameAt >= 0 && compareTypes(parameters[i], returns) === "same",
    );
    return passed && tokens.text(passed.nameAt);
  }
  if (unit.request.flags.language !== "c") return values.canMake(returns) ? zeroOf(returns, unit) : undefined;
  if (returns.kind === "builtin" || returns.kind === "pointer") return "0";
  const spelled = spellReturnType(declared, declaration.nameAt);
  return returns.kind === "class" && returns.entity.declaration.kind === "enum" ? "0" : `(${spelled}){0}`;
}

/** The `T` of `const T& f()`. A friend's body is not in the scope where that was written. */
function spellReferredType(declared: Entity): string | undefined {
  const { declaration, placement } = declared;
  const ampersand = declaration.nameAt - 1;
  if (placement.tokens.text(ampersand) !== "&" || has(declaration, Is.Friend)) return undefined;
  return spellReturnType(declared, ampersand);
}

/** Undefined where the language has no way to say it. */
function zeroOf(type: Type, { request: { flags } }: Unit): string | undefined {
  const isModern = flags.language === "c++" && (flags.standard ?? CPP11) >= CPP11;
  if (type.kind === "pointer") return isModern ? "nullptr" : "0";
  if (type.kind === "builtin") return type.name === "bool" && flags.language === "c++" ? "false" : "0";
  return isModern ? "{}" : flags.language === "c" ? "{0}" : undefined;
}

/** C wants a name for every parameter of a definition. Undefined if one cannot simply be put at its end. */
function withParameterNames({ parameters }: FunctionSyntax, extent: Extent): ((code: string) => string) | undefined {
  if (parameters.every(({ nameAt }) => nameAt >= 0)) return (code) => code;
  const spans = parameters.map((parameter) => offsetsOf(extent, parameter));
  const [first, last] = [spans[0], spans.at(-1)];
  const edits: TextEdit[] = [];
  for (const [i, span] of spans.entries()) {
    if (parameters[i].nameAt >= 0) continue;
    if (!span || /[)\]]/.test(extent.file.text[span.end - 1])) return undefined;
    const gap = / \*+$/.test(extent.file.text.slice(span.start, span.end)) ? "" : " ";
    edits.push({ start: span.end, end: span.end, text: `${gap}argument${i + 1}` });
  }
  if (!first || !last) return undefined;
  const [before, after] = [[], edits].map((each) => editedText(extent, first.start, last.end, each));
  return (code) => code.replace(`(${before}`, () => `(${after}`);
}

export function variableDefinition(
  declared: Entity,
  extent: Extent,
  unit: Unit,
  index: LinkedIndex,
): Split | undefined {
  const { declaration } = declared;
  const type = index.identity.objectTypeOf(declared);
  const values = new DefaultValues(declared, unit, index);
  if (type.kind === "array" ? !type.bound : type.kind === "reference") return undefined;
  if (!declaration.body && !values.canMake(type) && !(unit.request.flags.language === "c" && values.isComplete(type)))
    return undefined;
  const [first = declared] = declaratorsOf(declared);
  const [from, own] = [first, declared].map(
    ({ declaration: { declarator } }) => declarator && offsetsOf(extent, declarator),
  );
  if (!from || !own) return undefined;

  const drops = extent.pieces
    .filter(({ text, start }) => start < from.start && /^(static|extern|"C"|"C\+\+")$/.test(text))
    .map((piece) => dropLeading(piece, extent));
  const isScalar = type.kind === "builtin" || type.kind === "pointer";
  const zero = !declaration.body && (isScalar || cvOf(type) & Cv.Const) ? zeroOf(type, unit) : "";
  if (zero === undefined) return undefined;
  return {
    toDeclaration: undefined,
    definitionOutside(namespaces) {
      const qualifiers = qualifyHead(declared, declaration.start, [...namespaces, ...classesAround(declared)], index);
      const kept = qualifiers?.filter(({ start }) => start < from.start || start >= own.start);
      const others = { start: from.start, end: own.start, text: "" };
      return (
        kept && `${editedText(extent, extent.start, own.end, [...drops, others, ...kept])}${zero && ` = ${zero}`};`
      );
    },
  };
}

/** In C, this declaration makes a unit emit the inline definition that it has seen. */
export function externalInlineDeclaration({ declaration }: Entity, extent: Extent): Split | undefined {
  const head = declaration.declarator && offsetsOf(extent, declaration.declarator);
  return (
    head && {
      toDeclaration: undefined,
      definitionOutside: () => `extern ${editedText(extent, extent.start, head.end, [])};`,
    }
  );
}
