import type { Entity } from "../model";

/** What is known of a type, or of an expression's type, where a template is defined. */
export type Meaning =
  | {
      kind: "dependent";
      /** The workspace's class or class template that it is, or is made from. */
      declared?: Entity;
      /** The same for a template from outside the workspace: `std::vector`. */
      outsideName?: string;
      /** Set if it is that definition with its own parameters. Inside that class, it is the current instantiation. */
      own?: Entity;
    }
  /** Not dependent, or not surely so. */
  | { kind: "other" };

export const DEPENDENT: Meaning = { kind: "dependent" };
export const OTHER: Meaning = { kind: "other" };

/** What a member can be. */
export const enum Kinds {
  None = 0,
  Type = 1,
  /** A variable or an enumerator. */
  Value = 2,
  Function = 4,
  VariableTemplate = 8,
  /** Along with one of the others. */
  Template = 16,
}
