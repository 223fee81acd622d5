import { sortedBy } from "../../base/collections.js";
import { cellOf, signOf, type Chain } from "../table/incidence.js";
import { dot, norm, type Vec } from "./arithmetic.js";
import { wedge, type Blade, type Blades } from "./blades.js";
import type { RidgeUse } from "./chains.js";

/** A wedge of a region's interior at a ridge, between two terms of its boundary. */
export interface Wedge {
  from: number;
  to: number;
  /** Wider than a half turn. */
  reflex: boolean;
}

/**
 * Sorts the facets around a ridge of a closed chain by angle, and pairs them so that each pair encloses interior. Seen along
 * the ridge, which is then a point, each facet is a ray. Turning anticlockwise, a ray either opens the interior or closes it.
 *
 *     b closes  \#######/  a opens
 *                 \###/
 *                   o                 gives the wedges a-b and c-d, and never b-c:
 *                 /###\               the two regions only touch
 *     c opens   /#######\  d closes
 */
export function wedgesAt(blades: Blades, chain: Chain, uses: readonly RidgeUse[], blade: Blade): Wedge[] {
  const hinge = blades.of(cellOf(uses[0].ridge));
  const axes = Array.from({ length: blades.table.dimension }, (_, axis) => axis);
  const unit = (axis: number): Vec => axes.map((other) => +(other === axis));
  const spokes = axes.map((axis) => wedge(unit(axis), hinge));
  const scale = norm(hinge) * norm(blade);
  const cross = (u: Vec, v: Vec): number => dot(wedge(u, wedge(v, hinge)), blade) / scale;

  const rays = uses.map(({ index, ridge }) => {
    const facet = blades.of(cellOf(chain[index]));
    const direction = spokes.map((spoke) => -signOf(ridge) * dot(spoke, facet));
    return { index, direction, opens: signOf(ridge) !== signOf(chain[index]) };
  });
  // Grows with the angle from the first ray, from 0 to 4.
  const angle = ({ direction }: (typeof rays)[number]): number => {
    const [x, y] = [dot(rays[0].direction, direction), cross(rays[0].direction, direction)];
    const cosine = x / (Math.abs(x) + Math.abs(y));
    return y < 0 ? 3 + cosine : 1 - cosine;
  };
  // Of the two sides of one facet, the one that closes a wedge comes first.
  const around = sortedBy([...rays.filter(({ opens }) => !opens), ...rays.filter(({ opens }) => opens)], angle);

  const wedges: Wedge[] = [];
  const open: typeof rays = [];
  // Rays that close a wedge which opens before the turn is complete, and so at the end of the list.
  const early: typeof rays = [];
  const close = (to: (typeof rays)[number]): void => {
    const from = open.pop()!;
    wedges.push({ from: from.index, to: to.index, reflex: cross(from.direction, to.direction) < 0 });
  };
  for (const ray of around) {
    if (ray.opens) open.push(ray);
    else if (open.length) close(ray);
    else early.push(ray);
  }
  early.forEach(close);
  return wedges;
}
