/** Everything out of view that might define a symbol. It is asked last, once a use has been found, so it may read files. */
import { has, Is } from "../../syntax/facts";
import { isOperatorName } from "../../syntax/names";
import { hasHeaderSuffix, isForeignSource, isSourceFile } from "../../workspace/file-kinds";
import { isInside, nameOf, stemOf } from "../../workspace/paths";
import { fileOf, hasQualifier, offsetOf } from "../entities";
import type { LinkedIndex } from "../linked-index";
import type { Entity, Program, Unit } from "../model";
import { findsAny } from "../pausing";
import type { Pausing, Search } from "../pausing";
import type { Link } from "./links";
import { isSystemName, OutsideNames } from "./outside-names";
import { isBuildScript, Ownership } from "./ownership";
import { escaped, RawText } from "./raw-text";
import type { Occurrence } from "./raw-text";

const MOC_MEMBERS = /^(metaObject|qt_\w+|staticMetaObject|staticQtMetaObject)$/;
const MOC_OUTPUT = /^(mocs_compilation|moc_|qrc_|ui_)|\.(moc|ui|qrc)$/;
const ASSEMBLY = /\.(s|sx|asm|nasm)$/i;
const GENERATOR_INPUT =
  /\.(in|cmake|tmpl|template|j2|jinja|m4|py|pl|sh|awk|ld|lds|gperf|re|rl|i)$|\.(c|cc|cpp|cxx)\.\w+$/;

export class UnseenDefiners {
  private readonly text: RawText;

  constructor(private readonly index: LinkedIndex) {
    this.text = index.service(RawText);
  }

  /** `hasNearMiss`: the workspace has what looks like an attempt to define it. */
  *mayDefine(declared: Entity, user: Unit, link: Link, hasNearMiss: boolean): Pausing<boolean> {
    const { index } = this;
    const word = wordOf(declared);
    return (
      !index.isComplete(user) ||
      this.isMadeByMoc(declared) ||
      (yield* this.belongsToSystem(declared, user, hasNearMiss)) ||
      (yield* this.isMisread(declared, word, link)) ||
      (!hasNearMiss && index.service(Ownership).mayBePrebuilt(declared, user, link)) ||
      (yield* this.mayBeGenerated(declared, word, link)) ||
      (yield* this.isInUnreadText(declared, word, link))
    );
  }

  private isMadeByMoc(declared: Entity): boolean {
    const { parent, declaration } = declared;
    if (MOC_MEMBERS.test(declaration.name)) return true;
    return parent !== undefined && this.text.isQtSignal(fileOf(declared), offsetOf(parent), offsetOf(declared));
  }

  /** A definition that did not parse, whose qualifier did not resolve, or that a missing header's macro would make. */
  private *isMisread(declared: Entity, word: string, { closure, holder }: Link): Pausing<boolean> {
    const { index } = this;
    const { table, lookup, files } = index;
    const isLinked = (unit: Unit): boolean => !holder.known || closure.some((program) => program.units.has(unit));
    const owner = declared.parent?.declaration.name;
    const suspects = [
      ...table.unreadableMentioning(word),
      // `IMPLEMENT_CLASS(Shape)` may define any member.
      ...(owner ? table.unreadableMentioning(owner) : []),
      ...table
        .outsideClassesNamed(declared.declaration.name)
        .filter((each) => hasQualifier(each) && !lookup.ownerOf(each)),
    ];
    if (suspects.some(({ placement }) => [...placement.units].some(isLinked))) return true;
    const header = fileOf(declared);
    return yield* findsAny(
      index.units,
      (unit) =>
        isLinked(unit) &&
        unit.role === "source" &&
        !index.isComplete(unit) &&
        (unit.files.includes(header) ||
          stemOf(unit.file) === stemOf(header) ||
          files.read(unit.file)?.includes(word) !== false),
    );
  }

  /** A prototype, written by hand, of something that the system or a library supplies. */
  private *belongsToSystem(declared: Entity, user: Unit, hasNearMiss: boolean): Pausing<boolean> {
    const { symbols, identity } = this.index;
    const { declaration, qualifiedName } = declared;
    if (/^(std|__\w+)::|^operator (new|delete)/.test(qualifiedName)) return true;
    if (identity.classOf(declared) || isOperatorName(declaration.name) || has(declaration, Is.Static)) return false;
    const plain = symbols.plainNameOf(declared);
    if (plain !== undefined && isSystemName(plain)) return true;
    // Declared after the system's own header, it takes that one's C linkage.
    if (plain === undefined && qualifiedName === declaration.name && isSystemName(declaration.name) && !hasNearMiss)
      return true;
    const isFunction = identity.kindOf(declared) === "function";
    return (
      !(hasNearMiss && plain === undefined) &&
      (yield* this.index
        .service(OutsideNames)
        .mayBeDeclaredOutside(declaration.name, isFunction, plain !== undefined, user))
    );
  }

