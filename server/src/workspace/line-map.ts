/** Converts between offsets and lines. LF, CRLF and CR each end a line, as in the editor. Lines and columns start at 1. */
export class LineMap {
  /** The offset of each line. */
  readonly starts: number[] = [0];

  constructor(text: string) {
    for (const lineEnd = /\r\n?|\n/g; lineEnd.test(text);) this.starts.push(lineEnd.lastIndex);
  }

  positionAt(offset: number): { line: number; column: number } {
    let low = 0;
    let high = this.starts.length - 1;
    while (low < high) {
      const middle = (low + high + 1) >> 1;
      if (this.starts[middle] <= offset) low = middle;
      else high = middle - 1;
    }
    return { line: low + 1, column: offset - this.starts[low] + 1 };
  }
}
