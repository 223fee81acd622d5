// Parts cells along a tool, in any dimension.
//
// Each cell is met with each of the tool's cells near it, both from the lowest dimension up. Only single points are found by
// geometry with a tolerance, and each once. All higher cells are built on those, so neighbours always agree. A cell gets new
// cells inside it and is replaced by its pieces; old cells never move or merge, and what they do to each other plays no part.
import { addTo } from "../../base/collections.js";
import { Rare } from "../table/cells.js";
import { cellOf, signedLike, type Cell } from "../table/incidence.js";
import { NONE } from "../table/pool.js";
import { contactsOf } from "../table/walk.js";
import { crossingOf, makeCommonCells, type Setting } from "./common.js";
import { Neighbourhood } from "./neighbourhood.js";
import { part } from "./parting.js";
import { holds, pointInside } from "./probes.js";

export interface Arrangement extends Setting {
  /** For a cell, the cell of the tool's table whose inside it lies in. `arrange` adds to those that are known. */
  carriers: Map<Cell, Cell>;
  /** How much farther apart than the tolerance two cells may be and still meet, as they do in a warped cell. */
  warp: number;
  /** Whether a contact is still there. */
  counts(contact: Cell): boolean;
}

/** `cells` come lowest dimension first. Whatever bounds them is among them, or has been arranged already. */
export function arrange(arrangement: Arrangement, cells: readonly Cell[]): void {
  const { space, tool, tolerance, warp } = arrangement;
  const neighbourhood = new Neighbourhood(space, tool, cells, 2 * (tolerance + warp));
  for (const cell of cells) {
    if (neighbourhood.isClear(cell)) continue;
    const dim = space.table.dim(cell);
    const near = neighbourhood.cellsNear(cell, arrangement.dimension - dim);
    if (dim === 0) locate(arrangement, cell, near);
    else new Meeting(arrangement, cell).run(near);
  }
}

function locate(arrangement: Arrangement, vertex: Cell, near: readonly Cell[]): void {
  const { tool, carriers } = arrangement;
  for (let dim = 0; dim < arrangement.dimension; dim++)
    for (const other of near)
      if (tool.table.dim(other) === dim && crossingOf(arrangement, vertex, other))
        return void carriers.set(vertex, other);
}

/** One cell, while the tool is met with it. Its boundary is final. */
class Meeting {
  private readonly dim: number;
  /** By dimension: the tool's cells that are still to be met. */
  private readonly pending: Cell[][] = [];
  /** For a cell of the tool, the cells that lie in its closure and in this cell's. */
  private readonly shared = new Map<Cell, Cell[]>();
  /** The tool's cells that reach this cell's boundary. */
  private readonly touching = new Set<Cell>();
  /** The tool's cells that lie wholly inside, each with its copy. */
  private readonly copies = new Map<Cell, Cell>();
  private readonly inside: Cell[] = [];
  private readonly enclosed = new Map<Cell, boolean>();

  constructor(
    private readonly arrangement: Arrangement,
    private readonly cell: Cell,
  ) {
    this.dim = arrangement.space.table.dim(cell);
    for (let dim = 0; dim <= arrangement.space.table.dimension; dim++) this.pending.push([]);
  }

  run(near: readonly Cell[]): void {
    const { arrangement, cell, shared, pending, inside } = this;
    const { space, tool, carriers, counts } = arrangement;
    for (const each of this.rim()) if (carriers.has(each)) this.share(each);
    for (const other of shared.keys()) this.touching.add(other);
    for (const other of near) {
      if (shared.has(other)) continue;
      shared.set(other, []);
      pending[tool.table.dim(other)].push(other);
    }
    for (const level of pending)
      for (const other of level)
        for (const made of this.meet(other)) {
          carriers.set(made, other);
          inside.push(made);
          this.share(made);
        }
    const pieces = inside.length ? part(space, cell, inside, counts) : [cell];
    if (this.dim < arrangement.dimension) for (const piece of pieces) this.findCarrier(piece);
  }

