import type { IncomingMessage } from "node:http";
import { refuse } from "../core/base/errors.js";

/** What a connection may do with its document. */
export type Access = "write" | "read";

/** An answer of `authorize`: `false` refuses. With `expires`, the connection ends then. */
export type Authorization = Access | false | { access: Access; expires?: Date };

/** Decides who may open a document. `token` is what the client passed as such; `request` has its cookies. */
export type Authorize = (attempt: {
  name: string;
  token: string | undefined;
  request: IncomingMessage;
}) => Authorization | Promise<Authorization>;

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
