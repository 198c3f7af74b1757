import type { TokenRange } from "../syntax/facts";
import type { Tokens } from "../syntax/tokens";

const LONGEST = 60;

/** Some code for a message. If it is long, its middle is left out. */
export function excerpt(tokens: Tokens, { start, end }: TokenRange): string {
  const text = tokens.spell(start, end);
  return text.length <= LONGEST ? text : `${text.slice(0, LONGEST / 2)}…${text.slice(-LONGEST / 2)}`;
}
