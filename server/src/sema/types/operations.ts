/** Making one type from another. */
import { Cv } from "../../syntax/facts";
import { cvOf, withCv } from "./type";
import type { Bindings, Type } from "./type";

export const UNKNOWN_TYPE: Type = { kind: "unknown", name: "?", cv: Cv.None };

export function builtin(name: string): Type {
  return { kind: "builtin", name, cv: Cv.None };
}

export function numberType(number: number): Type {
  return { kind: "value", name: String(number), exact: true, cv: Cv.None };
}

export function packOf(items: Type[]): Type {
  return { kind: "pack", name: "...", items, cv: Cv.None };
}

export function pointerTo(to: Type): Type {
  return { kind: "pointer", to, memberOf: undefined, cv: Cv.None };
}

export function referenceTo(to: Type, rvalue: boolean): Type {
  return to.kind === "reference" ? { ...to, rvalue: rvalue && to.rvalue } : { kind: "reference", to, rvalue };
}

export function withoutReference(type: Type): Type {
  return type.kind === "reference" ? type.to : type;
}

/** The type of a copy, and of a parameter that is declared with this type. */
export function decayed(type: Type): Type {
  if (type.kind === "array") return pointerTo(type.of);
  return type.kind === "function" ? pointerTo(type) : withCv(type, Cv.None);
}

export function isConst(type: Type): boolean {
  return (cvOf(type) & Cv.Const) !== 0;
}

export function constIf(condition: boolean, type: Type): Type {
  return condition ? withCv(type, cvOf(type) | Cv.Const) : type;
}

export function isEnum(type: Type): boolean {
  return type.kind === "class" && type.entity.declaration.kind === "enum";
}

/** Puts template arguments in the place of parameters. One that is not given becomes unknown. */
export function substitute(type: Type, bindings: Bindings): Type {
  return mapType(type, (part) => {
    if (part.kind !== "parameter") return part;
    const given = bindings[part.depth]?.[part.index] ?? UNKNOWN_TYPE;
    return part.cv === Cv.None ? given : withCv(given, cvOf(given) | part.cv);
  });
}

/** Builds a type anew, with each part that has a name replaced, from the inside out. */
export function mapType(type: Type, replace: (named: Type) => Type): Type {
  const within = (part: Type): Type => mapType(part, replace);
  switch (type.kind) {
    case "class":
    case "outside":
      return replace(
        type.templateArguments.length > 0 ? { ...type, templateArguments: type.templateArguments.map(within) } : type,
      );
    case "pointer":
      return { ...type, to: within(type.to), memberOf: type.memberOf && within(type.memberOf) };
    case "reference":
      return referenceTo(within(type.to), type.rvalue);
    case "array":
      return { ...type, of: within(type.of) };
    case "function": {
      const parameters = type.parameters.map(within).map(decayed);
      // `f(GLvoid)` takes nothing.
      if (parameters.length === 1 && parameters[0].kind === "builtin" && parameters[0].name === "void")
        parameters.pop();
      return { ...type, returns: within(type.returns), parameters };
    }
    default:
      return replace(type);
  }
}
