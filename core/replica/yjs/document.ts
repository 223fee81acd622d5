import * as Y from "yjs";
import { LOG_NAME } from "../../fold/coding/envelope.js";
import { recoverFromFailedTransactions } from "./missed-updates.js";
import { keepOutOtherCopies } from "./other-copy.js";

export const logOf = (doc: Y.Doc): Y.Array<unknown> => doc.getArray(LOG_NAME);

/** A document whose log keeps the content of deleted items, should another provider let a deletion through. */
export function createLogDocument(): Y.Doc {
  const doc: Y.Doc = new Y.Doc({ gcFilter: (item) => item.parent !== logOf(doc) });
  logOf(doc);
  keepOutOtherCopies(doc);
  recoverFromFailedTransactions(doc);
  return doc;
}
