import { ByteWriter } from "../coding/bytes.js";
import { seal } from "../coding/envelope.js";
import type { EventId } from "../table/name.js";
import { encodeEvent, type EventHead } from "./event.js";

type Identity = Pick<EventHead, "writer" | "sequence" | "time" | "seen" | "byline">;

/** The item of an event that does nothing. Without parents and with the sequence 0, it is a header. */
export function bareEvent(dimension: number, identity: Identity, parents: readonly EventId[] = []): Uint8Array {
  const references = [
    { writer: identity.writer, sequence: identity.sequence, parent: false, pinned: false },
    ...parents.map(({ writer, sequence }) => ({ writer, sequence, parent: true, pinned: false })),
  ];
  const nothing = { label: undefined, isUndo: false, switches: [], notes: [], operationCount: 0 };
  const out = new ByteWriter();
  encodeEvent(out, dimension, { ...identity, ...nothing, references }, new Uint8Array());
  return seal(out.view());
}
