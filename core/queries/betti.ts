import type { Cell } from "../table/incidence.js";
import { closure } from "../table/walk.js";
import { countGaps, homology } from "./homology.js";
import type { Shapes } from "./shapes.js";
import { liveCells } from "./topology.js";

export function bettiNumbers({ table }: Shapes): number[] {
  const levels = table.liveCounts.map((_, dim) => liveCells(table, dim));
  const gapsOf = (cell: Cell): number => countGaps(table, closure(table, table.facets(cell)));
  return homology(
    table,
    levels,
    levels
      .slice(2)
      .flat()
      .reduce((sum, cell) => sum + gapsOf(cell), 0),
  );
}
