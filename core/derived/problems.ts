import { refuse } from "../base/errors.js";
import type { CellId } from "../base/types.js";
import { unloggedDraft } from "../edits/draft.js";
import { mend } from "../edits/mend/mend.js";
import { Mending } from "../edits/mend/mending.js";
import type { Cell } from "../fold/table/incidence.js";
import { NONE } from "../fold/table/pool.js";
import { ascending, closure, ofDim } from "../fold/table/walk.js";
import { flawsOf, inOrder, unsoundCells, withoutEchoes, type Flaw, type ProblemKind } from "../queries/flaws.js";
import { Ids } from "../queries/ids.js";
import { gapsOf, sliversAmong } from "../queries/narrow.js";
import type { Shapes } from "../queries/shapes.js";
import { liveCells } from "../queries/topology.js";
import { scratchCopy } from "./scratch.js";

/** Something wrong with the shape of cells. */
export interface Problem {
  kind: ProblemKind;
  /** The two that overlap, all that are doubled, those around a gap, or else the one cell. */
  cells: CellId[];
  /** A point at which to look. */
  at: number[];
}

export function toWidth(width: number | undefined): number | undefined {
  if (width === undefined || (Number.isFinite(width) && width >= 0)) return width;
  refuse("invalid-argument", "Expected a distance, 0 or more, for the width.");
}

/** All the problems, or those of the given cells. */
export function findProblems(shapes: Shapes, ids: Ids, cells?: readonly Cell[], width?: number): Problem[] {
  const { table } = shapes;
  const flaws = flawsOf(shapes, cells);
  let found = withoutEchoes(shapes, flaws);
  if (width) {
    const tangled = unsoundCells(
      shapes,
      flaws.filter(({ kind }) => kind === "tangled"),
    );
    const chosen = new Set(ofDim(table, cells ?? liveCells(table), table.dimension));
    const slivers = sliversAmong(
      shapes,
      [...chosen].filter((cell) => !tangled.has(cell)),
      width,
    );
    const gaps = gapsIn(shapes, width).filter((gap) => gap.cells.some((cell) => chosen.has(cell)));
    found = inOrder([...found, ...slivers, ...gaps]);
  }
  return found.map(({ kind, cells, at }) => ({ kind, cells: ids.all(cells), at: [...at] }));
}

/** Where borders cross, or lie on each other, they enclose a gap without sharing a corner. A mended copy shows those. */
function gapsIn(shapes: Shapes, width: number): Flaw[] {
  const { table } = shapes;
  if (flawsOf(shapes).every(({ kind }) => kind === "warped")) return gapsOf(shapes, width, new Set());
  const cells = liveCells(table, table.dimension);
  if (!cells.length) return [];
  const originals = ascending(closure(table, cells));
  const copy = scratchCopy(shapes, cells);
  mend(new Mending(unloggedDraft(copy.table, shapes.tolerance()), copy, new Ids(copy.table)));
  const originalOf = (cell: Cell): Cell[] => {
    while (copy.table.parent(cell) !== NONE) cell = copy.table.parent(cell);
    // A tangled face that was drawn anew has no original.
    return cell < originals.length ? [originals[cell]] : [];
  };
  return gapsOf(copy, width, unsoundCells(copy, flawsOf(copy))).map((gap) => ({
    ...gap,
    cells: [...new Set(gap.cells.flatMap(originalOf))].sort((a, b) => a - b),
  }));
}
