// The Betti numbers of a closed set of cells, none of which has a tunnel. Holes in faces and cavities do no harm.
import { cellOf, signOf, signedLike, type Cell, type Term } from "../fold/table/incidence.js";
import type { Table } from "../fold/table/table.js";
import type { Levels } from "../fold/table/walk.js";
import { connect } from "../queries/topology.js";

/** Ranks are taken modulo a prime too large to divide any torsion, and small enough for exact products. */
const PRIME = 67108859;

/** A sum of unknowns, with their factors. Never changed once made. */
type Sum = ReadonlyMap<number, number>;
const ZERO: Sum = new Map();

/** `x·a + y·b` */
function mix(x: number, a: Sum, y: number, b: Sum): Sum {
  if (x === 1 && !b.size) return a;
  if (y === 1 && !a.size) return b;
  const sum = new Map<number, number>();
  for (const [unknown, factor] of a) sum.set(unknown, (x * factor) % PRIME);
  for (const [unknown, factor] of b) {
    const total = ((sum.get(unknown) ?? 0) + y * factor) % PRIME;
    if (total) sum.set(unknown, total);
    else sum.delete(unknown);
  }
  return sum;
}

/**
 * How many independent cycles the cells make. A cycle gives each cell a number, and these cancel at every facet. A
 * facet with one cell left settles that cell; when none has, some cell becomes an unknown. On a mesh this leaves few
 * unknowns, and the facets that settled nothing give equations in them. `used` gets the facets that settled a cell.
 */
function countCycles(table: Table, cells: readonly Cell[], used: Set<Cell>): number {
  interface Facet {
    cell: Cell;
    /** Each cell that it bounds, as a term. */
    users: Term[];
    open: number;
    sum: Sum;
  }
  const facets = new Map<Cell, Facet>();
  for (const user of cells)
    for (const term of table.boundary(user)) {
      const cell = cellOf(term);
      if (!facets.has(cell)) facets.set(cell, { cell, users: [], open: 0, sum: ZERO });
      const facet = facets.get(cell)!;
      facet.open = facet.users.push(signedLike(user, term));
    }
  const open = new Set(cells);
  const equations = new Map<number, Sum>();
  const ready = [...facets.values()].filter((facet) => facet.open === 1);
  const settle = (cell: Cell, value: Sum): void => {
    open.delete(cell);
    for (const term of table.boundary(cell)) {
      const facet = facets.get(cellOf(term))!;
      let sum = (facet.sum = mix(1, facet.sum, signOf(term), value));
      if (--facet.open === 1) ready.push(facet);
      while (!facet.open && sum.size) {
        const lead = [...sum.keys()].reduce((a, b) => Math.max(a, b));
        const known = equations.get(lead);
        if (!known) equations.set(lead, sum);
        sum = known ? mix(known.get(lead)!, sum, -sum.get(lead)!, known) : ZERO;
      }
    }
  };
  let unknowns = 0;
  for (const cell of cells) {
    for (const facet of ready) {
      const last = facet.open && facet.users.find((user) => open.has(cellOf(user)))!;
      if (!facet.open) continue;
      used.add(facet.cell);
      settle(cellOf(last), mix(1, ZERO, -signOf(last), facet.sum));
    }
    ready.length = 0;
    if (open.has(cell)) settle(cell, new Map([[unknowns++, 1]]));
  }
  return unknowns - equations.size;
}

/** How many more separate parts than one the cell's boundary has: the holes of a face, the cavities of a solid. */
export function countGaps(table: Table, boundary: Levels): number {
  return boundary[0].length - connect(table, boundary).joins - 1;
}

/**
 * The Betti numbers of a closure, given the `gaps` of its cells. Think of an extra edge across each gap: it makes the
 * cell a ball, and it is in no boundary, as the cell lies on both its sides.
 */
export function homology(table: Table, levels: Levels, gaps: number): number[] {
  const betti = levels.map(() => 0);
  let rankAbove = 0;
  let used = new Set<Cell>();
  for (let dim = levels.length - 1; dim > 1; dim--) {
    // The boundary of a facet that settled a cell is a sum of other boundaries, so it adds nothing to the rank.
    const cells = levels[dim].filter((cell) => !used.has(cell));
    const rank = cells.length - countCycles(table, cells, (used = new Set()));
    betti[dim] = levels[dim].length - rank - rankAbove;
    rankAbove = rank;
  }
  const { joins } = connect(table, levels);
  betti[0] = levels[0].length - joins;
  betti[1] = levels[1].length + gaps - joins - rankAbove;
  return betti;
}
