import { cellOf, type Cell } from "../fold/table/incidence.js";
import { ABSORBED } from "../fold/table/layout.js";
import { ascending, star } from "../fold/table/walk.js";
import { namesOf, type Draft } from "./draft.js";

export function remove(draft: Draft, cells: readonly Cell[]): void {
  if (cells.length) draft.run({ kind: "remove", cells: namesOf(draft, ascending(star(draft.table, cells))) });
}

/** Brings back removed cells, and the cells around them that the same removal hid. Gives those of `cells` that were gone. */
export function restore(draft: Draft, cells: readonly Cell[]): Cell[] {
  const { table } = draft;
  const isHidden = (cell: Cell): boolean =>
    !table.isLive(cell) && !table.is(cell, ABSORBED) && table.removal(cell) >= 0;
  const gone = cells.filter(isHidden);
  const hidden = new Set(gone);
  for (const cell of hidden)
    for (const coface of table.coboundary(cell).map(cellOf))
      if (isHidden(coface) && table.removal(coface) === table.removal(cell)) hidden.add(coface);
  if (hidden.size) draft.run({ kind: "restore", cells: namesOf(draft, [...hidden]) });
  return gone;
}
