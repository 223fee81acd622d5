import { refuse } from "../errors.js";
import { add, norm, type Coords } from "../geometry/vectors.js";
import { Blades, wedge } from "../kernel/blades.js";
import { negated } from "../kernel/chains.js";
import type { Shapes } from "../queries/shapes.js";
import { cellOf, termOf, type Cell, type Chain, type Term } from "../table/incidence.js";
import { closure, leaves } from "../table/walk.js";
import { inRange } from "./arguments.js";
import type { Draft } from "./draft.js";
import { Drawing } from "./drawing.js";
import { shareWalls } from "./weld.js";

/** Sweeps each cell along the vector. The swept cell's boundary is its top, less its bottom, less its swept facets. */
export function extrude(draft: Draft, shapes: Shapes, cells: readonly Cell[], vector: Coords): Cell[] {
  const { table } = draft;
  const drawing = new Drawing(draft, shapes);
  const blades = new Blades(table);
  for (const cell of cells) {
    if (table.dim(cell) === table.dimension) refuse("wrong-dimension", "A cell of full dimension cannot be extruded.");
    const blade = blades.of(cell);
    if (!(norm(wedge(vector, blade)) > drawing.toleranceAt(vector) * norm(blade)))
      refuse("degenerate-cell", "The vector is zero or lies within a cell, so the sweep would be flat.");
  }

  const tops = new Map<Cell, Chain>();
  // A new vertex may split an edge that is itself being extruded, and the vertex that this makes needs a top too.
  for (let count = -1; count !== table.size;) {
    count = table.size;
    const bottoms = closure(table, leaves(table, [...cells]))[0].filter((vertex) => !tops.has(vertex));
    const vertices = drawing.vertices(bottoms.map((vertex) => inRange(add(table.position(vertex), vector))));
    bottoms.forEach((vertex, i) => tops.set(vertex, [termOf(vertices[i], 1)]));
  }
  if (cells.some((cell) => !table.isLive(cell)))
    refuse("self-crossing", "The sweep would end inside an edge that is being swept.");

  const chosen = new Set(cells);
  const swept = new Map<Cell, Chain>();
  const imageOf = (images: Map<Cell, Chain>, chain: Chain): Term[] =>
    chain.flatMap((term) => (term & 1 ? negated(images.get(cellOf(term))!) : images.get(cellOf(term))!));
  closure(table, cells).forEach((level, dim) => {
    for (const cell of level) {
      const boundary = table.boundary(cell);
      if (dim === 0) {
        const top = cellOf(tops.get(cell)![0]);
        swept.set(cell, chosen.has(cell) ? [drawing.edge(cell, top)] : drawing.path(cell, top));
        continue;
      }
      const rim = imageOf(tops, boundary);
      const [from, to] = (rim[0] & 1 ? rim : [rim[1], rim[0]]).map(cellOf);
      const top = dim === 1 ? drawing.path(from, to) : [drawing.cell(dim, rim)];
      tops.set(cell, top);
      swept.set(cell, [drawing.cell(dim + 1, [termOf(cell, -1), ...top, ...negated(imageOf(swept, boundary))])]);
    }
  });
  const rowOf = drawing.commit();
  const results = cells.map((cell) => rowOf(cellOf(swept.get(cell)![0])));
  shareWalls(draft, shapes, results);
  return results;
}
