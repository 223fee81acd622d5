// Reads a zip's directory, and unpacks single entries. fflate's own reader trusts the sizes that a zip declares and checks
// no checksum, so only its inflater is used.
import CRC32 from "crc-32";
import { Inflate } from "fflate";
import { refuse } from "../../base/errors.js";
import { LIMITS } from "../limits.js";
import { checkLimit, quote } from "../report.js";
import { Binary } from "../source/binary.js";
import { decodeIfUtf8, decoderFor } from "../source/code-pages.js";
import { blamingFile, malformed } from "./reading.js";

const [END_MARK, END64_MARK, ENTRY_MARK] = [0x06054b50, 0x06064b50, 0x02014b50];
const [END_LENGTH, LOCATOR_LENGTH, LONGEST_COMMENT] = [22, 20, 0xffff];
/** In place of a number that is too large for its field. */
const SEE_ZIP64 = 0xffffffff;
const [STORED, DEFLATED] = [0, 8];
/** Deflate packs at most a thousand to one, so a step of this size unpacks to 16 MB at most. */
const STEP = 1 << 14;

interface Entry {
  isEncrypted: boolean;
  method: number;
  checksum: number;
  size: number;
  packedSize: number;
  offset: number;
}

export class Zip {
  private readonly entries = new Map<string, Entry>();
  private unpacked = 0;

  constructor(private readonly bytes: Uint8Array) {
    let at = this.directoryStart();
    while (this.number("Uint32", at) === ENTRY_MARK) at = this.readEntry(at);
    if (![END_MARK, END64_MARK].includes(this.number("Uint32", at)))
      malformed(`Byte ${at}: the zip's directory is damaged.`);
  }

  /** Of the files, without those that macOS adds. */
  get paths(): string[] {
    return [...this.entries.keys()].filter((path) => !/(^|\/)(__MACOSX\/|\._|\.DS_Store$)|\/$/.test(path));
  }

  unpack(path: string): Uint8Array {
    const { isEncrypted, method, checksum, size, packedSize, offset } = this.entries.get(path)!;
    if (isEncrypted) refuse("unknown-format", `${quote(path)} in the zip needs a password. Unpack it first.`);
    if (method !== STORED && method !== DEFLATED)
      refuse("unknown-format", `${quote(path)} in the zip is packed by a method other than deflate. Unpack it first.`);
    checkLimit((this.unpacked += size), LIMITS.bytes, "bytes once it is unpacked");
    const start = offset + 30 + this.number("Uint16", offset + 26) + this.number("Uint16", offset + 28);
    const packed = this.bytes.subarray(start, start + packedSize);
    const what = `${quote(path)} in the zip`;
    const content = method === STORED ? packed : blamingFile(what, () => inflate(packed, size));
    if (content.length !== size || CRC32.buf(content) >>> 0 !== checksum)
      malformed(`${what} is damaged: its checksum is wrong.`);
    return content;
  }

  private number(type: "Uint16" | "Uint32" | "Uint64", at: number): number {
    return new Binary(this.bytes, at, true).read(type);
  }

  private directoryStart(): number {
    const last = this.bytes.length - END_LENGTH;
    for (let at = last; at >= Math.max(0, last - LONGEST_COMMENT); at--) {
      if (this.bytes[at] !== 0x50 || this.number("Uint32", at) !== END_MARK) continue;
      const start = this.number("Uint32", at + 16);
      if (start !== SEE_ZIP64 || at < LOCATOR_LENGTH) return start;
      return this.number("Uint64", this.number("Uint64", at - LOCATOR_LENGTH + 8) + 48);
    }
    return malformed("The zip is cut short: the directory at its end is missing.");
  }

  /** Gives the start of the next. */
  private readEntry(at: number): number {
    const [flags, method, nameLength, extraLength, commentLength] = [8, 10, 28, 30, 32].map((field) =>
      this.number("Uint16", at + field),
    );
    const extraStart = at + 46 + nameLength;
    let zip64 = extraStart;
    while (zip64 < extraStart + extraLength && this.number("Uint16", zip64) !== 1)
      zip64 += 4 + this.number("Uint16", zip64 + 2);
    const large = new Binary(this.bytes, zip64 + 4, true);
    const [size, packedSize, offset] = [24, 20, 42]
      .map((field) => this.number("Uint32", at + field))
      .map((value) => (value === SEE_ZIP64 ? large.read("Uint64") : value));
    const name = this.bytes.subarray(at + 46, extraStart);
    const path = (decodeIfUtf8(name) ?? decoderFor("437")!(name)).replaceAll("\\", "/").normalize();
    const checksum = this.number("Uint32", at + 16);
    this.entries.set(path, { isEncrypted: (flags & 1) === 1, method, checksum, size, packedSize, offset });
    return extraStart + extraLength + commentLength;
  }
}

function inflate(packed: Uint8Array, size: number): Uint8Array {
  const content = new Uint8Array(size);
  let length = 0;
  const inflater = new Inflate((chunk) => {
    if (length + chunk.length > size) throw new Error("it unpacks to more than the zip declares");
    content.set(chunk, length);
    length += chunk.length;
  });
  for (let at = 0; at < packed.length; at += STEP)
    inflater.push(packed.subarray(at, at + STEP), at + STEP >= packed.length);
  return content.subarray(0, length);
}
