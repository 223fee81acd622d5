// One document in memory, and the loop that makes its updates durable.
//
// An update is screened and applied at once, and queued. Each turn of the loop stores the whole queue in one commit,
// passes it on, takes in what other relays have stored, and only then answers those who were waiting. If a turn fails,
// memory is ahead of the disk, so the room is thrown away: its clients reconnect and send again what the disk lacks.
//
// A store can also go back in time, as in a failover to a standby that lags. So each read and write checks that the
// last record known here is still there. If it is not, the room reads everything, and stores again what is missing.
import { setImmediate as nextTurn } from "node:timers/promises";
import type { Logger } from "pino";
import * as Y from "yjs";
import { GeoComplexError, isOutOfMemory, messageOf } from "../core/base/errors.js";
import { CloseCode, encodeMessage, type Message } from "../core/protocol.js";
import { createLogDocument } from "../core/replica/yjs/document.js";
import { firstDimension, screenUpdate } from "../core/replica/yjs/guard.js";
import { applyAll, applyIfNew } from "../store/rooms/apply.js";
import type { Mark, RoomStore } from "../store/rooms/room-store.js";
import type { Bus, Notice } from "./bus.js";
import type { Metrics } from "./metrics.js";
import type { RelayLimits } from "./options.js";
import { decodePresence, ELSEWHERE, encodePresence, Presence, type PresenceEntry } from "./presence.js";
import { lackingFrom, piecesOf } from "./records.js";
import { Refusal, refusalOfStorage } from "./refusal.js";

export interface Services {
  store: RoomStore;
  bus?: Bus;
  limits: RelayLimits;
  metrics: Metrics;
  log: Logger;
}

export interface Member {
  deliver(type: Message["type"], frame: Uint8Array): void;
  stopReading(): void;
  end(refusal: Refusal): void;
}

/** `from` is the one member that has the update already. */
type Queued = { update: Uint8Array; from?: Member };

/** Decoded, a struct takes a hundred times the two bytes that it may take in a frame. */
const MAX_STRUCTS_PER_UPDATE = 2_000_000;
const MAX_QUEUED_BYTES = 16 << 20;
/** Y.mergeUpdates is superlinear in the number of updates. */
const MERGE = { updates: 64, bytes: 256 << 10 };
/** Compaction rewrites the document, so a larger one waits for more records. */
const COMPACTION = { records: 500, bytesPerRecord: 4096 };

export class Room {
  readonly doc = createLogDocument();
  readonly members = new Set<Member>();
  private readonly presence = new Presence();
  private readonly stopListening?: () => void;
  private queue: Queued[] = [];
  private queuedBytes = 0;
  private waiting: (() => void)[] = [];
  private running?: Promise<void>;
  private idleTimer?: NodeJS.Timeout;
  /** All records up to this one are in `doc`. */
  private position = 0;
  /** The latest record that was read or written here. While the store has it, it has all that was stored from `doc`. */
  private known: Mark = { head: 0 };
  private compacted = 0;
  private size = 0;
  private isLoaded = false;
  private isCommitting = false;
  private isBehind = true;
  private isClosed = false;

  constructor(
    readonly name: string,
    private readonly services: Services,
    private readonly onClose: () => void,
  ) {
    this.stopListening = services.bus?.listen(name, (notice) => this.hear(notice));
  }

  /** While true, writers should wait for `whenSettled`. */
  get isCongested(): boolean {
    return this.queuedBytes > MAX_QUEUED_BYTES;
  }

  join(member: Member): void {
    clearTimeout(this.idleTimer);
    this.members.add(member);
  }

  leave(member: Member): void {
    if (!this.members.delete(member)) return;
    this.announce(this.presence.remove(member), member);
    if (this.members.size || this.isClosed) return;
    const unload = async (): Promise<void> => {
      await this.flush();
      if (!this.members.size) this.close(new Refusal(CloseCode.shuttingDown, "The document is idle."));
    };
    this.idleTimer = setTimeout(unload, this.size ? this.services.limits.idleSeconds * 1000 : 0).unref();
  }

  /** Calls back once all that was taken so far is on disk, and all that is on disk is here; never, if that fails. */
  whenSettled(callback: () => void): void {
    this.waiting.push(callback);
    this.run();
  }

  /** Calls back once all that is in `doc` now is on disk: at once, if it is already. */
  whenStored(callback: () => void): void {
    if (this.queue.length || this.isCommitting) this.whenSettled(callback);
    else callback();
  }

