import type { Report } from "../report.js";
import { type Edges, HashIndex, indexOf, Level, mix, signOf } from "./level.js";
import type { Mesh } from "./mesh.js";

/** For each side of the mesh's faces its signed edge, or -1 if it has no length. */
export function edgesOfSides({ sides }: Mesh, edges: Edges): Int32Array {
  const signed = new Int32Array(sides.length / 2);
  for (let side = 0; side < signed.length; side++) {
    const from = sides[2 * side];
    const to = sides[2 * side + 1];
    signed[side] = from === to ? -1 : edges.between(from, to);
  }
  return signed;
}

/** The faces of a welded mesh, each bounded by signed edges. */
export class Faces extends Level {
  /** For each face of the file, the face that it became, signed as it is listed there. -1 if it was dropped. */
  readonly fromFile: Int32Array;
  /** The faces that the file lists in both windings, as it does a wall between two bodies. */
  readonly twoSided = new Set<number>();
  /** The faces of the file that repeat an earlier one in the same winding. */
  readonly repeats: number[] = [];

  /** @param nameFeature Set for a map, where faces with the same edges are different features, and stay apart. */
  constructor(
    mesh: Mesh,
    sideEdges: Int32Array,
    edgeCount: number,
    nameFeature: ((face: number) => string) | undefined,
    report: Report,
  ) {
    super(mesh.faceEnds.length, sideEdges.length);
    const { faceEnds } = mesh;
    this.fromFile = new Int32Array(faceEnds.length).fill(-1);
    const index = nameFeature ? undefined : new HashIndex(faceEnds.length);
    const net = new Int32Array(edgeCount);
    const boundary: number[] = [];
    const isSame = (face: number) => sameEdges(this.facetsOf(face), boundary);
    for (let listed = 0; listed < faceEnds.length; listed++) {
      if (listed % 4096 === 0) report.built(0.15 + (0.45 * listed) / faceEnds.length);
      const first = listed ? faceEnds[listed - 1] / 2 : 0;
      const isValid = cancel(sideEdges, first, faceEnds[listed] / 2, net, boundary);
      if (!isValid || boundary.length === 0) {
        const cause = isValid
          ? "have fewer than three distinct vertices or enclose nothing"
          : "run twice along an edge";
        report.tally(`Faces dropped because they ${cause}`, nameFeature?.(listed) ?? `face ${listed + 1}`);
        continue;
      }
      let hash = 0;
      for (const edge of boundary) hash = (hash + mix(0, indexOf(edge))) | 0;
      const same = index?.find(hash, isSame) ?? -1;
      if (same < 0) {
        index?.add(hash, this.count);
        this.fromFile[listed] = 2 * this.add(boundary, mesh.faceAttributes[listed]);
      } else if (this.facetsOf(same).includes(boundary[0] ^ 1)) {
        this.twoSided.add(same);
        this.fromFile[listed] = 2 * same + 1;
      } else {
        this.repeats.push(listed);
        this.fromFile[listed] = 2 * same;
      }
    }
  }
}

/**
 * Fills `boundary` with the edges of these sides that are not walked both ways, as a keyhole's bridge is. False if one
 * is walked twice in one way. `net` is all zero before and after.
 */
function cancel(sideEdges: Int32Array, first: number, end: number, net: Int32Array, boundary: number[]): boolean {
  for (let side = first; side < end; side++)
    if (sideEdges[side] >= 0) net[indexOf(sideEdges[side])] += signOf(sideEdges[side]);
  let length = 0;
  let isValid = true;
  for (let side = first; side < end; side++) {
    const edge = sideEdges[side];
    const count = edge < 0 ? 0 : net[indexOf(edge)];
    if (count === 0) continue;
    net[indexOf(edge)] = 0;
    boundary[length++] = count > 0 ? edge & ~1 : edge | 1;
    isValid &&= Math.abs(count) === 1;
  }
  if (boundary.length !== length) boundary.length = length;
  return isValid;
}

function sameEdges(a: number[], b: number[]): boolean {
  const edges = new Set(a.map(indexOf));
  return a.length === b.length && b.every((edge) => edges.has(indexOf(edge)));
}
