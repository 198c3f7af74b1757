/** `executable`, `library` and their kin. They only note what was said; `targets.ts` works out the rest. */
import type { TargetKind } from "../../description";
import type { Unknown } from "../evaluation";
import { filesIn, includesIn } from "./functions";
import { optionOf, settingsIn } from "./options";
import { methods, unknownResult } from "./session";
import type { Call, Leaf } from "./session";
import { doubtOf, is, list, NOTHING, oneOf, string, textOf, unknown } from "./values";
import type { Declaration, Of, Value } from "./values";

const KINDS = new Map<string, TargetKind[]>([
  ["executable", ["executable"]],
  ["static_library", ["static-library"]],
  ["shared_library", ["shared-library"]],
  ["shared_module", ["shared-library"]],
  ["both_libraries", ["shared-library", "static-library"]],
  ["both_library", ["shared-library", "static-library"]],
]);

export function declareTarget(call: Call): Value {
  const { session, args, at } = call;
  const cases = session.flatten(args[0], at).flatMap((name) => typesOf(call).map((type) => ({ name, type })));
  const results = cases.map(({ name, type }) => {
    const kinds = KINDS.get(textOf(type.value) ?? "");
    if (!is(name.value, "string") || !kinds) {
      const why = doubtOf(name.value) ?? doubtOf(type.value) ?? session.unknownAt(at);
      session.unknowns.push(why);
      return unknown(why);
    }
    const { text } = name.value;
    const isModule = textOf(type.value) === "shared_module";
    const [declaration, staticHalf] = kinds.map((kind) =>
      declare(call, { name: text, kind, isModule }, name.dependsOn ?? type.dependsOn),
    );
    return { kind: "target", declaration, staticHalf } satisfies Value;
  });
  const why = cases.map(({ name, type }) => name.dependsOn ?? type.dependsOn).find(Boolean);
  return why ? oneOf(results, why) : (results.at(0) ?? unknownResult(call));
}

function typesOf({ session, name, named, at }: Call): Leaf[] {
  return session.flatten(name === "build_target" ? named.get("target_type") : string(name, at), at).flatMap((type) => {
    if (textOf(type.value) !== "library") return type;
    const overridden = settingsIn(session, named.get("override_options"), at).get("default_library");
    return session
      .flatten(overridden ?? optionOf(session, session.project, "default_library", at), at, type.dependsOn)
      .map(({ value, dependsOn }) => ({
        value: is(value, "string") ? string(`${value.text}_library`, at) : value,
        dependsOn,
      }));
  });
}

function declare(
  call: Call,
  identity: Pick<Declaration, "name" | "kind" | "isModule">,
  why: Unknown | undefined,
): Declaration {
  const { session, args, node } = call;
  const { project, folder, doubts, branches, assignments } = session;
  const named = new Map(call.named);
  named.set("include_directories", includesIn(call, named.get("include_directories")));
  for (const key of ["objects", "c_pch", "cpp_pch"]) named.set(key, filesIn(call, named.get(key)));
  const sources = filesIn(call, list([...args.slice(1), named.get("sources") ?? NOTHING]));
  const dependsOn = branches.guard ?? why;
  const declaration = {
    ...identity,
    project,
    folder,
    sources,
    named,
    node,
    time: assignments.length,
    doubts,
    dependsOn,
  };
  session.budget.step(call.at, 50);
  session.declarations.push(declaration);
  return declaration;
}

export const TARGET_METHODS = methods<Of<"target">>({
  found: () => true,
  name: ({ at }, { declaration }) => string(declaration.name, at),
  get_shared_lib: (_, { declaration }) => ({ kind: "target", declaration }),
  get_static_lib: (_, { declaration, staticHalf }) => ({ kind: "target", declaration: staticHalf ?? declaration }),
  extract_all_objects: (_, { declaration, staticHalf }) => ({
    kind: "objects",
    declaration: staticHalf ?? declaration,
  }),
  extract_objects: ({ args }, { declaration }) => ({ kind: "objects", declaration, only: list(args) }),
  // It holds only what generators write for the target.
  private_dir_include: () => NOTHING,
});
