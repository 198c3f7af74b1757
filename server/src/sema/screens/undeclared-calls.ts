/** C's calls of functions that nothing has declared. Tokens rule out nearly every call, so that no body is parsed for it. */
import { P, textOf } from "../../preprocess/spellings";
import { Cv, Is, newDeclaration } from "../../syntax/facts";
import type { Declaration } from "../../syntax/facts";
import type { Tokens } from "../../syntax/tokens";
import { isInside } from "../../workspace/paths";
import type { SourceFiles } from "../../workspace/source-files";
import type { FrontEnd } from "../front-end";
import type { Entity, Placement, Unit } from "../model";
import { Semantics } from "../semantics";
import type { UndeclaredCall } from "../uses/use";

/** A name that functions of one placement call, and that their unit seems not to declare. */
export interface SuspectName {
  name: string;
  callers: readonly Entity[];
}

export interface ImplicitDeclaration {
  /** The `extern int name();` that C supposes at the call. It is in no table. */
  declared: Entity;
  caller: Entity;
  call: UndeclaredCall;
}

const callersByPlacement = new WeakMap<Placement, Map<string, Entity[]>>();
/** The names that each outside header seems to declare, with the text that was seen. They outlast edits. */
const headersByWorkspace = new WeakMap<SourceFiles, Map<string, { text: string; names: ReadonlySet<string> }>>();
const implicit = new WeakSet<Entity>();

export function isImplicitDeclaration(entity: Entity): boolean {
  return implicit.has(entity);
}

export class UndeclaredCalls {
  constructor(private readonly frontEnd: FrontEnd) {}

  suspectsIn(placement: Placement): SuspectName[] {
    if (placement.tokens.language !== "c") return [];
    const { home } = placement;
    const unseen = [...callersIn(placement)].filter(([name]) => !this.isDeclaredIn(home, name));
    const outside = unseen.length > 0 ? this.prototypeNamesIn(home) : [];
    return unseen.flatMap(([name, callers]) => (outside.some((names) => names.has(name)) ? [] : { name, callers }));
  }

  /** In the order of the text. This parses the callers. */
  declarationsOf({ name, callers }: SuspectName): ImplicitDeclaration[] {
    const { uses } = this.frontEnd.service(Semantics);
    const { home } = callers[0].placement;
    return callers.flatMap((caller) =>
      uses
        .of({ entity: caller, bindings: [] }, home)
        .undeclaredCalls.filter((call) => call.name === name)
        .map((call) => ({ declared: declareAt(call, caller), caller, call })),
    );
  }

  /** The last word on a suspect. It reads the outside headers, since their macros may paste a name together. */
  mayDeclare(unit: Unit, name: string): boolean {
    return this.isDeclaredIn(unit, name) || this.frontEnd.outsideTypes.headers.mayDeclare(name, unit);
  }

  private isDeclaredIn(unit: Unit, name: string): boolean {
    const { table, symbols } = this.frontEnd;
    const namesakes = table.global.members.get(name);
    for (const { placement, declaration } of namesakes ? symbols.namesakeIndex.seenBy(unit, namesakes) : [])
      if (unit.visitOf.has(placement) && declaration.kind !== "class" && declaration.kind !== "enum") return true;
    return false;
  }

  private prototypeNamesIn({ files: read }: Unit): ReadonlySet<string>[] {
    const { files } = this.frontEnd;
    let headers = headersByWorkspace.get(files);
    if (!headers) headersByWorkspace.set(files, (headers = new Map()));
    const known = headers;
    return read
      .filter((file) => !isInside(file, files.root))
      .map((file) => {
        const text = files.read(file) ?? "";
        let header = known.get(file);
        if (header?.text !== text) known.set(file, (header = { text, names: namesBeforeParentheses(text) }));
        return header.names;
      });
  }
}

function namesBeforeParentheses(text: string): Set<string> {
  return new Set(text.replace(/\/\*[^]*?\*\/|\/\/.*/g, "").match(/\b\w+(?=\s*\()/g));
}

/** By the name that they call. One that a function also uses in another way is a variable, so it is declared. */
function callersIn(placement: Placement): Map<string, Entity[]> {
  let callers = callersByPlacement.get(placement);
  if (callers) return callers;
  callersByPlacement.set(placement, (callers = new Map()));
  const { tokens } = placement;
  for (const caller of placement.symbols) {
    if (caller.declaration.kind !== "function") continue;
    for (const name of namesCalledIn(caller.declaration, tokens))
      if (!callers.get(name)?.push(caller)) callers.set(name, [caller]);
  }
  return callers;
}

function namesCalledIn({ start, body }: Declaration, tokens: Tokens): string[] {
  const { spellings } = tokens;
  const isBare = (at: number): boolean => spellings[at - 1] !== P.dot && spellings[at - 1] !== P.arrow;
  const called = new Set<number>();
  if (!body) return [];
  for (let at = body.start; at < body.end; at++)
    if (spellings[at + 1] === P.lparen && tokens.isName(at) && isBare(at)) called.add(spellings[at]);
  for (let at = start; at < body.end && called.size > 0; at++)
    if (spellings[at + 1] !== P.lparen && called.has(spellings[at]) && isBare(at)) called.delete(spellings[at]);
  // The compiler's own functions have reserved names.
  return [...called].map(textOf).filter((name) => !name.startsWith("__"));
}

function declareAt({ name, at }: UndeclaredCall, caller: Entity): Entity {
  const declaration = newDeclaration("function", name, at, at, at + 1);
  const returns = { kind: "builtin", name: "int", cv: Cv.None } as const;
  declaration.flags = Is.Extern | Is.Unprototyped;
  declaration.type = { kind: "function", returns, parameters: [], variadic: false, cv: Cv.None, ref: "", at: at + 1 };
  const declared = { ...caller, declaration, qualifiedName: name };
  implicit.add(declared);
  return declared;
}
