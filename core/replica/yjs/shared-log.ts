import * as Y from "yjs";
import { logOf } from "./document.js";
import { bytesOf, encodeUpdate, endOf, type Clocks, type Run } from "./structs.js";

/**
 * Follows the shared array at a cost that does not grow with its length. Yjs's own deltas and indexes walk the whole array
 * after every remote update, so this reads its list of items directly. Deleted items count like the others.
 */
export class SharedLog {
  readonly array: Y.Array<unknown>;
  /** The Yjs clients that have put something other than bytes into the log. */
  readonly intruders = new Set<number>();
  private items: Y.Item[] = [];
  private readonly clocks = new Map<number, number>();

  constructor(readonly doc: Y.Doc) {
    this.array = logOf(doc);
  }

  get length(): number {
    return this.items.length;
  }

  /** The Yjs id of an item, by its index at the last `pull`. */
  idAt(index: number): Y.ID | undefined {
    return this.items[index]?.id;
  }

  /** What has arrived since the last call: the log from `index` on, where a known item stands as its former index. */
  pull(): { index: number; tail: (Uint8Array | number)[] } | undefined {
    const intruders = this.intruders.size;
    const fresh = this.arrivals();
    if (!fresh.size && intruders === this.intruders.size) return undefined;
    const items: Y.Item[] = [];
    const tail: (Uint8Array | number)[] = [];
    let index = this.items.length;
    for (let item = this.last()!, left = fresh.size; left > 0; item = item.left!) {
      const bytes = bytesOf(item);
      if (!bytes) continue;
      items.push(item);
      if (fresh.has(item)) left--;
      tail.push(fresh.has(item) ? bytes : --index);
    }
    this.items.length = index;
    for (const item of items.reverse()) this.items.push(item);
    return { index, tail: tail.reverse() };
  }

  /** In one Yjs transaction. Nothing may have arrived since the last `pull`. */
  append(items: readonly Uint8Array[]): void {
    const { doc } = this;
    doc.transact((transaction) => {
      for (const bytes of items) {
        const left = this.last();
        const id = Y.createID(doc.clientID, Y.getState(doc.store, doc.clientID));
        const content = new Y.ContentBinary(bytes);
        const item = new Y.Item(id, left, left?.lastId ?? null, null, null, this.array, null, content);
        item.integrate(transaction, 0);
        this.items.push(item);
        this.clocks.set(id.client, id.clock + 1);
      }
    }, this);
  }

  /** Follows `takeOutItems`, and gives the indices that the items had. Nothing may have arrived since the last `pull`. */
  forget(gone: Set<Y.Item>): number[] {
    const indices = this.items.flatMap((item, index) => (gone.has(item) ? index : []));
    this.items = this.items.filter((item) => !gone.has(item));
    for (const { id } of gone) this.clocks.set(id.client, Y.getState(this.doc.store, id.client));
    return indices;
  }

  /** An update with what a peer lacks. Yjs's own looks through every item for deletions, of which a log has none to send. */
  since(clocks: Clocks): Uint8Array {
    const { doc } = this;
    if (doc.share.size > 1 || doc.store.pendingStructs) return Y.encodeStateAsUpdate(doc, Y.encodeStateVector(clocks));
    const runs: Run[] = [];
    doc.store.clients.forEach((all, client) => {
      const clock = clocks.get(client) ?? 0;
      if (clock >= endOf(all[all.length - 1])) return;
      const structs = all.slice(Y.findIndexSS(all, clock));
      runs.push({ structs, offset: clock - structs[0].id.clock });
    });
    return encodeUpdate(runs);
  }

  private last(): Y.Item | null {
    let item = this.items.at(-1) ?? this.array._start;
    while (item?.right) item = item.right;
    return item;
  }

  private arrivals(): Set<Y.Item> {
    const fresh = new Set<Y.Item>();
    this.doc.store.clients.forEach((structs, client) => {
      const { id, length } = structs[structs.length - 1];
      const known = this.clocks.get(client) ?? 0;
      if (known === id.clock + length) return;
      this.clocks.set(client, id.clock + length);
      for (let i = Y.findIndexSS(structs, known); i < structs.length; i++) {
        const struct = structs[i];
        if (!(struct instanceof Y.Item) || struct.parent !== this.array || struct.parentSub !== null) continue;
        if (bytesOf(struct)) fresh.add(struct);
        else this.intruders.add(client);
      }
    });
    return fresh;
  }
}
