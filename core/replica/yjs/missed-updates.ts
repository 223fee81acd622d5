// Yjs ends a transaction by encoding its update and calling the listeners. If either throws, as when memory runs short,
// it never ends that transaction or any later one: edits still go in, but nothing that stores or sends them is told.
import * as Y from "yjs";
import { isOutOfMemory } from "../../base/errors.js";

type Missed = Pick<Y.Transaction, "beforeState" | "deleteSet">;

/** What has happened to a document without an `update` event. */
const missedIn = new WeakMap<Y.Doc, Missed>();

/** Makes `doc.transact` leave the document in working order, whatever it throws. */
export function recoverFromFailedTransactions(doc: Y.Doc): void {
  const transact = doc.transact.bind(doc);
  doc.transact = (run, origin) => {
    if (doc._transactionCleanups.length) return transact(run, origin);
    try {
      return transact(run, origin);
    } finally {
      try {
        announceMissedUpdates(doc);
      } catch {
        // They stay noted, for the next call.
      }
    }
  };
}

/** Emits one `update` event for all that lacked one, or throws. Never call it from a transaction or from its listeners. */
export function announceMissedUpdates(doc: Y.Doc): void {
  dropUnfinished(doc);
  const missed = missedIn.get(doc);
  if (!missed) return;
  try {
    // An update holds what lies between its transaction's `beforeState` and the present.
    Y.transact(doc, (transaction) => Object.assign(transaction, missed));
  } catch (error) {
    dropUnfinished(doc);
    // Any other error is a listener's, so the event was emitted. That listener might throw for ever.
    if (isOutOfMemory(error)) throw error;
  }
  missedIn.delete(doc);
}

function dropUnfinished(doc: Y.Doc): void {
  if (!doc._transactionCleanups.length) return;
  const earlier = missedIn.get(doc);
  const all: Missed[] = [...(earlier ? [earlier] : []), ...doc._transactionCleanups];
  doc._transactionCleanups = [];
  const deleteSet = Y.mergeDeleteSets(all.map((each) => each.deleteSet));
  missedIn.set(doc, { beforeState: all[0].beforeState, deleteSet });
}
