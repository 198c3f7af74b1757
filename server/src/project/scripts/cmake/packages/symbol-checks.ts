/** Whether a header, a function or a symbol is there, as far as this machine's headers and libraries tell. */
import { HeaderNames } from "../../../installed/header-names";
import { isAbsolute } from "../conditions";
import { hasHole } from "../holes";
import { buildsForThisMachine } from "../platform";
import type { Run } from "../run";
import { listOf, textsOf } from "../values";
import type { Argument, Value } from "../values";
import { findLibraryFile } from "./search";

/** Undefined where only the compiler could tell. */
type Answer = boolean | undefined;

/** Where GCC finds headers unasked, or undefined if that is not known. */
function compilerFolders(run: Run, isCxx: boolean): string[] | undefined {
  const { context } = run;
  const { machine } = context;
  if (!buildsForThisMachine(run) || context.platform.system !== "linux" || run.unreadToolchain) return undefined;
  const within = (folder: string): string[] => context.entriesOf(folder).map(({ name }) => `${folder}/${name}`);
  const processor = machine.libraryFolders[0].split(/[/-]/)[1];
  const own = machine
    .under(["lib/gcc"])
    .flatMap(within)
    .filter((folder) => processor === /\/([^/-]+)-(\w+-)?linux[^/]*$/.exec(folder)?.[1])
    .flatMap(within)
    .map((folder) => `${folder}/include`);
  const library = isCxx ? machine.under(["include/c++"]).flatMap(within) : [];
  return own.length > 0 ? [...machine.under(machine.includeFolders), ...own, ...library] : undefined;
}

/** All that the test's command line may hold. A hole that could be anything stays in it. */
function flagsOfTest(run: Run, isCxx: boolean): { sure: string; possible: string } {
  const names = ["CMAKE_REQUIRED_FLAGS", "CMAKE_REQUIRED_DEFINITIONS", "CMAKE_REQUIRED_LINK_OPTIONS"];
  const sure = [...names, isCxx ? "CMAKE_CXX_FLAGS" : "CMAKE_C_FLAGS"].map((name) => run.text(name)).join(" ");
  return { sure, possible: run.holes.allTextIn(sure) };
}

export function hasHeaders(run: Run, headers: Argument | undefined, isCxx: boolean): Answer {
  const folders = compilerFolders(run, isCxx);
  const extra = run.get("CMAKE_REQUIRED_INCLUDES") ?? [];
  const names = run.holes.spread(listOf(headers ? [headers] : []));
  if (!folders) return undefined;
  const all = [...textsOf(extra), ...folders].map((folder) => run.resolve(folder));
  run.spend(names.length * all.length);
  const missing = names.filter(({ text }) => !all.some((folder) => run.context.isFile(run.resolve(text, folder))));
  if (missing.length === 0) return true;
  const { possible } = flagsOfTest(run, isCxx);
  const mayLookElsewhere =
    hasHole(possible) || /-I|-isystem|sysroot/.test(possible) || run.text("CMAKE_REQUIRED_LIBRARIES").includes("::");
  const isSurelyMissing = missing.some((item) => !run.holes.doubtIn([item]));
  return isSurelyMissing && !mayLookElsewhere && !run.holes.doubtIn(extra) ? false : undefined;
}

/** Whether a program that uses the name links, with the C library, the test's libraries and `more`. */
export function links(run: Run, name: string, more: Value = []): Answer {
  const folders = compilerFolders(run, false);
  const { possible } = flagsOfTest(run, false);
  if (!folders || !/^\w+$/.test(name) || hasHole(possible) || /-nostdlib|-static\b|-m32|sysroot/.test(possible))
    return undefined;
  const libraries = run.holes.spread([run.item("c"), ...more, ...(run.get("CMAKE_REQUIRED_LIBRARIES") ?? [])]);
  const answers = libraries.map(({ text, dependsOn }): Answer | "missing" => {
    if (text === "-pthread") return false;
    const plain = /^(?:-l)?([\w+][\w.+-]*)$/.exec(text)?.[1];
    const file = isAbsolute(text) ? text : plain && !run.findTarget(text) ? findLibraryFile(run, plain) : undefined;
    const defines = file && !hasHole(file) ? run.context.machine.definesName(file, name) : undefined;
    if (file || !plain || dependsOn || run.findTarget(text)) return dependsOn && defines ? undefined : defines;
    const isOfCompiler = folders.some((folder) =>
      [".so", ".a"].some((suffix) => run.context.isFile(run.resolve(`../lib${plain}${suffix}`, folder))),
    );
    return isOfCompiler || possible.includes("-L") ? undefined : "missing";
  });
  if (answers.includes("missing")) return false;
  // A warning about the test's own declaration may count as an error.
  if (answers.includes(true)) return /-Werror(?!=)/.test(possible) ? undefined : true;
  // The compiler's own library has names that start with `_`.
  return answers.includes(undefined) || name[0] === "_" || /(^|[\s;])-l/.test(possible) ? undefined : false;
}

/** The switches of glibc's `features.h` that are on where no flag asks for a certain standard. */
const USUAL_FEATURES = /^__USE_(MISC|POSIX|POSIX2|POSIX199309|POSIX199506|XOPEN2K|XOPEN2K8|ISOC99|ATFILE)$/;
const GNU_FEATURES = /^__USE_(GNU|XOPEN|XOPEN_EXTENDED|UNIX98|LARGEFILE64)$/;
/** With these on, the same functions are declared under other symbols. */
const RENAMING_FEATURES = /^__USE_(TIME_BITS64|TIME64_REDIRECTS|FILE_OFFSET64)$/;

export function hasSymbol(run: Run, name: string, headers: Argument | undefined, isCxx: boolean): Answer {
  const isThere = hasHeaders(run, headers, isCxx);
  const folders = compilerFolders(run, isCxx);
  const listed = run.holes.spread(listOf(headers ? [headers] : []));
  const extra = run.get("CMAKE_REQUIRED_INCLUDES") ?? [];
  if (!isThere || !folders) return isThere;
  const { sure, possible } = flagsOfTest(run, isCxx);
  // The compiler and the command line define macros too.
  if (!/^[A-Za-z]\w*$/.test(name) || possible.includes(name) || hasHole(possible) || run.holes.doubtIn(extra))
    return undefined;
  const isGnu = isCxx || /-D_GNU_SOURCE\b/.test(sure);
  const isUsual =
    isGnu ||
    (!/-std=(c|iso)|-ansi|_(POSIX|XOPEN|ISOC)\w*_SOURCE/.test(possible) &&
      run.truthOf(run.get("CMAKE_C_EXTENSIONS") ?? run.valueOf("ON")) === true);
  const all = [...textsOf(extra).map((folder) => run.resolve(folder)), ...folders];
  const isDefined = (macro: string): Answer =>
    RENAMING_FEATURES.test(macro)
      ? false
      : (isUsual && USUAL_FEATURES.test(macro)) || (isGnu && GNU_FEATURES.test(macro)) || undefined;
  const key = [isGnu, isUsual, ...all].join();
  const names = run.headerNames.get(key) ?? new HeaderNames(all, isDefined);
  run.headerNames.set(key, names);
  run.spend(500);
  const declaration = names.declarationOf(name, textsOf(listed.filter(({ dependsOn }) => !dependsOn)));
  if (declaration === "macro") return true;
  const isLinked = links(run, name);
  if (declaration || isLinked !== false) return declaration && isLinked ? true : undefined;
  // The C++ library's headers are too many to read for this.
  return isCxx || /-I|-isystem|-include/.test(possible) || names.mayMention(name, textsOf(listed)) ? undefined : false;
}
