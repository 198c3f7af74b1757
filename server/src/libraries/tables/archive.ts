/** Reads `ar` archives in the GNU, BSD and Microsoft forms, and thin ones. A member is opened only when asked for. */
import { addTo } from "../../workspace/collections";
import { folderOf, normalizePath } from "../../workspace/paths";
import { fromBytes, stringAt } from "../names/bytes";
import type { Architecture, Archive, ArchiveMember, Definitions, Format, ObjectFile, Unreadable } from "../prebuilt";
import { ONLY_FOR_LTO, SLIM_LTO } from "./elf";
import { NotReadable, readSize, unreadable, withFile } from "./file-range";
import type { FileRange } from "./file-range";
import { canBeLinkedTo, mayBeMangled, nameOfSpelling } from "./listed-symbols";
import { readBinary } from "./binary";

const MAGIC_SIZE = 8;
const HEADER_SIZE = 60;
const BSD_INDEX = /^__\.SYMDEF(_64)?( SORTED)?$/;
/** Indexes and the table of long names, as `/`, `//`, `/SYM64/` and `/<ECSYMBOLS>/`. */
const OWN_TABLE = /^\/(\/|[^/]+\/)?$/;

interface Header {
  name: string;
  /** Of its contents. */
  start: number;
  size: number;
  next: number;
}

/** Each defined spelling, with the offset of its member. */
interface Index {
  spellings: string[];
  offsets: number[];
}

export function isArchive(head: Buffer): boolean {
  return /^!<(arch|thin)>\n$/.test(head.toString("latin1", 0, MAGIC_SIZE));
}

export class ArchiveFile implements Archive, Definitions {
  readonly kind = "archive";
  readonly symbols: Definitions = this;
  readonly format: Format | undefined;
  readonly processor: Architecture["processor"] | undefined;
  private readonly isThin: boolean;
  private readonly start: number;
  private readonly size: number;
  private readonly firstMember: number;
  private readonly index: Index;
  private readonly opened = new Map<number, ArchiveMember>();
  private longNames = "";
  private mangled: string[] | undefined;
  private byName: Map<string, number[]> | undefined;

  constructor(
    file: FileRange,
    private readonly path: string,
    private readonly stamp: string,
  ) {
    ({ start: this.start, size: this.size } = file);
    this.isThin = file.readText(2, 4) === "thin";
    let index: Index | undefined;
    let at = MAGIC_SIZE;
    for (let header; at < file.size && isOwnTable((header = this.headerAt(file, at)).name); at = header.next) {
      const { name, start, size } = header;
      if (name === "//") this.longNames = file.readText(start, size);
      // Microsoft's second index repeats the first.
      else if (name === "/" || name === "/SYM64/") index ??= readGnuIndex(file.read(start, size), name === "/" ? 4 : 8);
      else if (BSD_INDEX.test(name)) index ??= readBsdIndex(file.read(start, size), name.includes("64") ? 8 : 4);
    }
    this.firstMember = at;
    this.index = index ?? this.indexMembers(file);
    // The archiver had no plug-in to look into such members.
    if (this.index.spellings.includes(SLIM_LTO)) throw new NotReadable(ONLY_FOR_LTO);
    if (this.index.offsets.length === 0) return;
    const last = this.headerAt(
      file,
      this.index.offsets.reduce((a, b) => Math.max(a, b)),
    );
    if (!this.isThin) file.part(last.start, last.size);
    const sample = this.memberAt(this.index.offsets[0]).read();
    if (sample.kind === "object") ({ format: this.format, processor: this.processor } = sample);
    // Bitcode does not show its format, but only Apple's tools write this index.
    else if (BSD_INDEX.test(this.headerAt(file, MAGIC_SIZE).name)) this.format = "mach-o";
  }

  defines(name: string): boolean {
    return this.offsetsByName.has(name);
  }

  mangledNamesWith(text: string): string[] {
    this.mangled ??= this.index.spellings.filter(mayBeMangled).map((spelling) => nameOfSpelling(spelling, this));
    return this.mangled.filter((name) => name.includes(text));
  }

  membersDefining(name: string): ArchiveMember[] {
    const offsets = [...new Set(this.offsetsByName.get(name))];
    return offsets.sort((a, b) => a - b).map((offset) => this.memberAt(offset));
  }

  members(): ArchiveMember[] | Unreadable {
    return this.reopen((file) => this.membersIn(file));
  }

  private get offsetsByName(): Map<string, number[]> {
    if (this.byName) return this.byName;
    const byName = new Map<string, number[]>();
    const { spellings, offsets } = this.index;
    spellings.forEach((spelling, i) => addTo(byName, nameOfSpelling(spelling, this), offsets[i]));
    return (this.byName = byName);
  }