  /** Throws if the update is refused. */
  take(bytes: Uint8Array, from: Member): void {
    const update = screenUpdate(this.doc, bytes, { maxStructs: MAX_STRUCTS_PER_UPDATE });
    const { maxDocumentBytes } = this.services.limits;
    // A full document can still be read: a client that only repeats what is here adds nothing to it.
    if (this.size + update.length > maxDocumentBytes && this.holdsNews(update)) {
      throw new Refusal(CloseCode.documentTooLarge, `The relay's limit for a document is ${maxDocumentBytes} bytes.`);
    }
    try {
      if (!applyIfNew(this.doc, update)) return;
    } catch (error) {
      this.services.log.warn({ document: this.name, error: messageOf(error) }, "an update failed halfway; reloading");
      if (!isOutOfMemory(error)) from.end(new Refusal(CloseCode.badMessage, "The update does not fit the document."));
      return this.close(new Refusal(CloseCode.unavailable, "The relay is reloading the document."));
    }
    this.size += update.length;
    this.queuedBytes += update.length;
    this.queue.push({ update, from });
    this.run();
  }

  /** Whether an update has structs that are not here. It is read lazily, so a huge one takes no memory. */
  holdsNews(update: Uint8Array): boolean {
    return [...Y.parseUpdateMeta(update).to].some(([client, clock]) => clock > Y.getState(this.doc.store, client));
  }

  takePresence(bytes: Uint8Array, from: Member): void {
    const { entries, dropped } = decodePresence(bytes, this.services.limits.maxPresenceBytes);
    if (dropped) this.services.metrics.droppedPresence.inc(dropped);
    const { news, stale } = this.presence.take(entries, from);
    if (stale.length) from.deliver("presence", encodeMessage({ type: "presence", bytes: encodePresence(stale) }));
    this.announce(news, from);
  }

  everyonePresent(): Message {
    return { type: "presence", bytes: encodePresence(this.presence.present()) };
  }

  expirePresence(): void {
    this.announce(this.presence.expire());
  }

  /** The store has been seen with this head. */
  noticeHead({ head, stamp }: Mark): void {
    if (head !== this.position || stamp !== this.known.stamp) this.hear({ type: "stored" });
  }

  /** Stores what was taken, and closes. Members send nothing more meanwhile, or this might never end. */
  async finish(refusal: Refusal): Promise<void> {
    this.stopListening?.();
    for (const member of this.members) member.stopReading();
    await this.flush();
    this.close(refusal);
  }

  private async flush(): Promise<void> {
    while (this.running) await this.running;
  }

  private close(refusal: Refusal): void {
    if (this.isClosed) return;
    this.isClosed = true;
    clearTimeout(this.idleTimer);
    for (const member of this.members) member.end(refusal);
    this.stopListening?.();
    this.onClose();
  }

  private hear(notice: Notice): void {
    if (notice.type === "stored") {
      this.isBehind = true;
      this.run();
    } else if (notice.type === "joined") {
      const here = this.presence.present({ here: true });
      if (here.length) this.services.bus?.publish(this.name, { type: "presence", bytes: encodePresence(here) });
    } else {
      try {
        const { entries } = decodePresence(notice.bytes, this.services.limits.maxPresenceBytes);
        this.announce(this.presence.take(entries, ELSEWHERE).news);
      } catch (error) {
        this.services.log.warn({ document: this.name, error: messageOf(error) }, "bad presence from Redis");
      }
    }
  }

  /** What a member of this relay did is also news to other relays. */
  private announce(news: PresenceEntry[], from?: Member): void {
    if (!news.length) return;
    const message = { type: "presence", bytes: encodePresence(news) } as const;
    if (!this.isClosed) this.broadcast(message, from);
    if (from) this.services.bus?.publish(this.name, message);
  }

  private broadcast(message: Message, except?: Member): void {
    const frame = encodeMessage(message);
    for (const member of this.members) if (member !== except) member.deliver(message.type, frame);
  }

  private run(): void {
    this.running ??= this.loop();
  }

  private async loop(): Promise<void> {
    try {
      do {
        await nextTurn(); // lets everything that has already arrived join this commit
        if (!this.isClosed) await this.turn();
      } while (!this.isClosed && (this.queue.length || this.waiting.length || this.isBehind));
    } catch (error) {
      this.report(error, this.isLoaded ? "cannot keep the document in step with storage" : "cannot load the document");
      this.close(refusalOfStorage(error));
    }
    this.running = undefined;
  }

