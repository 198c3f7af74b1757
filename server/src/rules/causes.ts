/** Names the causes that several faults can share. Equal words make one entry, so each cause is worded here once. */
import { PACKING_NAME } from "../link/conflicts/macro-causes";
import type { MacroCause } from "../link/conflicts/macro-causes";
import type { LinkedIndex } from "../link/linked-index";
import { fileOf, isMadeByMacro, offsetOf } from "../sema/entities";
import type { Entity, Unit } from "../sema/model";
import { macroAt } from "../sema/spans";
import type { Tokens } from "../syntax/tokens";
import { isSourceFile } from "../workspace/file-kinds";
import { isInside, nameOf, relativeTo } from "../workspace/paths";

/** Of a definition that a header gives to each of these units. */
export function headerDefinitionCause(entity: Entity, units: readonly Unit[], index: LinkedIndex): string {
  const name = units.length > 1 ? implementationSwitchOf(entity, units[0], index) : undefined;
  if (name !== undefined) return `the switch \`${name}\``;
  return definingMacroCause(entity, index) ?? `the definitions in ${pathOf(fileOf(entity), index)}`;
}

export function internalDefinitionCause(entity: Entity, index: LinkedIndex): string {
  return definingMacroCause(entity, index) ?? `the internal definitions in ${pathOf(fileOf(entity), index)}`;
}

export function perUnitCopyCause(internal: Entity, index: LinkedIndex): string {
  return `each unit's own \`${internal.declaration.name}\` from ${pathOf(fileOf(internal), index)}`;
}

/** `library` is undefined where each module compiles the file itself. */
export function doubledStateCause(library: string | undefined, file: string, index: LinkedIndex): string {
  return `each module's own copy of ${library === undefined ? pathOf(file, index) : `\`${library}\``}`;
}

export function neverDefinedCause(header: string, index: LinkedIndex): string {
  return `what ${pathOf(header, index)} declares and its library lacks`;
}

export function languageLinkageCause(declared: Entity, index: LinkedIndex): string {
  return `the language linkage of the declarations in ${pathOf(fileOf(declared), index)}`;
}

/** Of definitions that differ because a macro, or the packing, differs between two units. */
export function differingMacroCause(cause: MacroCause, index: LinkedIndex): string {
  const { name, macros } = cause.root ?? cause;
  if (name !== PACKING_NAME) return `the value of the macro \`${name}\``;
  const files = new Set(macros.flatMap((pragma) => (pragma ? [pathOf(pragma.file, index)] : [])));
  return `the \`#pragma pack\` in ${[...files].sort().join(" and ")}`;
}

/** Of definitions that conflict between two headers, such as two versions of one library's. */
export function rivalHeadersCause(files: readonly string[], index: LinkedIndex): string | undefined {
  if (files[0] === files[1] || files.some(isSourceFile)) return undefined;
  const paths = files.map((file) => pathOf(file, index)).sort();
  return `what ${paths.join(" and ")} both define`;
}

/** Of a fault at a token that comes from a macro's body, and so recurs wherever the macro is used. */
export function macroBodyCause(tokens: Tokens, at: number, index: LinkedIndex): string | undefined {
  const name = macroAt(tokens, at, index.files);
  return name && `the macro \`${name}\``;
}

/**
 * `DEFINE_ERROR(Timeout)` makes a definition, where `int PREFIXED(open)() {…}` only names one: what follows the name
 * tells them apart. A macro that the header defines for its own use is just a part of that header.
 */
function definingMacroCause(entity: Entity, index: LinkedIndex): string | undefined {
  const { tokens } = entity.placement;
  const next = entity.declaration.nameAt + 1;
  const name = isMadeByMacro(entity) ? macroAt(tokens, next, index.files) : undefined;
  if (name === undefined || index.preprocessor.macrosDefinedIn(fileOf(entity)).includes(name)) return undefined;
  return macroBodyCause(tokens, next, index);
}

/** A macro that an includer defines, and that a conditional around the definition or its `#include` tests. */
function implementationSwitchOf(entity: Entity, unit: Unit, index: LinkedIndex): string | undefined {
  const { preprocessor } = index;
  const chain = index.includeChain(unit, fileOf(entity));
  const defined = new Set<string>();
  for (const [level, { file }] of chain.entries()) {
    const offset = chain[level + 1]?.offset ?? offsetOf(entity);
    const name = preprocessor
      .conditionalSections(file)
      .flatMap(({ start, end, tested }) => (start <= offset && offset < end ? tested : []))
      .find((tested) => defined.has(tested));
    if (name !== undefined) return name;
    if (level + 1 < chain.length) for (const each of preprocessor.macrosDefinedIn(file)) defined.add(each);
  }
  return undefined;
}

/** Unlike `fileLabel`, this does not change when another file of the name appears. */
function pathOf(file: string, { files: { root } }: LinkedIndex): string {
  return `\`${isInside(file, root) ? relativeTo(root, file) : nameOf(file)}\``;
}
