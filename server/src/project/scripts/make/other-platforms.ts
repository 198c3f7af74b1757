/** Whether the commands of a goal beside the default one are for another platform. */
import { compilerFamilyOf, crossPrefixOf, usesMsvcFlags } from "../../compilers/names";
import type { Platform, System } from "../../compilers/platform";
import { quoted } from "../commands/text";
import type { ScriptTarget, Unknown } from "../evaluation";

/** What only one system's linker takes. */
const OPTIONS: [System, RegExp][] = [
  ["macos", /^(-framework|-dynamiclib|-bundle|-arch|-isysroot|-install_name|-mmacosx.*)$/],
  ["windows", /^-(mwindows|mconsole|municode|l(mingw32|gdi32|user32|kernel32|ws2_32|winmm|opengl32|ole32))$|\.lib$/],
];

/** What the driver's name says of the machine that it links for. */
function machineOf({ link: { driver } }: ScriptTarget): string {
  if (usesMsvcFlags(compilerFamilyOf(driver))) return "windows";
  return crossPrefixOf(driver.replace(/(ar|ld)$/, "gcc")) ?? (/(^|\/)em(cc|\+\+|ar)$/.test(driver) ? "web" : "");
}

export function foreignPlatformOf(
  target: ScriptTarget,
  defaults: readonly ScriptTarget[],
  { system }: Platform,
): Unknown | undefined {
  const machine = machineOf(target);
  const isForeign = machine !== "" && machine !== system && !defaults.some((other) => machineOf(other) === machine);
  const option = target.link.words.find(({ text, dependsOn }) =>
    OPTIONS.some(([owner, pattern]) => owner !== system && !dependsOn && machine === "" && pattern.test(text)),
  );
  const sign = isForeign ? target.link.driver : option?.text;
  return sign === undefined
    ? undefined
    : { what: `a build for the platform of ${quoted(sign)}`, at: option?.at ?? target.at };
}
