/** Make's variables, with what unknown conditions and unread files may have done to them. */
import { quoted, SPACE, unknownPiece } from "../commands/text";
import type { Text } from "../commands/text";
import type { Unknown } from "../evaluation";
import { literal } from "./expression";
import type { Expression } from "./expression";

export type Origin = "default" | "environment" | "file" | "command line" | "override" | "automatic";

export interface Variable {
  value: Expression;
  /** It was set with `:=`, so what is appended is expanded at once. */
  isSimple: boolean;
  origin: Origin;
  /** It is set only if this turns out a certain way. */
  dependsOn?: Unknown;
}

/** The variables of a target, a call or a loop, which hide those further out. */
export interface Scope {
  get(name: string): Variable | undefined;
  outer?: Scope;
}

/** What one branch has set. */
export type Changes = Map<string, Variable | undefined>;

const SEPARATOR = literal([SPACE]);

export function simpleVariable(text: Text, origin: Origin): Variable {
  return { value: literal(text), isSimple: true, origin };
}

export function appended(old: Variable, added: Expression, origin: Origin): Variable {
  const value = old.value.length === 0 ? added : old.value.concat(SEPARATOR, added);
  return { value, isSimple: old.isSimple, origin };
}

export function isFixed(variable: Variable | undefined): boolean {
  return variable?.origin === "command line" || variable?.origin === "override";
}

export class Variables {
  /** Says why a variable that is not set here may have a value all the same. */
  whyUnset: ((name: string) => Unknown | undefined) | undefined;
  /** What is set from outside, as by `configure`. */
  fallback: ((name: string) => Variable | undefined) | undefined;
  private readonly values = new Map<string, Variable>();
  /** For each open branch, what the variables that it has set were before. */
  private readonly branches: Changes[] = [];

  names(): string[] {
    return [...this.values.keys()];
  }

  get(name: string, scope?: Scope): Variable | undefined {
    for (; scope; scope = scope.outer) {
      const found = scope.get(name);
      if (found) return found;
    }
    return this.values.get(name) ?? this.fallback?.(name);
  }

  /** For a variable that is not set, the unknown that it may be. */
  standIn(name: string): Variable | undefined {
    const unknown = this.whyUnset?.(name);
    return unknown && { value: literal([unknownPiece(unknown)]), isSimple: false, origin: "file", dependsOn: unknown };
  }

  set(name: string, variable: Variable | undefined): void {
    const branch = this.branches.at(-1);
    if (branch && !branch.has(name)) branch.set(name, this.values.get(name));
    if (variable) this.values.set(name, variable);
    else this.values.delete(name);
  }

  openBranch(): void {
    this.branches.push(new Map());
  }

  /** Undoes what the branch has set, and gives it back. */
  closeBranch(): Changes {
    const changes: Changes = new Map();
    for (const [name, before] of this.branches.pop() ?? []) {
      changes.set(name, this.values.get(name));
      if (before) this.values.set(name, before);
      else this.values.delete(name);
    }
    return changes;
  }

  merge(likely: Changes, other: Changes, unknown: Unknown): void {
    for (const name of new Set([...likely.keys(), ...other.keys()])) {
      const [a, b] = [likely, other].map((changes) => (changes.has(name) ? changes.get(name) : this.values.get(name)));
      this.set(name, eitherVariable(a ?? this.standIn(name), b ?? this.standIn(name), unknown));
    }
  }

  /** After something that was not read, and could have set any variable. `cause` completes "`X`, which …". */
  doubtAll(cause: Unknown): void {
    const unknowns = new Map<string, Unknown>();
    const unknownFor = (name: string): Unknown => {
      const unknown = unknowns.get(name) ?? { what: `${quoted(name)}, which ${cause.what} may set`, at: cause.at };
      unknowns.set(name, unknown);
      return unknown;
    };
    this.whyUnset ??= unknownFor;
    for (const [name, variable] of this.values) {
      const isMakes = variable.origin === "default" && name !== "CC" && name !== "CXX";
      if (isMakes || isFixed(variable) || (variable.value.length === 1 && variable.value[0].kind === "guess")) continue;
      this.set(name, { ...variable, value: [{ kind: "guess", value: variable.value, unknown: unknownFor(name) }] });
    }
  }
}

export function eitherVariable(
  likely: Variable | undefined,
  other: Variable | undefined,
  unknown: Unknown,
): Variable | undefined {
  const either = likely ?? other;
  if (!either || likely === other) return either;
  const [a, b] = [likely?.value ?? [], other?.value ?? []];
  // What both have appended to stands once, or each `+=` under a condition would double the value.
  let shared = 0;
  while (shared < a.length && a[shared] === b[shared]) shared++;
  return {
    value: [...a.slice(0, shared), { kind: "either", likely: a.slice(shared), other: b.slice(shared), unknown }],
    isSimple: (likely ?? either).isSimple && (other ?? either).isSimple,
    origin: either.origin,
    dependsOn: likely && other ? (likely.dependsOn ?? other.dependsOn) : unknown,
  };
}
