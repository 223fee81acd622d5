// What the inside of a cell and the inside of a tool's cell have in common, given what their boundaries have.
import { sortedBy } from "../../base/collections.js";
import { between, dot, minus, norm, type Vec } from "../math/arithmetic.js";
import { doubled } from "../math/chains.js";
import { cellOf, termOf, type Cell, type Chain } from "../table/incidence.js";
import { ofDim } from "../table/walk.js";
import { askew, nearestPoint, offsetFrom, spanOf } from "./flats.js";
import { passBy } from "./neighbourhood.js";
import { attach, makeRegion, outermost } from "./parting.js";
import { holds, pointWithin } from "./probes.js";
import { regionsOf } from "./shells.js";
import type { Space } from "./space.js";
import type { Tool } from "./tool.js";

export interface Setting {
  space: Space;
  tool: Tool;
  tolerance: number;
  /** That of the flat in which all the cells lie. A cell of this dimension holds any point, however warped it is. */
  dimension: number;
}

/** The one point that two cells share, if their boundaries share none. It lies in `cell`, which keeps its shape. */
export function crossingOf({ space, tool, tolerance, dimension }: Setting, cell: Cell, other: Cell): Vec | undefined {
  const [fit, otherFit] = [space.fit(cell), tool.fit(other)];
  const [dim, otherDim] = [fit.basis.length, otherFit.basis.length];
  const mustMeet = dim + otherDim === dimension;
  if (passBy(fit.points, otherFit, tolerance) || (dim < dimension && passBy(otherFit.points, fit, tolerance)))
    return undefined;
  const nearest = dim <= otherDim ? nearestPoint(fit, otherFit) : nearestPoint(otherFit, fit);
  if (!nearest || !(mustMeet || nearest.gap <= tolerance + fit.warp + otherFit.warp)) return undefined;
  let { point } = nearest;
  if (!holds(tool, other, point) || !holds(space, cell, point)) return undefined;
  // The tool's own coordinates are kept if they are off by no more than rounding.
  const isOff = nearest.gap > Number.EPSILON * (norm(point) + norm(fit.origin));
  if (dim > otherDim && dim < dimension && isOff) point = minus(point, offsetFrom(fit, point));
  // A coordinate that all of a cell shares is exact, so that drawings on a grid stay on it.
  const boxes = isOff && !mustMeet ? [space.box(cell)] : [space.box(cell), tool.box(other)];
  return point.map((x, axis) => boxes.find((box) => box[axis] === box[point.length + axis])?.[axis] ?? x);
}

/** A basis of the flat in which the two cells meet, if that has dimension 1 or more, and less than `cell`. */
function commonBasis(setting: Setting, cell: Cell, other: Cell, vertices: readonly Cell[]): readonly Vec[] | undefined {
  const { space, tool, tolerance, dimension } = setting;
  const [dim, otherDim] = [space.table.dim(cell), tool.table.dim(other)];
  if (dim === dimension || otherDim === 1) return tool.orientedBasis(other);
  const [fit, otherFit] = [space.fit(cell), tool.fit(other)];
  const slack = tolerance + fit.warp + otherFit.warp;
  const [lower, higher] =
    otherDim < dim ? [[otherFit, fit]] : [[fit, otherFit], ...(dim === otherDim ? [[otherFit, fit]] : [])];
  const isWithin = ([inner, outer]: (typeof fit)[]): boolean =>
    inner.points.every((point) => norm(offsetFrom(outer, point)) <= slack);
  if (isWithin(lower) || (higher && isWithin(higher))) return otherDim < dim ? tool.orientedBasis(other) : undefined;
  const points = vertices.map((vertex) => space.table.position(vertex));
  const [least, most] = [Math.max(1, dim + otherDim - dimension), Math.min(dim, otherDim) - 1];
  const basis = spanOf(points, most, least < most ? 2 * slack : 0);
  return basis.length < least ? undefined : askew(basis);
}

/**
 * Makes, inside `cell`, the cells of dimension 1 and up that it has in common with `other`. `shared` are the cells that
 * are known to lie in the closures of both. They cut the common flat into regions, and each is in both cells or not.
 */
export function makeCommonCells(setting: Setting, cell: Cell, other: Cell, shared: readonly Cell[]): Cell[] {
  const { space, tool } = setting;
  const { table } = space;
  const vertices = ofDim(table, shared, 0);
  const basis = vertices.length > 1 && commonBasis(setting, cell, other, vertices);
  if (!basis) return [];
  const dim = basis.length;

  // A region that is a shared cell already lies on the boundary of one of the two.
  const existing = new Set(ofDim(table, shared, dim));
  const exists = (chain: Chain): boolean =>
    existing.size > 0 &&
    table.coboundary(cellOf(chain[0])).some((coface) => {
      const facets = existing.has(cellOf(coface)) && new Set(table.facets(cellOf(coface)));
      return facets && facets.size === chain.length && chain.every((term) => facets.has(cellOf(term)));
    });
  const isInBoth = (chain: Chain, pointOf: () => Vec): boolean => {
    if (exists(chain)) return false;
    const isInOther = tool.isSimplex(other);
    const isInCell = space.isSimplex(cell) || (isInOther && chain.some((term) => table.parent(cellOf(term)) === cell));
    if (isInOther && isInCell) return true;
    const point = pointOf();
    return (isInOther || holds(tool, other, point)) && (isInCell || holds(space, cell, point));
  };

  if (dim === 1) {
    const origin = table.position(vertices[0]);
    const stops = sortedBy(vertices, (vertex) => dot(minus(table.position(vertex), origin), basis[0]));
    return stops.slice(1).flatMap((to, i) => {
      const chain = [termOf(stops[i], -1), termOf(to, 1)];
      const middle = (): Vec => between(table.position(stops[i]), table.position(to), 0.5);
      return isInBoth(chain, middle) ? table.make(1, chain, cell) : [];
    });
  }

  const walls = ofDim(table, shared, dim - 1);
  if (walls.length <= dim) return [];
  const made = regionsOf(space, doubled(walls), basis, true)
    .filter(({ chain }) => isInBoth(chain, () => pointWithin(space, chain, basis)))
    .map((region) => makeRegion(space, cell, dim, region));
  const loose = made.length ? outermost(space, shared).filter((each) => table.dim(each) < dim - 1) : [];
  attach(space, made, loose);
  return made;
}
