/** The files that `custom_target` and a generator will write. Their names are known, and their text is not. */
import { nameOf, stemOf } from "../../../workspace/paths";
import { mapLeaves, pathOf } from "./session";
import type { Call } from "./session";
import { is, list } from "./values";
import type { Value } from "./values";

/** Fills `@BASENAME@` and `@PLAINNAME@` from the first input. */
export function outputsOf(call: Call, outputs: Value | undefined, inputs: Value | undefined): Value {
  const { session, at } = call;
  const [first] = session.flatten(inputs, at);
  const input = first && !first.dependsOn ? pathOf(session, first.value) : undefined;
  return mapLeaves(call, outputs, (output) => {
    if (!is(output, "string")) return undefined;
    const name =
      input === undefined
        ? output.text
        : output.text.replace(/@(BASE|PLAIN)NAME0?@/g, (_, part) => (part === "BASE" ? stemOf(input) : nameOf(input)));
    return /@(BASE|PLAIN)NAME/.test(name) ? undefined : generatedFile(call, name);
  });
}

export function generatedFile({ session, at }: Call, name: string): Value {
  return {
    kind: "file",
    path: session.context.resolve(name, session.buildFolderOf(session.folder)),
    at,
    isGenerated: true,
  };
}

export function customTarget(call: Call): Value {
  return outputsOf(call, call.named.get("output"), call.named.get("input"));
}

/** `generator.process`. */
export function generate(call: Call, outputs: Value): Value {
  return mapLeaves(call, list(call.args), (input) => outputsOf(call, outputs, input));
}
