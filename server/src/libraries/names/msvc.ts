/** Reads the qualified name out of MSVC's mangling. Types are stepped over where a template's arguments hold them. */
import type { CppName } from "./cpp-name";
import { NotMangled } from "./itanium-tree";

function codesOf(prefix: string, letters: string, spellings: string): [string, string][] {
  return spellings.split(";").map((spelling, i) => [prefix + letters[i], `operator${spelling}`]);
}

const MSVC_OPERATORS = new Map([
  ...codesOf("", "23456789A", " new; delete;=;>>;<<;!;==;!=;[]"),
  ...codesOf("", "CDEFGHIJKLMNOPQRSTUVWXYZ", "->;*;++;--;-;+;&;->*;/;%;<;<=;>;>=;,;();~;^;|;&&;||;*=;+=;-="),
  ...codesOf("_", "0123456UV", "/=;%=;>>=;<<=;&=;|=;^=; new[]; delete[]"),
  ...codesOf("__", "LM", " co_await;<=>"),
]);
/** The name of every conversion function, as the type that it gives is not decoded. */
const CONVERSION = "operator (conversion)";
const DEEPEST = 128;

class MsvcParser {
  at = 0;
  isInstance = false;
  /** A digit stands for one of the first ten names. A template's arguments count afresh. */
  private seen: { key: string; name: string }[] = [];
  private depth = 0;

  constructor(private readonly text: string) {}

  /** `pattern` is sticky. */
  match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.at;
    const found = pattern.exec(this.text)?.[0];
    this.at += found?.length ?? 0;
    return found;
  }

  expect(pattern: RegExp): string {
    const found = this.match(pattern);
    if (found === undefined) throw new NotMangled();
    return found;
  }

  /** The first part of a symbol: a name, or `?` and an operator's code. */
  ownName(): string {
    if (this.match(/\?\$/y)) return this.instance();
    return this.match(/\?_{0,2}[\dA-Z]/y) ?? this.part();
  }

  /** Innermost first, up to `@`. */
  scopes(): string[] {
    const parts: string[] = [];
    while (!this.match(/@/y)) parts.push(this.part());
    return parts;
  }

  private part(): string {
    const start = this.at;
    const digit = this.match(/\d/y);
    const name = digit
      ? this.seen.at(Number(digit))?.name
      : this.match(/\?\$/y)
        ? this.instance()
        : this.match(/\?A0x\w*@/y)
          ? "(anonymous namespace)"
          : this.expect(/[^@?]+@/y).slice(0, -1);
    if (name === undefined) throw new NotMangled();
    const key = this.text.slice(start, this.at);
    if (!digit && this.seen.length < 10 && !this.seen.some((each) => each.key === key)) this.seen.push({ key, name });
    return name;
  }

  private instance(): string {
    if (++this.depth > DEEPEST) throw new NotMangled();
    const { seen } = this;
    this.seen = [];
    const name = this.ownName();
    while (!this.match(/@/y)) {
      const isValueOrEmpty = this.match(/\$0\??(\d|[A-P]*@)|\$\$\$?V|\$\$Z|\$S/y);
      if (!isValueOrEmpty) this.skipType();
    }
    this.seen = seen;
    this.isInstance = true;
    this.depth--;
    return name;
  }

  private skipType(): void {
    if (++this.depth > DEEPEST) throw new NotMangled();
    // Pointers, references, qualifiers and arrays, down to what they are of.
    while (this.match(/([PQRSAB]|\$\$[QR])[EIF]*[A-D]|(\$\$C|\?)[A-D]|\$\$B/y) ?? this.skipBounds());
    if (this.match(/[TUV]|W4|\$\$Y/y)) this.scopes();
    else if (this.match(/([PQRSAB]|\$\$[AQ])6/y)) this.skipFunction();
    else if (this.match(/[PQRS]8/y)) {
      this.scopes();
      this.expect(/[EIFGH]*[A-D]/y);
      this.skipFunction();
    } else if (this.match(/[PQRS][EIF]*[Q-T]/y)) {
      this.scopes();
      this.skipType();
    } else this.expect(/[C-OX\d]|_[A-Z]|\$\$T/y);
    this.depth--;
  }

  private skipBounds(): boolean {
    const count = this.match(/Y\d/y);
    for (let i = 0; count && i <= Number(count[1]); i++) this.expect(/\d|[A-P]*@/y);
    return count !== undefined;
  }

  private skipFunction(): void {
    this.expect(/[A-Z]/y);
    this.skipType();
    if (!this.match(/X/y)) while (!this.match(/[@Z]/y)) this.skipType();
    this.expect(/Z|_E/y);
  }
}

/** Undefined also for what is local to a function, and for a template with an address among its arguments. */
export function demangleMsvc(symbol: string): CppName | undefined {
  const parser = new MsvcParser(symbol);
  try {
    parser.expect(/\?/y);
    const own = parser.ownName();
    const scopes = parser.scopes();
    const isVtable = own === "?_7";
    const special = { "?0": scopes[0], "?1": scopes[0] && `~${scopes[0]}`, "?B": CONVERSION };
    const name = own[0] !== "?" ? own : (MSVC_OPERATORS.get(own.slice(1)) ?? special[own as keyof typeof special]);
    if (name === undefined && !isVtable) return undefined;
    const qualifiedName = [...scopes.reverse(), ...(isVtable ? [] : [name])].join("::");
    // A member that is not static has the qualifiers of `this` after its access.
    const member = parser.match(/[ABEFIJMNQRUV]E?I?F?[GH]?[A-D]/y);
    const isFunction = member !== undefined || parser.match(/[CDKLSTYZ]/y) !== undefined;
    const kind = isVtable ? "vtable" : isFunction ? "function" : parser.match(/[0-4]/y) ? "variable" : "thunk";
    if (kind === "thunk") parser.expect(/[$GHOPWX]/y);
    const cv = ["", "const", "volatile", "const volatile"]["ABCD".indexOf(member?.at(-1) ?? "A")];
    const ref = /.G/.test(member ?? "") ? "&" : /.H/.test(member ?? "") ? "&&" : "";
    return {
      kind,
      qualifiedName,
      signature: kind === "function" || kind === "thunk" ? undefined : "",
      parameters: undefined,
      isVariadic: isFunction && symbol.endsWith("ZZ"),
      qualifiers: `${cv} ${ref}`.trim(),
      isInstance: parser.isInstance,
      abiTags: [],
      text: isVtable ? `vtable for ${qualifiedName}` : qualifiedName,
    };
  } catch (error) {
    if (error instanceof NotMangled) return undefined;
    throw error;
  }
}
