// Earlier states of a document, each folded into a table of its own.
import { refuse } from "../base/errors.js";
import type { CellId } from "../base/types.js";
import { Fold } from "../fold/fold.js";
import { Activity } from "../fold/order/activity.js";
import { pastOf } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { isEntry } from "../history/entries.js";
import { ChangeRecorder, describe, type Change, type Difference } from "../replica/change-recorder.js";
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

function foldOf(log: Sequencer, order: readonly LogEvent[]): Fold {
  const activity = new Activity();
  for (const event of order) activity.add(event);
  const fold = new Fold({ order, activity, find: (id) => log.find(id) }, log.dimension);
  fold.update(0);
  return fold;
}

/** What the event's author saw just after making it. */
export function viewAt(log: Sequencer, event: LogEvent): GeoComplex {
  const { tolerance } = event.signed;
  return new GeoComplex(foldOf(log, pastOf(event, log.order)).table, () => tolerance);
}

export function openCursor(log: Sequencer, tolerance: number): HistoryCursor {
  const order = [...log.order];
  const ends = [0, ...order.flatMap((event, index) => (isEntry(event) ? [index + 1] : []))];
  const fold = foldOf(log, order);
  const complex = new GeoComplex(fold.table, () => tolerance);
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
      fold.update(Infinity, ends[(position = target)]);
      return recorder.finish(false);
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
