/** C lets each unit have its own types. Only one that crosses from a unit to another must agree: C11 6.2.7. */
import { COMMAND_LINE_FILE } from "../../preprocess/builtins";
import { memberTypedAt } from "../../sema/classes";
import { KEYWORDS_AS_MACROS } from "../../sema/known/c-library";
import type { Entity } from "../../sema/model";
import { declarationsHolding, nameWordOf } from "../../sema/screens/words";
import { compareTypes } from "../../sema/types/type";
import { isSourceFile } from "../../workspace/file-kinds";
import { isInside } from "../../workspace/paths";
import type { LinkedIndex } from "../linked-index";
import type { Difference } from "./differences";
import type { MacroCause } from "./macro-causes";

/** Whether a header declares an external function or variable with this type, or with a type that holds it. */
export function isInInterface(type: Entity, index: LinkedIndex): boolean {
  const names = new Set([nameWordOf(type)]);
  const headers = [...type.placement.home.visitOf.keys()].filter(({ file }) => !isSourceFile(file));
  for (const name of names) {
    for (const entity of headers.flatMap((header) => declarationsHolding(header, name))) {
      const { kind } = entity.declaration;
      if (kind === "class" || kind === "alias") names.add(nameWordOf(entity));
      else if (kind === "function" || kind === "variable") {
        if (index.symbols.linkageOf(entity) === "external") return true;
      }
    }
  }
  return false;
}

/** Whether two structs part ways only at a field's type name, where both names may stand for one type. */
export function mayBeRespelled({ variants }: Difference, { types }: LinkedIndex): boolean {
  if (variants[0].entity.members.length !== variants[1].entity.members.length) return false;
  const [a, b] = variants.map(({ entity, at }) => memberTypedAt(entity, at));
  return (
    a !== undefined &&
    a.declaration.name === b?.declaration.name &&
    compareTypes(types.of(a), types.of(b)) !== "different"
  );
}

/** A header that serves both languages says the same to each in other words, by `__cplusplus` or the library's `bool`. */
export function isAboutLanguage(cause: MacroCause, { files }: LinkedIndex): boolean {
  const { name, macros } = cause.root ?? cause;
  const isForeign = (file: string): boolean => file !== COMMAND_LINE_FILE && !isInside(file, files.root);
  return (
    name.startsWith("__") || KEYWORDS_AS_MACROS.test(name) || macros.some((macro) => macro && isForeign(macro.file))
  );
}
