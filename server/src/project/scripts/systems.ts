import type { BuildSystem } from "./evaluation";
import { VISUAL_STUDIO } from "./visual-studio/system";

export const BUILD_SYSTEMS: readonly BuildSystem[] = [VISUAL_STUDIO];
