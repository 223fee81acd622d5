import { Rare } from "../table/cells.js";
import type { Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { leaves } from "../table/walk.js";
import { Cutter } from "./cutter.js";
import { Distances } from "./distances.js";
import { nameNewCells } from "./naming.js";
import type { Split } from "./operations.js";
import { ABOVE, Sides } from "./sides.js";
import { MustYield, type Step } from "./step.js";
import { meetMove, unseenMover } from "./straying.js";

/** Each listed cell gives three atoms, numbered by side: its section, the part below, the part above. */
export const PARTS_PER_CELL = 3;

export function split(step: Step, operation: Split): void {
  const { table } = step;
  const regions = operation.cells.map((name) => step.region(name));
  const firstAtom = table.atoms.add(PARTS_PER_CELL * regions.length);
  const distances = new Distances(step, operation);
  const sides = new Sides(table, operation, step.source.tolerance, (vertex) => distances.of(vertex));
  const listed = new Map<Cell, number>();
  regions.forEach((region, index) => {
    distances.enter(region);
    for (const cell of region) {
      sides.of(cell);
      listed.set(cell, index);
    }
  });

  const cutter = new Cutter(step.blades, sides);
  for (const level of sides.crossed)
    for (const cell of level) {
      if (!listed.has(cell)) meetUnlisted(step, cell);
      step.checkNotRemoved(cell);
      const mover = table.dim(cell) <= 2 ? unseenMover(step, cell) : NONE;
      if (!cutter.split(cell)) step.clash("whole", cell);
      else if (mover !== NONE) meetMove(step, leaves(table, [cell]), mover);
    }

  // Uncrossed pieces are tagged too, so a cut along an earlier one merely adds its atoms to the cells that are there.
  listed.forEach((index, cell) =>
    leaves(table, [cell]).forEach((part) =>
      table.atoms.tag(part, firstAtom + PARTS_PER_CELL * index + Math.min(sides.of(part), ABOVE)),
    ),
  );
  nameNewCells(table, step.operation);
}

/** The author did not see this cell crossed. A join made it, which then yields, or a move bent it into the cut's way. */
function meetUnlisted(step: Step, cell: Cell): void {
  const { table } = step;
  let root = cell;
  while (table.parent(root) !== NONE) root = table.parent(root);
  for (const part of table.list(root, Rare.parts)) {
    const absorber = table.getRare(part, Rare.absorber);
    if (!step.saw(absorber)) throw new MustYield(absorber);
  }
  if (table.isLive(cell)) step.clash("strayed", cell, unseenMover(step, cell));
}
