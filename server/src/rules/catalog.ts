import { duplicateDefinition } from "./duplicate-definition";
import { functionInHeader } from "./function-in-header";
import { inlineMismatch } from "./inline-mismatch";
import { inlineUsesInternal } from "./inline-uses-internal";
import { missingTemplate } from "./missing-template";
import { missingTypename } from "./missing-typename";
import { macroMismatch } from "./macro-mismatch";
import type { Rule } from "./rule";
import type { RuleInfo } from "./rule-info";
import { sourceIncluded } from "./source-included";
import { staticInHeader } from "./static-in-header";
import { staticOnMemberDefinition } from "./static-on-member-definition";
import { typeMismatch } from "./type-mismatch";
import { variableInHeader } from "./variable-in-header";

/** In the order of the manual. */
export const RULES: readonly Rule[] = [
  // What a header should not define.
  functionInHeader,
  variableInHeader,
  staticInHeader,
  inlineUsesInternal,
  sourceIncluded,
  // Definitions that clash or disagree.
  duplicateDefinition,
  inlineMismatch,
  typeMismatch,
  macroMismatch,

  // Definitions that are missing, or not ready.

  // What the compiler rejects.
  staticOnMemberDefinition,
  missingTypename,
  missingTemplate,
];

export const RULE_INFOS: readonly RuleInfo[] = RULES.map((rule) => rule.info);
