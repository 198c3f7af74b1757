/** Positioned reads from a stretch of a file, so that a large library costs only its tables. */
import { closeSync, openSync, readSync } from "node:fs";
import { statOf } from "../../workspace/listing";
import { causeOf } from "../../workspace/workspace-error";
import type { Unreadable } from "../prebuilt";

/** Thrown by a reader, with a clause about the file. */
export class NotReadable extends Error {}

/** The largest tables, those of a browser's static build, are a few tens of megabytes. */
const LARGEST_TABLE = 256 << 20;

export class FileRange {
  constructor(
    private readonly descriptor: number,
    readonly start: number,
    readonly size: number,
  ) {}

  read(offset: number, length: number): Buffer {
    this.check(offset, length);
    if (length > LARGEST_TABLE) throw new NotReadable("a table in it is too large");
    const bytes = Buffer.allocUnsafe(length);
    for (let done = 0; done < length;) {
      const count = readSync(this.descriptor, bytes, done, length - done, this.start + offset + done);
      if (count === 0) throw new NotReadable("it is cut short");
      done += count;
    }
    return bytes;
  }

  /** Fewer bytes where the range ends sooner. */
  readUpTo(offset: number, length: number): Buffer {
    return this.read(offset, Math.min(length, this.size - offset));
  }

  /** One character for each byte. */
  readText(offset: number, length: number): string {
    return this.read(offset, length).toString("latin1");
  }

  part(offset: number, size: number): FileRange {
    this.check(offset, size);
    return new FileRange(this.descriptor, this.start + offset, size);
  }

  private check(offset: number, length: number): void {
    if (!(offset >= 0 && length >= 0 && offset + length <= this.size))
      throw new NotReadable("it is cut short or damaged");
  }
}

/** Changes when the file does. Undefined for anything but a regular file: to open a pipe would wait for ever. */
export function stampOf(path: string): string | undefined {
  const stats = statOf(path);
  return stats?.isFile() ? `${stats.size} ${stats.ino} ${stats.mtimeMs} ${stats.ctimeMs}` : undefined;
}

export function unreadable(reason: string): Unreadable {
  return { kind: "unreadable", reason };
}

/** Keeps the file open only during `read`. With `expected`, it must still have that stamp. */
export function withFile<Result>(
  path: string,
  read: (file: FileRange, stamp: string) => Result,
  expected?: string,
): Result | Unreadable {
  const stamp = stampOf(path);
  if (stamp === undefined) return unreadable(statOf(path) ? "it is not a regular file" : "it does not exist");
  if (expected !== undefined && stamp !== expected) return unreadable("it changed while it was being read");
  let descriptor: number | undefined;
  try {
    descriptor = openSync(path, "r");
    return read(new FileRange(descriptor, 0, parseInt(stamp)), stamp);
  } catch (error) {
    if (error instanceof NotReadable) return unreadable(error.message);
    // The readers leave it to `Buffer` to notice an offset that points outside its table.
    return unreadable(error instanceof RangeError ? "it is damaged" : causeOf(error));
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

/** A 64-bit offset or size. One that a number cannot hold exactly lies outside any file. */
export function readSize(bytes: Buffer, at: number, isLittleEndian: boolean): number {
  return isLittleEndian
    ? bytes.readUInt32LE(at) + bytes.readUInt32LE(at + 4) * 2 ** 32
    : bytes.readUInt32BE(at) * 2 ** 32 + bytes.readUInt32BE(at + 4);
}
