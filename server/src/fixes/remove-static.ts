import { K } from "../syntax/keywords";
import { changeToHeads, removeToken, specifierAt } from "./editing";
import type { Fix } from "./fix";

export const removeStatic: Fix = {
  id: "remove-static",

  propose({ subject }, index) {
    const edit = subject && removeToken(subject.placement.tokens, specifierAt(subject, K.static), index);
    return edit ? [{ title: "Remove static", safe: true, compute: () => changeToHeads([subject], [edit], index) }] : [];
  },
};
