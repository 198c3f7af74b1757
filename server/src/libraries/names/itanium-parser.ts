/** Parses the Itanium C++ ABI's mangling (its section 5.1). A method reads the production of the same name. */
import { fromBytes } from "./bytes";
import { skipExpression } from "./itanium-expressions";
import { ABBREVIATIONS, BUILTIN_TYPES, innermost, NotMangled, OPERATORS, STD } from "./itanium-tree";
import type { FunctionNode, Node } from "./itanium-tree";

const DEEPEST = 256;
const EXPRESSION: Node = { kind: "word", text: "(...)" };

export class ItaniumParser {
  at = 0;
  readonly abiTags = new Set<string>();
  private readonly substitutions: Node[] = [];
  private depth = 0;
  /** Those of the name that was read last, which belong to its function's type. */
  private memberQualifiers = "";
  /** In `cv T_ I…E` the arguments are the operator's and not the parameter's. */
  private isInConversion = false;

  /** `hasOldScopes`: in an expression, `A::x` is `sr1A1x`, as GCC long wrote it, and not `sr1AE1x`. */
  constructor(
    readonly text: string,
    readonly hasOldScopes: boolean,
  ) {}

  take(code: string): boolean {
    if (!this.text.startsWith(code, this.at)) return false;
    this.at += code.length;
    return true;
  }

  expect(code: string): void {
    if (!this.take(code)) throw new NotMangled();
  }

  /** `pattern` is sticky. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  sees(characters: string, ahead: number = 0): boolean {
    return this.at + ahead < this.text.length && characters.includes(this.text[this.at + ahead]);
  }

  seesDigit(): boolean {
    return this.sees("0123456789");
  }

  listUntil<Item>(end: string, read: () => Item): Item[] {
    const items: Item[] = [];
    while (!this.take(end)) items.push(read());
    return items;
  }

  nested<Result>(read: () => Result): Result {
    if (++this.depth > DEEPEST) throw new NotMangled();
    const result = read();
    this.depth--;
    return result;
  }

  encoding(): Node {
    const name = this.nested(() => this.name());
    const qualifiers = this.memberQualifiers;
    const isOver = (): boolean => this.at >= this.text.length || this.sees("E.Q");
    if (isOver()) return name;
    // Clang's `enable_if` attribute.
    if (this.take("Ua9enable_if")) this.templateArguments();
    const returns = hasReturnType(name) ? this.type() : undefined;
    const parameters = [this.type()];
    while (!isOver()) parameters.push(this.type());
    if (this.take("Q")) skipExpression(this);
    return {
      kind: "encoding",
      name,
      type: { kind: "function", returns, parameters: withoutVoid(parameters), qualifiers },
    };
  }

  name(): Node {
    if (this.take("N")) return this.nestedName();
    if (this.take("Z")) return this.localName();
    const isSubstitution = this.sees("S") && !this.sees("t", 1);
    let name = isSubstitution ? this.substitution() : this.unqualifiedName(this.take("St") ? STD : undefined);
    if (this.sees("I")) name = this.instanceOf(isSubstitution ? name : this.remember(name));
    this.memberQualifiers = "";
    return name;
  }

  private nestedName(): Node {
    // `H` marks an explicit object parameter.
    const qualifiers = this.take("H") ? "" : this.cvQualifiers() + this.refQualifier();
    let name: Node | undefined;
    while (!this.take("E")) {
      if (!name && this.sees("S")) {
        name = this.take("St") ? STD : this.substitution();
        continue;
      }
      // The variable whose initialiser holds a lambda.
      if (name && this.take("M")) continue;
      if (name && this.sees("I")) name = this.instanceOf(name);
      else if (!name && this.sees("T")) name = this.templateParameter();
      else if (!name && this.sees("D") && this.sees("tT", 1)) name = this.decltype();
      else name = this.unqualifiedName(name);
      if (!this.sees("E")) this.remember(name);
    }
    if (!name) throw new NotMangled();
    this.memberQualifiers = qualifiers;
    return name;
  }

  private localName(): Node {
    const scope = this.encoding();
    this.expect("E");
    this.match(/d\d*_/y);
    const entity: Node = this.take("s") ? { kind: "name", scope: undefined, text: "string literal" } : this.name();
    this.match(/__\d+_|_\d/y);
    return { kind: "local", scope, entity };
  }

  unqualifiedName(scope: Node | undefined): Node {
    // The module that it is attached to, then the marks of a friend and of internal linkage.
    while (this.take("WP") || this.take("W")) this.remember({ kind: "word", text: this.sourceName() });
    this.take("F");
    this.take("L");
    const name = this.untaggedName(scope);
    while (this.take("B")) this.abiTags.add(this.sourceName());
    return name;
  }

  private untaggedName(scope: Node | undefined): Node {
    const named = (text: string): Node => ({ kind: "name", scope, text });
    if (this.seesDigit()) {
      const text = this.sourceName();
      return named(text.startsWith("_GLOBAL__N") ? "(anonymous namespace)" : text);
    }
    const structor = this.match(/CI?[1-5]|D[0-5]/y);
    if (structor) {
      const owner = scope?.kind === "instance" ? scope.of : scope;
      if (!owner) throw new NotMangled();
      // An inherited constructor names the base that it comes from.
      if (structor[1] === "I") this.type();
      const text = (structor[0] === "D" ? "~" : "") + (owner.kind === "name" ? owner.text : "");
      return { kind: "name", scope, text, isStructor: true };
    }
    if (this.take("Ut")) return named(`{unnamed type#${this.index() + 1}}`);
    if (this.take("Ul")) {
      while (this.sees("T") && this.sees("yknpt", 1)) this.parameterDeclaration();
      const parameters = withoutVoid(this.listUntil("E", () => this.type()));
      return { kind: "lambda", scope, parameters, number: this.index() + 1 };
    }
    if (this.take("DC")) return named(`[${this.listUntil("E", () => this.sourceName()).join(", ")}]`);
    if (this.take("li")) return named(`operator"" ${this.sourceName()}`);
    if (this.take("cv")) {
      this.isInConversion = true;
      const to = this.type();
      this.isInConversion = false;
      return { kind: "conversion", scope, to };
    }
    const operator = OPERATORS.get(this.match(/\w\w/y) ?? "");
    if (operator === undefined) throw new NotMangled();
    return named(`operator${operator}`);
  }

  sourceName(): string {
    const length = Number(this.match(/\d+/y) ?? 0);
    if (length === 0 || this.at + length > this.text.length) throw new NotMangled();
    const name = this.text.slice(this.at, (this.at += length));
    if (name === "__cxx11") this.abiTags.add("cxx11");
    return fromBytes(name);
  }

  /** `_` is 0, `0_` is 1, and so on. */
  private index(radix: number = 10): number {
    const digits = this.match(radix === 10 ? /\d+/y : /[\dA-Z]+/y);
    this.expect("_");
    return digits === undefined ? 0 : parseInt(digits, radix) + 1;
  }

