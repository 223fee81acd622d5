// What a client and a relay say to each other: y-websocket's messages, and six of our own that a client opts into.
//
//   client                              relay
//   hello ───────────────────────────▶
//   have (its state vector) ─────────▶
//         ◀───────────────────────────  welcome, have (its state vector), presence of the others
//         ◀───────────────────────────  progress, update, progress, update, …, caught-up; then live updates
//   update, update, …, confirm 1 ────▶
//         ◀───────────────────────────  confirmed 1
//
// The relay says nothing until the client's first message, and handles a connection's messages in order. It sends
// something at least every KEEP_ALIVE_MS, if only a presence message that lists nobody. It may send `have` again at
// any time, when an update depends on something that it lacks: the client answers with what is missing.
// Every update that the relay sends is on its disk; its `have` may count updates that are not there yet.
import * as decoding from "lib0/decoding";
import * as encoding from "lib0/encoding";
import { refuse } from "./base/errors.js";
import type { Credit } from "./senders.js";

export const PROTOCOL_VERSION = 1;
export const KEEP_ALIVE_MS = 10_000;
/** The field of a presence state that only the relay writes: the user that the connection's access names. */
export const USER_FIELD = "geocomplex:user";

/** One name for all the ways of typing it. Names are only ever keys, never paths; a URL cannot hold "." or "..". */
export function documentName(text: unknown): string {
  const name = typeof text === "string" ? text.normalize() : "";
  if (/^(?!\.\.?$)[^\p{Cc}\p{Cs}]{1,200}$/u.test(name)) return name;
  return refuse(
    "invalid-argument",
    `A document's name has 1 to 200 characters, no control characters, and is not "." or "..".`,
  );
}

/** The first number of a frame. Those below 100 are y-websocket's. */
export const MessageType = {
  sync: 0,
  presence: 1,
  auth: 2,
  queryPresence: 3,
  hello: 100,
  welcome: 101,
  confirm: 102,
  confirmed: 103,
  progress: 104,
  senders: 105,
} as const;

export type Message =
  /** y-websocket's sync step 1: a state vector. */
  | { type: "have"; bytes: Uint8Array }
  /** Sync step 2: the last update of the answer to `have`. */
  | { type: "caught-up"; bytes: Uint8Array }
  | { type: "update"; bytes: Uint8Array }
  /** An awareness update. */
  | { type: "presence"; bytes: Uint8Array }
  | { type: "query-presence" }
  /** y-websocket's "permission denied": a reader's update was dropped. */
  | { type: "not-permitted"; reason: string }
  /** The client's first message. `dimension` is 0 if it does not know one. */
  | { type: "hello"; version: number; dimension: number; wantsSenders?: boolean }
  /** `dimension` is 0 if the relay has no such document yet. The limits are in bytes, for a frame and for one state. */
  | {
      type: "welcome";
      version: number;
      dimension: number;
      readOnly: boolean;
      maxMessageBytes: number;
      maxPresenceBytes: number;
      /** Whom the client's access names; empty for nobody. A relay of the first release leaves it out. */
      user?: string;
    }
  /** Asks for `confirmed` with this number, which grows within a connection. */
  | { type: "confirm"; sequence: number }
  /**
   * All that the client sent before that `confirm` is on the relay's disk, and all that was on the disk then has been
   * sent to the client. It also answers every lower number.
   */
  | { type: "confirmed"; sequence: number }
  /** How far the answer to `have` is, in estimated bytes. Sent only if the answer takes several frames. */
  | { type: "progress"; done: number; total: number }
  /** Who sent which items: all that the relay knows after `welcome`, and more before each later update. */
  | { type: "senders"; credits: Credit[] };

/** Why the relay closed a connection. The close frame's reason is a sentence for the user. */
export const CloseCode = {
  badMessage: 4400,
  /** No token, a bad one, or one that has expired: a new token may help. */
  unauthorized: 4401,
  forbidden: 4403,
  badName: 4404,
  wrongDimension: 4409,
  /** The document has been deleted, or the client holds a deleted one that had its name. */
  deleted: 4410,
  messageTooLarge: 4413,
  documentTooLarge: 4414,
  /** The client, or the stored document, is of a newer version than the relay. */
  newerVersion: 4426,
  /** The stored document failed its checksums. */
  damaged: 4422,
  shuttingDown: 1001,
  /** The relay's storage failed. What was not confirmed must be sent again. */
  unavailable: 1011,
  /** Too many connections, or this one read too slowly. */
  overloaded: 1013,
} as const;

