/** Warnings, debug information and the like: whether such a flag is passed changes neither meaning nor symbols. */
const IDLE_FLAG =
  /^(-(W(?![alp],)[\w+=-]|(w|pipe|pedantic(-errors)?|g(gdb|dwarf-)?\d?)$|fdiagnostics-|f(no-)?(strict-aliasing|omit-frame-pointer)$)|\/[Ww]d?\d+$)/;

/** `flag` may be only the known start of one. */
export function isIdleFlag(flag: string): boolean {
  return IDLE_FLAG.test(flag);
}
