import type { Cells } from "../table/cells.js";
import type { Cell } from "../table/incidence.js";

const NOUNS = [
  ["vertex", "vertices"],
  ["edge", "edges"],
  ["face", "faces"],
  ["solid", "solids"],
];

/** As in "3 solids" or "an edge", for the labels of the history. */
export function countOf(count: number, dim: number | undefined): string {
  const [one, many] = NOUNS[dim ?? -1] ?? (dim ? [`${dim}-cell`, `${dim}-cells`] : ["cell", "cells"]);
  return count === 1 ? `${/^[e8]/.test(one) ? "an" : "a"} ${one}` : `${count} ${many}`;
}

export function counted(table: Cells, cells: readonly Cell[]): string {
  const dim = cells.length ? table.dim(cells[0]) : undefined;
  return countOf(cells.length, cells.every((cell) => table.dim(cell) === dim) ? dim : undefined);
}
