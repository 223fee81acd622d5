// Gives each new cell a name for exactly its region: its own atom, then its ancestors' atoms while they narrow the region,
// then anchors while they do. The same name finds the same region whichever of two concurrent cuts is folded first.
import { atomOfAdded, type AtomNumber } from "../table/atoms.js";
import { Rare } from "../table/cells.js";
import type { Cell } from "../table/incidence.js";
import { ADDED } from "../table/layout.js";
import { nameOfAtom, type Name } from "../table/name.js";
import { NONE } from "../table/pool.js";
import { componentAt, nameOf } from "../table/regions.js";
import type { Table } from "../table/table.js";
import { leaves } from "../table/walk.js";
import { rivalIn } from "./carriage.js";
import { nameByPlace } from "./keys.js";
import type { Step } from "./step.js";

/** An intersection of atoms, and the cells in it. */
interface Region {
  within: AtomNumber[];
  cells: Set<Cell>;
}

const MAX_ANCHOR_TRIALS = 256;
/** From this many cells on, it is quicker to list an atom's region than to ask of each cell whether it lies there. */
const MANY_CELLS = 32;

export function nameNewCells(step: Step): void {
  const { table, operation } = step;
  const { atoms } = table;
  const firstNew = table.cellsBefore(operation);
  const ambiguous: Cell[] = [];
  const nameless: Cell[] = [];
  for (let cell = firstNew; cell < table.size; cell++) {
    if (table.firstChild(cell) !== NONE) continue;
    if (atoms.own(cell) === NONE && step.isRecent) nameless.push(cell);
    else if (atoms.own(cell) === NONE) atoms.tag(cell, atoms.add());
    else if (!atoms.tagsOneCell(atoms.own(cell))) ambiguous.push(cell);
  }
  for (const cell of nameless) nameByPlace(step, cell);
  if (!ambiguous.length) return;

  const members = new Map<AtomNumber, Set<Cell>>();
  const regions = new Map<string, Region>();
  for (const cell of ambiguous.sort((a, b) => table.dim(a) - table.dim(b) || a - b)) {
    let own = atoms.own(cell);
    const family = `${own}/${table.parent(cell)}`;
    if (!members.has(own)) members.set(own, new Set(leaves(table, atoms.tagged(own))));
    if (!regions.has(family)) regions.set(family, narrow(table, members.get(own)!, table.parent(cell)));
    let { within } = regions.get(family)!;
    const anchors = anchor(table, cell, regions.get(family)!.cells, firstNew);
    if (!anchors) {
      // Only warped or overlapping cells get here. Such a number may mean another piece than it did for the author.
      atoms.tag(cell, (own = atoms.add()));
      const rival = step.source.sawAll ? NONE : rivalIn(step, [table.parent(cell)]);
      if (rival !== NONE && table.isLive(cell)) step.clash("renumbered", cell, rival);
      within = [];
    }
    const atom = table.atomOf(own);
    const others = within.map((each) => table.atomOf(each));
    table.storeName(cell, nameOfAtom(table.dim(cell), atom, atom.operation, atom.part, others, anchors));
  }
}

function narrow(table: Table, all: Set<Cell>, parent: Cell): Region {
  const region: Region = { within: [], cells: all };
  for (let above = parent; above !== NONE && !allDescend(table, region.cells, above); above = table.parent(above))
    for (const atom of [...table.atoms.on(above), ...(table.is(above, ADDED) ? [atomOfAdded(above)] : [])]) {
      const { cells } = region;
      const kept =
        cells === all && all.size >= MANY_CELLS
          ? leaves(table, table.atoms.tagged(atom)).filter((cell) => cells.has(cell))
          : [...cells].filter((cell) => table.atoms.holds(atom, cell));
      if (kept.length === cells.size) continue;
      region.within.push(atom);
      region.cells = new Set(kept);
    }
  return region;
}

/** Once this holds, no atom further up can tell the cells apart, so naming never walks a deep lineage to its root. */
function allDescend(table: Table, cells: Set<Cell>, ancestor: Cell): boolean {
  for (let cell of cells) {
    while (cell > ancestor) cell = table.parent(cell);
    if (cell !== ancestor) return false;
  }
  return true;
}

/** Facets that single the cell out of the region, new and plainly named ones first. Nothing if none do. */
function anchor(table: Table, cell: Cell, region: Set<Cell>, firstNew: Cell): Name[] | undefined {
  const anchors: Name[] = [];
  if (region.size === 1) return anchors;
  const ranks: Cell[][] = [[], [], [], []];
  for (const facet of table.facets(cell))
    ranks[(facet < firstNew ? 2 : 0) + (table.getRare(facet, Rare.name) === NONE ? 0 : 1)].push(facet);
  for (const facet of ranks.flatMap((rank) => rank.slice(0, MAX_ANCHOR_TRIALS))) {
    const part = componentAt(table, [facet], (each) => region.has(each));
    if (part.size === region.size) continue;
    anchors.push(nameOf(table, facet));
    if (part.size === 1) return anchors;
    region = part;
  }
  return undefined;
}
