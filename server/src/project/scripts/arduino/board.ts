/** The compiler and flags for a sketch's board, where a file names the board. */
import { homedir } from "node:os";
import { textOf } from "../../configured/build-files";
import type { ScriptContext } from "../context";
import { readJsonObject } from "../json";

export interface Board {
  /** Such as `avr-`. Undefined if it is not known. */
  prefix?: string;
  args: string[];
  /** The core is installed, and `args` has all that its recipe gives. */
  isComplete: boolean;
}

const PREFIXES: [architecture: RegExp, prefix: string][] = [
  [/^(mega)?avr$/, "avr-"],
  [/^esp8266$/, "xtensa-lx106-elf-"],
  [/^esp32$/, "xtensa-esp32-elf-"],
  [/^(samd?|stm32|nrf52|rp2040|mbed\w*|renesas\w*)$/, "arm-none-eabi-"],
];

/** What both Arduino's tools and PlatformIO give the AVR core. */
export const AVR_FLAGS = ["-std=gnu11", "-std=gnu++11", "-fpermissive", "-fno-exceptions", "-fno-threadsafe-statics"];

/** Every core has the linker drop what nothing uses. */
export const SECTION_FLAGS = ["-ffunction-sections", "-fdata-sections"];
export const DROPS_SECTIONS = "-Wl,--gc-sections";

export function boardOf(sketch: string, context: ScriptContext): Board {
  const [vendor, architecture = "", id = ""] = (nameOfBoard(sketch, context) ?? "").split(":");
  const args = ["-DARDUINO=10819", ...SECTION_FLAGS];
  if (![vendor, architecture, id].every((part) => /^\w[\w.-]*$/.test(part))) return { args, isComplete: false };
  args.push(`-DARDUINO_ARCH_${architecture.toUpperCase()}`);
  // Teensy calls its ARM boards `avr`.
  const prefix = vendor === "teensy" ? undefined : PREFIXES.find(([pattern]) => pattern.test(architecture))?.[1];
  const core = vendor === "arduino" && architecture === "avr" ? findAvrCore(context) : undefined;
  if (core === undefined) return { prefix, args, isComplete: false };
  // A menu's first choice is its default: `nano.menu.cpu.atmega328.build.mcu=atmega328p`.
  const lines = (context.read(`${core}/boards.txt`) ?? "").split("\n").filter((line) => line.startsWith(`${id}.`));
  const [mcu, speed, board, variant] = ["mcu", "f_cpu", "board", "variant"].map((key) =>
    lines
      .find((line) => line.includes(`.build.${key}=`))
      ?.split("=")[1]
      .trim(),
  );
  if (!mcu || !speed || !board || !variant) return { prefix, args, isComplete: false };
  args.push(...AVR_FLAGS, `-mmcu=${mcu}`, `-DF_CPU=${speed}`, `-DARDUINO_${board}`);
  args.push(`-I${core}/cores/arduino`, `-I${core}/variants/${variant}`);
  for (const { name } of context.entriesOf(`${core}/libraries`)) args.push(`-idirafter${core}/libraries/${name}/src`);
  return { prefix, args, isComplete: nameOfBoard(sketch, context)?.split(":").length === 3 };
}

/** The fully qualified name, such as `arduino:avr:uno`. */
function nameOfBoard(sketch: string, context: ScriptContext): string | undefined {
  if (Object.hasOwn(context.variables, "fqbn")) return context.variables.fqbn;
  const project = context.read(`${sketch}/sketch.yaml`) ?? "";
  const stated = /^default_fqbn:[ \t"']*([^\s"']+)/m.exec(project) ?? /^[ \t]+fqbn:[ \t"']*([^\s"']+)/m.exec(project);
  const inEditor = (folder: string): string | undefined =>
    textOf(readJsonObject(`${folder}/.vscode/arduino.json`, context).board);
  return stated?.[1] ?? inEditor(sketch) ?? inEditor(context.root);
}

function findAvrCore(context: ScriptContext): string | undefined {
  const byBoardManager = [".arduino15", "Library/Arduino15", "AppData/Local/Arduino15"].flatMap((data) => {
    const versions = context.resolve(`${data}/packages/arduino/hardware/avr`, homedir());
    return context.entriesOf(versions).map(({ name }) => `${versions}/${name}`);
  });
  return [...byBoardManager, ...context.machine.under(["share/arduino/hardware/arduino/avr"])].find((folder) =>
    context.isFile(`${folder}/boards.txt`),
  );
}
