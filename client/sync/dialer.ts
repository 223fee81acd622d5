// y-websocket's provider is not used, only its protocol: it sends a backlog in one frame, applies updates unchecked,
// has no acknowledgements, and cannot wait for a new token before it reconnects.
import { GeoComplexError, isOutOfMemory, messageOf, type ErrorCode } from "../../core/base/errors.js";
import {
  CloseCode,
  decodeMessage,
  encodeMessage,
  isRefusal,
  KEEP_ALIVE_MS,
  type Message,
} from "../../core/protocol.js";
import { backoff, type Timer } from "../timers.js";
import type { OpenOptions } from "../types.js";

const LONGEST_RETRY_MS = 5000;
/** How many keep-alive periods of silence end a connection. */
const PATIENCE = 3;
/** An awareness update that lists no client. */
const NOBODY = Uint8Array.of(0);

const REFUSALS: Record<number, ErrorCode> = {
  [CloseCode.badMessage]: "damaged-data",
  [CloseCode.badName]: "invalid-argument",
  [CloseCode.wrongDimension]: "wrong-dimension",
  [CloseCode.deleted]: "deleted",
  [CloseCode.messageTooLarge]: "limit-exceeded",
  [CloseCode.documentTooLarge]: "limit-exceeded",
  [CloseCode.newerVersion]: "newer-version",
  [CloseCode.damaged]: "damaged-data",
};

/** The error for a close code after which it cannot help to try again. */
export const refusalOfClose = (code: number, reason: string): GeoComplexError =>
  new GeoComplexError(REFUSALS[code] ?? "denied", reason || `The relay refused, with code ${code}.`);

export interface SocketEvents {
  opened(): void;
  received(frame: Uint8Array): void;
  closed(code: number, reason: string): void;
}

export interface Socket {
  send(frame: Uint8Array<ArrayBuffer>): void;
  close(): void;
}

/** A document's place on a relay, and the platform's way to get there. */
export interface Remote {
  address: URL;
  token?: OpenOptions["token"];
  openSocket(address: string, events: SocketEvents): Socket;
}

export interface DialerListener {
  opened(): void;
  /** A `GeoComplexError` thrown here counts as a refusal. */
  received(message: Message): void;
  /** After a refusal there are no retries. */
  ended(reason?: string, refusal?: GeoComplexError): void;
}

/** Keeps a socket to the relay open: asks for tokens, notices silence, and tries again unless it was refused. */
export class Dialer {
  /** The attempt under way. Events of any other are stale. */
  #attempt?: { socket?: Socket };
  #retry?: Timer;
  #watchdog?: Timer;
  #failures = 0;
  #patience = PATIENCE;
  #mayRenewToken = true;

  constructor(
    private readonly remote: Remote,
    private readonly listener: DialerListener,
  ) {}

  /** Whether it is connected, or trying to be. */
  get active(): boolean {
    return Boolean(this.#attempt ?? this.#retry);
  }

  start(): void {
    if (this.#attempt) return;
    this.succeeded();
    void this.#dial();
  }

  stop(reason?: string, refusal?: GeoComplexError): void {
    this.#hangUp();
    this.listener.ended(reason, refusal);
  }

  /** Gives up this connection, and tries another after a while. */
  retry(reason: string): void {
    this.#hangUp();
    this.#retry = setTimeout(() => void this.#dial(), backoff(this.#failures++, LONGEST_RETRY_MS));
    this.listener.ended(reason);
  }

  /** The connection has done useful work, so the next failure is a new one. */
  succeeded(): void {
    this.#failures = 0;
    this.#mayRenewToken = true;
  }

  send(message: Message): void {
    this.#attempt?.socket?.send(encodeMessage(message));
  }

  #hangUp(): void {
    const socket = this.#attempt?.socket;
    clearInterval(this.#watchdog);
    clearTimeout(this.#retry);
    this.#attempt = this.#retry = undefined;
    socket?.close();
  }

  async #dial(): Promise<void> {
    this.#hangUp();
    const attempt: { socket?: Socket } = (this.#attempt = {});
    const isCurrent = (): boolean => this.#attempt === attempt;
    // Ticks are counted rather than time, so that a long fold or a sleeping laptop is not taken for silence.
    let [silence, heard] = [0, false];
    this.#watchdog = setInterval(() => {
      // The relay's pings may be stuck behind a long download, and it must not take that for silence either.
      if (heard) this.send({ type: "presence", bytes: NOBODY });
      if (++silence <= this.#patience) return;
      // On a very slow link one frame can take this long, and would never get through if patience did not grow.
      this.#patience = heard ? Math.min(2 * this.#patience, 8 * PATIENCE) : this.#patience;
      this.retry("The relay does not answer.");
    }, KEEP_ALIVE_MS);
    const { token, openSocket } = this.remote;
    const address = new URL(this.remote.address);
    try {
      const given = await (typeof token === "function" ? token() : token);
      if (!isCurrent()) return;
      if (given) address.searchParams.set("token", given);
      attempt.socket = openSocket(address.href, {
        opened: () => isCurrent() && this.listener.opened(),
        received: (frame) => {
          if (!isCurrent()) return;
          [silence, heard] = [0, true];
          this.#receive(frame);
        },
        closed: (code, reason) => isCurrent() && this.#closed(code, reason),
      });
    } catch (error) {
      if (isCurrent()) this.retry(`Could not connect: ${messageOf(error)}`);
    }
  }

  #receive(frame: Uint8Array): void {
    try {
      const message = decodeMessage(frame);
      if (message) this.listener.received(message);
    } catch (error) {
      const isFinal = error instanceof GeoComplexError && error.code !== "damaged-data" && !isOutOfMemory(error);
      if (isFinal) this.stop(error.message, error);
      else this.retry(`Could not take in the relay's message: ${messageOf(error)}`);
    }
  }

  #closed(code: number, reason: string): void {
    const renews = code === CloseCode.unauthorized && typeof this.remote.token === "function" && this.#mayRenewToken;
    if (renews) this.#mayRenewToken = false;
    if (renews || !isRefusal(code))
      return this.retry(reason || `The relay at ${this.remote.address.host} is out of reach.`);
    const refusal = refusalOfClose(code, reason);
    this.stop(refusal.message, refusal);
  }
}
