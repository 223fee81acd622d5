// Takes items out of a Yjs document as if they had never been put in, so that other items can have their ids.
// Yjs has no call for this. Its order of the remaining items does not depend on those that nothing refers to.
import * as Y from "yjs";
import { logOf } from "./document.js";
import { bytesOf, type Clocks, endOf, needsOf, type Struct } from "./structs.js";

/** The clocks from which on items must go, if those from `first` on do: also all that were placed beside one of them. */
function withDependants(doc: Y.Doc, first: Clocks): Clocks {
  const cuts = new Map(first);
  const goes = ({ client, clock }: Y.ID): boolean => clock >= (cuts.get(client) ?? Infinity);
  for (let hasGrown = true; hasGrown;) {
    hasGrown = false;
    for (const [client, structs] of doc.store.clients) {
      const dependant = structs.find((struct) => !goes(struct.id) && needsOf(struct).some(goes));
      if (dependant) cuts.set(client, dependant.id.clock);
      hasGrown ||= Boolean(dependant);
    }
  }
  return cuts;
}

/**
 * Gives the items that it took out. If anything but whole items of the log would have to go, it changes nothing and
 * gives undefined: an app's own shared types could not be made again.
 */
export function takeOutItems(doc: Y.Doc, first: Clocks): Set<Y.Item> | undefined {
  const log = logOf(doc);
  const cuts = withDependants(doc, first);
  const leaving = [...cuts].flatMap(([client, clock]) =>
    (doc.store.clients.get(client) ?? []).filter((struct) => endOf(struct) > clock),
  );
  const isOfLog = (struct: Struct): struct is Y.Item =>
    struct instanceof Y.Item && struct.parent === log && struct.parentSub === null && Boolean(bytesOf(struct));
  if (!leaving.every(isOfLog)) return undefined;

  for (const item of leaving) {
    if (item.left) item.left.right = item.right;
    else log._start = item.right;
    if (item.right) item.right.left = item.left;
    if (!item.deleted) log._length--;
  }
  log._searchMarker?.splice(0);
  for (const [client, clock] of cuts) {
    const staying = (doc.store.clients.get(client) ?? []).filter((struct) => endOf(struct) <= clock);
    if (staying.length) doc.store.clients.set(client, staying);
    else doc.store.clients.delete(client);
  }
  return new Set(leaving);
}
