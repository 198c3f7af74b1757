import { readFileSync } from "node:fs";
import { ProjectError } from "./project";

/** The file has one fault to a line, as JSON. */
export function readFaults<Fault>(file: string): Fault[] {
  try {
    const lines = readFileSync(file, "utf8").split("\n").filter(Boolean);
    return lines.map((line) => JSON.parse(line) as Fault);
  } catch (error) {
    throw new ProjectError(`${file} is not a file of saved faults: ${String(error)}`);
  }
}
