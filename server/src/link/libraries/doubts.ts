/** What odrlint cannot promise of a program's libraries. */
import type { LinkLine } from "../../libraries/lines/link-line";
import { MATH_HEADERS } from "../../sema/known/c-library";
import type { Program, Unit } from "../../sema/model";
import { nameOf } from "../../workspace/paths";
import { ONLY_A_BUILD } from "../doubt";
import type { PlacedDoubt } from "../doubt";
import type { LinkedIndex } from "../linked-index";
import { mayBeDefinedInSource, openNeedsOf } from "./archive-needs";
import { labelOfFile, lineOf, prebuiltOn, unreadLibraryOn } from "./link-lines";
import type { PrebuiltInput } from "./link-lines";
import { outsideIncludesOf } from "./outside-includes";
import type { OutsideInclude } from "./outside-includes";
import { definesPlainly } from "./prebuilt-symbols";
import { lacksCppRuntime } from "./unlinked-libraries";

export function* doubtsOfLibraries(program: Program, index: LinkedIndex): Generator<PlacedDoubt> {
  const line = lineOf(program, index);
  const units = [...program.units.keys()];
  const file = program.targets[0].script?.at.file ?? index.build.file ?? units[0]?.file ?? index.files.root;
  const unread = unreadLibraryOn(program, index);
  if (unread) yield { file, reason: unread, remedy: "Install or build that library." };
  if (!line) {
    for (const library of program.outsideLibraries)
      yield { file, reason: `It links \`${library}\`, which odrlint does not read.`, remedy: ONLY_A_BUILD };
    return;
  }
  for (const { name, header, ...place } of firstIncludesOf(units, index)) {
    // A use that odrlint cannot follow, as through a template, may need a library all the same.
    const reason = `It includes \`${name}\`, and links no library that odrlint knows to go with it.`;
    if (!linksLibraryOf(header, line, index)) yield { ...place, reason, remedy: ONLY_A_BUILD };
  }
  for (const input of line.allowsUndefined ? [] : prebuiltOn(line)) {
    if (input.prebuilt.kind === "shared" || input.isImplicit || !mayLackSomething(input, line, index)) continue;
    yield {
      file,
      reason: `It links ${labelOfFile(input.file)}, which may need something that is not linked.`,
      remedy: ONLY_A_BUILD,
    };
  }
  if (program.kind !== "executable") return;
  const cpp = units.find(({ request }) => request.flags.language === "c++");
  if (cpp && lacksCppRuntime(program, index))
    yield { file: cpp.file, reason: "It has C++ code, and is linked as a C program.", remedy: "Link it with `g++`." };
  const isMathUser = ({ files }: Unit): boolean => files.some((each) => MATH_HEADERS.includes(nameOf(each)));
  const hasMath = prebuiltOn(line).some(({ prebuilt }) => definesPlainly(prebuilt, "log"));
  const user = cpp || hasMath ? undefined : units.find(isMathUser);
  if (user)
    yield {
      file: user.file,
      reason: "It includes the mathematical functions of C, and its link line has no `-lm`.",
      remedy: "Link the library `m`.",
    };
}

function firstIncludesOf(units: readonly Unit[], index: LinkedIndex): Iterable<OutsideInclude> {
  const byHeader = new Map<string, OutsideInclude>();
  for (const unit of units)
    for (const include of outsideIncludesOf(unit, index))
      if (!byHeader.has(include.header)) byHeader.set(include.header, include);
  return byHeader.values();
}

function mayLackSomething(input: PrebuiltInput, line: LinkLine, index: LinkedIndex): boolean {
  const isUnmet = (name: string): boolean => !mayBeDefinedInSource(name, index);
  if (input.prebuilt.kind !== "object")
    return [...(openNeedsOf(input, line)?.values() ?? [[""]])].some((names) => names.some(isUnmet));
  const isMet = (name: string): boolean =>
    line.provides(name) || prebuiltOn(line).some(({ prebuilt }) => prebuilt.symbols.defines(name));
  return input.prebuilt.symbols
    .needs()
    .some(({ name, binding }) => binding !== "weak" && !isMet(name) && isUnmet(name));
}

const answersByLine = new WeakMap<LinkLine, Map<string, boolean>>();

function linksLibraryOf(header: string, line: LinkLine, { libraries }: LinkedIndex): boolean {
  const answers = answersByLine.get(line) ?? new Map<string, boolean>();
  answersByLine.set(line, answers);
  let answer = answers.get(header);
  if (answer === undefined) {
    const runtime = new Set([...libraries.likelyLibraries("", line)].map(({ file }) => file));
    const named = prebuiltOn(line).filter(({ isImplicit, file }) => !isImplicit && !runtime.has(file));
    answer = false;
    for (const { file, isOfRuntime } of named.length > 0 ? libraries.likelyLibraries(header, line) : []) {
      if (isOfRuntime) continue;
      answer = named.some((input) => input.file === file);
      break;
    }
    answers.set(header, answer);
  }
  return answer;
}
