// All the faces of a convex polytope, from the points that lie on each of its facets.
import type { Sign, SnapshotCell } from "../base/types.js";
import { determinant, sub, type Coords } from "../geometry/vectors.js";

/** Indices of points, in ascending order. */
export type PointSet = readonly number[];

interface Face {
  readonly id: string;
  readonly points: PointSet;
  readonly facets: Face[];
  readonly signs: Sign[];
  /** For `closingSigns`: the list of facets in which it was last met as a ridge, and how. */
  metIn: readonly Face[] | undefined;
  uses: number;
  sumOfIndices: number;
  sumOfSigns: number;
}

/** Thrown when the sets are not those of a polytope, as when facets were merged that only nearly lie in one plane. */
export class NoPolytope {}

export class FaceLattice {
  /** By dimension. */
  private readonly levels: Map<number | string, Face>[];
  private readonly top: Face;
  private count = 0;

  constructor(
    facets: readonly PointSet[],
    dimension: number,
    private readonly pointCount: number,
  ) {
    this.levels = Array.from({ length: dimension }, () => new Map());
    this.top = this.enclose(dimension, [], facets);
  }

  /** Turns the polytope so that its volume is positive in these coordinates. `corners` are points that span it. */
  orient(coordinates: readonly Coords[], corners: PointSet): void {
    const middleOf = (points: PointSet): Coords =>
      coordinates[0].map((_, axis) => points.reduce((sum, point) => sum + coordinates[point][axis], 0) / points.length);
    const outwards: Coords[] = [];
    let sign = 1;
    for (let face = this.top; face.facets.length; face = face.facets[0]) {
      outwards.push(sub(middleOf(face.facets[0].points), middleOf(face === this.top ? corners : face.points)));
      sign *= face.signs[0];
    }
    const { signs } = this.top;
    if (sign * determinant(outwards) < 0) signs.forEach((each, i) => (signs[i] = -each as Sign));
  }

  cells(positions: readonly Coords[]): SnapshotCell[] {
    const cells: SnapshotCell[] = [];
    [...this.levels.map((level) => level.values()), [this.top]].forEach((faces, dim) => {
      for (const { id, points, facets, signs } of faces)
        cells.push(
          dim
            ? { id, dim, boundary: facets.map((facet, i) => [facet.id, signs[i]]) }
            : { id, dim, position: [...positions[points[0]]] },
        );
    });
    return cells;
  }

  /** The face with these facets. Their own facets are where they meet each other. */
  private enclose(dim: number, points: PointSet, sets: readonly PointSet[]): Face {
    if (dim === 1 ? sets.length !== 2 : sets.length <= dim) throw new NoPolytope();
    let setsAt: Map<number, PointSet[]> | undefined;
    const facets = sets.map((set) => {
      if (set.length === dim) return this.simplex(set);
      if (set.length < dim) throw new NoPolytope();
      return this.once(dim - 1, set, () =>
        dim === 1 ? this.face(set, [], []) : this.enclose(dim - 1, set, rimOf(set, (setsAt ??= indexByPoint(sets)))),
      );
    });
    return this.face(points, facets, dim === 1 ? [-1, 1] : closingSigns(facets));
  }

  private simplex(points: PointSet): Face {
    return this.once(points.length - 1, points, () => {
      const left = points.length > 1 ? points : [];
      const facets = left.map((point) => this.simplex(points.filter((other) => other !== point)));
      const signs = left.map((_, i): Sign => (i % 2 ? -1 : 1));
      return this.face(points, facets, signs);
    });
  }

  private once(dim: number, points: PointSet, make: () => Face): Face {
    let number = 0;
    for (const point of points) number = number * (this.pointCount + 1) + point + 1;
    const key = Number.isSafeInteger(number) ? number : points.join();
    let face = this.levels[dim].get(key);
    if (!face) this.levels[dim].set(key, (face = make()));
    return face;
  }

  private face(points: PointSet, facets: Face[], signs: Sign[]): Face {
    return { id: `${this.count++}`, points, facets, signs, metIn: undefined, uses: 0, sumOfIndices: 0, sumOfSigns: 0 };
  }
}

function indexByPoint(sets: readonly PointSet[]): Map<number, PointSet[]> {
  const setsAt = new Map<number, PointSet[]>();
  for (const set of sets) for (const point of set) if (!setsAt.get(point)?.push(set)) setsAt.set(point, [set]);
  return setsAt;
}

/** The largest of the parts that a set has in common with the others. */
function rimOf(set: PointSet, setsAt: Map<number, PointSet[]>): PointSet[] {
  const common = new Map<PointSet, number[]>();
  for (const point of set)
    for (const other of setsAt.get(point)!)
      if (other !== set && !common.get(other)?.push(point)) common.set(other, [point]);
  const rim: PointSet[] = [];
  const rimAt = new Map<number, Set<number>[]>();
  for (const part of [...common.values()].sort((a, b) => b.length - a.length)) {
    if (rimAt.get(part[0])?.some((larger) => part.every((point) => larger.has(point)))) continue;
    rim.push(part);
    const members = new Set(part);
    for (const point of part) if (!rimAt.get(point)?.push(members)) rimAt.set(point, [members]);
  }
  return rim;
}

/** Signs for the facets under which every ridge cancels. */
function closingSigns(facets: readonly Face[]): Sign[] {
  facets.forEach((facet, index) =>
    facet.facets.forEach((ridge, i) => {
      if (ridge.metIn !== facets) ridge.uses = ridge.sumOfIndices = ridge.sumOfSigns = 0;
      ridge.metIn = facets;
      ridge.uses++;
      ridge.sumOfIndices += index;
      ridge.sumOfSigns += facet.signs[i];
    }),
  );
  const signs = new Array<Sign | 0>(facets.length).fill(0);
  signs[0] = 1;
  const reached = [0];
  for (const index of reached)
    for (const ridge of facets[index].facets) {
      if (ridge.uses !== 2) throw new NoPolytope();
      const other = ridge.sumOfIndices - index;
      const wanted = (ridge.sumOfSigns === 0 ? signs[index] : -signs[index]) as Sign;
      if (!signs[other]) reached.push(other);
      else if (signs[other] !== wanted) throw new NoPolytope();
      signs[other] = wanted;
    }
  if (reached.length < facets.length) throw new NoPolytope();
  return signs as Sign[];
}
