import { MAX_ITEM_BYTES } from "../base/limits.js";
import { itemKey } from "../fold/order/items.js";
import type { Sequencer, Slot } from "../fold/order/sequencer.js";
import type { SharedLog } from "./yjs/shared-log.js";

export type OutboxListener = (added: Uint8Array[], removed: Uint8Array[]) => void;

/**
 * The sequencer's items beyond those of the shared array. Every local edit passes through, but only one that has to wait
 * is *held*, and known to listeners.
 */
export class Outbox {
  holding = false;
  readonly listeners = new Set<OutboxListener>();
  private readonly held = new Map<string, Slot>();

  constructor(
    private readonly shared: SharedLog,
    private readonly log: Sequencer,
  ) {}

  get length(): number {
    return this.log.slots.length - this.shared.length;
  }

  /** Whether a new edit must wait: it may not overtake those that do. */
  get isClosed(): boolean {
    return this.holding || this.held.size > 0;
  }

  items(): Uint8Array[] {
    return [...this.held.values()].map(({ bytes }) => bytes);
  }

  hold(slots: readonly Slot[]): void {
    for (const slot of slots) this.held.set(itemKey(slot.bytes), slot);
  }

  slotOf(bytes: Uint8Array): Slot | undefined {
    return this.held.size ? this.held.get(itemKey(bytes)) : undefined;
  }

  /** Stops holding an item, and gives its slot if it was held. */
  release(bytes: Uint8Array): Slot | undefined {
    if (!this.held.size) return undefined;
    const key = itemKey(bytes);
    const slot = this.held.get(key);
    this.held.delete(key);
    return slot;
  }

  /** Slots for those of the items that neither the log nor the outbox has. */
  unknown(items: readonly Uint8Array[]): Slot[] {
    const fresh = new Map(items.map((bytes) => [itemKey(bytes), bytes]));
    return [...fresh].flatMap(([key, bytes]) => {
      const slot = this.held.has(key) ? undefined : this.log.slotFor(bytes);
      return slot && !this.log.has(slot) ? [slot] : [];
    });
  }

  /** Moves the first items into the shared array as one update: at least one, and no more than fit. Gives their size. */
  publishBatch(maxBytes: number): number {
    const { slots } = this.log;
    const batch: Uint8Array[] = [];
    let size = 0;
    for (let index = this.shared.length; index < slots.length; index++) {
      const { bytes } = slots[index];
      if (batch.length && size + bytes.length > Math.min(maxBytes, MAX_ITEM_BYTES)) break;
      batch.push(bytes);
      size += bytes.length;
    }
    const released = this.held.size ? batch.filter((bytes) => this.release(bytes)) : [];
    try {
      this.shared.append(batch);
    } finally {
      // It throws only once the items are in, while Yjs tells of them.
      this.announce([], released);
    }
    return size;
  }

  announce(added: Uint8Array[], removed: Uint8Array[]): void {
    if (added.length || removed.length) for (const listener of [...this.listeners]) listener(added, removed);
  }
}
