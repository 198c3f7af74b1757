/** The calls that a coroutine makes on its promise and on what it awaits: [dcl.fct.def.coroutine], [expr.await]. */
import { UNKNOWN_TYPE } from "../types/operations";
import type { Frame } from "./frame";
import { amend, lvalue, VARYING_VALUE } from "./values";
import type { Value } from "./values";

const promises = new WeakMap<Frame, Value>();

/** The first `co_await`, `co_yield` or `co_return` makes the function a coroutine, with all that this brings. */
function promiseOf(at: number, frame: Frame): Value {
  let promise = promises.get(frame);
  if (promise) return promise;
  const { semantics, context, unit, calls, initialisation } = frame;
  const { type } = context.entity.declaration;
  const written =
    frame.lambdas.length > 0 ? frame.lambdas.at(-1)?.returns : type?.kind === "function" ? type.returns : undefined;
  const task = semantics.classes.instanceOf(frame.expressions.typeOf(written), unit);
  const meaning = task && semantics.classes.member(task, "promise_type", "type");
  promises.set(
    frame,
    (promise = amend(lvalue(meaning?.kind === "type" ? meaning.type : UNKNOWN_TYPE), { isExact: true })),
  );
  initialisation.construct(promise.type, [], "direct", at);
  initialisation.destroy(promise.type, at);
  for (const name of ["get_return_object", "unhandled_exception"]) calls.callMember(promise, name, [], at);
  for (const name of ["initial_suspend", "final_suspend"])
    awaitValue(calls.callMember(promise, name, [], at) ?? VARYING_VALUE, at, frame, false);
  return promise;
}

/** `isWritten`: it is the operand of a `co_await`, which the promise may transform. */
export function awaitValue(operand: Value, at: number, frame: Frame, isWritten: boolean): Value {
  const { calls, operators, initialisation } = frame;
  const promise = promiseOf(at, frame);
  const awaitable = (isWritten && calls.callMember(promise, "await_transform", [operand], at)) || operand;
  const made = operators.overloaded(" co_await", [awaitable], at) ?? awaitable;
  initialisation.settle(made, "reference", at);
  const awaiter = amend(lvalue(made.type), { isExact: made.isExact });
  calls.callMember(awaiter, "await_ready", [], at);
  calls.callMember(awaiter, "await_suspend", [VARYING_VALUE], at);
  return calls.callMember(awaiter, "await_resume", [], at) ?? VARYING_VALUE;
}

export function yieldValue(operand: Value, at: number, frame: Frame): Value {
  const awaitable = frame.calls.callMember(promiseOf(at, frame), "yield_value", [operand], at);
  return awaitValue(awaitable ?? VARYING_VALUE, at, frame, false);
}

export function returnFromCoroutine(value: Value | undefined, at: number, frame: Frame): void {
  frame.calls.callMember(promiseOf(at, frame), value ? "return_value" : "return_void", value ? [value] : [], at);
}
