// What an author had before them. A defect that was in plain sight there is no conflict.
import { Fold, type Timeline } from "../fold/fold.js";
import { pastOf } from "../fold/order/causality.js";
import type { LogEvent } from "../fold/order/event.js";
import { Rare } from "../fold/table/cells.js";
import type { Cell } from "../fold/table/incidence.js";
import { ADDED } from "../fold/table/layout.js";
import { NONE } from "../fold/table/pool.js";
import { nameOf, piecesOf, throughJoins } from "../fold/table/regions.js";
import type { Table } from "../fold/table/table.js";
import { Shapes } from "../queries/shapes.js";
import { readCheckpoint, writeCheckpoint } from "../replica/checkpoint.js";
import type { Replica } from "../replica/replica.js";
import { timelineOf } from "./versions.js";

export interface View {
  table: Table;
  shapes: Shapes;
  /** The live cells there that one of today's is, or was cut or joined from. */
  find(cell: Cell): Cell[];
}

interface Spare {
  fold: Fold;
  timeline: { -readonly [Key in keyof Timeline]: Timeline[Key] };
  view: View;
}

/** Views are kept side by side while they hold this many rows in all. Past that, the oldest is folded into the next. */
const MAX_ROWS = 500_000;

/** Spare folds, which start as copies of the replica's and so replay only what differs. Good for one state of the log. */
export class Views {
  private readonly spares = new Map<string, Spare>();
  private checkpoint: Uint8Array | undefined;

  constructor(private readonly replica: Replica) {}

  /** What the event's author saw just after making it, or just before. It holds until the next call. */
  at(event: LogEvent, moment: "before" | "after"): View {
    const key = `${moment} ${event.id}`;
    const known = this.spares.get(key);
    if (known) return known.view;
    const spare = this.oldestIfFull() ?? this.copy();
    const { fold, timeline, view } = spare;
    this.spares.set(key, spare);
    const { log } = this.replica;
    const order = pastOf(event, log.order).filter((each) => moment === "after" || each !== event);
    const next = timelineOf(log, order);
    const isSame = (position: number): boolean =>
      order[position] === timeline.order[position] &&
      next.activity.isActive(order[position]) === fold.wasActive[position];
    let unchanged = 0;
    while (unchanged < order.length && isSame(unchanged)) unchanged++;
    Object.assign(timeline, next);
    fold.update(unchanged);
    return view;
  }

  private oldestIfFull(): Spare | undefined {
    if (this.spares.size * this.replica.fold.table.size < MAX_ROWS) return undefined;
    const [[key, spare]] = this.spares;
    this.spares.delete(key);
    return spare;
  }

  private copy(): Spare {
    const { log, fold: original, tolerance } = this.replica;
    const timeline = timelineOf(log, log.order);
    const fold = new Fold(timeline, log.dimension);
    readCheckpoint((this.checkpoint ??= writeCheckpoint(original, log, new Uint8Array())), fold, timeline);
    const { table } = fold;
    const view = {
      table,
      shapes: new Shapes(table, () => tolerance),
      find: (cell: Cell) => findIn(table, original.table, cell),
    };
    return { fold, timeline, view };
  }
}

function findIn(view: Table, today: Table, cell: Cell): Cell[] {
  const found = new Set<Cell>();
  const forebears = new Set([cell]);
  for (const each of forebears) {
    // A cell that was made and split by one operation never had a name.
    const isNamed = today.is(each, ADDED) || today.atoms.own(each) !== NONE;
    const pieces = isNamed ? piecesOf(view, nameOf(today, each)) : [];
    for (const piece of throughJoins(view, pieces)) if (view.isLive(piece)) found.add(piece);
    if (pieces.length) continue;
    const parent = today.parent(each);
    if (parent !== NONE && today.dim(parent) === today.dim(cell)) forebears.add(parent);
    for (const part of today.list(each, Rare.parts)) forebears.add(part);
  }
  return [...found];
}
