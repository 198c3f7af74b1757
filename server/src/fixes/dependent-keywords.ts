/** What `add-typename` and `add-template` share. A name that lacks both keywords compiles only with both. */
import type { LinkedIndex } from "../link/linked-index";
import type { Fault } from "../rules/rule";
import { MissingKeywords } from "../sema/dependent/missing-keywords";
import type { Omission } from "../sema/dependent/missing-keywords";
import { allOrNothing, changeOf, insertBefore } from "./editing";
import type { Proposal } from "./fix";

export function proposeKeywords(
  { subject }: Fault,
  index: LinkedIndex,
  isAtFault: (omission: Omission) => boolean,
): Proposal[] {
  const omission = subject && index.service(MissingKeywords).in(subject.placement).find(isAtFault);
  if (!omission) return [];
  const { tokens } = subject.placement;
  const { range, typename, templates } = omission;
  const edits = allOrNothing([
    ...(typename ? [insertBefore(tokens, range.start, "typename ")] : []),
    ...templates.map(({ at }) => insertBefore(tokens, at, "template ")),
  ]);
  const keywords = [...(typename ? ["typename"] : []), ...(templates.length > 0 ? ["template"] : [])];
  return edits ? [{ title: `Add ${keywords.join(" and ")}`, safe: true, compute: () => changeOf(edits, index) }] : [];
}
