/** Where C++ code first needs its run-time library, which the C driver does not link. */
import { intern, P } from "../../preprocess/spellings";
import type { FrontEnd } from "../front-end";
import { RUN_TIME_CLASSES, RUN_TIME_KEYWORDS, RUN_TIME_OBJECTS } from "../known/standard-names";
import type { Entity } from "../model";
import { Semantics } from "../semantics";
import { When } from "../uses/use";

export interface RuntimeUse {
  at: number;
  name: string;
  /** An optimiser may leave nothing of it, as of a string that is never read. */
  mayBeOptimisedAway: boolean;
}

const STD = intern("std");

export function firstRuntimeUse(definition: Entity, frontEnd: FrontEnd): RuntimeUse | undefined {
  const { declaration, placement } = definition;
  const { tokens, home } = placement;
  const { table } = frontEnd;
  const isOwn = (name: string): boolean =>
    [...table.outsideClassesNamed(name), ...table.classMembersNamed(name)].length > 0;
  const isStandard = (at: number): boolean =>
    tokens.at(at - 1) === P.scope
      ? tokens.at(at - 2) === STD
      : frontEnd.lookup.unqualified(tokens.text(at), { entity: definition, at }, "any").kind === "outside" &&
        ![P.dot, P.arrow].includes(tokens.at(at - 1));
  for (let at = declaration.start; at < declaration.end; at++) {
    const name = tokens.text(at);
    const isObject = RUN_TIME_OBJECTS.has(name);
    if (RUN_TIME_KEYWORDS.has(name) && at > (declaration.body?.start ?? Infinity))
      return { at, name, mayBeOptimisedAway: name === "try" };
    if (
      (isObject || RUN_TIME_CLASSES.has(name)) &&
      at > (declaration.body?.start ?? -1) &&
      isStandard(at) &&
      home.files.some((file) => file.includes("/c++/"))
    )
      return { at, name: `std::${name}`, mayBeOptimisedAway: !isObject };
    if (name !== "new" || tokens.at(at + 1) === P.lparen || isOwn("operator new") || isOwn("operator new[]")) continue;
    const { outsideCalls } = frontEnd.service(Semantics).uses.of({ entity: definition, bindings: [] }, home);
    if (outsideCalls.some((call) => call.at === at && call.when < When.Perhaps))
      return { at, name: "operator new", mayBeOptimisedAway: true };
  }
  return undefined;
}
