import type { Table } from "../fold/table/table.js";
import { Ids } from "../queries/ids.js";
import { ChangeRecorder, type Change } from "./change-recorder.js";

/** Tells listeners of changes, in order. Without a listener nothing is recorded. */
export class ChangeFeed {
  readonly listeners = new Set<(change: Change) => void>();
  private readonly ids: Ids;
  private readonly queue: Change[] = [];
  private recorder: ChangeRecorder | undefined;
  private flushing = false;

  constructor(private readonly table: Table) {
    this.ids = new Ids(table);
  }

  begin(): void {
    if (this.listeners.size) this.recorder = new ChangeRecorder(this.table, this.ids);
  }

  end(local: boolean): void {
    if (this.recorder) this.queue.push(this.recorder.finish(local));
    this.recorder = undefined;
  }

  cancel(): void {
    this.recorder?.stop();
    this.recorder = undefined;
  }

  /** A listener may edit, and its change waits its turn. One that throws disturbs neither the edit nor the others. */
  flush(): void {
    if (this.flushing) return;
    this.flushing = true;
    for (let change = this.queue.shift(); change; change = this.queue.shift())
      for (const listener of [...this.listeners])
        try {
          listener(change);
        } catch (error) {
          queueMicrotask(() => {
            throw error;
          });
        }
    this.flushing = false;
  }
}
