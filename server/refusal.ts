import { GeoComplexError, isOutOfMemory, messageOf } from "../core/base/errors.js";
import { CloseCode } from "../core/protocol.js";

/** Ends a connection with a close code. The message goes to the client, so it tells nothing of the relay's insides. */
export class Refusal extends Error {
  constructor(
    readonly code: (typeof CloseCode)[keyof typeof CloseCode],
    message: string,
  ) {
    super(message);
  }

  /** A close frame has room for 123 bytes. */
  get reason(): string {
    const { read } = new TextEncoder().encodeInto(this.message, new Uint8Array(123));
    return this.message.slice(0, read);
  }
}

export const reloading = (): Refusal => new Refusal(CloseCode.unavailable, "The relay is reloading the document.");

/** What to tell a client whose message could not be taken. */
export function refusalOfMessage(error: unknown): Refusal {
  if (error instanceof Refusal) return error;
  if (isOutOfMemory(error)) return new Refusal(CloseCode.unavailable, "The relay is short of memory.");
  if (!(error instanceof GeoComplexError)) return new Refusal(CloseCode.badMessage, "The message is malformed.");
  if (error.code === "wrong-dimension") return new Refusal(CloseCode.wrongDimension, error.message);
  return new Refusal(error.code === "limit-exceeded" ? CloseCode.messageTooLarge : CloseCode.badMessage, error.message);
}

/** What to tell the clients of a document that could not be loaded or written. */
export function refusalOfStorage(error: unknown): Refusal {
  const code = error instanceof GeoComplexError ? error.code : undefined;
  if (code === "damaged-data") return new Refusal(CloseCode.damaged, "The relay's copy of the document is damaged.");
  if (code === "invalid-argument") return new Refusal(CloseCode.badName, messageOf(error));
  if (code === "storage-full") return new Refusal(CloseCode.unavailable, "The relay's disk is full.");
  return new Refusal(CloseCode.unavailable, "The relay cannot use its storage.");
}
