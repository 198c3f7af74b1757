/** What the standard library's containers, smart pointers and helpers give and need. Their headers are not parsed. */
import { builtin, constIf, isConst, pointerTo } from "../../sema/types/operations";
import { unprefixed } from "../../sema/types/standard-types";
import type { Type } from "../../sema/types/type";
import { Cv } from "../../syntax/facts";
import { lvalue, resultOf, UNKNOWN_VALUE } from "./values";
import type { Value } from "./values";

const SEQUENCE = /^std::(vector|list|forward_list|deque|array|span|queue|stack|priority_queue|initializer_list)$/;
const SET = /^std::(unordered_)?(multi)?set$/;
const MAP = /^std::(unordered_)?(multi)?map$/;
const POINTER = /^std::(unique|shared)_ptr$/;
/** Stands for the iterator of any container. Its template argument is the element. */
const ITERATOR = "std::(iterator)";

export function standardType(name: string, ...templateArguments: Type[]): Type {
  return { kind: "outside", name: `std::${name}`, templateArguments, cv: Cv.None };
}

export function isStream(type: Type): boolean {
  return type.kind === "outside" && /^std::\w*stream$/.test(type.name);
}

export function standardObject(name: string): Value {
  if (/^c(out|err|log)$/.test(unprefixed(name))) return lvalue(standardType("ostream"));
  return unprefixed(name) === "cin" ? lvalue(standardType("istream")) : UNKNOWN_VALUE;
}

/** What iterating over it gives. */
export function elementOf(type: Type): Type | undefined {
  if (type.kind === "array") return type.of;
  if (type.kind !== "outside") return undefined;
  const [first, second] = type.templateArguments;
  if (type.name === "std::string") return constIf(isConst(type), builtin("char"));
  if (!first) return undefined;
  if (SEQUENCE.test(type.name))
    return constIf(type.name === "std::initializer_list" || (isConst(type) && type.name !== "std::span"), first);
  if (SET.test(type.name)) return constIf(true, first);
  return MAP.test(type.name) && second
    ? constIf(isConst(type), standardType("pair", constIf(true, first), second))
    : undefined;
}

/** What `*` and `->` lead to. */
export function pointeeOf(type: Type): Type | undefined {
  if (type.kind === "pointer") return type.to;
  if (type.kind === "array") return type.of;
  if (type.kind !== "outside" || type.templateArguments.length === 0) return undefined;
  const [first] = type.templateArguments;
  if (type.name === "std::optional") return constIf(isConst(type), first);
  if (POINTER.test(type.name) || type.name === ITERATOR) return first.kind === "array" ? first.of : first;
  // `std::vector<T>::iterator` has the arguments of its container.
  const [, container, constant] = /^(?:std::)?(\w+)::(const_)?(?:reverse_)?iterator$/.exec(type.name) ?? [];
  const element = container ? elementOf({ ...type, name: `std::${container}`, cv: Cv.None }) : undefined;
  return element && constIf(constant !== undefined, element);
}

export function subscriptOf(type: Type): Type | undefined {
  if (type.kind !== "outside" || !MAP.test(type.name)) return elementOf(type) ?? pointeeOf(type);
  return type.templateArguments[1] && constIf(isConst(type), type.templateArguments[1]);
}

export function standardField(type: Type, name: string): Value {
  if (type.kind !== "outside" || type.name !== "std::pair") return UNKNOWN_VALUE;
  const field = type.templateArguments[["first", "second"].indexOf(name)];
  return field ? lvalue(constIf(isConst(type), field)) : UNKNOWN_VALUE;
}

/** The result of calling a member of a standard class. */
export function standardMethod(type: Type, name: string): Value {
  if (type.kind !== "outside") return UNKNOWN_VALUE;
  const element = elementOf(type);
  const pointee = pointeeOf(type);
  const [first] = type.templateArguments;
  if (pointee && (name === "get" || name === "release")) return resultOf(pointerTo(pointee));
  if (pointee && name === "value") return lvalue(pointee);
  if (first && type.name === "std::weak_ptr" && name === "lock") return resultOf(standardType("shared_ptr", first));
  if (first && type.name === "std::atomic" && name === "load") return resultOf(first);
  if (isStream(type) && name === "str") return resultOf(standardType("string"));
  if (!element) return UNKNOWN_VALUE;
  if (name === "empty") return resultOf(builtin("bool"));
  if (type.name === "std::string") {
    if (name === "c_str") return resultOf(pointerTo(constIf(true, element)));
    return name === "substr" ? resultOf(standardType("string")) : UNKNOWN_VALUE;
  }
  if (name === "at") return lvalue(subscriptOf(type) ?? element);
  if (name === "data") return resultOf(pointerTo(element));
  if (/^(front|back|top)$/.test(name)) return lvalue(constIf(type.name === "std::priority_queue", element));
  if (!/^(c?r?(begin|end)|find|(lower|upper)_bound)$/.test(name)) return UNKNOWN_VALUE;
  return resultOf(standardType(unprefixed(ITERATOR), constIf(name[0] === "c", element)));
}

/** The objects that are destroyed with it. `deleted` is one that it holds by pointer. */
export function ownedBy(type: Type): { held: Type[]; deleted?: Type } {
  if (type.kind !== "outside") return { held: [] };
  const { name, templateArguments } = type;
  if (name === "std::unique_ptr" && templateArguments.length === 1) return { held: [], deleted: pointeeOf(type) };
  if (MAP.test(name) || name === "std::pair") return { held: templateArguments.slice(0, 2) };
  const owns = (SEQUENCE.test(name) && !/span|initializer/.test(name)) || SET.test(name) || name === "std::optional";
  return { held: owns ? templateArguments.slice(0, 1) : [] };
}

export function isSequence(type: Type): boolean {
  return type.kind === "outside" && SEQUENCE.test(type.name);
}

/** Functions that take every argument by reference. */
export function takesReferences(name: string): boolean {
  return /^(min|max|minmax|clamp|make_(pair|tuple|unique|shared|optional)|c?ref|addressof)$/.test(name);
}

/** The type that a container's member takes by reference, if it is one that does. */
export function referenceTakenBy(type: Type, method: string): Type | undefined {
  if (type.kind !== "outside") return undefined;
  const isKeyed = MAP.test(type.name) || SET.test(type.name);
  const takesOne = isKeyed ? /^(\[\]|at|find|count|contains|erase|insert)$/ : /^push(_back|_front)?$/;
  return (isKeyed || SEQUENCE.test(type.name)) && takesOne.test(method) ? type.templateArguments[0] : undefined;
}

/** The operator that an algorithm applies to the elements, when it is given this many arguments. */
export function operatorAppliedBy(name: string, count: number): string | undefined {
  if (count === 2 && /^(sort|stable_sort|(min|max)_element|is_sorted)$/.test(name)) return "<";
  return count === 3 && /^(find|count|remove)$/.test(name) ? "==" : undefined;
}

const FREE_FUNCTIONS = new Set(
  (
    "swap move forward min max abs begin end size data empty get find count copy fill sort reverse remove replace " +
    "distance advance next prev equal search merge rotate unique transform accumulate generate partition apply invoke " +
    "bind ref tie exchange clamp gcd lcm lerp midpoint to_string stoi stol stod getline print println format visit " +
    "sample shuffle reduce iota norm arg real imag conj for_each make_pair make_tuple make_unique make_shared erase"
  ).split(" "),
);

/** Whether `std` has free functions of this name, which an unqualified call may find by its arguments. */
export function isStandardFunction(name: string): boolean {
  return FREE_FUNCTIONS.has(name);
}
