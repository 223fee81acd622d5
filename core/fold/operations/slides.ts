// Which way each vertex of a pushed wall travels, so that the walls that meet it keep their planes.
//
//       \        /         A wall ahead is followed, and so shortened. Without one, a wall behind is extended.
//        o======o    ^     Where there is neither, a step is made at right angles.
//        |      |    |
import { addTo, highest } from "../../base/collections.js";
import { along, dot, norm, type Vec } from "../math/arithmetic.js";
import { Blades, wedge } from "../math/blades.js";
import { Span, unit, without } from "../math/spans.js";
import type { Cells } from "../table/cells.js";
import { cellOf, signOf, type Cell } from "../table/incidence.js";
import { verticesOf } from "../table/walk.js";

/** The sine of the angle below which a wall only continues the pushed one. Following it would throw the corner far off. */
const SHALLOW = 0.25;
/** Directions that differ by less are one. */
const SAME = 1e-6;

/** For each vertex, its way for each unit that the walls move along `normal`. Nothing if one cannot keep to all its planes. */
export function slidesOf(
  table: Cells,
  walls: readonly Cell[],
  normal: Vec,
  tolerance: number,
): Map<Cell, Vec> | undefined {
  const pushed = new Set(walls);
  const barred = new Map<Cell, Vec[]>();
  const done = new Set<Cell>();
  for (const wall of walls)
    for (const ridge of table.facets(wall)) {
      if (done.has(ridge)) continue;
      done.add(ridge);
      const across = sideNormal(table, pushed, wall, ridge, normal, tolerance);
      if (across) for (const vertex of verticesOf(table, [ridge])) addTo(barred, vertex, across);
    }

  const slides = new Map<Cell, Vec>();
  for (const vertex of verticesOf(table, walls)) {
    const axes: Vec[] = [];
    for (const across of barred.get(vertex) ?? []) {
      const rest = without(across, axes);
      if (norm(rest) > SAME) axes.push(unit(rest));
    }
    const free = without(normal, axes);
    const headway = dot(free, normal);
    if (!(headway > SAME)) return undefined;
    slides.set(
      vertex,
      free.map((x) => x / headway),
    );
  }
  return slides;
}

/** The normal of the plane in which a ridge must travel. Nothing for a mere seam between two of the pushed walls. */
function sideNormal(
  table: Cells,
  pushed: Set<Cell>,
  wall: Cell,
  ridge: Cell,
  normal: Vec,
  tolerance: number,
): Vec | undefined {
  const inward = wayInto(table, wall, ridge, tolerance);
  if (!inward) return undefined;
  const cofaces = table.liveCofaces(ridge);
  const guides = cofaces
    .filter((other) => !pushed.has(other))
    .flatMap((other) => {
      const way = wayInto(table, other, ridge, tolerance);
      const [ahead, over] = way ? [dot(way, normal), dot(way, inward)] : [0, 0];
      // In a space with more dimensions than the room, a wall may lead out of the room's flat.
      const isInFlat = ahead * ahead + over * over > 1 - SAME;
      return isInFlat && (Math.abs(ahead) >= SHALLOW || (ahead > SAME && over > 0)) ? [{ ahead, over }] : [];
    });
  if (!guides.length) return cofaces.filter((other) => pushed.has(other)).length > 1 ? undefined : inward;
  const { ahead, over } = highest(guides, (guide) => (guide.ahead > 0 ? 4 : 0) + guide.over);
  return along(
    inward.map((x) => x * ahead),
    -over,
    normal,
  );
}

/** The direction that leads from a facet straight into a cell, which need not be convex. */
export function wayInto(table: Cells, cell: Cell, facet: Cell, tolerance: number): Vec | undefined {
  const way = Span.of(table, facet, tolerance).normalWithin(Span.of(table, cell, tolerance));
  if (!way) return undefined;
  const blades = new Blades(table);
  const term = table.boundary(cell).find((each) => cellOf(each) === facet)!;
  const leadsOut = signOf(term) * dot(wedge(way, blades.of(facet)), blades.of(cell)) > 0;
  return leadsOut ? way.map((x) => -x) : way;
}
