import type { LinkInput } from "../libraries/lines/link-line";
import { ArchiveOrder } from "../link/libraries/archive-order";
import { earlyLibrariesOf } from "../link/libraries/early-libraries";
import { isReadWhole, labelOfFile, lineOf, unknownCodeOf } from "../link/libraries/link-lines";
import type { LinkedIndex } from "../link/linked-index";
import { libraryNameIn, wordsNaming } from "../project/scripts/link-edits";
import type { LibraryName } from "../project/scripts/link-edits";
import type { Entity, Program } from "../sema/model";
import type { Fault, Rule } from "./rule";

const SOURCES = {
  "twice.c": "int twice(int value) { return 2 * value; }\n",
  "main.c": "int twice(int value);\nint main(void) { return twice(0); }\n",
};
const makefile = (inputs: string): string =>
  `app: main.o libtwice.a\n\t$(CC) ${inputs} -o app\nlibtwice.a: twice.o\n\t$(AR) rcs $@ $^\n`;

/** A library that stands too early, with one need that it does not meet. */
interface Misplaced {
  library: LibraryName;
  label: string;
  /** A shared one fails only where the linker drops those that nothing has needed yet. */
  fails: boolean;
  /** Undefined for the program's own objects. */
  user: LibraryName | undefined;
  symbol: string;
  site: { user: Entity; at: number };
}

export const libraryOrder: Rule = {
  info: {
    id: "library-order",
    summary: "A library stands on the link line before what needs it.",
    severity: "error",
    explanation:
      "GNU ld reads its inputs from left to right, and takes from a static library only what is missing by then. A " +
      "library must therefore follow the objects and libraries that use it. In a Makefile, `-l` belongs in `LDLIBS` and not " +
      "in `LDFLAGS`; in CMake, each library should link those that it uses.\n\n" +
      "For a shared library it is a warning, unless the line has `--as-needed`: that works on Debian and fails on Ubuntu, " +
      "whose compiler passes the option unasked.",
    silentOn:
      "Groups, a library that is named again later, `--whole-archive`, a member that something earlier may have asked " +
      "for, and linkers that do not mind, such as lld and those of MSVC and Apple.",
    bad: { Makefile: makefile("libtwice.a main.o"), ...SOURCES },
    good: { Makefile: makefile("main.o libtwice.a"), ...SOURCES },
    fixes: ["reorder-libraries"],
  },

  *checkProgram(program, index) {
    const line = lineOf(program, index);
    if (!line?.mindsOrder || line.allowsUndefined || line.forced.length > 0) return;
    if (!isReadWhole(program, index) || unknownCodeOf(program, index).length + program.possibleSources.size > 0) return;
    const misplaced: Misplaced[] = [];
    for (const { input, use, user: needer, symbol } of yield* earlyLibrariesOf(program, line, index)) {
      const named = ({ text }: LinkInput): LibraryName => ({ prebuilt: libraryNameIn(text) ?? text });
      const [library, user] = [named(input), typeof needer === "string" ? { target: needer } : needer && named(needer)];
      const fails = (input.prebuilt.kind === "archive" || input.isAsNeeded) && !use.mayBeFolded;
      misplaced.push({ library, label: labelOfFile(input.file), fails, user, symbol, site: use });
    }
    for (const { definer, user, declared, need } of yield* index.service(ArchiveOrder).faultsOf(program)) {
      const isAsNeeded = line.inputs.some(
        (input) => input.kind === "target" && input.target === definer.name && input.isAsNeeded,
      );
      misplaced.push({
        library: { target: definer.name },
        label: definer.name,
        fails: definer.kind === "archive" || isAsNeeded,
        user: user.kind === "objects" ? undefined : { target: user.name },
        symbol: declared.qualifiedName,
        site: need.site,
      });
    }
    for (const each of misplaced) {
      const mayBeDropped = line.dropsUnusedCode && each.site.user.qualifiedName !== "main";
      const alike = misplaced.filter(({ user }) => JSON.stringify(user) === JSON.stringify(each.user));
      yield report({ ...each, fails: each.fails && !mayBeDropped }, alike, program, index);
    }
  },
};

/** `alike` stand before the same code, and one fix moves them all. */
function report(
  { library, label, fails, user, symbol, site }: Misplaced,
  alike: Misplaced[],
  program: Program,
  index: LinkedIndex,
): Fault {
  const { scripts } = index.build;
  const target = scripts.targets.get(program.name)?.target;
  const [word] = target ? wordsNaming(library, target, scripts) : [];
  const [other] = target && user ? wordsNaming(user, target, scripts) : [];
  // Where one variable holds both, their order is written in that variable.
  const isInOneList = word?.placedAt !== undefined && word.placedAt.start === other?.placedAt?.start;
  const place = isInOneList ? (word.at ?? word.placedAt) : (word?.placedAt ?? word?.at);
  const use = index.tokenSpan(site.user.placement.tokens, site.at);
  const userLabel = user && ("target" in user ? user.target : `lib${user.prebuilt}`);
  const needer = userLabel ?? `the objects of ${program.name}`;
  const outcome = fails
    ? "so the linker will report an undefined reference"
    : "so the link fails where the linker drops a library that nothing has needed yet, as on Ubuntu";
  return {
    rule: "library-order",
    severity: fails && program.certain ? "error" : "warning",
    symbol: label,
    message: `${label} stands before ${needer}, which ${user ? "needs" : "need"} its \`${symbol}\`, ${outcome}. Put it after ${userLabel ?? "them"}.`,
    at: place ?? use,
    related: place ? [{ ...use, message: `\`${symbol}\` is needed here` }] : [],
    programs: [program],
    remedies: [
      {
        kind: "link-later",
        program: program.name,
        libraries: alike.map((each) => each.library),
        user,
      },
    ],
  };
}