  /** By assembly, another language, or a source that the build has yet to make. */
  private *mayBeGenerated(declared: Entity, word: string, { closure, holder }: Link): Pausing<boolean> {
    const { files, symbols } = this.index;
    const listed = closure.flatMap((program) => program.opaqueSources).filter((file) => !MOC_OUTPUT.test(nameOf(file)));
    if (listed.some((file) => !isForeignSource(file) || files.read(file) === undefined)) return true;
    const around = scriptsIn(files.list())[holder.known ? "forLinking" : "all"];
    const isPlain = symbols.plainNameOf(declared) !== undefined;
    return yield* findsAny([...listed, ...around], (file) => {
      const text = files.read(file) ?? "";
      if (
        /\.(y|yy|ypp|l|ll|lpp)$/.test(file) &&
        (/^yy|(parse|lex|lval|lineno|restart)$/.test(word) || /^yy/.test(declared.qualifiedName))
      )
        return true;
      if (ASSEMBLY.test(file)) return text.includes(word) || (isPlain && /##|[.%]macro/.test(text));
      // A build script names files and targets after functions, so there only code and linker options count.
      if (isBuildScript(file))
        return new RegExp(
          `unresolved-symbols|dynamic_lookup|(defsym|wrap)[=, ]+${escaped(word)}\\b|\\b${escaped(word)} ?\\([^)\\n]*\\) ?\\{`,
        ).test(text);
      return (isPlain && /\.(f\d*|for)$/i.test(file)) || new RegExp(`\\b${escaped(word)}\\b`).test(text);
    });
  }

  /** In a file that no unit read, in a branch that guessed flags switched off, in a pragma or in inline assembly. */
  private *isInUnreadText(declared: Entity, word: string, { holder, closure }: Link): Pausing<boolean> {
    const { files, table, preprocessor, identity } = this.index;
    const isFunction = identity.kindOf(declared) === "function";
    const owner = identity.classOf(declared)?.declaration.name;
    const guessed = !holder.known || [...holder.units.keys()].some((unit) => unit.request.guessIncludes);
    const candidates = holder.known
      ? filesOf(closure)
      : files.list().filter((file) => isSourceFile(file) || hasHeaderSuffix(file));
    return yield* findsAny(candidates, (file) => {
      const text = files.read(file);
      if (text === undefined) return isSourceFile(file);
      if (this.text.isInPragmaOrAssembly(word, file)) return true;
      if (!guessed || !text.includes(word) || !isInside(file, files.root) || (owner && !text.includes(owner)))
        return false;
      const placements = table.placementsOf(file);
      const sections = preprocessor.conditionalSections(file);
      if (placements.length > 0 && !sections.some(({ start, end }) => text.slice(start, end).includes(word)))
        return false;
      return this.text.occurrencesOf(word, file).some((occurrence) => {
        const { offset } = occurrence;
        if (!mayBeDefinition(occurrence, isFunction, word)) return false;
        if (placements.length === 0) return true;
        // `#if 0` is off whatever the flags.
        const around = sections.filter(({ start, end }) => start <= offset && offset < end);
        if (around.every(({ tested }) => tested.length === 0)) return false;
        return (
          occurrence.directive !== undefined ||
          !placements.some(({ tokens }) => tokens.origins.some((_, at) => tokens.offsetOf(at) === offset))
        );
      });
    });
  }
}

/** Each once, with a pause after each unit. */
function* filesOf(programs: readonly Program[]): Search<string> {
  const seen = new Set<string>();
  for (const { units } of programs) {
    for (const { visits } of units.keys()) {
      for (const { file } of visits) if (seen.size < seen.add(file).size) yield file;
      yield;
    }
  }
}

const scriptsByListing = new WeakMap<readonly string[], { all: string[]; forLinking: string[] }>();

/** The files that are not C or C++ and may yet define a symbol, or make a source that does. */
function scriptsIn(listing: readonly string[]): { all: string[]; forLinking: string[] } {
  let scripts = scriptsByListing.get(listing);
  if (scripts) return scripts;
  const sources = new Set(listing.filter(isSourceFile).map(stemOf));
  // The compiler's own output, left beside its source, defines nothing new.
  const isLeftOver = (file: string): boolean => /\.[sdi]$/.test(file) && sources.has(stemOf(file));
  const all = listing.filter(
    (file) => (isForeignSource(file) || GENERATOR_INPUT.test(file) || isBuildScript(file)) && !isLeftOver(file),
  );
  scripts = { all, forLinking: all.filter((file) => /\.lds?$/.test(file) || isBuildScript(file)) };
  scriptsByListing.set(listing, scripts);
  return scripts;
}

/** The identifier that any definition of it must spell. */
function wordOf({ declaration: { name } }: Entity): string {
  return isOperatorName(name) ? "operator" : name.replace("~", "");
}

function mayBeDefinition({ previous, next, afterList }: Occurrence, isFunction: boolean, word: string): boolean {
  if (previous === "." || previous === "->") return false;
  if (!isFunction || word === "operator") return true;
  // As the argument of a macro, it may be defined by that macro.
  if (afterList === undefined)
    return ((previous === "(" || previous === ",") && (next === ")" || next === ",")) || next === "<";
  return /^([{:=&#]|->|&&|\w+)$/.test(afterList);
}
