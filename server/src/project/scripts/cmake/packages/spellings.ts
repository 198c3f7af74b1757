/** How a script that has already found a library would name it. */
import { nameOf } from "../../../../workspace/paths";
import type { Run, Target } from "../run";
import type { Value } from "../values";

/** Best first: an imported target, and then a variable that lists it. */
export function librarySpellings(run: Run, { directory }: Target, library: { name: string }): string[] {
  const isIt = (text: string): boolean =>
    text === library.name ||
    text === `-l${library.name}` ||
    nameOf(text).startsWith(`lib${library.name}.`) ||
    nameOf(text) === `${library.name}.lib`;
  const startsWithIt = (value: Value | undefined): boolean => value?.[0] !== undefined && isIt(value[0].text);
  const imported = [...run.directories.flatMap((each) => [...each.imported.values()]), ...run.targets.values()].filter(
    (target) =>
      target.isImported && run.findNamed(target.name, directory) === target && /^[\w:.+-]+$/.test(target.name),
  );
  const has = ({ properties }: Target, pattern: RegExp): boolean =>
    properties.names().some((name) => pattern.test(name) && startsWithIt(properties.get(name)));
  const targets = [/^IMPORTED_(LOCATION|IMPLIB)/, /^INTERFACE_LINK_LIBRARIES$/].flatMap((pattern) =>
    imported.filter((target) => has(target, pattern)),
  );
  const names = [...directory.variables.names(), ...run.cache.names()];
  const variables = [/^[A-Za-z]\w*_LINK_LIBRARIES$/, /^[A-Za-z]\w*_LIBRARIES$/, /^[A-Za-z]\w*_LIB(RARY)?$/].flatMap(
    (pattern) =>
      names.filter(
        (name) =>
          pattern.test(name) &&
          !/^CMAKE_|_STATIC_/.test(name) &&
          startsWithIt(directory.variables.get(name) ?? run.cache.get(name)),
      ),
  );
  return [...new Set([...targets.map(({ name }) => name), ...variables.map((name) => `\${${name}}`)])];
}