  private async turn(): Promise<void> {
    const { queue, waiting } = this;
    [this.queue, this.waiting, this.queuedBytes] = [[], [], 0];
    // Taken now, when `doc` holds only what is stored or in this commit: other relays skip a compaction of records that
    // they know, and would never see anything else that it held.
    const due = COMPACTION.records + this.size / COMPACTION.bytesPerRecord;
    const through = this.position;
    const pieces = queue.length && through - this.compacted > due ? this.measuredPieces() : undefined;
    if (queue.length) await this.commit(queue);
    else if (waiting.length && this.services.store.sharedId) this.isBehind = true;
    const outcome = this.isBehind ? await this.catchUp() : "continued";
    if (this.isClosed) return;
    if (outcome === "store-lost-some") this.waiting = [...waiting, ...this.waiting];
    else for (const callback of waiting) callback();
    if (pieces && outcome === "continued") await this.compact(through, pieces);
  }

  private async commit(queue: Queued[]): Promise<void> {
    const { store, bus, metrics } = this.services;
    const merged = mergeNeighbours(queue);
    const updates = merged.map(({ update }) => update);
    const stopTimer = metrics.commitSeconds.startTimer();
    this.isCommitting = true;
    const { missesKnown, ...mark } = await store.append(this.name, updates, firstDimension(this.doc), this.known);
    this.isCommitting = false;
    stopTimer();
    metrics.updates.inc(queue.length);
    for (const update of updates) metrics.storedBytes.inc(update.length);
    this.known = mark;
    if (!missesKnown && mark.head - updates.length === this.position) this.position = mark.head;
    else this.isBehind = true;
    if (missesKnown) this.position = 0;
    bus?.publish(this.name, { type: "stored" });
    for (const { update, from } of merged) this.broadcast({ type: "update", bytes: update }, from);
  }

  private async catchUp(): Promise<"continued" | "read-afresh" | "store-lost-some"> {
    this.isBehind = false;
    const reading = await this.services.store.read(this.name, { after: this.position, known: this.known });
    const { updates, head, stamp, compacted, isWhole } = reading;
    const lost = this.isLoaded && isWhole ? this.queueLost(updates) : false;
    let fresh = updates;
    if (this.isLoaded) {
      // Records that start from the beginning are mostly known.
      const here = isWhole ? Y.encodeStateVector(this.doc) : undefined;
      fresh = updates.map((update) => (here ? Y.diffUpdate(update, here) : update));
      fresh = fresh.filter((update) => applyIfNew(this.doc, update));
      const merged = mergeNeighbours(fresh.map((update) => ({ update })));
      for (const { update } of merged) this.broadcast({ type: "update", bytes: update });
    } else applyAll(this.doc, updates);
    for (const update of fresh) this.size += update.length;
    this.compacted = isWhole ? compacted : Math.max(compacted, this.compacted);
    [this.position, this.known, this.isLoaded] = [head, { head, stamp }, true];
    return lost ? "store-lost-some" : isWhole ? "read-afresh" : "continued";
  }

  /** Queues whatever is here but not in the store's records, and tells whether there was any. */
  private queueLost(records: Uint8Array[]): boolean {
    const lost = lackingFrom([...records, ...this.queue.map(({ update }) => update)], this.doc);
    if (!lost.length) return false;
    for (const update of lost) this.queue.push({ update });
    this.services.metrics.rollbacks.inc();
    this.services.log.warn({ document: this.name }, "the store has gone back in time; storing again what it lost");
    return true;
  }

  /** The whole document. It also corrects `size`, which counts what updates repeat. */
  private measuredPieces(): Uint8Array[] {
    const pieces = piecesOf(this.doc);
    this.size = pieces.reduce((total, piece) => total + piece.length, 0);
    return pieces;
  }

  private async compact(through: number, pieces: Uint8Array[]): Promise<void> {
    this.compacted = Math.max(through, this.compacted);
    try {
      await this.services.store.compact(this.name, through, pieces, this.known);
      this.services.metrics.compactions.inc();
    } catch (error) {
      this.report(error, "cannot compact the document; its records stay as they are");
    }
  }

  private report(error: unknown, what: string): void {
    const code = error instanceof GeoComplexError ? error.code : "storage-failed";
    this.services.metrics.storageErrors.inc({ code });
    this.services.log.error({ document: this.name, code, error: messageOf(error) }, what);
  }
}

/** Many small updates become one record, and one frame for each reader. */
function mergeNeighbours(queue: Queued[]): Queued[] {
  const groups: Queued[][] = [];
  let size = Infinity;
  for (const queued of queue) {
    size += queued.update.length;
    if (size > MERGE.bytes || groups[groups.length - 1].length === MERGE.updates) {
      groups.push([]);
      size = queued.update.length;
    }
    groups[groups.length - 1].push(queued);
  }
  return groups.map((group) => ({
    update: Y.mergeUpdates(group.map(({ update }) => update)),
    from: group.every(({ from }) => from === group[0].from) ? group[0].from : undefined,
  }));
}
