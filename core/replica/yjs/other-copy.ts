// Yjs tells its structs apart by their classes, so two copies of it cannot share a document: one copy takes the other's
// items for deleted ones. One installed Yjs is two copies when both `import` and `require` load it.
import * as Y from "yjs";
import { refuse } from "../../base/errors.js";

const NOTICE =
  "A second copy of Yjs tried to change this document, so edits that come that way are missing. " +
  "Load Yjs providers with import, not require(), and have only one version of yjs installed.";

const touched = new WeakSet<Y.Doc>();

/** Makes another copy's transaction throw before it changes anything. */
export function keepOutOtherCopies(doc: Y.Doc): void {
  doc.on("beforeTransaction", (transaction) => {
    if (transaction instanceof Y.Transaction) return;
    touched.add(doc);
    // Yjs has opened the transaction, and would never close it after a listener has thrown.
    doc._transaction = null;
    doc._transactionCleanups.pop();
    refuse("unsupported-operation", NOTICE);
  });
  // Within a transaction of ours the other copy begins none, and can only be found out afterwards.
  doc.on("afterTransaction", ({ local }) => {
    if (local) return;
    for (const structs of doc.store.clients.values()) {
      if (!(structs[structs.length - 1] instanceof Y.AbstractStruct)) touched.add(doc);
    }
  });
}

/** False, or what to tell the user. Providers catch the error above, and go on to report that they are synced. */
export const otherCopyNotice = (doc: Y.Doc): string | false => touched.has(doc) && NOTICE;
