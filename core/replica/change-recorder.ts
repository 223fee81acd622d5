import type { CellId } from "../base/types.js";
import { cellOf, signOf, type Cell } from "../fold/table/incidence.js";
import type { Table } from "../fold/table/table.js";
import { ascending, star } from "../fold/table/walk.js";
import { changesSince, type TableChanges } from "../queries/changes.js";
import type { Ids } from "../queries/ids.js";

/** How one state of a complex differs from another. */
export interface Difference {
  added: CellId[];
  /** Cells whose own position, boundary or attributes differ. */
  changed: CellId[];
  removed: CellId[];
}

/** What an edit, a merge or an undo did to the live cells. A cell whose id has changed is both removed and added. */
export interface CellChange extends Difference {
  /** The cells that were there before and have another shape or place now: moved vertices, and all that they bound. */
  reshaped: CellId[];
  /** For a removed id that still names a region, the cells that make it up now. */
  replaced: Map<CellId, CellId[]>;
  /** Made through this replica. */
  local: boolean;
}

/** A cell's own data as text, to compare it across tables and rewinds. */
export function describe(table: Table, ids: Ids, cell: Cell): string {
  return describeShape(table, ids, cell) + JSON.stringify(table.labels.entries(table.labelsOf(cell)));
}

function describeShape(table: Table, ids: Ids, cell: Cell): string {
  return JSON.stringify(
    table.dim(cell) ? table.boundary(cell).map((term) => [ids.of(cellOf(term)), signOf(term)]) : table.position(cell),
  );
}

function* touched(table: Table, { wasLive, moved, rebounded, relabelled, firstNew }: TableChanges): Iterable<Cell> {
  yield* new Set([...wasLive.keys(), ...moved, ...rebounded, ...relabelled]);
  for (let cell = firstNew; cell < table.size; cell++) yield cell;
}

/** Watches a table from now until `finish`, at a cost in proportion to what is touched meanwhile. */
export class ChangeRecorder {
  /** The table has not been changed before this operation. */
  private base: number;
  /** The first state of the live cells that rewinds have touched, since a rewind destroys the journal's record of them. */
  private readonly before = new Map<CellId, string>();
  /** The rows that rewinds have touched, live or not. */
  private readonly rewound = new Set<Cell>();

  constructor(
    private readonly table: Table,
    private readonly ids: Ids,
  ) {
    this.base = table.operations.count;
    table.rewindListeners.add(this.beforeRewind);
  }

  stop(): void {
    this.table.rewindListeners.delete(this.beforeRewind);
  }

  /** Another boundary mostly means that a facet was cut. Only after an amendment can it mean another shape. */
  finish(local: boolean, amended = false): CellChange {
    const { table, ids, before, rewound } = this;
    this.stop();
    const change: CellChange = { added: [], changed: [], removed: [], reshaped: [], replaced: new Map(), local };
    const changes = changesSince(table, this.base);
    const moved = [...changes.moved].filter((vertex) => !rewound.has(vertex) && table.isLive(vertex));
    const compare = (cell: Cell): void => {
      if (!table.isLive(cell)) return;
      const id = ids.of(cell);
      const was = before.get(id);
      if (was === undefined) return void change.added.push(id);
      before.delete(id);
      if (was === describe(table, ids, cell)) return;
      change.changed.push(id);
      if ((amended || table.dim(cell) === 0) && !was.startsWith(describeShape(table, ids, cell))) moved.push(cell);
    };
    for (const cell of rewound) if (cell < changes.firstNew) compare(cell);
    for (const cell of touched(table, changes)) {
      if (cell >= changes.firstNew) compare(cell);
      else if (!rewound.has(cell)) {
        const live = table.isLive(cell);
        if (live !== (changes.wasLive.get(cell) ?? live)) (live ? change.added : change.removed).push(ids.of(cell));
        else if (live && [changes.moved, changes.rebounded, changes.relabelled].some((cells) => cells.has(cell)))
          change.changed.push(ids.of(cell));
      }
    }
    if (moved.length) {
      const added = new Set(change.added);
      change.reshaped = ids.all(ascending(star(table, moved))).filter((id) => !added.has(id));
    }
    for (const id of before.keys()) change.removed.push(id);
    for (const id of change.removed) {
      const successors = ids.resolve(id);
      if (successors.length) change.replaced.set(id, ids.all(successors));
    }
    return change;
  }

  private readonly beforeRewind = (operation: number): void => {
    const { table, ids } = this;
    if (operation >= this.base) return;
    table.rewind(this.base);
    const changes = changesSince(table, operation);
    for (const cell of touched(table, changes)) {
      if (this.rewound.has(cell)) continue;
      if (cell < changes.firstNew) this.rewound.add(cell);
      if (table.isLive(cell)) this.before.set(ids.of(cell), describe(table, ids, cell));
    }
    this.base = operation;
  };
}
