// What a relay keeps: for each document, a run of numbered records, each a Yjs update with a checksum.
import CRC32 from "crc-32";
import { GeoComplexError } from "../../core/base/errors.js";

/** Records `first` to `head` exist. Those up to `compacted` were written together, and only make sense together. */
export interface Extent {
  first: number;
  compacted: number;
  head: number;
}

/**
 * Names one record, and with it all that came before. The number alone would not: a database that goes back in time,
 * as in a failover, gives out numbers again. So a shared store gives each record a random stamp.
 */
export interface Mark {
  head: number;
  stamp?: string;
}

export interface Reading extends Extent, Mark {
  updates: Uint8Array[];
  /** Whether the updates are the whole document, and not only what follows `after`. */
  isWhole: boolean;
}

export interface Appended extends Mark {
  /** Whether the writer's `known` record is gone: compacted by another relay, or lost. */
  missesKnown: boolean;
}

export interface ReadOptions {
  /** The `head` of an earlier reading: leave out what that had, where compaction allows it. */
  after?: number;
  /** The latest record that the reader has read or written. If it is gone, `after` means nothing, and all is read. */
  known?: Mark;
  /** Take what is sound from a damaged document, and report the damage here instead of throwing it. */
  onDamage?: (error: GeoComplexError) => void;
}

export interface RoomStore {
  /** Set if other relays may write too: the same for all of them, and different for any other store. */
  readonly sharedId?: string;
  /** A document that was never written has `head` 0. A damaged one throws "damaged-data". */
  read(name: string, options?: ReadOptions): Promise<Reading>;
  /** Adds all the updates or none, and gives the new head once they are on disk. The first dimension given stays. */
  append(name: string, updates: Uint8Array[], dimension?: number, known?: Mark): Promise<Appended>;
  /**
   * Atomically replaces the records up to `through` with fewer that hold the same. Does nothing if that is no gain, or
   * if the `known` record is gone. The record at `through` keeps its stamp.
   */
  compact(name: string, through: number, updates: Uint8Array[], known?: Mark): Promise<void>;
  /** The last record of each document. */
  heads(names: string[]): Promise<Mark[]>;
  list(): Promise<{ name: string }[]>;
  /** Rejects if the store is out of order, or would not take a write. */
  check(): Promise<void>;
  close(): Promise<void>;
}

export const NOTHING: Extent = { first: 1, compacted: 0, head: 0 };

/** The checksum covers the name too, so that a record cannot pass for another document's. */
export function sealRecord(name: string, bytes: Uint8Array): Buffer {
  const record = Buffer.allocUnsafe(4 + bytes.length);
  record.writeInt32LE(CRC32.buf(bytes, CRC32.str(name)));
  record.set(bytes, 4);
  return record;
}

export function unsealRecord(name: string, record: Buffer): Buffer | undefined {
  const bytes = record.subarray(4);
  return record.length >= 4 && record.readInt32LE() === CRC32.buf(bytes, CRC32.str(name)) ? bytes : undefined;
}

export function reportDamage(name: string, detail: string, { onDamage }: ReadOptions = {}): void {
  const error = new GeoComplexError("damaged-data", `The stored document "${name}" is damaged: ${detail}.`);
  if (!onDamage) throw error;
  onDamage(error);
}

export const firstToRead = ({ first, compacted }: Extent, after = 0): number => (after < compacted ? first : after + 1);

/** Checks the records that a store found from `firstToRead` on, in order: all are there, and all are sound. */
export function checkedReading(
  name: string,
  { first, compacted, head }: Extent,
  records: { sequence: number; record: Buffer }[],
  options: ReadOptions,
): Reading {
  const updates: Uint8Array[] = [];
  const start = firstToRead({ first, compacted, head }, options.after);
  let expected = start;
  let damage: string | undefined;
  for (const { sequence, record } of records) {
    if (sequence !== expected) damage ??= `record ${expected} is missing`;
    if (sequence > head) damage ??= `record ${sequence} is not accounted for`;
    expected = sequence + 1;
    const update = unsealRecord(name, record);
    if (update) updates.push(update);
    else damage ??= `record ${sequence} fails its checksum`;
  }
  if (expected <= head) damage ??= `record ${expected} is missing`;
  if (damage) reportDamage(name, damage, options);
  return { first, compacted, head, updates, isWhole: start === first };
}

export const otherDimension = (name: string, given: number): GeoComplexError =>
  new GeoComplexError("wrong-dimension", `The stored document "${name}" does not have dimension ${given}.`);

/** Says which kind of failure an error of the disk or the database is. */
export function storageError(what: string, cause: unknown): GeoComplexError {
  if (cause instanceof GeoComplexError) return cause;
  const root = cause instanceof Error && cause.cause instanceof Error ? cause.cause : cause;
  const { code = "", message = "" } = root as { code?: string; message?: string };
  const text = `${what}: ${message || code}`;
  if (code === "LEVEL_CORRUPTION") return new GeoComplexError("damaged-data", text, { cause });
  const isFull = /ENOSPC|EDQUOT|EFBIG|^53100|No space left|quota exceeded|File too large/.test(`${code} ${message}`);
  return new GeoComplexError(isFull ? "storage-full" : "storage-failed", text, { cause });
}