/** After a refusal, connecting again in the same way cannot help. After any other close it can. */
export const isRefusal = (code: number): boolean => code >= 4400 && code < 4500;

const SYNC_STEPS = ["have", "caught-up", "update"] as const;

function fieldsOf(message: Message): (number | string | Uint8Array)[] {
  switch (message.type) {
    case "have":
    case "caught-up":
    case "update":
      return [MessageType.sync, SYNC_STEPS.indexOf(message.type), message.bytes];
    case "presence":
      return [MessageType.presence, message.bytes];
    case "query-presence":
      return [MessageType.queryPresence];
    case "not-permitted":
      return [MessageType.auth, 0, message.reason];
    case "hello":
      return [MessageType.hello, message.version, message.dimension, Number(message.wantsSenders ?? false)];
    case "welcome": {
      const { version, dimension, readOnly, maxMessageBytes, maxPresenceBytes, user = "" } = message;
      return [MessageType.welcome, version, dimension, Number(readOnly), maxMessageBytes, maxPresenceBytes, user];
    }
    case "confirm":
    case "confirmed":
      return [MessageType[message.type], message.sequence];
    case "progress":
      return [MessageType.progress, message.done, message.total];
    case "senders": {
      const credits = message.credits.flatMap(({ user, client, from, to }) => [user, client, from, to]);
      return [MessageType.senders, message.credits.length, ...credits];
    }
  }
}

export function encodeMessage(message: Message): Uint8Array<ArrayBuffer> {
  const encoder = encoding.createEncoder();
  for (const field of fieldsOf(message)) {
    if (typeof field === "number") encoding.writeVarUint(encoder, field);
    else if (typeof field === "string") encoding.writeVarString(encoder, field);
    else encoding.writeVarUint8Array(encoder, field);
  }
  return encoding.toUint8Array(encoder);
}

/** Gives `undefined` for a type that this version does not know. Later versions may add fields at a message's end. */
export function decodeMessage(frame: Uint8Array): Message | undefined {
  const decoder = decoding.createDecoder(frame);
  const malformed = (): never => refuse("damaged-data", "The message is malformed.");
  const number = (): number => {
    try {
      return decoding.readVarUint(decoder);
    } catch {
      return malformed();
    }
  };
  const bytes = (): Uint8Array => {
    const length = number();
    return length <= frame.length - decoder.pos ? decoding.readUint8Array(decoder, length) : malformed();
  };
  const text = (): string => new TextDecoder("utf-8", { ignoreBOM: true }).decode(bytes());
  /** A field that the first release does not send. */
  const optional = <T>(read: () => T): T | undefined => (decoding.hasContent(decoder) ? read() : undefined);
  switch (number()) {
    case MessageType.sync:
      return { type: SYNC_STEPS[number()] ?? malformed(), bytes: bytes() };
    case MessageType.presence:
      return { type: "presence", bytes: bytes() };
    case MessageType.queryPresence:
      return { type: "query-presence" };
    case MessageType.auth:
      number();
      return { type: "not-permitted", reason: text() };
    case MessageType.hello:
      return { type: "hello", version: number(), dimension: number(), wantsSenders: optional(() => number() > 0) };
    case MessageType.welcome:
      return {
        type: "welcome",
        version: number(),
        dimension: number(),
        readOnly: number() > 0,
        maxMessageBytes: number(),
        maxPresenceBytes: number(),
        user: optional(text),
      };
    case MessageType.confirm:
      return { type: "confirm", sequence: number() };
    case MessageType.confirmed:
      return { type: "confirmed", sequence: number() };
    case MessageType.progress:
      return { type: "progress", done: number(), total: number() };
    case MessageType.senders: {
      const credits: Credit[] = [];
      for (let left = number(); left > 0; left--)
        credits.push({ user: text(), client: number(), from: number(), to: number() });
      return { type: "senders", credits };
    }
  }
}