  private remember(node: Node): Node {
    this.substitutions.push(node);
    return node;
  }

  private substitution(): Node {
    this.expect("S");
    const letter = this.match(/[a-z]/y);
    const node = letter ? ABBREVIATIONS.get(letter) : this.substitutions.at(this.index(36));
    if (!node) throw new NotMangled();
    if (!letter || !this.sees("B")) return node;
    while (this.take("B")) this.abiTags.add(this.sourceName());
    return this.remember(node);
  }

  templateParameter(): Node {
    this.expect("T");
    this.match(/L\d+_/y);
    return { kind: "parameter", index: this.index() };
  }

  private parameterDeclaration(): void {
    const code = this.match(/T[yknpt]/y);
    if (!code) throw new NotMangled();
    this.nested(() => {
      if (code === "Tk") this.name();
      else if (code === "Tn") this.type();
      else if (code === "Tp") this.parameterDeclaration();
      else if (code === "Tt") this.listUntil("E", () => this.parameterDeclaration());
    });
  }

  private instanceOf(of: Node): Node {
    return { kind: "instance", of, arguments: this.templateArguments() };
  }

  templateArguments(): Node[] {
    const { isInConversion } = this;
    this.isInConversion = false;
    this.expect("I");
    const items: Node[] = [];
    while (!this.take("E")) {
      if (this.take("Q")) skipExpression(this);
      else items.push(this.templateArgument());
    }
    this.isInConversion = isInConversion;
    return items;
  }

  templateArgument(): Node {
    if (this.sees("T") && this.sees("yknpt", 1)) this.parameterDeclaration();
    if (this.sees("L")) return this.literal();
    if (this.match(/[JI]/y))
      return { kind: "pack", items: this.nested(() => this.listUntil("E", () => this.templateArgument())) };
    if (!this.take("X")) return this.type();
    const value = this.expression();
    this.expect("E");
    return value;
  }

  literal(): Node {
    this.expect("L");
    const node: Node = this.match(/_?Z/y)
      ? this.encoding()
      : { kind: "literal", type: this.type(), value: (this.match(/[^E]*/y) ?? "").replace(/^n/, "-") };
    this.expect("E");
    return node;
  }

  private expression(): Node {
    if (this.sees("T")) return this.templateParameter();
    if (this.sees("L")) return this.literal();
    skipExpression(this);
    return EXPRESSION;
  }

  private decltype(): Node {
    this.at += 2;
    skipExpression(this);
    this.expect("E");
    return { kind: "word", text: "decltype(...)" };
  }

