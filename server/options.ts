import type { IncomingMessage } from "node:http";
import { refuse } from "../core/base/errors.js";

/** What a connection may do with its document. */
export type Access = "write" | "read";

/** An answer of `authorize`: `false` refuses. */
export type Authorization =
  | Access
  | false
  | {
      access: Access;
      /** The connection ends then. */
      expires?: Date;
      /** Who this is, for the history, presence and revocations. A token's own user comes first. */
      user?: string;
      /** When the user signed in. A revocation of the user from before then no longer applies. */
      issued?: Date;
      /** The caller may also delete the document, and revoke access. */
      admin?: boolean;
    };

/**
 * Decides who may use a document, over a WebSocket or HTTP. `token` is what the client passed as such; `request` has its
 * cookies. `name` is empty for a request that is about no one document, such as a revocation.
 */
export type Authorize = (attempt: {
  name: string;
  token: string | undefined;
  request: IncomingMessage;
}) => Authorization | Promise<Authorization>;

/** What to revoke: one token, or all that a user has been given so far. */
export type Revoked = { token: string } | { user: string };

/** A document has been created or edited, or else deleted. */
export interface DocumentChange {
  name: string;
  deleted?: true;
}

/** What one relay accepts. The defaults are far above ordinary use. */
export interface RelayLimits {
  /** The largest frame. A stock y-websocket provider sends its whole backlog in one. Default 64 MiB. */
  maxMessageBytes: number;
  /** A document of this size takes no more edits. Default 512 MiB. */
  maxDocumentBytes: number;
  /** A connection that sends more is slowed down; nothing is dropped. Default 5,000. */
  maxMessagesPerSecond: number;
  /** Default 10,000. */
  maxConnections: number;
  /** A larger presence state is not passed on. Default 64 KiB. */
  maxPresenceBytes: number;
  /** A reader that falls this far behind is disconnected, and catches up when it returns. Default 16 MiB. */
  maxBufferedBytes: number;
  /** How long a document stays in memory without connections. Default 30. */
  idleSeconds: number;
  /** The largest file that an HTTP request may bring. Default 128 MiB. */
  maxBodyBytes: number;
  /** How many workers fold documents for HTTP answers at once. Default 2. */
  maxFolds: number;
  /** How many answers may wait for a worker. Default 100. */
  maxWaitingFolds: number;
  /** The longest that a worker may take for one answer. Default 120. */
  maxFoldSeconds: number;
  /** The most memory that one worker may use. Default 2 GiB. */
  maxFoldBytes: number;
  /** The memory for answers that may be asked for again. Default 256 MiB. */
  maxCacheBytes: number;
}

export interface RelayOptions extends Partial<RelayLimits> {
  /** Default 4321; 0 picks a free one. */
  port?: number;
  /** Default 127.0.0.1. Any but a loopback address needs `secret`, `authorize` or `open`. */
  host?: string;
  /** A directory, or a `postgres://` URL. */
  data: string;
  /** A `redis://` URL, by which relays on one Postgres database tell each other of edits and presence. */
  redis?: string;
  /** Every connection then needs a token made with it. At least 16 characters. */
  secret?: string;
  /** Asked for every connection. With `secret` too, both must allow it. */
  authorize?: Authorize;
  /** Lets anyone who can reach the relay read and write everything. */
  open?: boolean;
  /** Origins of other sites whose pages may connect, such as `https://app.example.com`; `*` for all. */
  allowOrigins?: string[];
  /** Host names besides loopback ones under which a relay without access control answers. */
  allowHosts?: string[];
  /** Called once edits that came through this relay are stored, and when it creates or deletes a document. */
  onChange?: (change: DocumentChange) => unknown;
  /** An `http://` or `https://` URL that is told of the same changes, in signed batches. */
  webhook?: string;
  /** Signs what is sent to `webhook`. At least 16 characters. Default: `secret`. */
  webhookSecret?: string;
  /** For JSON lines on standard error. Default "warn". */
  logLevel?: "debug" | "info" | "warn" | "error" | "silent";
}

const MiB = 1024 * 1024;

export const DEFAULT_PORT = 4321;
export const DEFAULT_HOST = "127.0.0.1";
export const LOG_LEVELS = ["debug", "info", "warn", "error", "silent"];

export const LIMITS: Record<keyof RelayLimits, { initial: number; min: number; max?: number; help: string }> = {
  // Postgres's driver turns a record into text of twice its size, and a string cannot pass 512 MiB.
  maxMessageBytes: { initial: 64 * MiB, min: 1024, max: 200 * MiB, help: "largest message" },
  maxDocumentBytes: { initial: 512 * MiB, min: 1, help: "largest document" },
  maxMessagesPerSecond: { initial: 5000, min: 1, help: "rate above which a connection is slowed down" },
  maxConnections: { initial: 10_000, min: 1, help: "most connections at once" },
  maxPresenceBytes: { initial: 64 * 1024, min: 2, help: "largest presence state" },
  maxBufferedBytes: { initial: 16 * MiB, min: 1024, help: "backlog at which a slow reader is dropped" },
  idleSeconds: { initial: 30, min: 0, max: 7 * 86_400, help: "time until an unused document leaves memory" },
  maxBodyBytes: { initial: 128 * MiB, min: 1024, max: 500_000_000, help: "largest file in an HTTP request" },
  maxFolds: { initial: 2, min: 1, max: 1024, help: "most workers that fold documents for HTTP answers" },
  maxWaitingFolds: { initial: 100, min: 0, help: "most answers that wait for a worker" },
  maxFoldSeconds: { initial: 120, min: 1, max: 86_400, help: "longest time for one answer" },
  maxFoldBytes: { initial: 2048 * MiB, min: 128 * MiB, help: "most memory for one worker" },
  maxCacheBytes: { initial: 256 * MiB, min: 0, help: "memory for answers that may be asked for again" },
};

export function wholeNumber(what: string, value: number, min: number, max = Number.MAX_SAFE_INTEGER): number {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  const range = max === Number.MAX_SAFE_INTEGER ? `of at least ${min}` : `from ${min} to ${max}`;
  return refuse("invalid-argument", `${what} must be a whole number ${range}.`);
}

export function limitsOf(options: Partial<RelayLimits>): RelayLimits {
  const limits = {} as RelayLimits;
  for (const key of Object.keys(LIMITS) as (keyof RelayLimits)[]) {
    const { initial, min, max } = LIMITS[key];
    limits[key] = wholeNumber(key, options[key] ?? initial, min, max);
  }
  return limits;
}
