import { ARDUINO } from "./arduino/system";
import { AUTOMAKE } from "./automake/system";
import { CMAKE } from "./cmake/system";
import type { BuildSystem } from "./evaluation";
import { MAKE } from "./make/system";
import { MESON } from "./meson/system";
import { PLATFORMIO } from "./platformio/system";
import { QMAKE } from "./qmake/system";
import { VISUAL_STUDIO } from "./visual-studio/system";
import { VSCODE_TASKS } from "./vscode-tasks/system";

export const BUILD_SYSTEMS: readonly BuildSystem[] = [
  PLATFORMIO,
  CMAKE,
  MESON,
  QMAKE,
  AUTOMAKE,
  MAKE,
  VISUAL_STUDIO,
  ARDUINO,
  VSCODE_TASKS,
];
