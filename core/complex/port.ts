// What a client needs of a replica beyond the public interface: the outbox, and checkpoints.
import type * as Y from "yjs";
import { refuse } from "../base/errors.js";
import { dimensionOfItem } from "../fold/coding/envelope.js";
import { senderLookups } from "../history/sent-by.js";
import { readCheckpoint, writeCheckpoint } from "../replica/checkpoint.js";
import type { OutboxListener } from "../replica/outbox.js";
import { Replica } from "../replica/replica.js";
import { takeUpdate } from "../replica/yjs/exchange.js";
import { firstDimension } from "../replica/yjs/guard.js";
import type { Clocks } from "../replica/yjs/structs.js";
import type { Senders } from "../senders.js";
import { EditableGeoComplex } from "./editable.js";
import { checkOptions, type ComplexOptions } from "./options.js";

export { isEdit, itemKey } from "../fold/order/items.js";
export { firstDimension as dimensionOfLog };

export interface ReplicaPort {
  /** While true, new edits wait in the outbox. They also do while it is not empty. */
  holdEdits(hold: boolean): void;
  outbox(): Uint8Array[];
  /** When items are published, this is called after the document's update event. */
  onOutbox(listener: OutboxListener): () => void;
  /** Items from another replica on this device. Known ones are ignored, and listeners are not told. */
  addToOutbox(items: Uint8Array[]): void;
  /** Moves items, in order, into the shared array. Gives how many remain. */
  publish(maxBytes?: number): number;
  /** Moves the items from these clocks on back to the outbox. Gives false if they are mixed with other shared types'. */
  unpublish(first: Clocks): boolean;
  applyUpdate(bytes: Uint8Array, origin: unknown): void;
  /** Refuses edits with this message, or allows them again. */
  setReadOnly(message: string | false): void;
  /** From now on, history entries name the user that `senders` credits with them. */
  useSenders(senders: Senders): void;
  checkpoint(): Uint8Array;
  eventsSinceCheckpoint(): number;
}

export interface OpenOptions extends Partial<ComplexOptions> {
  doc: Y.Doc;
  outbox?: Uint8Array[];
  checkpoint?: Uint8Array;
}

export function openReplica({ doc, outbox = [], checkpoint, ...options }: OpenOptions): {
  complex: EditableGeoComplex;
  port: ReplicaPort;
  usedCheckpoint: boolean;
} {
  const stored =
    firstDimension(doc) ??
    outbox.reduce<number | undefined>((found, item) => found ?? dimensionOfItem(item), undefined);
  const dimension = options.dimension ?? stored ?? refuse("invalid-argument", "A new document needs a dimension.");
  const replica = new Replica({ doc, ...checkOptions({ ...options, dimension }) });
  if (stored && stored !== dimension)
    refuse("wrong-dimension", `The document has dimension ${stored}, not ${dimension}.`);

  const complex = new EditableGeoComplex(replica);
  let covered = 0;
  replica.start(outbox, () => {
    const resumed = checkpoint && readCheckpoint(checkpoint, replica.fold, replica.log);
    if (resumed) complex.shapes.restore(resumed.caches);
    return (covered = resumed?.covers ?? 0);
  });
  replica.fold.table.rewindListeners.add(() => (covered = Math.min(covered, replica.fold.length)));

  const port: ReplicaPort = {
    holdEdits: (hold) => void (replica.outbox.holding = hold),
    outbox: () => replica.outbox.items(),
    onOutbox(listener) {
      replica.outbox.listeners.add(listener);
      return () => void replica.outbox.listeners.delete(listener);
    },
    addToOutbox: (items) => replica.adopt(items),
    publish: (maxBytes) => replica.publish(maxBytes),
    unpublish: (first) => replica.unpublish(first),
    applyUpdate: (bytes, origin) => takeUpdate(doc, bytes, dimension, origin),
    setReadOnly: (message) => void (replica.lock = message),
    useSenders(senders) {
      senderLookups.set(replica.log, (event) => {
        const id = replica.shared.idAt(event.arrival);
        return id && senders.userOf(id);
      });
    },
    checkpoint() {
      replica.checkIdle("A checkpoint");
      covered = replica.fold.length;
      return writeCheckpoint(replica.fold, replica.log, complex.shapes.save());
    },
    eventsSinceCheckpoint: () => replica.fold.length - covered,
  };
  return { complex, port, usedCheckpoint: covered > 0 };
}
