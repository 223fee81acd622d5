// Before 3.1, y-websocket ignores close codes. It takes a socket that opened for a success, and so answers each refusal
// with a new attempt after 100 ms, for ever. Only the relay can slow that down: by being slower to refuse.
import { createHash } from "node:crypto";
import type { IncomingMessage } from "node:http";
import { CloseCode, isRefusal } from "../core/protocol.js";

/** This many refusals in a row come at once, so that a person who tries again is not kept waiting. */
const PROMPT_REFUSALS = 4;
const FIRST_DELAY_MS = 250;
const LONGEST_DELAY_MS = 5000;
/** A client that stays away for this long after a refusal starts afresh. */
const FORGET_MS = 2000;
const MAX_REMEMBERED = 10_000;

export class RepeatedRefusals {
  /** In the order of their last refusal. */
  private readonly clients = new Map<string, { refusals: number; forgetAt: number }>();

  /** Counts a close, and says for how many milliseconds to hold it back. */
  delayOf({ socket, url }: IncomingMessage, code: number): number {
    // A malformed message does not come from a provider.
    if (!isRefusal(code) || code === CloseCode.badMessage) return 0;
    // Hashed, as the address holds the token and may be long.
    const key = createHash("sha256").update(`${socket.remoteAddress} ${code} ${url}`).digest("base64");
    const [last, now] = [this.clients.get(key), performance.now()];
    const refusals = last && now < last.forgetAt ? last.refusals + 1 : 1;
    const excess = refusals - PROMPT_REFUSALS;
    const delay = excess > 0 ? Math.min(FIRST_DELAY_MS * 2 ** (excess - 1), LONGEST_DELAY_MS) : 0;
    this.clients.delete(key);
    this.clients.set(key, { refusals, forgetAt: now + delay + FORGET_MS });
    if (this.clients.size > MAX_REMEMBERED) this.clients.delete(this.clients.keys().next().value!);
    return delay;
  }
}
