import type { Report } from "../report.js";

const UTF8 = new TextDecoder("utf-8", { fatal: true });
// Bytes 0x80 to 0x9f. Some releases of Node decode "windows-1252" as plain Latin-1.
const WINDOWS_1252 = "€\x81‚ƒ„…†‡ˆ‰Š‹Œ\x8dŽ\x8f\x90‘’“”•–—˜™š›œ\x9džŸ";

/** The bytes without a byte-order mark, and as UTF-8 if they were UTF-16 or UTF-32. */
export function narrowed(bytes: Uint8Array): Uint8Array {
  const starts = (...mark: number[]) => mark.every((byte, k) => bytes[k] === byte);
  if (starts(0xef, 0xbb, 0xbf)) return bytes.subarray(3);
  if (starts(0xff, 0xfe, 0, 0) || starts(0, 0, 0xfe, 0xff)) return fromUtf32(bytes);
  const head = bytes.subarray(0, 16);
  const zeroAt = (parity: number) => head.length >= 4 && head.every((byte, k) => (byte === 0) === (k % 2 === parity));
  if (starts(0xff, 0xfe) || zeroAt(1)) return new TextEncoder().encode(new TextDecoder("utf-16le").decode(bytes));
  if (starts(0xfe, 0xff) || zeroAt(0)) return new TextEncoder().encode(new TextDecoder("utf-16be").decode(bytes));
  return bytes;
}

function fromUtf32(bytes: Uint8Array): Uint8Array {
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const text = fromCodes((bytes.length >> 2) - 1, (k) => Math.min(0x10ffff, view.getUint32(4 * k + 4, bytes[0] !== 0)));
  return new TextEncoder().encode(text);
}

function fromCodes(length: number, codeAt: (index: number) => number): string {
  const chunks: string[] = [];
  for (let from = 0; from < length; from += 4096)
    chunks.push(
      String.fromCodePoint(...Array.from({ length: Math.min(4096, length - from) }, (_, k) => codeAt(from + k))),
    );
  return chunks.join("");
}

/** Reads UTF-8, or else what Windows calls Latin-1. */
export function decodeText(bytes: Uint8Array, report?: Report): string {
  try {
    return UTF8.decode(bytes);
  } catch {
    report?.warn("The text is not UTF-8, and was read as Latin-1 (Windows-1252).");
    return fromCodes(bytes.length, (k) => (bytes[k] >> 5 === 4 ? WINDOWS_1252.charCodeAt(bytes[k] - 0x80) : bytes[k]));
  }
}

/** Without the zeros and the Ctrl-Z that some programs leave at the end of text. */
export function unpadded(bytes: Uint8Array): Uint8Array {
  return bytes.subarray(0, bytes.findLastIndex((byte) => byte !== 0 && byte !== 0x1a) + 1);
}
