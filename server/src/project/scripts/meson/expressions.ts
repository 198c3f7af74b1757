/** Gives an expression its value, and hands calls to their functions and methods. */
import type { ScriptPlace, Unknown } from "../evaluation";
import { changeConfiguration } from "./configuration";
import { callFunction } from "./functions";
import { callMethod } from "./methods";
import { concatenate, itemAt, operate } from "./operators";
import type { CallNode, Expression, Pair } from "./parser";
import type { Session } from "./session";
import {
  DISABLER,
  doubtOf,
  forEachCase,
  is,
  joinValues,
  list,
  maybe,
  NOTHING,
  oneOf,
  optional,
  present,
  string,
  unknown,
} from "./values";
import type { Dict, Value } from "./values";

const BUILT_IN_OBJECT = /^(meson|(host|build|target)_machine)$/;

export function evaluate(session: Session, node: Expression): Value {
  const { at } = node;
  session.budget.step(at);
  if (node.kind === "constant") return node.value;
  if (node.kind === "string") return string(node.text, at);
  if (node.kind === "name") return variable(session, node.text, at);
  return session.budget.nested(at, () => evaluateCompound(session, node));
}

function variable(session: Session, name: string, at: ScriptPlace): Value {
  const value = session.branches.variables.get(name);
  if (value !== undefined) return present(value);
  if (BUILT_IN_OBJECT.test(name)) return { kind: "module", name: name === "meson" ? name : "machine" };
  return unknown(session.doubts[0] ?? { what: `the variable \`${name}\`, which is not set`, at });
}

export function truthOf(session: Session, value: Value, at: ScriptPlace): boolean | Unknown {
  return typeof value === "boolean" ? value : (doubtOf(value) ?? session.unknownAt(at));
}

function evaluateCompound(session: Session, node: Expression): Value {
  const { at } = node;
  const valueOf = (inner: Expression): Value => evaluate(session, inner);
  switch (node.kind) {
    case "format": {
      const parts = node.text.split(/@([A-Za-z_]\w*)@/);
      return concatenate(
        session,
        parts.map((part, i) => (i % 2 ? variable(session, part, at) : string(part, at))),
        at,
      );
    }
    case "list":
      return list(node.items.map(valueOf));
    case "dict":
      return dictOf(session, node.pairs);
    case "index":
      return forEachCase(
        [valueOf(node.of), valueOf(node.index)],
        ([of, index]) => itemAt(of, index, at) ?? unknown(session.unknownAt(at)),
      );
    case "not":
      return operate(session, "==", [valueOf(node.operand), false], at);
    case "negative":
      return operate(session, "-", [0, valueOf(node.operand)], at);
    case "operation":
      return node.rest.reduce((left, { operator, operand }) => {
        if (operator === "and" || operator === "or") return shortCircuit(session, left, operator === "or", operand);
        return operate(session, operator, [left, valueOf(operand)], at);
      }, valueOf(node.first));
    case "conditional": {
      const condition = valueOf(node.condition);
      const truth = truthOf(session, condition, node.condition.at);
      if (condition === DISABLER) return DISABLER;
      if (typeof truth === "boolean") return valueOf(truth ? node.then : node.otherwise);
      return joinValues(guarded(session, truth, node.then), guarded(session, truth, node.otherwise), truth);
    }
    case "call":
      return call(session, node);
    default:
      return valueOf(node);
  }
}

/** For an expression that may not be reached, since it may declare a target. */
function guarded(session: Session, why: Unknown, node: Expression): Value {
  let value: Value = NOTHING;
  session.branches.either(why, () => void (value = evaluate(session, node)));
  return value;
}

function shortCircuit(session: Session, left: Value, settles: boolean, right: Expression): Value {
  if (left === settles || left === DISABLER) return left;
  if (left === !settles) return evaluate(session, right);
  const why = doubtOf(left) ?? session.unknownAt(right.at);
  const value = evaluate(session, right);
  return forEachCase([is(left, "choice") ? left : maybe(why)], ([first]) =>
    first === settles ? first : oneOf([value], why),
  );
}

function dictOf(session: Session, pairs: Pair[]): Dict {
  const entries = new Map<string, Value>();
  let more: Unknown | undefined;
  for (const pair of pairs) {
    const [key, value] = [evaluate(session, pair.key), evaluate(session, pair.value)];
    if (is(key, "string")) entries.set(key.text, value);
    else more ??= doubtOf(key) ?? session.unknownAt(pair.key.at);
  }
  return { kind: "dict", entries, more };
}

/** Of a target, the keywords through which an unknown `kwargs` reaches each part. */
const REACHED_BY_KWARGS = ["sources", "c_args", "cpp_args", "link_args"];

function call(session: Session, node: CallNode): Value {
  const { name, receiver, at } = node;
  const self = receiver && evaluate(session, receiver);
  const args = node.args.map((arg) => evaluate(session, arg));
  const named = new Map(
    node.named.map(({ key, value }) => [key.kind === "name" ? key.text : "", evaluate(session, value)]),
  );
  const kwargs = named.get("kwargs");
  if (is(kwargs, "dict"))
    for (const [key, value] of kwargs.entries)
      named.set(key, is(value, "optional") ? oneOf([value.value, NOTHING], value.why) : value);
  const doubt = is(kwargs, "dict") ? kwargs.more : doubtOf(kwargs);
  if (doubt) for (const key of REACHED_BY_KWARGS) if (!named.has(key)) named.set(key, optional(unknown(doubt), doubt));
  const request = { session, name, args, named, node, at };
  if (self === undefined) return callFunction(request);
  const changed = is(self, "configuration") ? changeConfiguration(request, self) : undefined;
  if (changed && receiver?.kind === "name") session.branches.variables.set(receiver.text, changed);
  const result = changed ?? callMethod(request, self);
  session.charge(result, at);
  return result;
}
