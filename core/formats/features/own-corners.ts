// Neighbours share their border, so a feature's side also has the corners that others put on it. In a format where each
// feature has its own coordinates, those are left out again, and the feature comes back as it went in.
import type { Attributes } from "../../base/types.js";
import { NONE } from "../../fold/table/pool.js";
import type { Table } from "../../fold/table/table.js";
import { distance } from "../../geometry/vectors.js";
import { turn } from "../build/boxes.js";
import { SIDES } from "../conventions.js";
import { originOf } from "../write/faces.js";
import { type Face, hasAny, type Scene } from "../write/scene.js";

export class OwnCorners {
  /** For each vertex, at how many edges it lies. Counted when first needed. */
  private degrees?: Int32Array;

  constructor(
    private readonly scene: Scene,
    private readonly table: Table,
  ) {}

  /** One of the face's rings, closed. */
  ofRing(ring: number[], face: Face): number[] {
    const isUncut = originOf(this.table, face.cell) === face.cell;
    const own = isUncut ? this.withoutCuts(ring) : ring;
    const closed = this.ofPath([...own, own[0]], [face.attributes]);
    return closed.length > 3 ? closed : [...ring, ring[0]];
  }

  /** Leaves out the corners that were added on reading, from each side that still lies exactly where it did. */
  ofPath(path: number[], cells: Attributes[]): number[] {
    const sides = cells.flatMap(({ [SIDES]: noted }) => (Array.isArray(noted) ? noted.filter(Array.isArray) : []));
    if (sides.length === 0) return path;
    const byFirstPiece = new Map<string, unknown[]>();
    for (const side of sides as number[][]) {
      if (side.length % 2 || !side.every(Number.isFinite)) continue;
      const back = side.map((_, k) => side[side.length - 2 - k + 2 * (k % 2)]);
      for (const each of [side, back]) byFirstPiece.set(`${each.slice(0, 4)}`, each);
    }
    const placesOf = (from: number, count: number) => `${this.scene.pointsOf(path.slice(from, from + count))}`;
    const own: number[] = [];
    for (let k = 0; k < path.length; k++) {
      own.push(path[k]);
      const side = byFirstPiece.get(placesOf(k, 2));
      if (side && side.length > 4 && placesOf(k, side.length / 2) === `${side}`) k += side.length / 2 - 2;
    }
    return own;
  }

  /** Leaves out the vertices at which a neighbour's cut ends, unless they have been moved off the side since. */
  private withoutCuts(ring: number[]): number[] {
    const { positions, tolerance } = this.scene;
    const stops = [...ring.keys()].filter((k) => !this.isEndOfCut(ring[k]));
    if (stops.length === ring.length || stops.length < 3) return ring;
    return stops.flatMap((stop, k) => {
      const next = stops[k + 1] ?? stops[0] + ring.length;
      const run = Array.from({ length: next - stop }, (_, step) => ring[(stop + step) % ring.length]);
      const [from, to] = [positions[ring[stop]], positions[ring[next % ring.length]]];
      const isStraight = run.every((at) => Math.abs(turn(from, to, positions[at])) <= tolerance * distance(from, to));
      return isStraight ? [ring[stop]] : run;
    });
  }

  private isEndOfCut(vertex: number): boolean {
    const { table, scene } = this;
    const cell = scene.vertexCells[vertex];
    const parent = table.parent(cell);
    if (parent === NONE || table.dim(parent) !== 1 || hasAny(scene.vertexAttributes[vertex])) return false;
    if (!this.degrees) {
      this.degrees = new Int32Array(table.size);
      for (let edge = 0; edge < table.size; edge++)
        if (table.isLive(edge) && table.dim(edge) === 1) for (const end of table.facets(edge)) this.degrees[end]++;
    }
    return this.degrees[cell] > 2;
  }
}
