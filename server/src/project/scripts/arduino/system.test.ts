import { execFileSync } from "node:child_process";
import { mkdirSync, readdirSync } from "node:fs";
import { describe, expect, it } from "vitest";
import { requirePackages } from "../../../../test/requirements";
import { evaluateScript } from "../../../../test/scripts";
import { ARDUINO } from "./system";

const SKETCH = {
  "badge/badge.ino": '#include "src/led/led.h"\nvoid setup() {}\n',
  "badge/a_tab.ino": "void loop() {}\n",
  "badge/beep.cpp": "",
  "badge/fast.S": "",
  "badge/.hidden.cpp": "",
  "badge/drivers/buzzer.cpp": "",
  "badge/src/led/led.h": "",
  "badge/src/led/led.c": "",
  "badge/src/ignored.ino": "",
};

describe("a sketch", () => {
  it("is its own folder and src, with the tabs as one unit behind Arduino.h", () => {
    const { target, sourcesOf, root } = evaluateScript(ARDUINO, SKETCH);
    expect(sourcesOf("badge")).toEqual(["badge/a_tab.ino", "badge/beep.cpp", "badge/fast.S", "badge/src/led/led.c"]);
    const { sources, unknowns, entryPoints } = target("badge");
    expect(sources[0].command?.args.slice(-4)).toEqual([
      "-include",
      "Arduino.h",
      "-include",
      `${root}/badge/badge.ino`,
    ]);
    expect(sources.map(({ command }) => command?.language)).toEqual(["c++", "c++", undefined, "c"]);
    expect([unknowns.sources.length, unknowns.flags.length, unknowns.link.length]).toEqual([0, 1, 1]);
    expect(entryPoints).toEqual(["setup", "loop"]);
  });

  it("has the sources that arduino-builder compiles", (context) => {
    requirePackages(context, "arduino-builder", "arduino-core-avr");
    const { sourcesOf, root } = evaluateScript(ARDUINO, SKETCH);
    mkdirSync(`${root}/out`);
    const places = [
      "-hardware",
      "/usr/share/arduino/hardware",
      "-hardware",
      "/usr/share/arduino-builder",
      "-tools",
      "/usr/bin",
    ];
    // The core is not wanted, so a program that does nothing stands for the compiler.
    const tools = ["c.o", "cpp.o", "S.o"].map((kind) => `-prefs=recipe.${kind}.pattern=/usr/bin/touch "{object_file}"`);
    const others = ["ar", "c.combine", "objcopy.eep", "objcopy.hex", "size"].map(
      (kind) => `-prefs=recipe.${kind}.pattern=/usr/bin/true`,
    );
    execFileSync(
      "arduino-builder",
      [
        "-compile",
        ...places,
        ...tools,
        ...others,
        "-fqbn=arduino:avr:uno",
        "-build-path",
        `${root}/out`,
        `${root}/badge/badge.ino`,
      ],
      { stdio: "pipe" },
    );
    const objects = readdirSync(`${root}/out/sketch`, { recursive: true, encoding: "utf8" }).filter((name) =>
      name.endsWith(".o"),
    );
    const real = objects.map((name) => `badge/${name.slice(0, -2)}`.replace("badge.ino.cpp", "a_tab.ino"));
    expect(sourcesOf("badge")).toEqual(real.sort());
  });

  it("takes a new source only where it would be compiled", () => {
    const { editor, target, root } = evaluateScript(ARDUINO, SKETCH);
    const ways = (file: string) => [...editor.addSource(target("badge"), `${root}/badge/${file}`)];
    expect(["new.cpp", "src/x/new.cpp", "drivers/buzzer.cpp"].map(ways)).toEqual([[[]], [[]], []]);
  });

  it("gets the flags of its board from the installed core", () => {
    const core = "installed/share/arduino/hardware/arduino/avr";
    const boards =
      "uno.build.mcu=atmega328p\nuno.build.f_cpu=16000000L\nuno.build.board=AVR_UNO\nuno.build.variant=standard\n";
    const files = { ...SKETCH, "badge/sketch.yaml": "default_fqbn: arduino:avr:uno\n", [`${core}/boards.txt`]: boards };
    const { sources, unknowns } = evaluateScript(ARDUINO, files).target("badge");
    expect(unknowns.flags).toEqual([]);
    expect(sources[1].command?.compiler).toBe("avr-g++");
    expect(sources[1].command?.args).toEqual(
      expect.arrayContaining(["-mmcu=atmega328p", "-DARDUINO_AVR_UNO", "-fpermissive"]),
    );
  });

  it("links the library that it is an example of, and those of its sketchbook that it includes", () => {
    const { targets, target, sourcesOf } = evaluateScript(ARDUINO, {
      "libraries/Motor/examples/Spin/Spin.ino":
        '#include <Motor.h>\n#include "own.h"\n#ifdef LOUD\n#include <Horn.h>\n#endif\n',
      "libraries/Motor/examples/Spin/own.h": "",
      "libraries/Motor/library.properties": "name=Motor\n",
      "libraries/Motor/Motor.h": "",
      "libraries/Motor/utility/pins.cpp": "#include <Gear.h>\n",
      "libraries/Gear/src/Gear.h": "",
      "libraries/Gear/src/deep/Gear.cpp": "",
      "libraries/Horn/Horn.h": "",
      "libraries/Horn/Horn.cpp": "",
      "libraries/Unused/Unused.cpp": "",
    });
    expect(targets.map(({ name }) => name)).toEqual(["Spin", "Motor", "Gear", "Horn"]);
    expect(sourcesOf("Motor")).toEqual(["libraries/Motor/utility/pins.cpp"]);
    expect(target("Spin").link.words.flatMap(({ target, dependsOn }) => (dependsOn ? target : []))).toEqual(["Horn"]);
  });
});
