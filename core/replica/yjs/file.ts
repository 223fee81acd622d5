// Bytes that leave a replica:  a Yjs update | its CRC-32 (4 bytes, little-endian) | MARK.
// The items' own checksums are not enough. A log ignores what it has, so an item that was damaged on its way would keep the
// sound one out for good; and they do not cover Yjs's ids. Yjs reads no further than its update, so it still takes these bytes.
import CRC32 from "crc-32";
import { refuse } from "../../base/errors.js";

/** "geoc", with the top bit of the last byte set. A bare update never ends so, as it ends with a whole varint. */
const MARK = [0x67, 0x65, 0x6f, 0xe3];
const TRAILER_BYTES = 4 + MARK.length;

export function withTrailer(update: Uint8Array): Uint8Array {
  const bytes = new Uint8Array(update.length + TRAILER_BYTES);
  bytes.set(update);
  new DataView(bytes.buffer).setInt32(update.length, CRC32.buf(update), true);
  bytes.set(MARK, bytes.length - MARK.length);
  return bytes;
}

/** The update in the bytes, which may also be a bare one. Refuses a wrong checksum, unless told to `salvage`. */
export function updateIn(bytes: Uint8Array, salvage = false): Uint8Array {
  const end = bytes.length - TRAILER_BYTES;
  if (end < 0 || MARK.some((byte, i) => bytes[end + 4 + i] !== byte)) return bytes;
  const update = bytes.subarray(0, end);
  if (!salvage && new DataView(bytes.buffer, bytes.byteOffset).getInt32(end, true) !== CRC32.buf(update))
    refuse("damaged-data", "The data is damaged: it fails its checksum. Use a sound copy, or salvage what is left.");
  return update;
}
