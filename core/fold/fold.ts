import { Malformed } from "./coding/bytes.js";
import { apply, ruleOf, type Operation } from "./operations/rules.js";
import { MustYield, type Source } from "./operations/step.js";
import type { Activity } from "./order/activity.js";
import { sawInForce } from "./order/causality.js";
import type { LogEvent } from "./order/event.js";
import type { EventId } from "./table/name.js";
import { Table } from "./table/table.js";

/** Events to fold: the whole log, or a part of it. */
export interface Timeline {
  readonly order: readonly LogEvent[];
  readonly activity: Activity;
  find(id: EventId): LogEvent | undefined;
}

/** An event that is still being made, and follows the timeline. */
export interface OpenEvent {
  readonly source: Source;
  readonly operations: readonly Operation[];
}

/** A join or weld that yields, and the position of the event that made it. */
export interface Yield {
  position: number;
  index: number;
  cause: number;
}

/** Keeps a table equal to the result of the first `length` events of a timeline, going back only as far as it must. */
export class Fold {
  readonly table: Table;
  /** By position: the number of the event's first operation, and whether it was active. */
  starts: number[] = [];
  wasActive: boolean[] = [];
  yields: Yield[] = [];
  /** By position: why an event was passed over. */
  skipped = new Map<number, string>();
  /** Where an open event's operations begin. */
  end = 0;
  /** The length that the last update was to reach, if it failed on the way. Until `complete` works, the table is no answer. */
  unfinished: number | undefined;

  constructor(
    private readonly timeline: Timeline,
    dimension: number,
  ) {
    this.table = new Table(dimension);
  }

  get length(): number {
    return this.starts.length;
  }

  /** Folds up to `length`, given that the timeline is unchanged before `unchanged`. */
  update(unchanged: number, length = this.timeline.order.length, open?: OpenEvent): void {
    try {
      this.unfinished = undefined;
      this.advance(unchanged, length, open);
    } catch (error) {
      this.unfinished = length;
      throw error;
    }
  }

  /** Takes up an update that failed, from the last event that it folded whole. */
  complete(open?: OpenEvent): void {
    if (this.unfinished !== undefined) this.update(this.length, this.unfinished, open);
  }

  /** Applies the open event's newest operation. */
  extend(open: OpenEvent): void {
    const index = open.operations.length - 1;
    try {
      this.applyOne(open.source, index, open.operations[index]);
    } catch (error) {
      if (!(error instanceof MustYield)) throw error;
      this.update(this.length, this.length, open);
    }
  }

  /** Takes back the operations that the open event no longer has. */
  retract(open: OpenEvent): void {
    if (this.unfinished !== undefined) return;
    if (this.yields.at(-1)?.cause === this.length) this.update(this.length, this.length, open);
    else this.table.rewind(this.end + open.operations.length);
  }

  /** The open event has become the timeline's next. */
  accept(active = true): void {
    this.starts.push(this.end);
    this.wasActive.push(active);
    this.end = this.table.operations.count;
  }

  private advance(unchanged: number, length: number, open: OpenEvent | undefined): void {
    // What the forgotten events made yield must be tried again.
    let reached = Math.min(unchanged, length, this.length);
    const stale = this.yields.filter(({ cause }) => cause >= reached);
    if (stale.length) this.yields = this.yields.filter(({ cause }) => cause < reached);
    this.rewind(stale.reduce((first, { position }) => Math.min(first, position), reached));
    for (;;)
      try {
        while (this.length < length) {
          reached = Math.max(reached, this.length);
          this.foldNext();
        }
        reached = length;
        open?.operations.forEach((_, index) => this.applyOne(open.source, index, open.operations[index]));
        return;
      } catch (error) {
        if (!(error instanceof MustYield)) throw error;
        const position = this.positionOf(error.operation);
        this.yields.push({ position, index: this.table.indexOf(error.operation), cause: reached });
        this.rewind(position);
      }
  }

  private foldNext(): void {
    const { timeline, table } = this;
    const event = timeline.order[this.length];
    const active = timeline.activity.isActive(event);
    if (active && event.operationCount)
      try {
        const source = new EventSource(event, timeline);
        const operations = event.operations();
        for (let index = 0; index < operations.length; index++) this.applyOne(source, index, operations[index]);
      } catch (error) {
        if (!isFaultOf(event, error)) throw error;
        table.rewind(this.end);
        this.skipped.set(this.length, error instanceof Malformed ? error.message : "it could not be applied");
      }
    this.accept(active);
  }

  private applyOne(source: Source, index: number, operation: Operation): void {
    const { canYield = false } = ruleOf(operation);
    const yields = canYield && this.yields.some((each) => each.position === this.length && each.index === index);
    apply(this.table, source, index, operation, yields);
  }

  private rewind(position: number): void {
    if (position < this.length) {
      this.end = this.starts[position];
      this.starts.length = this.wasActive.length = position;
      for (const skipped of this.skipped.keys()) if (skipped >= position) this.skipped.delete(skipped);
    }
    this.table.rewind(this.end);
  }

  private positionOf(operation: number): number {
    let position = this.length;
    if (operation < this.end) while (this.starts[--position] > operation);
    return position;
  }
}

/**
 * Whether every replica fails on the event in just this way, so that all can pass over it. Running out of memory is one
 * machine's trouble, and a bug in a rule may be mended: to skip an event for either would split the replicas. Version 1
 * did skip an event on whose odd operations a rule stumbled, and its logs must fold as they did.
 */
function isFaultOf(event: LogEvent, error: unknown): boolean {
  return error instanceof Malformed || (event.version === 1 && error instanceof TypeError);
}

class EventSource implements Source {
  readonly writer: number;
  readonly sequence: number;
  readonly tolerance: number;
  readonly sawAll: boolean;

  constructor(
    private readonly event: LogEvent,
    private readonly timeline: Timeline,
  ) {
    this.writer = event.writer;
    this.sequence = event.sequence;
    this.tolerance = event.signed.tolerance;
    this.sawAll = event.floor === event.position && timeline.activity.revived === 0;
  }

  saw(other: EventId): boolean {
    return sawInForce(this.event, this.timeline.find(other)!, this.timeline.activity);
  }
}
