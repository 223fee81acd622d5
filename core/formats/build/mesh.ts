import type { Attributes } from "../../base/types.js";
import { LIMITS } from "../limits.js";
import { checkLimit } from "../report.js";

/** What a file lists, before anything is shared or oriented. Readers fill it; vertices are counted from 0. */
export class Mesh {
  readonly coordinates: number[] = [];
  readonly vertexAttributes: (Attributes | undefined)[] = [];
  /** The sides of all faces, each as its two vertices. Face f has those before `faceEnds[f]`. */
  sides: number[] = [];
  faceEnds: number[] = [];
  readonly faceAttributes: (Attributes | undefined)[] = [];
  lines: { from: number; to: number; attributes?: Attributes }[] = [];
  /** `listed` stays the vertex that the file gave, when `vertex` becomes a shared one. */
  readonly points: { vertex: number; listed: number; attributes?: Attributes }[] = [];
  /** A polytope's 3-cells by their faces, then its 4-cells by their 3-cells, and so on. */
  readonly cellLists: number[][][] = [];

  /** Set if solids are known to face outward and cavities inward, as in the files that geocomplex writes. */
  windingIsMeant = false;
  /** Set by a reader that lists no two vertices at one place. */
  hasDistinctVertices = false;
  /** The vertices with a coordinate that is no number, each with the refusal that is due if anything uses it. */
  readonly badVertices = new Map<number, () => never>();
  /** The first face of each object but the first. */
  private readonly objectStarts: number[] = [];

  constructor(readonly dimension: number) {}

  get vertexCount(): number {
    return this.vertexAttributes.length;
  }

  /** Ends the vertex whose coordinates were just pushed. */
  endVertex(attributes?: Attributes): number {
    return this.vertexAttributes.push(attributes) - 1;
  }

  addRing(ring: readonly number[]): void {
    this.checkCorners(ring.length);
    for (let k = 0; k < ring.length; k++) this.sides.push(ring[k], ring[k + 1 < ring.length ? k + 1 : 0]);
  }

  /** Ends the face made of the rings just added. Sides that are walked both ways cancel. */
  endFace(attributes?: Attributes): void {
    checkLimit(this.faceEnds.push(this.sides.length), LIMITS.elements, "faces");
    this.faceAttributes.push(attributes);
  }

  /** Says that the faces from here on are another object, even if it has no name or the same. */
  startObject(): void {
    if (this.faceEnds.length > (this.objectStarts.at(-1) ?? 0)) this.objectStarts.push(this.faceEnds.length);
  }

  /** The number of the object that a face is in. */
  objectOf(face: number): number {
    let [low, high] = [0, this.objectStarts.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.objectStarts[middle] <= face) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  addPolyline(path: readonly number[], attributes?: Attributes): void {
    this.checkCorners(path.length);
    for (let k = 1; k < path.length; k++) this.lines.push({ from: path[k - 1], to: path[k], attributes });
  }

  addPoint(vertex: number, attributes?: Attributes): void {
    checkLimit(this.points.push({ vertex, listed: vertex, attributes }), LIMITS.elements, "points");
  }

  /** Call before gathering that many more corners. */
  checkCorners(more: number): void {
    checkLimit(this.sides.length / 2 + this.lines.length + more, LIMITS.corners, "corners");
  }
}
