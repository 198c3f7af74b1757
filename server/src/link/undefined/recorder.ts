/** Records what some code uses, with all that calls, constructions and destructions bring about unwritten. */
import { Classes, takesItsOwnClass } from "../../sema/classes";
import type { Entity } from "../../sema/model";
import { substitute, withoutReference } from "../../sema/types/operations";
import type { Type } from "../../sema/types/type";
import { Cv, has, Is } from "../../syntax/facts";
import type { LinkedIndex } from "../linked-index";
import { Conversions, isExplicit, Rank } from "./conversions";
import { OverloadResolution } from "./overload-resolution";
import type { Candidate } from "./overload-resolution";
import { elementOf, isSequence, ownedBy } from "./standard-library";
import { lvalue } from "./values";
import type { Reference, Value } from "./values";

/** `copy` is initialisation with `=`, by an argument or by `return`, where `explicit` constructors do not count. */
export type Style = "direct" | "braces" | "copy";

/** A class can seem to hold itself in code that does not compile. */
const DEEPEST = 12;

export class Recorder {
  references: Reference[] = [];
  private readonly classes: Classes;
  private readonly overloads: OverloadResolution;
  private depth = 0;

  constructor(
    private readonly index: LinkedIndex,
    private readonly user: Entity,
  ) {
    this.classes = index.service(Classes);
    this.overloads = index.service(OverloadResolution);
  }

  add(reference: Reference): void {
    if (!this.classes.isSpecialised(reference.entity.parent)) this.references.push(reference);
  }

  /** Works something out without taking what it refers to for a use. */
  muted<T>(work: () => T): T {
    const { references } = this;
    this.references = [];
    const result = work();
    this.references = references;
    return result;
  }

  /** The value's address is needed. */
  bind(value: Value): void {
    if (value.constant) this.add(value.constant);
  }

  passOperands({ operands, parameters }: Candidate, at: number): void {
    operands.forEach((operand, i) => parameters[i] && this.initialiseFrom(parameters[i], operand, at));
  }

  /** Initialises a parameter, a variable, a reference or a result from one value. */
  initialiseFrom(type: Type, value: Value, at: number): void {
    const target = withoutReference(type);
    if (value.items) return this.construct(target, value.items, "braces", at);
    const fit = this.index.service(Conversions).fit(value, target, this.user);
    const isReference = type.kind === "reference";
    if (isReference ? fit.worst === Rank.Exact : value.type.kind === "array") this.bind(value);
    if (isReference && fit.best < Rank.UserDefined) return;
    if (fit.best >= Rank.UserDefined) this.convert(value, target, at);
    if (fit.worst !== Rank.None) this.construct(target, [value], "copy", at);
  }

  /** Through the conversion function of the value's class, where it has only one. */
  convert(value: Value, target: Type, at: number): void {
    const source = this.classes.definitionOf(value.type, this.user);
    const conversions =
      source && target.kind !== "class" && this.classes.isInView(source) ? this.classes.conversionsOf(source) : [];
    if (conversions.length === 1 && !this.classes.isVirtual(conversions[0]))
      this.add({ entity: conversions[0], at, runs: true });
  }

  construct(type: Type, operands: readonly Value[], style: Style, at: number): void {
    if (this.depth > DEEPEST || this.user.placement.tokens.language === "c") return;
    this.depth++;
    if (type.kind !== "array") this.constructObject(type, operands, style, at);
    else if (operands.length === 0) this.construct(type.of, [], "direct", at);
    else if (style === "braces") for (const operand of operands) this.initialiseFrom(type.of, operand, at);
    this.depth--;
  }

  private constructObject(type: Type, operands: readonly Value[], style: Style, at: number): void {
    const { classes, overloads, user } = this;
    const definition = classes.definitionOf(type, user);
    if (isSequence(type) && style === "direct") this.fillSequence(type, operands, at);
    if (!definition || type.kind !== "class") return;
    const [only] = operands.length === 1 ? operands : [];
    const source = only && classes.definitionOf(only.type, user);
    const isCopy = source?.qualifiedName === definition.qualifiedName;
    // The object is made in place.
    if (isCopy && only.category === "prvalue") return;
    const declared = classes.constructorsOf(definition);
    const copiers = declared.filter((each) => takesItsOwnClass(each, this.index));
    if (isCopy && copiers.length === 0) return this.copyParts(definition, type, only, at);
    const classArguments = type.templateArguments;
    if (operands.length > 0 && !isCopy && classes.inheritsConstructors(definition)) {
      const [base, ...others] = this.basesOf(definition, classArguments);
      if (
        base?.kind === "class" &&
        others.length === 0 &&
        overloads.viable(declared, { user, operands, classArguments }).length === 0
      ) {
        this.construct(base, operands, style, at);
        return this.constructParts(definition, classArguments, new Set([base.name]), at);
      }
    }
    if (declared.length === 0) {
      if (operands.length === 0) this.constructParts(definition, type.templateArguments, new Set(), at);
      else if (style === "braces" && definition.declaration.bases.length === 0)
        this.fillAggregate(definition, operands, at);
      return;
    }
    if (style === "braces" && operands.length > 0 && declared.some((each) => this.takesList(each))) return;
    const usable = style === "copy" ? declared.filter((each) => !isExplicit(each)) : declared;
    const chosen = overloads.best(overloads.viable(usable, { user, operands, classArguments }));
    if (!chosen) return;
    // The implicit copy constructor and inherited ones compete unseen.
    const isPlainFit = chosen.fits.every(({ worst }) => worst < Rank.UserDefined);
    const mayBeCopy = only && !isCopy && ["unknown", "parameter", "class"].includes(only.type.kind) && !isPlainFit;
    if (mayBeCopy || (!isPlainFit && classes.inheritsConstructors(definition))) return;
    if (only && copiers.includes(chosen.entity) && !isPlainFit) return;
    this.add({
      entity: chosen.entity,
      at,
      runs: true,
      classArguments,
      ownArguments: chosen.ownArguments,
      operandCount: operands.length,
    });
    this.passOperands(chosen, at);
  }

