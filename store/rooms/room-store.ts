// What a relay keeps: for each document a summary and a run of numbered records, each a Yjs update with a checksum;
// and the access that has been revoked.
import CRC32 from "crc-32";
import { GeoComplexError } from "../../core/base/errors.js";

/** Records `first` to `head` exist. Those up to `compacted` were written together, and only make sense together. */
export interface Extent {
  first: number;
  compacted: number;
  head: number;
  /**
   * The number of the record that replaced all others when the document was last deleted, or 0. Numbers go on when its
   * name is used again, so this tells the documents of one name apart.
   */
  erased: number;
}

/** What is known of a document without reading its records. */
export interface Summary extends Pick<Extent, "head" | "erased"> {
  name: string;
  dimension?: number;
  /** When records were last added, in milliseconds since 1970. */
  modified: number;
  /** The size of its records. */
  bytes: number;
  title?: string;
  /** The latest record that may have changed the title since it was worked out, or 0. */
  titleDue: number;
}

export const isDeleted = ({ head, erased }: Pick<Extent, "head" | "erased">): boolean => erased > 0 && head === erased;

/** A stretch of the documents, in the order of their names' UTF-8 bytes. */
export interface Page {
  prefix: string;
  /** Only names after this one. */
  after: string;
  limit: number;
}

export interface Addition {
  /** The `erased` of the document that the records are meant for. Default 0. */
  erased?: number;
  /** Whether they may change the title. */
  retitles?: boolean;
}

export type Creation = Addition & Pick<Summary, "dimension" | "title">;

export interface Revocation {
  /** Names a token or a user. */
  subject: string;
  /** It applies to the documents whose names, followed by a line break, start with this. */
  scope: string;
  /** It applies to what was given until then, in milliseconds since 1970. */
  time: number;
  /** When it can be forgotten, because its token has expired. */
  expires?: number;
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
  /**
   * Adds all the updates or none, and gives the new head once they are on disk. The first dimension given stays.
   * Throws "deleted" if the document that they are meant for has been deleted.
   */
  append(name: string, updates: Uint8Array[], dimension?: number, known?: Mark, addition?: Addition): Promise<Appended>;
  /** Atomically begins a document. Gives false, and does nothing, if its head is no longer `creation.erased`. */
  create(name: string, updates: Uint8Array[], creation: Creation): Promise<boolean>;
  /** Atomically replaces all of a document, sound or damaged, with one record. */
  erase(name: string, tombstone: Uint8Array): Promise<void>;
  /** Undefined for a name that was never used. */
  summary(name: string): Promise<Summary | undefined>;
  /** The summaries of documents that are not deleted. */
  catalogue(page: Page): Promise<Summary[]>;
  /** Keeps the title that was worked out from a reading, if one is still due for that document. */
  setTitle(name: string, title: string | undefined, reading: Pick<Extent, "head" | "erased">): Promise<void>;
  /** Of two revocations with one subject and scope, the later stays. */
  revoke(revocation: Revocation): Promise<void>;
  /** The revocations of these subjects, or all. */
  revocations(subjects?: string[]): Promise<Revocation[]>;
  /**
   * Atomically replaces the records up to `through` with fewer that hold the same. Does nothing if that is no gain, or
   * if the `known` record is gone. The record at `through` keeps its stamp.
   */
  compact(name: string, through: number, updates: Uint8Array[], known?: Mark): Promise<void>;
  /** The last record of each document. */
  heads(names: string[]): Promise<Mark[]>;
  /** Every name that has been used, also by a deleted or damaged document. */
  list(): Promise<{ name: string }[]>;
  /** Rejects if the store is out of order, or would not take a write. */
  check(): Promise<void>;
  close(): Promise<void>;
}

export const NOTHING: Extent = { first: 1, compacted: 0, head: 0, erased: 0 };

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
  { first, compacted, head, erased }: Extent,
  records: { sequence: number; record: Buffer }[],
  options: ReadOptions,
): Reading {
  const updates: Uint8Array[] = [];
  const start = firstToRead({ first, compacted, head, erased }, options.after);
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
  return { first, compacted, head, erased, updates, isWhole: start === first };
}

export const otherDimension = (name: string, given: number): GeoComplexError =>
  new GeoComplexError("wrong-dimension", `The stored document "${name}" does not have dimension ${given}.`);

export const deletedError = (name: string): GeoComplexError =>
  new GeoComplexError("deleted", `The document "${name}" has been deleted.`);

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
