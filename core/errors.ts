/** Why a call was refused. Codes are stable; messages are for people and may change. */
export type ErrorCode =
  // Arguments
  | "invalid-argument"
  | "not-finite"
  | "wrong-dimension"
  | "not-json"
  | "limit-exceeded"
  | "unsupported-operation"
  // Cells
  | "unknown-cell"
  | "removed-cell"
  | "several-cells"
  | "joined-cell"
  | "degenerate-cell"
  | "open-boundary"
  | "self-crossing"
  | "not-adjacent"
  | "not-flat"
  | "not-joinable"
  | "divides-nothing"
  | "invalid-snapshot"
  // History
  | "unknown-entry"
  | "unknown-conflict"
  | "in-transaction"
  // Documents and files
  | "damaged-data"
  | "newer-version"
  | "unknown-format"
  | "malformed-file"
  // Storage and sync
  | "not-found"
  | "storage-failed"
  | "storage-full"
  | "storage-locked"
  | "unsynced-edits"
  | "denied"
  | "unreachable"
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
