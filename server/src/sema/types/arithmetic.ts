/** Numbers with their types, and the conversions and operators of [expr] on them. `int` has 32 bits. */
import { ARITHMETIC, characterValue, integerValue } from "../../preprocess/condition";

export interface Constant {
  /** A built-in type. */
  type: string;
  /** A `number` for a floating type. */
  value: bigint | number;
}

const RANKED = ["int", "unsigned int", "long", "unsigned long", "long long", "unsigned long long"];
const CHARACTER_TYPES: Record<string, string> = {
  "": "char",
  u8: "char8_t",
  u: "char16_t",
  U: "char32_t",
  L: "wchar_t",
};

export function truth(holds: boolean): Constant {
  return { type: "bool", value: holds ? 1n : 0n };
}

export function isTrue({ value }: Constant): boolean {
  return Number(value) !== 0;
}

export class Arithmetic {
  constructor(private readonly bitsInLong: number) {}

  /** Undefined for what is no integer type. */
  bitsOf(type: string): number | undefined {
    const size = type.replace(/^(un)?signed /, "");
    if (size === "long") return this.bitsInLong;
    if (size === "char" || size === "char8_t" || size === "bool") return 8;
    if (size === "short" || size === "char16_t") return 16;
    return size === "int" || size === "char32_t" ? 32 : size === "long long" ? 64 : undefined;
  }

  literal(text: string): Constant | undefined {
    if (text === "true" || text === "false") return truth(text === "true");
    const character = /^(u8|[uUL]?)'([^\\]|\\([0-7]{1,3}|x[\da-fA-F]{1,8}|.))'$/.exec(text);
    if (character) return { type: CHARACTER_TYPES[character[1]], value: characterValue(text).number };
    const plain = text.toLowerCase().replaceAll("'", "");
    const value = /^\d/.test(text) ? integerValue(text)?.number : undefined;
    if (value !== undefined) return /[zi]/.test(plain) ? undefined : this.integerLiteral(plain, value);
    const fraction = /^((?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?)(f?)$/.exec(plain);
    if (!fraction || text[0] === "'") return undefined;
    return this.convert({ type: "double", value: Number(fraction[1]) }, fraction[2] ? "float" : "double");
  }

  /** It has the first type that its suffix allows and that holds it: [lex.icon]. */
  private integerLiteral(text: string, value: bigint): Constant | undefined {
    const isUnsigned = text.includes("u");
    const type = RANKED.slice(text.includes("ll") ? 4 : text.includes("l") ? 2 : 0).find((each) => {
      const isAllowed = each.startsWith("unsigned") ? isUnsigned || text[0] === "0" : !isUnsigned;
      return isAllowed && this.convert({ type: each, value }, each)?.value === value;
    });
    return type === undefined ? undefined : { type, value };
  }

  convert(constant: Constant, type: string): Constant | undefined {
    const { value } = constant;
    if (type === "bool") return truth(isTrue(constant));
    if (type === "double") return { type, value: Number(value) };
    if (type === "float") return { type, value: Math.fround(Number(value)) };
    const bits = this.bitsOf(type);
    if (bits === undefined || !Number.isFinite(Number(value))) return undefined;
    const whole = typeof value === "number" ? BigInt(Math.trunc(value)) : value;
    return { type, value: /^(unsigned|char\d)/.test(type) ? BigInt.asUintN(bits, whole) : BigInt.asIntN(bits, whole) };
  }

  /** An enumerator counts as the first type that holds it. */
  smallest(value: bigint): Constant | undefined {
    const type = RANKED.find((each) => this.convert({ type: each, value }, each)?.value === value);
    return type === undefined ? undefined : { type, value };
  }

  unary(operator: string, operand: Constant): Constant | undefined {
    const { value } = operand;
    if (operator === "!") return truth(!isTrue(operand));
    if (typeof value === "number")
      return operator === "~" ? undefined : { ...operand, value: operator === "-" ? -value : value };
    const type = promoted(operand.type);
    return this.convert({ type, value: operator === "-" ? -value : operator === "~" ? ~value : value }, type);
  }

  /** Of integers alone. */
  binary(operator: string, left: Constant, right: Constant): Constant | undefined {
    if (operator === "&&") return truth(isTrue(left) && isTrue(right));
    if (operator === "||") return truth(isTrue(left) || isTrue(right));
    if (typeof left.value === "number" || typeof right.value === "number") return undefined;
    if (operator === "<<" || operator === ">>") {
      const type = promoted(left.type);
      if (right.value < 0n || right.value >= (this.bitsOf(type) ?? 0)) return undefined;
      return this.convert(
        { type, value: operator === "<<" ? left.value << right.value : left.value >> right.value },
        type,
      );
    }
    if (!Object.hasOwn(ARITHMETIC, operator)) return undefined;
    const type = this.commonType(left, right);
    const [a, b] = [left, right].map((each) => BigInt(this.convert(each, type)?.value ?? 0));
    if (b === 0n && (operator === "/" || operator === "%")) return undefined;
    const value = ARITHMETIC[operator](a, b);
    return typeof value === "boolean" ? truth(value) : this.convert({ type, value }, type);
  }

  /** The usual arithmetic conversions. */
  commonType(left: Constant, right: Constant): string {
    const types = [left.type, right.type];
    if (types.includes("double") || types.includes("float")) return types.includes("double") ? "double" : "float";
    const [low, high] = types.map(promoted).sort((a, b) => RANKED.indexOf(a) - RANKED.indexOf(b));
    const losesValues = low.startsWith("unsigned") && this.bitsOf(low) === this.bitsOf(high);
    return losesValues && !high.startsWith("unsigned") ? `unsigned ${high}` : high;
  }
}

function promoted(type: string): string {
  return RANKED.includes(type) ? type : type === "char32_t" ? "unsigned int" : "int";
}
