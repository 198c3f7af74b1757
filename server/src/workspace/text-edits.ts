/** Replaces the text from `start` up to `end`. Offsets count UTF-16 units of the file's decoded text. */
export interface TextEdit {
  start: number;
  end: number;
  text: string;
}

/** The edits are in order, and do not overlap. */
export function applyEdits(text: string, edits: readonly TextEdit[]): string {
  let result = "";
  let copiedTo = 0;
  for (const edit of edits) {
    result += text.slice(copiedTo, edit.start) + edit.text;
    copiedTo = edit.end;
  }
  return result + text.slice(copiedTo);
}
