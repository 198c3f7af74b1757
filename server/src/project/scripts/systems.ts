import type { BuildSystem } from "./evaluation";
import { QMAKE } from "./qmake/system";
import { VISUAL_STUDIO } from "./visual-studio/system";

export const BUILD_SYSTEMS: readonly BuildSystem[] = [QMAKE, VISUAL_STUDIO];
