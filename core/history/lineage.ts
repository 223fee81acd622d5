import type { CellId } from "../base/types.js";
import type { Sequencer } from "../fold/order/sequencer.js";
import { Rare } from "../fold/table/cells.js";
import type { Cell } from "../fold/table/incidence.js";
import { ADDED } from "../fold/table/layout.js";
import { NONE } from "../fold/table/pool.js";
import type { Table } from "../fold/table/table.js";
import type { Ids } from "../queries/ids.js";
import { entryOf, type HistoryEntry } from "./entries.js";

/** Where a cell came from. Both lists run from the oldest to the newest. */
export interface Lineage {
  /** The entries that added, cut, divided, joined or welded it or its forebears. */
  entries: HistoryEntry[];
  /** The cells that it was cut from, or that were joined or welded into it. */
  cells: CellId[];
}

export function lineageOf(log: Sequencer, table: Table, ids: Ids, cells: readonly Cell[]): Lineage {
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
