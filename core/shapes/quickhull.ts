// Quickhull in any dimension, giving simplices. The points are rounded to a fine grid, and on that grid it is decided
// exactly which simplices a new vertex sees. So the result is convex however many points lie in one plane.
import { refuse } from "../base/errors.js";
import { unit, type Coords } from "../geometry/vectors.js";
import { exactNormal } from "./exact-normal.js";

/** Grid coordinates stay within this, so that their differences are exact. */
const GRID_RADIUS = 2 ** 50;
/** In steps of the grid: the error of a height that is measured along a correctly rounded normal. */
const LEAST_ERROR = 16;
/** A simplex that is thinner than this, relative to its edges, gets its normal by exact arithmetic. */
const THIN = 1e-6;
/** The hull of a few hundred points in 8D can have more simplices than fit in memory. */
const MAX_SIMPLICES = 1_000_000;

/** One facet of the hull. */
export class Simplex {
  /** Across from each vertex. */
  readonly neighbors: Simplex[];
  /** Outward, and of unit length. */
  normal: number[] = [];
  /** How far a height above it can be off, in steps of the grid. */
  error = LEAST_ERROR;
  exactNormal: bigint[] | undefined;
  /** The points above it that are not in the hull yet, the highest last. */
  outside: number[] | undefined;
  highest = 0;
  /** The last point that was tested against it, and whether that point saw it and so replaced it. */
  testedFor = -1;
  isGone = false;

  /** The vertices are indices into the points, in ascending order. */
  constructor(readonly vertices: number[]) {
    this.neighbors = new Array(vertices.length);
  }
}

/** The hull of points that span their space, of dimension 2 or more. `corners` are the indices of a simplex among them. */
export function quickhull(points: readonly Coords[], corners: readonly number[]): Simplex[] {
  return new Quickhull(points, corners).run();
}

function onGrid(points: readonly Coords[]): Float64Array {
  const [origin] = points;
  const dimension = origin.length;
  let radius = 0;
  for (const point of points)
    for (let axis = 0; axis < dimension; axis++) radius = Math.max(radius, Math.abs(point[axis] - origin[axis]));
  const step = 2 ** Math.ceil(Math.log2(radius)) / GRID_RADIUS;
  const grid = new Float64Array(points.length * dimension);
  points.forEach((point, index) => {
    for (let axis = 0; axis < dimension; axis++)
      grid[index * dimension + axis] = Math.round((point[axis] - origin[axis]) / step);
  });
  return grid;
}

class Quickhull {
  private readonly dimension: number;
  private readonly count: number;
  private readonly grid: Float64Array;
  /** A point inside the first simplex, and so inside every later hull. */
  private readonly inside: number[];
  /** Room for an orthonormal basis, one vector after another. */
  private readonly basis: Float64Array;
  /** The simplices that may have points above them. */
  private pending: Simplex[] = [];
  private anySimplex!: Simplex;
  private size = 0;

  constructor(
    points: readonly Coords[],
    private readonly corners: readonly number[],
  ) {
    const dimension = (this.dimension = points[0].length);
    this.count = points.length;
    this.grid = onGrid(points);
    this.basis = new Float64Array(dimension * dimension);
    this.inside = points[0].map(
      (_, axis) => corners.reduce((sum, corner) => sum + this.grid[corner * dimension + axis], 0) / corners.length,
    );
  }

  run(): Simplex[] {
    const corners = [...this.corners].sort((a, b) => a - b);
    const first = corners.map((left) => this.make(corners.filter((corner) => corner !== left)));
    for (const simplex of first)
      simplex.vertices.forEach((vertex, i) => (simplex.neighbors[i] = first[corners.indexOf(vertex)]));
    for (let point = 0; point < this.count; point++) this.assign(point, first);
    // Round by round the hull grows evenly. Were one spot finished first, its vertices would gather long fans of slivers.
    while (this.pending.length) {
      const round = this.pending;
      this.pending = [];
      for (const simplex of round) if (!simplex.isGone) this.grow(simplex);
    }

    const all = [this.anySimplex];
    this.anySimplex.testedFor = this.count;
    for (const simplex of all)
      for (const neighbor of simplex.neighbors)
        if (neighbor.testedFor !== this.count) {
          neighbor.testedFor = this.count;
          all.push(neighbor);
        }
    return all;
  }

  /** Replaces all that the highest point above a simplex sees by a cone from that point. */
  private grow(start: Simplex): void {
    const apex = start.outside!.pop()!;
    const [seen, cone] = [[start], [] as Simplex[]];
    start.testedFor = apex;
    start.isGone = true;
    for (const simplex of seen)
      for (let i = 0; i < this.dimension; i++) {
        const neighbor = simplex.neighbors[i];
        if (neighbor.testedFor !== apex) {
          neighbor.testedFor = apex;
          neighbor.isGone = this.sees(apex, neighbor);
          if (neighbor.isGone) seen.push(neighbor);
        }
        if (neighbor.isGone) continue;
        const side = this.make(replaced(simplex.vertices, i, apex));
        side.neighbors[side.vertices.indexOf(apex)] = neighbor;
        neighbor.neighbors[neighbor.neighbors.indexOf(simplex)] = side;
        cone.push(side);
      }
    this.link(cone, apex);
    for (const simplex of seen) {
      if (simplex.outside) for (const point of simplex.outside) this.assign(point, cone);
      simplex.outside = undefined;
    }
    this.size -= seen.length;
  }

