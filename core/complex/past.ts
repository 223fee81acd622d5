// Earlier states of a document, each folded into a table of its own.
import { refuse } from "../base/errors.js";
import type { Attributes, CellId } from "../base/types.js";
import { Fold } from "../fold/fold.js";
import { pastOf } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { entryOf, isEntry, type Change } from "../history/entries.js";
import { propertiesOf } from "../history/properties.js";
import { timelineOf } from "../history/versions.js";
import { ChangeRecorder, describe, type Difference } from "../replica/change-recorder.js";
import { GeoComplex } from "./geo-complex.js";

/** Steps through the history as it was when the cursor was made. Entries that are undone change nothing. */
export interface HistoryCursor {
  /** The number of entries in the history. */
  readonly length: number;
  /** How many of them are applied. It starts at `length`. */
  readonly position: number;
  /** The complex at that position: always the same object. */
  readonly complex: GeoComplex;
  /** Goes to a position, at the cost of the entries between. */
  seek(position: number): Change;
}

/** A fold of some of the log's events, and the complex that shows it. */
function open(log: Sequencer, order: readonly LogEvent[], tolerance: number): { fold: Fold; complex: GeoComplex } {
  const timeline = timelineOf(log, order);
  const fold = new Fold(timeline, log.dimension);
  fold.update(0);
  const properties = (): Attributes => {
    fold.complete();
    return propertiesOf({ noted: order.slice(0, fold.length), activity: timeline.activity });
  };
  return { fold, complex: new GeoComplex(fold.table, () => tolerance, properties, fold) };
}

/** What the event's author saw just after making it. */
export const viewAt = (log: Sequencer, event: LogEvent): GeoComplex =>
  open(log, pastOf(event, log.order), event.signed.tolerance).complex;

export function openCursor(log: Sequencer, tolerance: number): HistoryCursor {
  const order = [...log.order];
  const ends = [0, ...order.flatMap((event, index) => (isEntry(event) ? [index + 1] : []))];
  const { fold, complex } = open(log, order, tolerance);
  const length = ends.length - 1;
  let position = length;
  return {
    length,
    complex,
    get position() {
      return position;
    },
    seek(target) {
      if (!Number.isInteger(target) || target < 0 || target > length)
        refuse("invalid-argument", `A position must be a whole number from 0 to ${length}.`);
      const recorder = new ChangeRecorder(fold.table, complex.ids);
      const passed = order.slice(ends[Math.min(position, target)], ends[Math.max(position, target)]);
      try {
        fold.update(Infinity, ends[(position = target)]);
      } finally {
        recorder.stop();
      }
      return { ...recorder.finish(false), entries: passed.filter(isEntry).map((event) => entryOf(log, event)) };
    },
  };
}

export function difference(from: GeoComplex, to: GeoComplex): Difference {
  const contents = ({ table, ids }: GeoComplex): Map<CellId, string> => {
    const cells = new Map<CellId, string>();
    for (let cell = 0; cell < table.size; cell++)
      if (table.isLive(cell)) cells.set(ids.of(cell), describe(table, ids, cell));
    return cells;
  };
  const [before, after] = [contents(from), contents(to)];
  return {
    added: [...after.keys()].filter((id) => !before.has(id)),
    changed: [...after.keys()].filter((id) => before.has(id) && before.get(id) !== after.get(id)),
    removed: [...before.keys()].filter((id) => !after.has(id)),
  };
}
