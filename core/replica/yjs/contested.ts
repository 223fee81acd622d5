// Yjs does not sign its ids, and ignores an item whose id it has. So two items can have one id without anyone noticing,
// unless their contents are compared.
import { equalFlat } from "lib0/array";
import * as Y from "yjs";
import { dimensionOfItem } from "../../fold/coding/envelope.js";
import { logOf } from "./document.js";
import { bytesOf, type Clocks, endOf, type Struct } from "./structs.js";

/** Whether two structs are one item of bytes, at one place in the array. */
export function isSameItem(a: Struct, b: Struct): boolean {
  const [ours, theirs] = [bytesOf(a), bytesOf(b)];
  if (!ours || !theirs || !(a instanceof Y.Item && b instanceof Y.Item)) return false;
  return Y.compareIDs(a.origin, b.origin) && Y.compareIDs(a.rightOrigin, b.rightOrigin) && equalFlat(ours, theirs);
}

/**
 * For each Yjs client, the first clock at which the update and the document disagree about an item of the log.
 * Clocks below `settled` are not compared.
 */
export function contestedIds(doc: Y.Doc, update: Uint8Array, settled: Clocks = new Map()): Clocks {
  const contested: Clocks = new Map();
  const log = logOf(doc);
  for (const theirs of Y.decodeUpdate(update).structs) {
    const { client } = theirs.id;
    if (theirs instanceof Y.Skip || contested.has(client)) continue;
    const end = Math.min(endOf(theirs), Y.getState(doc.store, client));
    for (let clock = Math.max(theirs.id.clock, settled.get(client) ?? 0); clock < end;) {
      const ours: Struct = Y.getItem(doc.store, Y.createID(client, clock));
      const isInOurLog = ours instanceof Y.Item && ours.parent === log && bytesOf(ours);
      if (!isSameItem(ours, theirs) && (isInOurLog || dimensionOfItem(bytesOf(theirs)))) {
        contested.set(client, clock);
        break;
      }
      clock = endOf(ours);
    }
  }
  return contested;
}
