import type * as Y from "yjs";
import { isEdit, type ReplicaPort } from "../core/complex/port.js";
import { logOf } from "../core/replica/yjs/document.js";
import type { RecordSet } from "../store/device/record-set.js";
import { CHECKPOINT_KEY } from "../store/device/record.js";
import { inBackground, type Timer } from "./timers.js";

// A checkpoint is due after this many events or bytes of them, times the size of the last one in these units.
// So the tail stays cheap to replay beside reading the checkpoint, and a large one is not rewritten for a few edits.
const EVENTS = 100;
const BYTES = 32_000;
const SIZE_UNIT = 4_000_000;
/** How long nothing must have been stored before a checkpoint is made, as that blocks the thread. */
const IDLE_MS = 2000;

/** The checkpoint that the store had at opening. */
export interface StoredCheckpoint {
  size: number;
  used: boolean;
}

/** Decides when a checkpoint is worth writing. One that cannot be written only makes the next opening slower. */
export class Checkpoints {
  #timer?: Timer;
  #writing = Promise.resolve();
  #closed = false;

  constructor(
    private readonly records: RecordSet,
    private readonly doc: Y.Doc,
    private readonly port: ReplicaPort,
    private readonly flush: () => Promise<void>,
    private stored?: StoredCheckpoint,
  ) {
    this.postpone();
  }

  postpone(): void {
    clearTimeout(this.#timer);
    if (!this.#closed) this.#timer = inBackground(setTimeout(() => this.#writeIfDue(), IDLE_MS));
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    return this.#writeIfDue();
  }

  #isDue(): boolean {
    let events = this.port.eventsSinceCheckpoint();
    const scale = Math.max(1, (this.stored?.size ?? 0) / SIZE_UNIT);
    if (!events) return false;
    if (events >= EVENTS * scale || this.stored?.used === false) return true;
    const items = logOf(this.doc).toArray().concat(this.port.outbox());
    let bytes = 0;
    for (const item of items.reverse()) {
      if (!(item instanceof Uint8Array)) continue;
      if (isEdit(item) && --events < 0) break;
      bytes += item.length;
    }
    return bytes >= BYTES * scale;
  }

  #writeIfDue(): Promise<void> {
    const write = async (): Promise<void> => {
      // Edits come first on a disk that is nearly full.
      await this.flush();
      if (!this.records.intact || !this.#isDue()) return;
      const bytes = this.port.checkpoint();
      this.stored = { size: bytes.length, used: true };
      await this.records.store.write(this.records.name, CHECKPOINT_KEY, bytes);
    };
    return (this.#writing = this.#writing.then(write).catch(() => {}));
  }
}
