/** Why a call was refused. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  /** An argument or an option is missing, or of the wrong type or range. */
  | "invalid-argument"
  /** A number is NaN or infinite. */
  | "not-finite"
  /** A point, a cell or a document has another dimension than the call needs. */
  | "wrong-dimension"
  /** An attribute's value is not plain JSON. */
  | "not-json"
  /** A coordinate, an edit, a file or a document is past a stated limit. */
  | "limit-exceeded"
  /** The geometry has no such thing, as a point has no normal; or the server is not a geocomplex relay. */
  | "unsupported-operation"
  /** This replica knows no cell by that id. */
  | "unknown-cell"
  /** The cell has been removed. */
  | "removed-cell"
  /** The call needs one cell, and the id has become several. `resolve` lists them. */
  | "several-cells"
  /** The id names a part of a join, so an edit through it would reach more than it named. */
  | "joined-cell"
  /** The cell would have no extent, within the tolerance. */
  | "degenerate-cell"
  /** The facets do not close around a cell. */
  | "open-boundary"
  /** A ring, a path or a sweep crosses or touches itself. */
  | "self-crossing"
  /** The cells or facets do not hang together. */
  | "not-adjacent"
  /** The cells or points do not lie in one affine space. */
  | "not-flat"
  /** The union of the cells would not be a proper cell. */
  | "not-joinable"
  /** The path does not run through the face from boundary to boundary. */
  | "divides-nothing"
  /** Cells or a tool overlap, cross themselves or have collapsed where an edit must tell them apart. The message says where. */
  | "unclear-geometry"
  /** The snapshot is not a valid complex. */
  | "invalid-snapshot"
  /** There is no such history entry or tag. */
  | "unknown-entry"
  /** There is no such open conflict. */
  | "unknown-conflict"
  /** The call cannot be made inside `transact`. */
  | "in-transaction"
  /** The bytes or the stored records are corrupt or cut short. */
  | "damaged-data"
  /** A later release wrote the data, which has been left as it is. */
  | "newer-version"
  /** The file, or the format asked for, is none that is supported. */
  | "unknown-format"
  /** The file breaks the rules of its format. The message says where. */
  | "malformed-file"
  /** The file has several layers, and none was chosen. The error lists them as `layers`. */
  | "several-layers"
  /** There is no such document, store or layer. */
  | "not-found"
  /** The document has been deleted from the relay. */
  | "deleted"
  /** There is a document of that name already. */
  | "already-exists"
  /** The answer needs more time or memory than the relay allows. */
  | "too-costly"
  /** The relay has too much to do. Try again shortly. */
  | "busy"
  /** The disk, the database or the browser's storage has failed. */
  | "storage-failed"
  /** The disk or the browser's quota is full. */
  | "storage-full"
  /** Another process is using the store. */
  | "storage-locked"
  /** Deleting the document would lose edits that no relay has. */
  | "unsynced-edits"
  /** Access is refused, or is read-only. */
  | "denied"
  /** The call needs a relay, and none can be reached. */
  | "unreachable"
  /** The document or the store has been closed. */
  | "closed";

/** A refusal. The call that threw it has changed nothing. */
export class GeoComplexError extends Error {
  override readonly name = "GeoComplexError";

  constructor(
    readonly code: ErrorCode,
    message: string,
    options?: ErrorOptions,
  ) {
    super(message, options);
  }
}

/** @internal */
export function refuse(code: ErrorCode, message: string): never {
  throw new GeoComplexError(code, message);
}

export const messageOf = (error: unknown): string => (error instanceof Error ? error.message : String(error));

/** @internal Whether an allocation has failed, here or in the error's cause. The same call may work later. */
export function isOutOfMemory(error: unknown): boolean {
  if (error instanceof GeoComplexError) return error.cause !== undefined && isOutOfMemory(error.cause);
  // V8's words, and those of the other engines.
  return /allocation failed|out of memory/i.test(messageOf(error));
}
