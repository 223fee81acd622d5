import { addTo } from "../base/collections.js";
import { refuse } from "../base/errors.js";
import { Partition } from "../base/partition.js";
import { negated } from "../fold/math/chains.js";
import type { Flatland } from "../fold/math/flatland.js";
import { cellOf, signedLike, type Cell, type Term } from "../fold/table/incidence.js";
import { distance, type Coords } from "../geometry/vectors.js";
import type { Shapes } from "../queries/shapes.js";
import { checkHoles } from "./cell.js";
import type { Draft } from "./draft.js";
import { Drawing, type Drawn } from "./drawing.js";
import { cross, flatlandOf, forNearPairs, near, withoutRepeats, type Segment } from "./segments.js";

/** A face that follows the first ring's direction. The other rings are holes, and may touch it and each other at points. */
export function addPolygon(draft: Draft, shapes: Shapes, given: readonly (readonly Coords[])[]): Cell {
  if (draft.table.dimension < 2) refuse("wrong-dimension", "A polygon needs two dimensions or more.");
  const drawing = new Drawing(draft, shapes);
  const tolerance = given.flat().reduce((most, point) => Math.max(most, drawing.toleranceAt(point)), 0);
  const same = (p: Coords, q: Coords): boolean => distance(p, q) <= tolerance;
  const rings = given.map((points) => {
    const ring = withoutRepeats(points, same);
    if (ring.length > 1 && same(ring[0], ring[ring.length - 1])) ring.pop();
    if (ring.length < 3 || !flatlandOf(ring, tolerance))
      refuse("degenerate-cell", "A ring needs three points that are not on one line.");
    return ring;
  });
  const flat = flatlandOf(rings[0], tolerance)!;

  const touched = withTouches(flat, rings);
  const all = drawing.vertices(touched.flat());
  let start = 0;
  const loops = touched.map((ring) => all.slice(start, (start += ring.length)));
  checkTouches(drawing, loops);
  const turn = Math.sign(area(flat, rings[0]));
  const shells = loops.map((loop, index) => {
    const chain = loop.flatMap((vertex, i) => drawing.path(vertex, loop[(i + 1) % loop.length]));
    return index > 0 && Math.sign(area(flat, rings[index])) === turn ? negated(chain) : chain;
  });
  const face = cellOf(drawing.cell(2, shells.flat()));
  const rowOf = drawing.commit();
  const inRows = (term: Term): Term => signedLike(rowOf(cellOf(term)), term);
  checkHoles(
    draft.table,
    shells.map((shell) => shell.map(inRows)),
    flat.axes,
  );
  return rowOf(face);
}

function area(flat: Flatland, ring: readonly Coords[]): number {
  const [[x, y], [origin]] = [flat.axes, ring];
  return ring.reduce((sum, p, i) => {
    const q = ring[(i + 1) % ring.length];
    return sum + (p[x] - origin[x]) * (q[y] - origin[y]) - (q[x] - origin[x]) * (p[y] - origin[y]);
  }, 0);
}

/** Refuses sides that cross. Where a corner lies on another side, that side gets a corner there too. */
function withTouches(flat: Flatland, rings: readonly Coords[][]): Coords[][] {
  const sides = rings.flatMap((ring) => ring.map((point, i): Segment => [point, ring[(i + 1) % ring.length]]));
  const touches = new Map<number, Coords[]>();
  const touch = (i: number, [point]: Segment): void => {
    if (flat.inside(...sides[i], point) !== undefined) addTo(touches, i, point);
  };
  forNearPairs(flat, sides, (i, j) => {
    if (cross(flat, sides[i], sides[j])) refuse("self-crossing", `The polygon crosses itself ${near(sides[i][0])}.`);
    touch(i, sides[j]);
    touch(j, sides[i]);
  });
  let side = 0;
  return rings.map((ring) =>
    ring.flatMap((point) => {
      const stops = flat.stops(...sides[side], touches.get(side++) ?? [], (stop) => stop);
      return withoutRepeats([point, ...stops], (p, q) => flat.same(p, q));
    }),
  );
}

/** If touches link rings in a circle, the rings cross there, or cut the interior in two. */
function checkTouches(drawing: Drawing, loops: readonly Drawn[][]): void {
  const linked = new Partition();
  const firstRing = new Map<Drawn, number>();
  loops.forEach((loop, ring) => {
    for (const vertex of loop) {
      const other = firstRing.get(vertex);
      if (other === undefined) firstRing.set(vertex, ring);
      else if (linked.find(other) !== linked.find(ring)) linked.join(other, ring);
      else {
        const problem = other === ring ? "A ring touches itself" : "The holes cross the polygon or cut it in two";
        refuse("self-crossing", `${problem} ${near(drawing.positionOf(vertex))}.`);
      }
    }
  });
}
