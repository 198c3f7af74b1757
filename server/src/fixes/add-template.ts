import { proposeKeywords } from "./dependent-keywords";
import type { Fix } from "./fix";

export const addTemplate: Fix = {
  id: "add-template",

  propose(fault, index) {
    return proposeKeywords(fault, index, ({ templates }) => templates.some(({ at }) => at === fault.token));
  },
};
