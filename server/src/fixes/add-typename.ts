import { proposeKeywords } from "./dependent-keywords";
import type { Fix } from "./fix";

export const addTypename: Fix = {
  id: "add-typename",

  propose(fault, index) {
    return proposeKeywords(
      fault,
      index,
      ({ range, typename }) => typename !== undefined && range.start === fault.token,
    );
  },
};
