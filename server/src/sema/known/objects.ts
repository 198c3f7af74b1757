/** What the standard library does with objects: which it makes at run time, which it only refers to, and which are plain values. */

/** Members that give one element of their object, and do nothing else. */
export const GIVES_ELEMENT = /^std::(array|vector|deque|basic_string)::(operator\[\]|at|front|back)$/;
