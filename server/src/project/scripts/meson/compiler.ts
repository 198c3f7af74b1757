/** The methods of a compiler. Files can tell whether a header or a library is there; what must be compiled is unknown. */
import { absentFor, externalDependency, opaqueDependency, partsOf } from "./dependencies";
import { outputsOf } from "./generated-files";
import { whereWanted } from "./options";
import { mapLeaves, methods, textsIn, unknownResult } from "./session";
import type { Call, Method } from "./session";
import { doubtOf, forEachCase, is, list, maybe, oneOf, optional, string, strings, textOf } from "./values";
import type { Value } from "./values";

/** A check that is `required` holds in any build that can be configured. */
function check(answer: (call: Call, language: string, subject: string) => boolean | undefined): Method<string> {
  return (call, language) =>
    whereWanted(call, false, false, (isRequired) => {
      const subject = textOf(call.args[0]);
      const known = isRequired || (subject === undefined ? undefined : answer(call, language, subject));
      return known ?? maybe(call.session.unknownAt(call.at));
    });
}

function hasHeader({ session, named, at }: Call, language: string, header: string): boolean | undefined {
  const parts = partsOf(session, named.get("dependencies"), at);
  const stated = [
    named.get("args"),
    named.get("include_directories"),
    parts("compile_args"),
    parts("include_directories"),
  ];
  const leaves = stated.flatMap((value) => session.flatten(value, at));
  const folders = leaves.flatMap(({ value, dependsOn }, i) => {
    if (dependsOn) return [];
    if (is(value, "includes")) return value.folders;
    const isFolder = /^-(I|isystem)$/.test(textOf(leaves[i - 1]?.value) ?? "");
    return (isFolder ? textOf(value) : /^-(?:I|isystem)(.+)/.exec(textOf(value) ?? "")?.[1]) ?? [];
  });
  const isFound = session.toolchain.hasHeader(header, language, folders);
  const mayBeElsewhere = leaves.some(
    ({ value, dependsOn }) => doubtOf(value) ?? (dependsOn && !/^-[DWf]/.test(textOf(value) ?? "")),
  );
  return isFound === false && mayBeElsewhere ? undefined : isFound;
}

function findLibrary(call: Call, language: string): Value {
  const { session, named, at } = call;
  const absent = absentFor(call);
  return whereWanted(call, true, absent, (isRequired) => {
    const [name, folders] = [textOf(call.args[0]), textsIn(call, named.get("dirs"))];
    const headers = textsIn(call, named.get("has_headers"))?.map((header) => hasHeader(call, language, header));
    const answers = [
      name && folders ? session.toolchain.hasLibrary(name, folders) : undefined,
      ...(headers ?? [undefined]),
    ];
    if (answers.includes(false) && !isRequired) return absent;
    const words = [
      ...(folders ?? []).map((folder) => `-L${folder}`),
      session.toolchain.id === "msvc" ? `${name}.lib` : `-l${name}`,
    ];
    const why = session.unknownAt(at);
    const found =
      name && folders ? externalDependency(name, { link_args: strings(words, at) }) : opaqueDependency("", why);
    return isRequired || !answers.includes(undefined) ? found : oneOf([found, absent], why);
  });
}

const mustCompile = check(() => undefined);

/** Every GCC and Clang takes these. */
const COMMON_FLAG =
  /^-(D\w.*|O[0-3s]|pthread|f(PIC|(no-)?(common|strict-aliasing|omit-frame-pointer)|(un)?signed-char|wrapv|fast-math|(function|data)-sections|visibility=(hidden|default)))$/;
const COMMON_CPP_FLAG = /^-f(no-(exceptions|rtti|threadsafe-statics)|visibility-inlines-hidden)$/;

function takesFlag({ session }: Call, language: string, flag: string): boolean | undefined {
  const { dialect, system } = session.context.platform;
  if (dialect !== "gcc" || system === "windows") return undefined;
  // To them, an option of MSVC is a file that does not exist.
  if (flag.startsWith("/")) return false;
  return COMMON_FLAG.test(flag) || (language === "cpp" && COMMON_CPP_FLAG.test(flag)) || undefined;
}

function supported(answer: typeof takesFlag = () => undefined): Method<string> {
  return (call, language) => {
    const why = call.session.unknownAt(call.at);
    return mapLeaves(call, list(call.args), (flag) => {
      const isTaken = answer(call, language, textOf(flag) ?? "");
      return isTaken === false ? [] : optional(flag, isTaken ? undefined : why);
    });
  };
}

export const COMPILER_METHODS = methods<string>({
  get_id: ({ session, at }, language) =>
    /^(c|cpp|objc|objcpp)$/.test(language) ? string(session.toolchain.id, at) : undefined,
  get_argument_syntax: ({ session, at }) => string(session.context.platform.dialect === "gcc" ? "gcc" : "msvc", at),
  has_header: check(hasHeader),
  check_header: check(hasHeader),
  has_header_symbol: check((call, language, header) =>
    hasHeader(call, language, header) === false ? false : undefined,
  ),
  has_function: check(
    ({ session, named }, _, name) => (!named.has("args") && session.toolchain.isInCLibrary(name)) || undefined,
  ),
  has_function_attribute: mustCompile,
  has_type: mustCompile,
  has_member: mustCompile,
  has_members: mustCompile,
  has_argument: check(takesFlag),
  has_link_argument: mustCompile,
  has_multi_arguments: mustCompile,
  has_multi_link_arguments: mustCompile,
  compiles: mustCompile,
  links: mustCompile,
  get_supported_arguments: supported(takesFlag),
  get_supported_link_arguments: supported(),
  first_supported_argument: supported(),
  first_supported_link_argument: supported(),
  find_library: findLibrary,
  symbols_have_underscore_prefix: ({ session }) => (session.context.platform.system === "linux" ? false : undefined),
  sizeof: (call) =>
    forEachCase(call.args.slice(0, 1), ([type]) => {
      const { processor, system } = call.session.context.platform;
      const pointer = /64/.test(processor) ? 8 : /^(ia32|arm|riscv32)$/.test(processor) ? 4 : undefined;
      const sizes = {
        char: 1,
        short: 2,
        int: 4,
        long: system === "windows" ? 4 : pointer,
        "long long": 8,
        "void*": pointer,
        size_t: pointer,
      };
      const size = Object.entries(sizes).find(([name]) => name === textOf(type)?.replace(" *", "*"))?.[1];
      return (pointer && size) ?? unknownResult(call);
    }),
  preprocess: (call) =>
    mapLeaves(call, list(call.args), (input) =>
      outputsOf(call, call.named.get("output") ?? string("@PLAINNAME@.i", call.at), input),
    ),
});