  private reopen<Result>(read: (file: FileRange) => Result): Result | Unreadable {
    return withFile(this.path, (file) => read(file.part(this.start, this.size)), this.stamp);
  }

  private membersIn(file: FileRange): ArchiveMember[] {
    const members: ArchiveMember[] = [];
    for (let at = this.firstMember; at < file.size; at = this.headerAt(file, at).next) members.push(this.memberAt(at));
    return members;
  }

  /** For an archive that `ranlib` has not seen. */
  private indexMembers(file: FileRange): Index {
    const index: Index = { spellings: [], offsets: [] };
    for (const member of this.membersIn(file)) {
      const object = member.read();
      if (object.kind === "unreadable")
        throw new NotReadable(`it has no index, and its member ${member.name} cannot be read: ${object.reason}`);
      for (const { spelling } of object.symbols.all().filter(canBeLinkedTo)) {
        index.spellings.push(spelling);
        index.offsets.push(member.offset);
      }
    }
    return index;
  }

  private memberAt(offset: number): ArchiveMember {
    let member = this.opened.get(offset);
    if (member) return member;
    let name: string | Unreadable | undefined;
    let object: ObjectFile | Unreadable | undefined;
    const readName = (): string | Unreadable => this.reopen((file) => this.headerAt(file, offset).name);
    member = {
      offset,
      get name(): string {
        name ??= readName();
        return typeof name === "string" ? name : `at byte ${offset}`;
      },
      read: () => (object ??= this.reopen((file) => this.readMember(file, this.headerAt(file, offset)))),
    };
    this.opened.set(offset, member);
    return member;
  }

  private readMember(file: FileRange, { name, start, size }: Header): ObjectFile | Unreadable {
    const member = this.isThin
      ? withFile(normalizePath(name, folderOf(this.path)), readBinary)
      : readBinary(file.part(start, size));
    return member?.kind === "object" || member?.kind === "unreadable" ? member : unreadable("it is not an object file");
  }

  private headerAt(file: FileRange, offset: number): Header {
    const text = file.readText(offset, HEADER_SIZE);
    const stated = /^(\d+) *`\n$/.exec(text.slice(48));
    if (!stated) throw new NotReadable("it is damaged");
    let name = text.slice(0, 16).trimEnd();
    let start = offset + HEADER_SIZE;
    const end = start + Number(stated[1]);
    const hasContents = !this.isThin || isOwnTable(name);
    if (/^#1\/\d+$/.test(name)) {
      // BSD puts a long name before the contents.
      const length = Number(name.slice(3));
      name = stringAt(file.readText(start, length), 0);
      start += length;
    } else if (/^\/\d/.test(name)) {
      const rest = this.longNames.slice(parseInt(name.slice(1)));
      name = fromBytes(rest.slice(0, rest.search(/\/?\n|\0|$/)));
    } else if (!isOwnTable(name)) name = fromBytes(name.replace(/\/$/, ""));
    return { name, start, size: end - start, next: hasContents ? end + (end % 2) : offset + HEADER_SIZE };
  }
}

function isOwnTable(name: string): boolean {
  return OWN_TABLE.test(name) || BSD_INDEX.test(name);
}

/** A count, that many offsets, and that many names; big-endian everywhere. */
function readGnuIndex(bytes: Buffer, width: number): Index {
  const numberAt = (at: number): number => (width === 8 ? readSize(bytes, at, false) : bytes.readUInt32BE(at));
  const count = numberAt(0);
  const namesAt = (count + 1) * width;
  const spellings = namesAt > bytes.length ? [] : bytes.toString("utf8", namesAt).split("\0", count);
  if (spellings.length < count) throw new NotReadable("its index is damaged");
  return { spellings, offsets: spellings.map((_, i) => numberAt((i + 1) * width)) };
}

/** A size, pairs of a name's offset and a member's, a size, and the names. */
function readBsdIndex(bytes: Buffer, width: number): Index {
  const numberAt = (at: number): number => (width === 8 ? readSize(bytes, at, true) : bytes.readUInt32LE(at));
  const end = width + numberAt(0);
  const strings = bytes.toString("latin1", end + width, end + width + numberAt(end));
  const index: Index = { spellings: [], offsets: [] };
  for (let at = width; at < end; at += 2 * width) {
    index.spellings.push(stringAt(strings, numberAt(at)));
    index.offsets.push(numberAt(at + width));
  }
  return index;
}
