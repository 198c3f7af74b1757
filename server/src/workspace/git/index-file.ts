/** Reads the paths out of git's index, versions 2 to 4. The format is in gitformat-index(5). */
import { createHash } from "node:crypto";

export type HashName = "sha1" | "sha256";

const HASH_BYTES: Record<HashName, number> = { sha1: 20, sha256: 32 };
const HEADER_BYTES = 12;
/** Times, device, inode, mode, owner and size. */
const STAT_BYTES = 40;
const HAS_EXTENDED_FLAGS = 0x4000;
/** No system has longer ones, and in version 4 a small file could otherwise spell gigabytes of them. */
const LONGEST_PATH = 32_767;
const DAMAGED = "it is damaged";

/**
 * The tracked paths, relative to the top of the work tree. A split index keeps most of them in another file, which
 * `readSibling` gets by its name. Throws an error whose message is the cause as a clause.
 */
export function trackedPaths(index: Buffer, hash: HashName, readSibling: (name: string) => Buffer): string[] {
  try {
    const { paths, link } = parse(index, hash);
    const sharedHash = link?.subarray(0, HASH_BYTES[hash]);
    if (!link || !sharedHash || isZero(sharedHash)) return paths;
    const shared = parse(readSibling(`sharedindex.${sharedHash.toString("hex")}`), hash).paths;
    const deleted = setBits(link.subarray(sharedHash.length), shared.length);
    // An entry that replaces a shared one has no path of its own.
    return [...shared.filter((_, position) => !deleted.has(position)), ...paths.filter((path) => path !== "")];
  } catch (error) {
    // A buffer throws this for a read past its end.
    throw error instanceof RangeError ? new Error(DAMAGED) : error;
  }
}

/** `link` is the extension that makes an index a split one. */
function parse(index: Buffer, hash: HashName): { paths: string[]; link: Buffer | undefined } {
  const body = index.subarray(0, -HASH_BYTES[hash]);
  const checksum = index.subarray(body.length);
  if (body.toString("latin1", 0, 4) !== "DIRC") throw new Error(DAMAGED);
  const version = body.readUInt32BE(4);
  if (version < 2 || version > 4) throw new Error(`it has version ${version}, and odrlint reads versions 2 to 4`);
  // With `index.skipHash` git writes zeros.
  if (!isZero(checksum) && !createHash(hash).update(body).digest().equals(checksum)) throw new Error(DAMAGED);

  const paths: string[] = [];
  let at = HEADER_BYTES;
  let path = "";
  for (let left = body.readUInt32BE(8); left > 0; left--) {
    const start = at;
    at += STAT_BYTES + HASH_BYTES[hash];
    at += body.readUInt16BE(at) & HAS_EXTENDED_FLAGS ? 4 : 2;
    let kept = 0;
    if (version === 4) {
      // A path is told as a number of bytes to drop from the end of the one before, and the bytes to add.
      let dropped = body.readUInt8(at) & 0x7f;
      while (body.readUInt8(at++) & 0x80) dropped = (dropped + 1) * 0x80 + (body.readUInt8(at) & 0x7f);
      kept = path.length - dropped;
    }
    const end = body.indexOf(0, at);
    if (end < 0 || kept < 0) throw new Error(DAMAGED);
    path = path.slice(0, kept) + body.toString("latin1", at, end);
    if (path.length > LONGEST_PATH) throw new Error(DAMAGED);
    paths.push(/[\x80-\xff]/.test(path) ? Buffer.from(path, "latin1").toString() : path);
    at = version === 4 ? end + 1 : start + Math.ceil((end + 1 - start) / 8) * 8;
  }

  let link: Buffer | undefined;
  while (at < body.length) {
    const end = at + 8 + body.readUInt32BE(at + 4);
    if (body.toString("latin1", at, at + 4) === "link") link = body.subarray(at + 8, end);
    at = end;
  }
  if (at > body.length) throw new Error(DAMAGED);
  return { paths, link };
}

/**
 * The positions below `limit` that an EWAH bitmap sets. After two counts it is 64-bit words, in groups: a marker, which
 * stands for a run of words that are all ones or all zeros, and as many literal words as the marker says.
 */
function setBits(bitmap: Buffer, limit: number): Set<number> {
  const positions = new Set<number>();
  const end = bitmap.length === 0 ? 0 : 8 + bitmap.readUInt32BE(4) * 8;
  let position = 0;
  for (let at = 8; at < end && position < limit;) {
    const marker = bitmap.readBigUInt64BE(at);
    at += 8;
    const runEnd = Math.min(position + Number((marker >> 1n) & 0xffffffffn) * 64, limit);
    if (marker & 1n) while (position < runEnd) positions.add(position++);
    position = runEnd;
    for (let literals = Number(marker >> 33n); literals > 0; literals--, at += 8) {
      const word = bitmap.readBigUInt64BE(at);
      for (let bit = 0n; bit < 64n; bit++, position++)
        if (position < limit && (word >> bit) & 1n) positions.add(position);
    }
  }
  return positions;
}

function isZero(bytes: Buffer): boolean {
  return bytes.every((byte) => byte === 0);
}
