/** Whether the build runs Qt's moc, which writes the bodies of a `Q_OBJECT` class's signals and hidden members. */
import { fileOf, offsetOf } from "../../sema/entities";
import { MOC_MEMBERS, QT_GENERATED_FILES } from "../../sema/known/qt";
import type { Entity } from "../../sema/model";
import { RawText } from "../../sema/raw-text";
import { isSourceFile } from "../../workspace/file-kinds";
import { nameOf, stemOf } from "../../workspace/paths";
import { silence } from "../doubt";
import type { DefinerDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";
import type { Link } from "./links";

const WRITTEN_BY_MOC = "Qt's moc writes its definition.";

export function isWrittenByMoc(declared: Entity, index: LinkedIndex): boolean {
  const { parent, declaration } = declared;
  if (MOC_MEMBERS.test(declaration.name)) return true;
  return (
    parent !== undefined && index.service(RawText).isQtSignal(fileOf(declared), offsetOf(parent), offsetOf(declared))
  );
}

/** The first member that `Q_OBJECT` or `Q_GADGET` declares, which stands at that macro. */
export function mocMarkOf({ parent }: Entity): Entity | undefined {
  return parent?.members.find(({ declaration }) => MOC_MEMBERS.test(declaration.name));
}

/** For a declaration that moc writes. Undefined if the build certainly does not link what it would write. */
export function doubtOfMoc(declared: Entity, { closure }: Link, index: LinkedIndex): DefinerDoubt | undefined {
  const unknown = silence(WRITTEN_BY_MOC, "Make sure that the build runs moc on this class.");
  const file = fileOf(declared);
  if (!mocMarkOf(declared) || closure.some(({ known, possibleSources }) => !known || possibleSources.size > 0))
    return unknown;
  const { scripts } = index.build;
  const targets = closure.flatMap((program) => program.targets);
  const inputs = targets.map(({ name, script }) => {
    const evaluated = script ? undefined : scripts.targets.get(name)?.target;
    return script?.mocInputs ?? (evaluated?.unknowns.sources.length === 0 ? (evaluated.mocInputs ?? []) : undefined);
  });
  const isRun = inputs.some((files) => files?.includes(file));
  if (isRun && !isSourceFile(file)) return { ...unknown, outcome: "supplied" };
  // Then it is that library which is missing, if anything is.
  const isRunForLibrary = index.build.targets.some(
    ({ kind, script }) => kind !== "executable" && script?.mocInputs.includes(file),
  );
  if (isRunForLibrary && !isSourceFile(file)) return unknown;
  // What moc writes for a source file is linked only if that file includes it.
  if (isSourceFile(file)) return includesItsMoc(file, index) ? unknown : undefined;
  const linked = closure.flatMap(({ opaqueSources, units }) => [
    ...opaqueSources,
    ...[...units.keys()].map((unit) => unit.file),
  ]);
  const mayBeItsOutput = (path: string): boolean =>
    QT_GENERATED_FILES.test(nameOf(path)) &&
    (stemOf(path) === `moc_${stemOf(file)}` || (nameOf(path).startsWith("mocs_") && inputs.includes(undefined)));
  return linked.some(mayBeItsOutput) || targets.some(({ link }) => !link) ? unknown : undefined;
}

function includesItsMoc(file: string, { files }: LinkedIndex): boolean {
  return /^[ \t]*#[ \t]*include[ \t]*["<][^">\n]*(\.moc|moc_[^">\n]*)[">]/m.test(files.read(file) ?? "");
}