  /** `std::vector<T>(n)` makes its elements, and `std::vector<T>(n, value)` takes the value by reference. */
  private fillSequence(type: Type, [count, value]: readonly Value[], at: number): void {
    const element = elementOf(type);
    if (!element || count?.type.kind !== "builtin") return;
    if (value) this.initialiseFrom({ kind: "reference", to: element, rvalue: false }, value, at);
    else this.construct(element, [], "direct", at);
  }

  private takesList(constructor: Entity): boolean {
    const type = this.index.types.of(constructor);
    const [first] = type.kind === "function" ? type.parameters.map(withoutReference) : [];
    return first?.kind === "outside" && first.name === "std::initializer_list";
  }

  private fillAggregate(definition: Entity, operands: readonly Value[], at: number): void {
    const fields = this.classes.fieldsOf(definition);
    // With braces left out, the operands would not line up with the fields.
    if (fields.some((field) => this.index.types.of(field).kind === "array")) return;
    for (const [i, field] of fields.slice(0, operands.length).entries())
      this.initialiseFrom(substitute(this.index.types.of(field), []), operands[i], at);
  }

  /** What a constructor does for the bases and fields that its initialisers do not name. */
  constructParts(definition: Entity, classArguments: readonly Type[], named: ReadonlySet<string>, at: number): void {
    this.needVtable(definition, classArguments, at);
    for (const base of this.basesOf(definition, classArguments))
      if (base.kind === "class" && !named.has(base.name)) this.construct(base, [], "direct", at);
    for (const field of this.classes.fieldsOf(definition)) {
      if (named.has(field.declaration.name)) continue;
      if (field.declaration.body) this.add({ entity: field, at, runs: true });
      else this.construct(substitute(this.index.types.of(field), [classArguments]), [], "direct", at);
    }
  }

  private copyParts(definition: Entity, type: Type & { kind: "class" }, source: Value, at: number): void {
    if (source.category !== "lvalue") return;
    for (const part of this.partsOf(definition, type.templateArguments))
      if (part.kind === "class") this.construct(part, [lvalue({ ...part, cv: Cv.Const })], "direct", at);
  }

  needVtable(definition: Entity, classArguments: readonly Type[], at: number): void {
    this.add({ entity: definition, at, runs: true, classArguments });
    // The vtable holds the implicit destructor, which is emitted with it.
    const { classes } = this;
    if (!classes.destructorOf(definition) && classes.hasVirtualDestructor(definition))
      this.destroyParts(definition, classArguments, at);
  }

  destroy(type: Type, at: number): void {
    if (this.depth > DEEPEST || this.user.placement.tokens.language === "c") return;
    this.depth++;
    const { held, deleted } = ownedBy(type);
    for (const part of type.kind === "array" ? [type.of] : held) this.destroy(part, at);
    if (deleted) this.delete(deleted, at);
    const definition = this.classes.definitionOf(type, this.user);
    if (definition && type.kind === "class") {
      const destructor = this.classes.destructorOf(definition);
      if (destructor) this.add({ entity: destructor, at, runs: true, classArguments: type.templateArguments });
      else this.destroyParts(definition, type.templateArguments, at);
    }
    this.depth--;
  }

  /** Through a pointer, where a virtual destructor is found in the vtable. */
  delete(type: Type, at: number): void {
    const definition = this.classes.definitionOf(type, this.user);
    if (definition && this.classes.isInView(definition) && !this.classes.hasVirtualDestructor(definition))
      this.destroy(type, at);
  }

  destroyParts(definition: Entity, classArguments: readonly Type[], at: number): void {
    for (const part of this.partsOf(definition, classArguments)) this.destroy(part, at);
  }

  private partsOf(definition: Entity, classArguments: readonly Type[]): Type[] {
    const fields = this.classes.fieldsOf(definition).map((field) => this.index.types.of(field));
    return [...this.basesOf(definition, classArguments), ...fields.map((type) => substitute(type, [classArguments]))];
  }

  private basesOf(definition: Entity, classArguments: readonly Type[]): Type[] {
    return definition.declaration.bases.map((base) =>
      substitute(this.index.types.resolve(base, definition), [classArguments]),
    );
  }
}

/** Whether a variable is a constant whose value stands in its class, and which is not thereby defined. */
export function isInClassConstant({ declaration, parent }: Entity): boolean {
  return (
    declaration.kind === "variable" &&
    parent?.declaration.kind === "class" &&
    has(declaration, Is.Static) &&
    declaration.body !== undefined
  );
}
