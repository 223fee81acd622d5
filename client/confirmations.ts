import * as Y from "yjs";
import { isEdit } from "../core/complex/port.js";
import type { Clocks } from "../core/replica/yjs/structs.js";

export const countEdits = (items: Uint8Array[]): number => items.reduce((sum, item) => sum + Number(isEdit(item)), 0);

/** The edits that one Yjs client wrote between two clocks. */
export function editsBetween(doc: Y.Doc, client: number, from: number, to: number): number {
  if (from >= to) return 0;
  const structs = doc.store.clients.get(client) ?? [];
  let count = 0;
  for (let i = Y.findIndexSS(structs, from); structs[i]?.id.clock < to; i++) {
    const struct = structs[i];
    if (struct instanceof Y.Item && struct.content instanceof Y.ContentBinary) count += +isEdit(struct.content.content);
  }
  return count;
}

/** Raises `clocks` to `others`, and gives the entries that rose. */
export function raise(clocks: Clocks, others: Clocks): Clocks {
  const risen = new Map([...others].filter(([client, clock]) => clock > (clocks.get(client) ?? 0)));
  for (const [client, clock] of risen) clocks.set(client, clock);
  return risen;
}

/** How much of a log a relay is known to have. */
export class Confirmations {
  readonly clocks: Clocks = new Map();
  /** The last count for each Yjs client, so that the next costs only what has changed. */
  readonly #counted = new Map<number, { from: number; to: number; edits: number }>();

  constructor(readonly doc: Y.Doc) {}

  /** Forgets what a relay with these clocks has lost. Returns whether there was any. */
  lowerTo(relay: Clocks): boolean {
    // Items may have left the document too.
    this.#counted.clear();
    const lost = [...this.clocks].filter(([client, clock]) => clock > (relay.get(client) ?? 0));
    for (const [client] of lost) this.clocks.set(client, relay.get(client) ?? 0);
    return lost.length > 0;
  }

  unconfirmedEdits(): number {
    let total = 0;
    for (const client of this.doc.store.clients.keys()) {
      const [from, to] = [this.clocks.get(client) ?? 0, Y.getState(this.doc.store, client)];
      if (from >= to) continue;
      let last = this.#counted.get(client);
      if (!last || from < last.from || from > last.to) last = { from, to: from, edits: 0 };
      const edits =
        last.edits - editsBetween(this.doc, client, last.from, from) + editsBetween(this.doc, client, last.to, to);
      this.#counted.set(client, { from, to, edits });
      total += edits;
    }
    return total;
  }
}