  private cvQualifiers(): string {
    const codes = this.match(/r?V?K?/y) ?? "";
    const wordIf = (code: string, word: string): string => (codes.includes(code) ? word : "");
    return wordIf("K", " const") + wordIf("V", " volatile") + wordIf("r", " restrict");
  }

  private refQualifier(): string {
    return this.take("R") ? " &" : this.take("O") ? " &&" : "";
  }

  type(): Node {
    const code = this.text.slice(this.at, this.at + (this.sees("D") ? 2 : 1));
    const builtin = BUILTIN_TYPES.get(code);
    if (builtin !== undefined) {
      this.at += code.length;
      return { kind: "word", text: builtin };
    }
    const sized = this.sees("D") ? this.match(/DF\d+[_xb]|D[BU]\d+_/y) : undefined;
    if (sized) return { kind: "word", text: sizedTypeOf(sized) };
    if (code === "S" && !this.sees("t", 1)) {
      const known = this.substitution();
      return this.sees("I") ? this.remember(this.nested(() => this.instanceOf(known))) : known;
    }
    return this.remember(this.nested(() => this.compoundType(code)));
  }

  private compoundType(code: string): Node {
    if (this.sees("rVK")) {
      const qualifiers = this.cvQualifiers();
      return this.seesFunctionType()
        ? this.functionType(qualifiers)
        : { kind: "qualified", qualifiers, of: this.type() };
    }
    if (this.seesFunctionType()) return this.functionType("");
    if (code === "Dt" || code === "DT") return this.decltype();
    if (code === "T" && !this.match(/T[sue]/y)) {
      const parameter = this.templateParameter();
      return this.sees("I") && !this.isInConversion ? this.instanceOf(this.remember(parameter)) : parameter;
    }
    if (this.seesDigit() || this.sees("NZSWL") || (code === "U" && this.sees("tl", 1))) return this.name();
    this.at += code.length;
    switch (code) {
      case "P":
        return { kind: "pointer", memberOf: undefined, to: this.type() };
      case "M":
        return { kind: "pointer", memberOf: this.type(), to: this.type() };
      case "R":
      case "O":
        return { kind: "reference", isRvalue: code === "O", to: this.type() };
      case "C":
      case "G":
        return { kind: "suffixed", suffix: code === "C" ? "_Complex" : "_Imaginary", of: this.type() };
      case "A":
        return { kind: "array", bound: this.bound(), of: this.type() };
      case "Dv": {
        const bound = this.bound();
        return { kind: "suffixed", suffix: `__vector(${bound?.kind === "word" ? bound.text : ""})`, of: this.type() };
      }
      case "Dp":
        return { kind: "expansion", pattern: this.type() };
      case "U":
      case "u": {
        const text = this.sourceName();
        if (this.sees("I")) this.templateArguments();
        return code === "u" ? { kind: "word", text } : { kind: "suffixed", suffix: text, of: this.type() };
      }
      default:
        throw new NotMangled();
    }
  }

  private bound(): Node | undefined {
    const digits = this.match(/\d+/y);
    const bound: Node | undefined = digits
      ? { kind: "word", text: digits }
      : this.sees("_")
        ? undefined
        : this.expression();
    this.expect("_");
    return bound;
  }

  private seesFunctionType(): boolean {
    return this.sees("F") || (this.sees("D") && this.sees("oOwx", 1));
  }

  /** The front end's types leave out what a function may throw, so this does too. */
  private functionType(qualifiers: string): FunctionNode {
    if (this.take("DO")) this.listUntil("E", () => skipExpression(this));
    else if (this.take("Dw")) this.listUntil("E", () => this.type());
    if (!this.match(/(Do)?(Dx)?FY?/y)) throw new NotMangled();
    const returns = this.type();
    const parameters: Node[] = [];
    while (!this.sees("E") && !(this.sees("RO") && this.sees("E", 1))) parameters.push(this.type());
    qualifiers += this.refQualifier();
    this.expect("E");
    return { kind: "function", returns, parameters: withoutVoid(parameters), qualifiers };
  }
}

/** Only a function template's is mangled, and these have none. */
function hasReturnType(name: Node): boolean {
  const last = innermost(name);
  if (last.kind !== "instance") return false;
  return last.of.kind !== "conversion" && !(last.of.kind === "name" && last.of.isStructor);
}

function withoutVoid(parameters: Node[]): Node[] {
  return parameters.length === 1 && parameters[0].kind === "word" && parameters[0].text === "void" ? [] : parameters;
}

function sizedTypeOf(code: string): string {
  const bits = code.slice(2, -1);
  if (code[1] !== "F") return `${code[1] === "U" ? "unsigned " : ""}_BitInt(${bits})`;
  return code.endsWith("b") ? "std::bfloat16_t" : `_Float${bits}${code.endsWith("x") ? "x" : ""}`;
}
