import type { Report } from "../report.js";
import { type Edges, HashIndex, indexOf, Level, mix, signOf } from "./level.js";
import type { Mesh } from "./mesh.js";

/** The faces of a welded mesh, each bounded by signed edges. */
export class Faces extends Level {
  /** For each face of the file, the face that it became, or -1. */
  readonly fromFile: Int32Array;
  /** The faces that the file lists in both windings, as it does a wall between two bodies. */
  readonly twoSided = new Set<number>();

  /** @param nameFeature Set for a map, where faces with the same edges are different features, and stay apart. */
  constructor(mesh: Mesh, edges: Edges, nameFeature: ((face: number) => string) | undefined, report: Report) {
    super();
    const shareRepeats = !nameFeature;
    const { faceEnds, sides } = mesh;
    this.fromFile = new Int32Array(faceEnds.length).fill(-1);
    const index = new HashIndex();
    const net = new Int32Array(edges.count + sides.length / 2);
    for (let listed = 0; listed < faceEnds.length; listed++) {
      if (listed % 4096 === 0) report.built(0.15 + (0.25 * listed) / faceEnds.length);
      const walked: number[] = [];
      for (let k = listed ? faceEnds[listed - 1] : 0; k < faceEnds[listed]; k += 2)
        if (sides[k] !== sides[k + 1]) walked.push(edges.between(sides[k], sides[k + 1]));
      const boundary = cancelled(walked, net);
      if (!boundary?.length) {
        const cause = boundary
          ? "have fewer than three distinct vertices or enclose nothing"
          : "run twice along an edge";
        report.tally(`Faces dropped because they ${cause}`, nameFeature?.(listed) ?? `face ${listed + 1}`);
        continue;
      }
      let hash = 0;
      for (const edge of boundary) hash = (hash + mix(0, indexOf(edge))) | 0;
      const same = shareRepeats ? index.find(hash, (face) => sameEdges(this.facetsOf(face), boundary)) : -1;
      if (same < 0 && shareRepeats) index.add(hash, this.count);
      this.fromFile[listed] = same < 0 ? this.add(boundary, mesh.faceAttributes[listed]) : same;
      if (same < 0) continue;
      if (this.facetsOf(same).includes(boundary[0] ^ 1)) this.twoSided.add(same);
      else report.tally("Repeated faces, each kept once", `face ${listed + 1}`);
    }
  }
}

/** The edges that are not walked both ways, as a keyhole's bridge is. `net` is all zero before and after. */
function cancelled(walked: number[], net: Int32Array): number[] | undefined {
  for (const edge of walked) net[indexOf(edge)] += signOf(edge);
  const boundary: number[] = [];
  let valid = true;
  for (const edge of walked) {
    const count = net[indexOf(edge)];
    net[indexOf(edge)] = 0;
    if (count) boundary.push(count > 0 ? edge & ~1 : edge | 1);
    valid &&= Math.abs(count) <= 1;
  }
  return valid ? boundary : undefined;
}

function sameEdges(a: number[], b: number[]): boolean {
  const edges = new Set(a.map(indexOf));
  return a.length === b.length && b.every((edge) => edges.has(indexOf(edge)));
}
