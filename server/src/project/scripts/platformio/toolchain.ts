/** The compiler of a development platform, and what the board and the framework add to its arguments. */
import { isInside } from "../../../workspace/paths";
import { objectsOf, textOf, textsOf } from "../../configured/build-files";
import { C_CPP_PROPERTIES, commandOfProperties } from "../../configured/c-cpp-properties";
import { AVR_FLAGS, SECTION_FLAGS } from "../arduino/board";
import type { Unknown } from "../evaluation";
import { readJsonObject } from "../json";
import type { Environment } from "./environment";

export interface Toolchain {
  compilers: { c?: string; "c++"?: string };
  driver: string;
  args: string[];
  /** It builds for this machine. */
  isNative: boolean;
  unknowns: Unknown[];
}

const PREFIXES: [platform: RegExp, prefix: string][] = [
  [/atmel(mega)?avr/, "avr-"],
  [/espressif8266/, "xtensa-lx106-elf-"],
  [/espressif32/, "xtensa-esp32-elf-"],
  [
    /ststm32|atmelsam|nordicnrf5|raspberrypi|teensy|nxp|freescale|titiva|siliconlabs|maxim32|renesas|infineon/,
    "arm-none-eabi-",
  ],
  [/ch32v|sifive|gd32v/, "riscv32-unknown-elf-"],
  [/timsp430/, "msp430-elf-"],
];

export function toolchainOf(environment: Environment): Toolchain {
  const platform = environment.text("platform").toLowerCase();
  const own = ["-DPLATFORMIO=60118"];
  if (/^(platformio\/)?native\b/.test(platform))
    return { compilers: {}, driver: "g++", args: own, isNative: true, unknowns: [] };
  const isArduino = environment.text("framework").includes("arduino");
  const isRiscV = /^esp32[chp]/.test(environment.text("board_build.mcu"));
  const prefix = isRiscV ? "riscv32-esp-elf-" : PREFIXES.find(([pattern]) => pattern.test(platform))?.[1];
  const usual = [...SECTION_FLAGS, ...(isArduino && platform.includes("atmelavr") ? AVR_FLAGS : [])];
  const generated = generatedCommand(environment);
  const compiler = generated?.compiler ?? (prefix && `${prefix}gcc`);
  const driver = compiler?.replace(/gcc(?=(\.exe)?$)/, "g++");
  const at = environment.option("board")?.lines.at(0)?.at ?? environment.section.at;
  return {
    compilers: { c: compiler, "c++": driver },
    driver: driver ?? "g++",
    args: [...usual, ...(generated?.args ?? [...own, ...(isArduino ? ["-DARDUINO=10808"] : [])])],
    isNative: false,
    unknowns: generated?.isUsable ? [] : [{ what: "the board's macros and the framework's headers", at }],
  };
}

/** PlatformIO writes the whole command for one environment into the settings of Microsoft's C/C++ extension. */
function generatedCommand(
  environment: Environment,
): { compiler?: string; args: string[]; isUsable: boolean } | undefined {
  const { folder, name, search } = environment;
  const { context } = search;
  const configuration = objectsOf(readJsonObject(`${folder}/${C_CPP_PROPERTIES}`, context).configurations).find(
    ({ defines }) => textsOf(defines).some((define) => define.startsWith("PLATFORMIO=")),
  );
  if (!configuration) return undefined;
  const launches = objectsOf(readJsonObject(`${folder}/.vscode/launch.json`, context).configurations);
  const paths = textsOf(configuration.includePath)
    .filter(Boolean)
    .map((path) => context.resolve(path, folder));
  const madeFor = [
    ...launches.flatMap(({ projectEnvName }) => textOf(projectEnvName) ?? []),
    ...paths.flatMap((path) => /\/\.pio\/(?:libdeps|build)\/([^/]+)/.exec(path)?.[1] ?? []),
  ];
  if (madeFor.some((other) => other !== name)) return undefined;
  // One that was committed on another machine still has the macros.
  const outside = paths.filter((path) => !isInside(path, folder));
  const isUsable =
    outside.length === 0 ? environment.text("framework") === "" : outside.some((path) => context.isFolder(path));
  return { ...commandOfProperties({ configurations: [configuration] }, folder), isUsable };
}
