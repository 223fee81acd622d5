// How relays tell each other that a document has grown, and who is present. Nothing depends on a notice arriving:
// edits themselves are only ever read from Postgres, which relays also poll.
import { randomBytes } from "node:crypto";
import { isIP } from "node:net";
import { Redis } from "ioredis";
import type { Logger } from "pino";
import { messageOf } from "../core/base/errors.js";

export type Notice =
  | { type: "stored" }
  | { type: "presence"; bytes: Uint8Array }
  /** A relay has begun to listen, and asks who is there. */
  | { type: "joined" };

const TYPES = ["stored", "presence", "joined"] as const;
const SENDER_BYTES = 8;
/** Notices are dropped, not queued, while this many are unanswered. */
const MAX_UNANSWERED = 10_000;

/** Hosted services put many servers behind one address, and choose by the name that ioredis would not send. */
function tlsOptions({ protocol, hostname }: URL): { servername: string } | undefined {
  const isName = !isIP(hostname.replace(/^\[|\]$/g, ""));
  return protocol === "rediss:" && isName ? { servername: hostname } : undefined;
}

export class Bus {
  private readonly sender = randomBytes(SENDER_BYTES);
  private readonly publisher: Redis;
  private readonly subscriber: Redis;
  private readonly listeners = new Map<string, (notice: Notice) => void>();
  private unanswered = 0;
  private warned = false;

  /** Channels ignore Redis's database number, so `storeId` is what keeps unrelated relays apart. */
  constructor(
    url: string,
    private readonly storeId: string,
    private readonly log: Logger,
  ) {
    const connect = (): Redis =>
      new Redis(url, {
        tls: tlsOptions(new URL(url)),
        enableOfflineQueue: false,
        autoResubscribe: false,
        maxRetriesPerRequest: 0,
        keepAlive: 10_000,
        disconnectTimeout: 200,
        retryStrategy: (attempt) => Math.min(attempt * 100, 2000),
      })
        .on("error", (error) => this.warn(error))
        .on("ready", () => this.resume());
    this.publisher = connect();
    this.subscriber = connect().on("messageBuffer", (channel: Buffer, message: Buffer) => {
      const type = TYPES[message[SENDER_BYTES]];
      if (!type || this.sender.equals(message.subarray(0, SENDER_BYTES))) return;
      this.listeners.get(channel.toString())?.({ type, bytes: message.subarray(SENDER_BYTES + 1) });
    });
  }

  private get isUp(): boolean {
    return this.publisher.status === "ready" && this.subscriber.status === "ready";
  }

  /** Whether notices would get through. A user of Redis may be let in, and yet have no right to our channels. */
  async check(): Promise<boolean> {
    if (!this.isUp) return false;
    // No document has the empty name.
    const channel = this.channelOf("");
    try {
      await Promise.all([this.subscriber.subscribe(channel), this.publisher.publish(channel, "")]);
      return true;
    } catch (error) {
      this.warn(error);
      return false;
    }
  }

  /** Gives the function that stops listening. */
  listen(name: string, listener: (notice: Notice) => void): () => void {
    const channel = this.channelOf(name);
    this.listeners.set(channel, listener);
    if (this.isUp) this.subscribe(channel);
    return () => {
      this.listeners.delete(channel);
      if (this.isUp) this.subscriber.unsubscribe(channel).catch((error) => this.warn(error));
    };
  }

  publish(name: string, notice: Notice): void {
    this.send(this.channelOf(name), notice);
  }

  close(): void {
    this.warned = true;
    this.publisher.disconnect();
    this.subscriber.disconnect();
  }

  private channelOf(name: string): string {
    return `geocomplex:1:${this.storeId}:${name}`;
  }

  private send(channel: string, notice: Notice): void {
    if (!this.isUp || this.unanswered >= MAX_UNANSWERED) return;
    const parts: Uint8Array[] = [this.sender, Uint8Array.of(TYPES.indexOf(notice.type))];
    if (notice.type === "presence") parts.push(notice.bytes);
    this.unanswered++;
    this.publisher
      .publish(channel, Buffer.concat(parts))
      .catch((error) => this.warn(error))
      .finally(() => this.unanswered--);
  }

  private subscribe(channel: string): void {
    const makeUpForMissed = (): void => {
      this.send(channel, { type: "joined" });
      for (const type of ["stored", "joined"] as const) this.listeners.get(channel)?.({ type });
    };
    this.subscriber.subscribe(channel).then(makeUpForMissed, (error) => this.warn(error));
  }

  private resume(): void {
    if (!this.isUp) return;
    this.warned = false;
    this.log.info("connected to Redis");
    void this.check(); // for its warning
    for (const channel of this.listeners.keys()) this.subscribe(channel);
  }

  private warn(error: unknown): void {
    if (!this.warned) this.log.warn({ error: messageOf(error) }, "Redis failed; relays catch up from Postgres");
    this.warned = true;
  }
}