  /** All that bounds the cell or touches it. */
  private rim(): Cell[] {
    const { table } = this.arrangement.space;
    if (this.dim === 1) return table.facets(this.cell);
    const seen = table.marks.reset();
    const rim = [this.cell];
    for (const each of rim) {
      if (table.dim(each) === 0) continue;
      for (let link = table.firstFacet(each); link !== NONE; link = table.nextFacet(link))
        if (seen.visit(cellOf(table.term(link)))) rim.push(cellOf(table.term(link)));
      for (const contact of contactsOf(table, each))
        if (this.arrangement.counts(contact) && seen.visit(contact)) rim.push(contact);
    }
    return rim.slice(1);
  }

  private share(cell: Cell): void {
    const { tool, carriers } = this.arrangement;
    for (const other of tool.star(carriers.get(cell)!)) {
      if (!this.shared.has(other)) this.pending[tool.table.dim(other)].push(other);
      addTo(this.shared, other, cell);
    }
  }

  /** Makes what the insides of this cell and of `other` have in common, unless that has this cell's dimension. */
  private meet(other: Cell): Cell[] {
    const { arrangement, cell, copies } = this;
    const { space, tool } = arrangement;
    const { table } = space;
    const shared = this.shared.get(other)!;
    const otherDim = tool.table.dim(other);
    if (!shared.length) {
      const point =
        otherDim || this.dim < arrangement.dimension
          ? crossingOf(arrangement, cell, other)
          : this.positionInside(other);
      if (!point) return [];
      const vertex = table.makeVertex(table.places.add(point, 0, space.magnitude(cell)), cell);
      if (otherDim === 0) copies.set(other, vertex);
      return [vertex];
    }
    if (this.dim === 1 || otherDim === 0) return [];
    if (!this.touching.has(other) && otherDim < this.dim) {
      const boundary = tool.table.boundary(other);
      if (boundary.every((term) => copies.has(cellOf(term)))) {
        const chain = boundary.map((term) => signedLike(copies.get(cellOf(term))!, term));
        const copy = table.make(otherDim, chain, cell);
        for (const contact of contactsOf(tool.table, other))
          if (copies.has(contact)) table.addToList(copy, Rare.contacts, copies.get(contact)!);
        copies.set(other, copy);
        return [copy];
      }
    }
    return makeCommonCells(arrangement, cell, other, shared);
  }

  /** For a cell that fills the space. Edges that do not reach its boundary carry one test's answer to all their vertices. */
  private positionInside(vertex: Cell): number[] | undefined {
    const { enclosed, touching } = this;
    const { space, tool } = this.arrangement;
    const { table } = tool;
    if (!enclosed.has(vertex)) {
      const isInside = holds(space, this.cell, table.position(vertex));
      enclosed.set(vertex, isInside);
      const reached = [vertex];
      for (const from of reached)
        for (let link = table.firstCoface(from); link !== NONE; link = table.nextCoface(link)) {
          const edge = table.owner(link);
          if (touching.has(edge) || !tool.has(edge)) continue;
          for (const to of table.facets(edge)) {
            if (enclosed.has(to) || !this.shared.has(to)) continue;
            enclosed.set(to, isInside);
            reached.push(to);
          }
        }
    }
    return enclosed.get(vertex) ? table.position(vertex) : undefined;
  }

  /** A piece lies in a cell of the tool only if all its facets lie in that cell's closure. */
  private findCarrier(piece: Cell): void {
    const { space, tool, carriers } = this.arrangement;
    const facets = space.table.facets(piece);
    if (!facets.every((facet) => carriers.has(facet))) return;
    const stars = facets.map((facet) => tool.star(carriers.get(facet)!));
    const carrier = stars[0].find(
      (other) =>
        tool.table.dim(other) >= this.dim &&
        stars.every((star) => star.includes(other)) &&
        (tool.isSimplex(other) || holds(tool, other, pointInside(space, piece))),
    );
    if (carrier !== undefined) carriers.set(piece, carrier);
  }
}
