import { GeoComplexError } from "../../core/base/errors.js";

/**
 * Where a device keeps its documents. A document is a set of named records; what they hold is the client's business.
 * Keys consist of lower-case letters, digits and hyphens. Any number of tabs or processes may use one store at once.
 * Failures are `GeoComplexError`s with the platform's error as their `cause`.
 */
export interface DeviceStore {
  /** This device's author: made on first use, and the same for everyone who shares the store. */
  author(): Promise<string>;
  /** The names of the documents that have records. */
  documents(): Promise<string[]>;
  /** The keys of a document's records, in ascending order. */
  keys(name: string): Promise<string[]>;
  /** The records under these keys: `undefined` for one that is not there, and no bytes for one whose content is lost. */
  read(name: string, keys: readonly string[]): Promise<(Uint8Array | undefined)[]>;
  /**
   * Stores a record, and resolves once it would survive a power cut. A crash leaves all of it or none.
   * The records that it `replaces` go no sooner than it is safe.
   */
  write(name: string, key: string, bytes: Uint8Array, replaces?: readonly string[]): Promise<void>;
  /** Drops some records of a document. */
  remove(name: string, keys: readonly string[]): Promise<void>;
  /** Drops all records of a document at once. */
  delete(name: string): Promise<void>;
  /** Calls `listener` after a write to the document, by anyone. Returns a function that stops it. */
  watch(name: string, listener: () => void): () => void;
  /** Runs `job` while no other user of the store runs one for this document. Only saves duplicated work. */
  inTurn?(name: string, job: () => Promise<void>): Promise<void>;
}

const FULL = /^(QuotaExceededError|ENOSPC|EDQUOT|EFBIG)$/;

/** Names a platform's failure. `action` completes "Could not …". */
export function storageError(action: string, cause: unknown): GeoComplexError {
  if (cause instanceof GeoComplexError) return cause;
  const { name, code, message } = Object(cause) as Partial<Record<"name" | "code" | "message", string>>;
  return FULL.test(`${name}`) || FULL.test(`${code}`)
    ? new GeoComplexError("storage-full", `Could not ${action}: this device's storage is full.`, { cause })
    : new GeoComplexError("storage-failed", `Could not ${action}: ${message || name || String(cause)}`, { cause });
}

/** Twelve random hexadecimal digits. Pages served without TLS have no `randomUUID`. */
export const randomId = (): string =>
  Array.from(crypto.getRandomValues(new Uint8Array(6)), (byte) => byte.toString(16).padStart(2, "0")).join("");

export const NEWER_STORE =
  "This device's documents were stored by a newer version of geocomplex. Upgrade to open them.";
