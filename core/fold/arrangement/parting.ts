// Replaces a cell by the pieces that the cells made inside it leave.
import { sortedBy } from "../../base/collections.js";
import { doubled, isClosed, type Sum } from "../math/chains.js";
import { makeInside } from "../math/separate.js";
import { Rare } from "../table/cells.js";
import { cellOf, signOf, termOf, type Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { contactsOf, ofDim } from "../table/walk.js";
import { holds, pointInside } from "./probes.js";
import { regionsOf } from "./shells.js";
import { Defeated, type Space } from "./space.js";

export function makeRegion(space: Space, parent: Cell, dim: number, region: Sum): Cell {
  if (!isClosed(space.table, region.chain)) throw new Defeated(space.corner(cellOf(region.chain[0])));
  return makeInside(space.table, parent, dim, region);
}

/** Those of the cells that bound none of the others. */
export function outermost(space: Space, cells: readonly Cell[]): Cell[] {
  const { table } = space;
  const facets = table.scratch.reset();
  for (const cell of cells)
    if (table.dim(cell) > 0)
      for (let link = table.firstFacet(cell); link !== NONE; link = table.nextFacet(link))
        facets.visit(cellOf(table.term(link)));
  return cells.filter((cell) => facets.get(cell) === NONE);
}

/** Makes each of the loose cells a contact of the host that it lies in, if there is one. */
export function attach(space: Space, hosts: readonly Cell[], loose: readonly Cell[]): void {
  for (const cell of loose) {
    const point = pointInside(space, cell);
    const host = hosts.find((each) => holds(space, each, point));
    if (host !== undefined) space.table.addToList(host, Rare.contacts, cell);
  }
}

function partEdge(space: Space, edge: Cell, vertices: readonly Cell[]): Cell[] {
  const { table } = space;
  const [tail, head] = sortedBy(table.boundary(edge), signOf).map(cellOf);
  const origin = table.position(tail);
  const direction = table.position(head).map((x, axis) => x - origin[axis]);
  const stops = [tail, ...sortedBy(vertices, (vertex) => space.coordinate(vertex, origin, direction)), head];
  return stops.slice(1).map((to, i) => {
    if (!(space.coordinate(to, table.position(stops[i]), direction) > 0)) throw new Defeated(table.position(to));
    return table.make(1, [termOf(stops[i], -1), termOf(to, 1)], edge);
  });
}

/**
 * Parts a cell along the cells that have been made `inside` it, and gives the pieces. Its older contacts part it too where
 * they close a region, if they pass `counts`: one that was removed must not come back as a wall.
 */
export function part(space: Space, cell: Cell, inside: readonly Cell[], counts: (contact: Cell) => boolean): Cell[] {
  const { table } = space;
  const dim = table.dim(cell);
  let pieces: Cell[];
  if (dim === 1) pieces = partEdge(space, cell, inside);
  else {
    const boundary = table.boundary(cell);
    let contacts = contactsOf(table, cell).filter(counts);
    if (contacts.length) {
      const facets = new Set(boundary.map(cellOf));
      contacts = contacts.filter((contact) => !facets.has(contact));
    }
    const within = [...inside, ...contacts];
    const walls = ofDim(table, within, dim - 1);
    const regions = walls.length
      ? regionsOf(space, [...boundary, ...doubled(walls)], space.orientedBasis(cell))
      : [{ chain: boundary, slits: [] }];
    pieces = regions.map((region) => makeRegion(space, cell, dim, region));
    const loose = outermost(space, within).filter((each) => table.dim(each) < dim - 1);
    attach(space, pieces, loose);
  }
  table.replace(cell, pieces);
  return pieces;
}
