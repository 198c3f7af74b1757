import type { BuildSystem } from "./evaluation";

export const BUILD_SYSTEMS: readonly BuildSystem[] = [];
