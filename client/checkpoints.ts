import type { ReplicaPort } from "../core/log/port.js";
import { CHECKPOINT_KEY } from "../store/device/record.js";
import type { RecordSet } from "../store/device/record-set.js";
import { inBackground, type Timer } from "./timers.js";

// Below these, replaying is as quick as reading a checkpoint.
const LEAST_EVENTS = 100;
const LEAST_BYTES = 32_000;
/** How long no edit must have been stored before a checkpoint is made. */
const IDLE_MS = 2000;
/** Making one blocks the thread, so the pause before the next is this many times as long as the last took. */
const PAUSE_FACTOR = 100;

/** Decides when a checkpoint is worth writing. One that cannot be written only makes the next opening slower. */
export class Checkpoints {
  #timer?: Timer;
  #notBefore = 0;
  #writing?: Promise<void>;
  #closed = false;

  /** @param bytes about how many bytes of the log no checkpoint covers; `Infinity` if the stored one was useless */
  constructor(
    private readonly records: RecordSet,
    private readonly port: ReplicaPort,
    private readonly flush: () => Promise<void>,
    private bytes: number,
  ) {
    this.grow(0);
  }

  grow(bytes: number): void {
    this.bytes += bytes;
    clearTimeout(this.#timer);
    if (this.#closed || !this.#isDue()) return;
    this.#timer = inBackground(setTimeout(() => this.#write(), Math.max(IDLE_MS, this.#notBefore - Date.now())));
  }

  close(): Promise<void> {
    this.#closed = true;
    clearTimeout(this.#timer);
    return this.#write();
  }

  #isDue(): boolean {
    const events = this.port.eventsSinceCheckpoint();
    return events >= LEAST_EVENTS || (events > 0 && this.bytes >= LEAST_BYTES);
  }

  #write(): Promise<void> {
    const write = async (): Promise<void> => {
      // Edits come first on a disk that is nearly full.
      await this.flush();
      if (!this.#isDue() || !this.records.intact) return;
      const start = Date.now();
      const bytes = this.port.checkpoint();
      this.bytes = 0;
      this.#notBefore = start + PAUSE_FACTOR * (Date.now() - start);
      await this.records.store.write(this.records.name, CHECKPOINT_KEY, bytes);
    };
    return (this.#writing = Promise.resolve(this.#writing)
      .then(write)
      .catch(() => {}));
  }
}
