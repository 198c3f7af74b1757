/** Tells the binary formats apart by their first bytes. */
import type { ObjectFile, SharedLibrary } from "../prebuilt";
import { isCoff, readCoff } from "./coff";
import { isDll, readDll } from "./dll";
import { ONLY_FOR_LTO, readElf } from "./elf";
import { NotReadable } from "./file-range";
import type { FileRange } from "./file-range";
import { isMachO, readMachO } from "./mach-o";

export const HEAD_SIZE = 64;
/** Bare, and in the wrapper that Apple's tools write. */
const BITCODE = [0x4243c0de, 0xdec0170b];

/** Undefined for a file of no such format. */
export function readBinary(file: FileRange): ObjectFile | SharedLibrary | undefined {
  const head = file.readUpTo(0, HEAD_SIZE);
  if (head.length < 20) return undefined;
  if (head.toString("latin1", 0, 4) === "\x7fELF") return readElf(file, head);
  if (BITCODE.includes(head.readUInt32BE(0))) throw new NotReadable(ONLY_FOR_LTO);
  if (isMachO(head)) return readMachO(file, head);
  if (isDll(head)) return readDll(file, head);
  return isCoff(head) ? readCoff(file, head) : undefined;
}
