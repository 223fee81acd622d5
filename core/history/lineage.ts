import type { CellId } from "../base/types.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { Rare } from "../fold/table/cells.js";
import type { Cell } from "../fold/table/incidence.js";
import { ADDED } from "../fold/table/layout.js";
import { NONE } from "../fold/table/pool.js";
import { throughJoins } from "../fold/table/regions.js";
import type { Table } from "../fold/table/table.js";
import { someCells } from "../queries/cell-lookup.js";
import type { Ids } from "../queries/ids.js";
import { entryOf, type HistoryEntry } from "./entries.js";

/** Where a cell came from. Both lists run from the oldest to the newest. */
export interface Lineage {
  /** The entries that added, cut, divided, joined or welded it or its forebears. */
  entries: HistoryEntry[];
  /** The cells that it was cut from, or that were joined or welded into it. */
  cells: CellId[];
}

/** The cells that an id has become, removed ones too. */
export function cellsBehind(ids: Ids, id: CellId): Cell[] {
  const pieces = throughJoins(ids.table, ids.pieces(id));
  return pieces.length ? pieces : someCells(ids, id);
}

/** The cells and then their forebears, and the operations that made, joined or welded them. */
export function familyOf(table: Table, cells: readonly Cell[]): { family: Set<Cell>; operations: Set<number> } {
  const family = new Set(cells);
  const operations = new Set<number>();
  for (const cell of family) {
    operations.add(table.makerOf(cell));
    if (table.parent(cell) !== NONE) family.add(table.parent(cell));
    for (const part of table.list(cell, Rare.parts)) {
      family.add(part);
      operations.add(table.getRare(part, Rare.absorber));
    }
  }
  return { family, operations };
}

export function lineageOf(log: Sequencer, ids: Ids, id: CellId): Lineage {
  const { table } = ids;
  const cells = cellsBehind(ids, id);
  const { family, operations } = familyOf(table, cells);
  const events = new Set([...operations].sort((a, b) => a - b).map((operation) => log.find(table.eventOf(operation))));
  // A cell that was made and split by one operation never had a name.
  const named = [...family]
    .slice(cells.length)
    .filter((cell) => table.is(cell, ADDED) || table.atoms.own(cell) !== NONE);
  return {
    entries: [...events].flatMap((event) => (event ? entryOf(log, event) : [])),
    cells: ids.all(named.sort((a, b) => a - b)),
  };
}