  /** Makes neighbours of the sides of a cone that share a ridge through its apex. */
  private link(cone: readonly Simplex[], apex: number): void {
    const unpaired = new Map<number | string, Simplex>();
    for (const side of cone) {
      const { vertices } = side;
      for (let i = 0; i < vertices.length; i++) {
        if (vertices[i] === apex) continue;
        const key = this.ridgeKey(vertices, vertices[i], apex);
        const other = unpaired.get(key);
        if (!other) unpaired.set(key, side);
        else {
          side.neighbors[i] = other;
          other.neighbors[other.vertices.findIndex((vertex) => !vertices.includes(vertex))] = side;
        }
      }
    }
  }

  private ridgeKey(vertices: readonly number[], across: number, apex: number): number | string {
    let key = 0;
    for (const vertex of vertices) if (vertex !== across && vertex !== apex) key = key * this.count + vertex;
    return Number.isSafeInteger(key) ? key : vertices.filter((vertex) => vertex !== across).join();
  }

  /** Gives the point to a simplex that it is clearly above. If there is none, it is inside the hull or on it. */
  private assign(point: number, simplices: readonly Simplex[]): void {
    for (const simplex of simplices) {
      let height = this.height(point, simplex);
      if (height < -simplex.error) continue;
      if (height <= simplex.error && !simplex.exactNormal) {
        this.refine(simplex);
        height = this.height(point, simplex);
      }
      if (height <= simplex.error) continue;
      if (!simplex.outside) this.pending.push(simplex);
      const outside = (simplex.outside ??= []);
      if (height > simplex.highest) {
        simplex.highest = height;
        outside.push(point);
      } else {
        outside.push(outside[outside.length - 1]);
        outside[outside.length - 2] = point;
      }
      return;
    }
  }

  private height(point: number, { normal, vertices }: Simplex): number {
    const { grid, dimension } = this;
    let height = 0;
    for (let axis = 0; axis < dimension; axis++)
      height += normal[axis] * (grid[point * dimension + axis] - grid[vertices[0] * dimension + axis]);
    return height;
  }

  private sees(point: number, simplex: Simplex): boolean {
    const height = this.height(point, simplex);
    if (Math.abs(height) > simplex.error) return height > 0;
    if (!simplex.exactNormal) this.refine(simplex);
    return this.exactHeight(point, simplex) > 0n;
  }

  private exactHeight(point: number, { exactNormal, vertices }: Simplex): bigint {
    return this.exactEdge(vertices[0], point).reduce((sum, x, axis) => sum + x * exactNormal![axis], 0n);
  }

  private exactEdge(from: number, to: number): bigint[] {
    const { grid, dimension } = this;
    return this.inside.map((_, axis) => BigInt(grid[to * dimension + axis] - grid[from * dimension + axis]));
  }

  private refine(simplex: Simplex): void {
    const [origin, ...others] = simplex.vertices;
    const edges = others.map((vertex) => this.exactEdge(origin, vertex));
    simplex.exactNormal = exactNormal(edges, this.dimension);
    const isInward = this.corners.reduce((sum, corner) => sum + this.exactHeight(corner, simplex), 0n) > 0n;
    if (isInward) simplex.exactNormal = simplex.exactNormal.map((x) => -x);
    simplex.normal = unit(simplex.exactNormal.map(Number));
    simplex.error = LEAST_ERROR;
  }

  /** The normal is what Gram-Schmidt leaves of the way out from the inside, after the simplex's edges. */
  private make(vertices: number[]): Simplex {
    if (++this.size > MAX_SIMPLICES)
      refuse("limit-exceeded", `The hull would have more than ${MAX_SIMPLICES} facets, counted as simplices.`);
    const { grid, dimension, basis, inside } = this;
    const simplex = (this.anySimplex = new Simplex(vertices));
    const origin = vertices[0] * dimension;
    let thickness = 1;
    let length = 0;
    for (let row = 0; row < dimension; row++) {
      const at = row * dimension;
      for (let axis = 0; axis < dimension; axis++)
        basis[at + axis] =
          grid[origin + axis] - (row + 1 < dimension ? grid[vertices[row + 1] * dimension + axis] : inside[axis]);
      const before = Math.sqrt(this.basisDot(at, at));
      for (let earlier = 0; earlier < at; earlier += dimension) {
        const along = this.basisDot(at, earlier);
        for (let axis = 0; axis < dimension; axis++) basis[at + axis] -= along * basis[earlier + axis];
      }
      length = Math.sqrt(this.basisDot(at, at));
      for (let axis = 0; axis < dimension; axis++) basis[at + axis] /= length;
      thickness *= length / before;
    }
    if (thickness > THIN && length > LEAST_ERROR) {
      simplex.normal = inside.map((_, axis) => basis[(dimension - 1) * dimension + axis]);
      simplex.error = (LEAST_ERROR * dimension) / thickness;
    } else this.refine(simplex);
    return simplex;
  }

  private basisDot(first: number, second: number): number {
    let sum = 0;
    for (let axis = 0; axis < this.dimension; axis++) sum += this.basis[first + axis] * this.basis[second + axis];
    return sum;
  }
}

/** An ascending list with another number in the place of the one at `index`, ascending again. */
function replaced(list: readonly number[], index: number, value: number): number[] {
  const result = list.slice();
  let at = index;
  for (; at > 0 && result[at - 1] > value; at--) result[at] = result[at - 1];
  for (; at + 1 < result.length && result[at + 1] < value; at++) result[at] = result[at + 1];
  result[at] = value;
  return result;
}
