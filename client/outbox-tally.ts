import { isEdit, type ReplicaPort } from "../core/complex/port.js";

/** Knows how much waits in the outbox, at a cost for each edit that does not grow with it. */
export class OutboxTally {
  edits = 0;
  /** Whether each item counts as an edit. */
  readonly #items = new Map<Uint8Array, boolean>();

  constructor(private readonly port: ReplicaPort) {
    this.#add(port.outbox());
    port.onOutbox((added, removed) => {
      this.#add(added);
      for (const item of removed) {
        if (this.#items.get(item)) this.edits--;
        this.#items.delete(item);
      }
    });
  }

  get isEmpty(): boolean {
    return !this.#items.size;
  }

  /** Takes in items from another tab. The port does not say which of them were new, but it puts those last. */
  adopt(items: Uint8Array[]): void {
    this.port.addToOutbox(items);
    const all = this.port.outbox();
    for (let i = all.length - 1; this.#items.size < all.length; i--) this.#add([all[i]]);
  }

  #add(items: Uint8Array[]): void {
    for (const item of items) {
      if (this.#items.has(item)) continue;
      const counts = isEdit(item);
      this.#items.set(item, counts);
      if (counts) this.edits++;
    }
  }
}
