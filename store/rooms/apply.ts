import * as Y from "yjs";

/** Applies a screened update, and tells whether it held anything new, if only structs that must wait for others. */
export function applyIfNew(doc: Y.Doc, update: Uint8Array): boolean {
  const waiting = doc.store.pendingStructs?.update;
  const { beforeState, afterState, deleteSet } = doc.transact((transaction) => {
    Y.applyUpdate(doc, update);
    return transaction;
  });
  if (deleteSet.clients.size) return true;
  for (const [client, clock] of afterState) if (beforeState.get(client) !== clock) return true;
  const stillWaiting = doc.store.pendingStructs?.update;
  return stillWaiting !== waiting && !(waiting && stillWaiting && Buffer.compare(waiting, stillWaiting) === 0);
}

/** Applies stored updates. One transaction for all: each costs a pass over every writer that the document has had. */
export function applyAll(doc: Y.Doc, updates: Uint8Array[]): void {
  doc.transact(() => {
    for (const update of updates) Y.applyUpdate(doc, update);
  });
}
