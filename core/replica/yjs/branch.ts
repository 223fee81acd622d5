import { uint32 } from "lib0/random";
import * as Y from "yjs";
import { createLogDocument, logOf } from "./document.js";
import { bytesOf, encodeUpdate, endOf, type Clocks } from "./structs.js";

/**
 * A document with only some of another's items, which can be merged back into it.
 *
 * A Yjs item needs the one that it was put after, so only the run of wanted items at the start of the log can be shared.
 * The others are added anew. In a merge they are then there twice, and of two events with one id only the first counts.
 */
export function branchOf(source: Y.Doc, wanted: ReadonlySet<Uint8Array>): Y.Doc {
  const isWanted = (item: Y.Item): boolean => wanted.has(bytesOf(item)!);
  const shared: Clocks = new Map();
  let item = logOf(source)._start;
  for (; item && isWanted(item) && !item.rightOrigin; item = item.right) shared.set(item.id.client, endOf(item));
  const copies: Uint8Array[] = [];
  for (; item; item = item.right) if (isWanted(item)) copies.push(bytesOf(item)!);

  // Yjs puts concurrent items in the order of their clients. Added to an empty log by a client above all others, the
  // copies stand behind every original, and so change no order when they are merged back.
  const doc = createLogDocument();
  const own = doc.clientID;
  doc.clientID = [...source.store.clients.keys()].reduce((a, b) => Math.max(a, b), 2 ** 32) + 1 + uint32();
  logOf(doc).push(copies);
  doc.clientID = own;
  const runs = [...shared].map(([client, end]) => ({
    structs: source.store.clients.get(client)!.filter(({ id }) => id.clock < end),
    offset: 0,
  }));
  Y.applyUpdate(doc, encodeUpdate(runs));
  return doc;
}
