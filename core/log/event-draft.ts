import type { Draft } from "../edits/draft.js";
import { refuse } from "../errors.js";
import type { Operation } from "../kernel/operations.js";
import type { Source } from "../kernel/step.js";
import { MAX_CELLS } from "../limits.js";
import type { EventId } from "../table/name.js";
import type { Table } from "../table/table.js";
import { ByteReader, ByteWriter, Malformed } from "./bytes.js";
import { encodeEvent, type Byline, type LogEvent, type Note, type Reference, type Switch } from "./event.js";
import type { Fold, OpenEvent } from "./fold.js";
import { itemsOf } from "./items.js";
import { OperationReader } from "./operation-reader.js";
import { OperationWriter } from "./operation-writer.js";
import type { Sequencer } from "./sequencer.js";

/** An event while it is made. Each operation is folded at once, from its bytes, so that the next can name what it made. */
export class EventDraft implements Draft, OpenEvent {
  readonly table: Table;
  readonly tolerance: number;
  readonly source: Source;
  readonly operations: Operation[] = [];
  label: string | undefined;
  isUndo = false;
  private readonly references: Reference[];
  private readonly indices = new Map<LogEvent, number>();
  /** The references that pin, in the order in which they came to. */
  private readonly pins: Reference[] = [];
  private readonly switches: Switch[] = [];
  private readonly notes: Note[] = [];
  private readonly seen: number;
  private readonly writer: OperationWriter;

  /** `out` is lent to the draft, which saves a buffer for each edit. */
  constructor(
    private readonly log: Sequencer,
    private readonly fold: Fold,
    { writer, sequence }: EventId,
    private readonly byline: Byline,
    private readonly out: ByteWriter,
  ) {
    this.table = fold.table;
    this.tolerance = byline.tolerance;
    this.references = [{ writer, sequence, parent: false, pinned: false }];
    this.seen = log.order.length;
    log.heads.forEach((head) => head.writer !== writer && (this.references[this.refer(head)].parent = true));
    // The same answers as `sawInForce` will give, once this is an event of the log.
    const saw = (id: EventId): boolean => {
      const other = log.find(id);
      return !other || !log.activity.isUndone(other) || this.references[this.indices.get(other) ?? 0].pinned;
    };
    this.source = { writer, sequence, tolerance: this.tolerance, sawAll: log.activity.revived === 0, saw };
    out.length = 0;
    this.writer = new OperationWriter(out, (event, pins) => this.refer(event, pins));
  }

  get isEmpty(): boolean {
    return this.operations.length + this.switches.length + this.notes.length === 0;
  }

  run(operation: Operation): number {
    const start = this.out.length;
    this.writer.write(operation);
    try {
      const input = new ByteReader(this.out.view(), start);
      this.operations.push(new OperationReader(input, this.table.dimension, this.references).read());
    } catch (error) {
      if (!(error instanceof Malformed)) throw error;
      refuse("limit-exceeded", `The edit cannot be stored: ${error.message}.`);
    }
    this.fold.extend(this);
    if (this.table.size > MAX_CELLS)
      refuse("limit-exceeded", `A document can hold ${MAX_CELLS} cells, counting those that were cut or removed.`);
    return this.table.operations.count - 1;
  }

  pin(operation: number): void {
    if (operation >= 0) this.refer(this.table.eventOf(operation), true);
  }

  turn(target: LogEvent, on: boolean): void {
    this.switches.push({ target: this.refer(target), on });
  }

  note(kind: Note["kind"], text: string, target?: LogEvent): void {
    this.notes.push({ kind, text, target: target ? this.refer(target) : 0 });
  }

  savepoint(): () => void {
    const bytes = this.out.length;
    const operations = this.operations.length;
    const pins = this.pins.length;
    const notes = this.notes.length;
    return () => {
      this.out.length = bytes;
      this.operations.length = operations;
      this.notes.length = notes;
      for (const reference of this.pins.splice(pins)) reference.pinned = false;
      this.fold.retract(this);
    };
  }

  /** The items that store the event. */
  seal(): Uint8Array[] {
    const { byline, out, source, label, isUndo, references, switches, notes, seen } = this;
    const { writer, sequence } = source;
    const last = this.log.find({ writer, sequence: sequence - 1 })?.signed;
    const same =
      last?.author === byline.author && last.authorName === byline.authorName && last.tolerance === byline.tolerance;
    const time = Math.max(0, Math.floor(Date.now()));
    const operationCount = this.operations.length;
    const head = {
      writer,
      sequence,
      time,
      seen,
      byline: same ? undefined : byline,
      label,
      isUndo,
      references,
      switches,
      notes,
      operationCount,
    };
    const start = out.length;
    encodeEvent(out, this.table.dimension, head, out.view());
    return itemsOf(out.view(start), source);
  }

  private refer(id: EventId, pins = false): number {
    const event = this.log.find(id);
    if (!event) return 0;
    let index = this.indices.get(event);
    if (index === undefined) {
      index = this.references.push({ writer: id.writer, sequence: id.sequence, parent: false, pinned: false }) - 1;
      this.indices.set(event, index);
    }
    const reference = this.references[index];
    if (pins && !reference.pinned) {
      reference.pinned = true;
      this.pins.push(reference);
    }
    return index;
  }
}
