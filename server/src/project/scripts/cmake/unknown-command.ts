/** What a command that odrlint cannot read may have done. */
import type { Unknown } from "../evaluation";
import type { Command } from "./parser";
import type { Run, Target } from "./run";
import { listOf } from "./values";
import type { Argument } from "./values";

const OPEN_PROPERTIES = ["SOURCES", "COMPILE_OPTIONS", "LINK_LIBRARIES", "INTERFACE_LINK_LIBRARIES"];

export function doubtTarget(
  run: Run,
  target: Target,
  unknown: Unknown,
  properties: readonly string[] = OPEN_PROPERTIES,
): void {
  for (const property of properties) target.properties.append(property, run.unknownValue(unknown));
}

/** It may change the targets that it is given, declare others, and set the variables that it names or that extend a name. */
export function runUnknownCommand(run: Run, args: readonly Argument[], { name }: Command): void {
  const unknown = run.unknown(`what \`${name}\` does`);
  run.unknowns.push(unknown);
  // `catkin_package()` sets `catkin_LIBRARIES`.
  run.unknownNames.push({ prefix: `${name.split(/(?<=.)_/)[0].toUpperCase()}_`, unknown });
  for (const { text } of run.holes.spread(listOf(args))) {
    const target = run.findTarget(text);
    if (target) doubtTarget(run, target, unknown);
    if (target || !/^[A-Za-z_][\w-]*$/.test(text)) continue;
    const value = run.scope.get(text) ?? run.cache.get(text);
    run.set(text, [...(value ?? []), { ...run.holes.item(unknown), dependsOn: unknown }]);
    run.unknownNames.push({ prefix: `${text.toUpperCase()}_`, unknown });
  }
}
