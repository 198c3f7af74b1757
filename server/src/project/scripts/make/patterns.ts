/** Make's patterns, in which one `%` stands for a stem. */
import { plain, sliceText, wordOf } from "../commands/text";
import type { Text, Word } from "../commands/text";

export class Pattern {
  readonly hasStem: boolean;
  readonly prefix: string;
  readonly suffix: string;
  private readonly before: Text;
  private readonly after: Text;

  constructor(readonly written: Text) {
    const text = plain(written);
    const percent = text.search(/(?<!\\)%/);
    this.hasStem = percent >= 0;
    this.prefix = (this.hasStem ? text.slice(0, percent) : text).replaceAll("\\%", "%");
    this.suffix = this.hasStem ? text.slice(percent + 1) : "";
    this.before = this.hasStem ? sliceText(written, 0, percent) : written;
    this.after = this.hasStem ? sliceText(written, percent + 1) : [];
  }

  fits(text: string): boolean {
    const { hasStem, prefix, suffix } = this;
    if (!hasStem) return text === prefix;
    return text.length >= prefix.length + suffix.length && text.startsWith(prefix) && text.endsWith(suffix);
  }

  /** Of a word that fits. An unknown at the stem's edge that the pattern has too, as in `$(OUT)%.o`, is the pattern's. */
  stemOf({ text, pieces, unknown }: Word): Text {
    const stem = sliceText(pieces, this.prefix.length, text.length - this.suffix.length);
    if (!unknown || plain(stem) === "") return stem;
    return stem.filter((piece) => piece.text !== "" || !this.written.some((own) => own.unknown === piece.unknown));
  }

  with(stem: Text): Word {
    return wordOf(this.hasStem ? [...this.before, ...stem, ...this.after] : this.before);
  }
}
