// Between a room's document and the records that a store keeps of it.
import * as Y from "yjs";
import { GeoComplexError } from "../core/base/errors.js";
import { createLogDocument } from "../core/replica/yjs/document.js";
import { firstDimension } from "../core/replica/yjs/guard.js";
import { type Clocks, nextPiece } from "../core/replica/yjs/structs.js";
import { applyAll, applyIfNew } from "../store/rooms/apply.js";

const PIECE_BYTES = 1 << 20;
/** Y.mergeUpdates is superlinear in the number of updates. */
const MERGE = { updates: 64, bytes: 256 << 10 };

/** All of `doc` that lies beyond the clocks, as records of a handy size. */
export function piecesOf(doc: Y.Doc, clocks: Clocks = new Map()): Uint8Array[] {
  const pieces: Uint8Array[] = [];
  for (let isDone = false; !isDone;) {
    const { bytes, last } = nextPiece(doc, clocks, PIECE_BYTES);
    pieces.push(bytes);
    isDone = last;
  }
  return pieces;
}

/** What `doc` holds and `records` do not. Throws if they are another document's, and cannot be merged with it. */
export function lackingFrom(records: Uint8Array[], doc: Y.Doc): Uint8Array[] {
  const stored = createLogDocument();
  applyAll(stored, records);
  const [ours, theirs] = [firstDimension(doc), firstDimension(stored)];
  if (ours && theirs && ours !== theirs) {
    throw new GeoComplexError("storage-failed", "The store now holds a document of another dimension.");
  }
  const clocks = Y.decodeStateVector(Y.encodeStateVector(stored));
  return piecesOf(doc, clocks).filter((piece) => applyIfNew(stored, piece));
}

/** An update, and where it came from, if it came from one place. */
type Sourced<Source> = { update: Uint8Array; from?: Source };

/** Many small updates become one record, and one frame for each reader. */
export function mergeNeighbours<Source>(queue: Sourced<Source>[]): Sourced<Source>[] {
  const groups: Sourced<Source>[][] = [];
  let size = Infinity;
  for (const queued of queue) {
    size += queued.update.length;
    if (size > MERGE.bytes || groups[groups.length - 1].length === MERGE.updates) {
      groups.push([]);
      size = queued.update.length;
    }
    groups[groups.length - 1].push(queued);
  }
  return groups.map((group) => ({
    update: Y.mergeUpdates(group.map(({ update }) => update)),
    from: group.every(({ from }) => from === group[0].from) ? group[0].from : undefined,
  }));
}
