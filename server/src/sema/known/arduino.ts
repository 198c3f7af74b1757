/** What the Arduino tools add to a sketch. */

/** They give every unit these macros, whatever it includes. */
export const ARDUINO_MACROS = /^ARDUINO(_|$)/;

/** A sketch is a program, though it has no `main`: Arduino's own calls its `setup` and `loop`. */
export function isSketch(file: string): boolean {
  return file.endsWith(".ino");
}
