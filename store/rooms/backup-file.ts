// A backup: one line with the version, then frames of  length (4 bytes) | checksum (4) | kind (1) | content.
import type { FileHandle } from "node:fs/promises";
import { refuse } from "../../core/base/errors.js";
import { type Revocation, sealRecord, unsealRecord } from "./room-store.js";

export interface SavedDocument {
  name: string;
  updates: Uint8Array[];
}

export type Saved = SavedDocument | Revocation;

const VERSION = 2;
const Kind = { document: 1, update: 2, end: 3, revocation: 4 } as const;
const WRITE_BYTES = 1 << 20;

export async function writeBackup(file: FileHandle, contents: AsyncIterable<Saved>): Promise<void> {
  let unwritten: Uint8Array[] = [Buffer.from(`geocomplex backup ${VERSION}\n`)];
  let [size, frames] = [0, 0];
  const write = async (kind: number, content: Uint8Array): Promise<void> => {
    // The frame's number is in its checksum, so a frame cannot go missing unnoticed.
    const record = sealRecord(String(frames++), Buffer.concat([Uint8Array.of(kind), content]));
    const length = Buffer.alloc(4);
    length.writeUInt32LE(record.length);
    unwritten.push(length, record);
    if ((size += record.length) < WRITE_BYTES && kind !== Kind.end) return;
    await file.writeFile(Buffer.concat(unwritten));
    [unwritten, size] = [[], 0];
  };
  for await (const saved of contents) {
    if ("name" in saved) {
      await write(Kind.document, Buffer.from(saved.name));
      for (const update of saved.updates) await write(Kind.update, update);
    } else await write(Kind.revocation, Buffer.from(JSON.stringify(saved)));
  }
  await write(Kind.end, new Uint8Array());
}

/** Gives one document or revocation at a time, and throws on reaching damage. `path` is for messages. */
export async function* readBackup(file: FileHandle, path: string): AsyncGenerator<Saved> {
  const { size } = await file.stat();
  const damaged = (): never => refuse("damaged-data", `${path} is damaged or cut short.`);
  let position = 0;
  const take = async (length: number): Promise<Buffer> => {
    if (length > size - position || length >= 2 ** 31) damaged();
    const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, position);
    position += length;
    return bytesRead === length ? buffer : damaged();
  };

  const line = /^geocomplex backup (\d+)\n/.exec((await take(Math.min(size, 32))).toString("latin1"));
  if (!line) refuse("unknown-format", `${path} is not a geocomplex backup.`);
  if (Number(line[1]) > VERSION) {
    refuse("newer-version", `${path} was written by a newer geocomplex (format ${line[1]}). Upgrade to restore it.`);
  }
  position = line[0].length;

  let document: SavedDocument | undefined;
  for (let frames = 0; ; frames++) {
    const frame = unsealRecord(String(frames), await take((await take(4)).readUInt32LE())) ?? damaged();
    const [kind, content] = [frame[0], frame.subarray(1)];
    if (kind === Kind.update) {
      (document ?? damaged()).updates.push(content);
      continue;
    }
    if (kind === Kind.revocation) {
      yield JSON.parse(content.toString());
      continue;
    }
    if (kind !== Kind.document && (kind !== Kind.end || position < size)) damaged();
    if (document) yield document;
    if (kind === Kind.end) return;
    document = { name: content.toString(), updates: [] };
  }
}
