import type { Cells } from "../fold/table/cells.js";
import type { Cell } from "../fold/table/incidence.js";
import { countOf } from "../base/nouns.js";

export function counted(table: Cells, cells: readonly Cell[]): string {
  const dim = cells.length ? table.dim(cells[0]) : undefined;
  return countOf(cells.length, cells.every((cell) => table.dim(cell) === dim) ? dim : undefined);
}
