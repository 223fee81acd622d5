// A vertex has one `altitude`, but two terraces that meet in the plan have a height each. This notes on the vertex what
// each feature said, where that differs.
import type { Attributes } from "../../base/types.js";
import type { Mesh } from "../build/mesh.js";
import { ALTITUDE, HEIGHTS } from "../conventions.js";
import type { Report } from "../report.js";
import { sourceOf } from "./attributes.js";

export class OwnHeights {
  /** For each vertex as the file lists it: its height, and the feature that lists it. */
  private readonly heights: (number | undefined)[];
  private readonly sources: (string | undefined)[] = [];
  private readonly hasAny: boolean;

  /** Takes the mesh before its vertices are shared. */
  constructor(private readonly mesh: Mesh) {
    this.heights = mesh.vertexAttributes.map((attributes) => attributes?.[ALTITUDE] as number | undefined);
    this.hasAny = this.heights.some((height) => height !== undefined);
    if (this.hasAny) this.eachCorner((vertex, source) => (this.sources[vertex] = source));
  }

  /** @param targets For each listed vertex, the one that stands for it now. */
  keep(targets: Int32Array, report: Report): void {
    if (!this.hasAny) return;
    const { mesh, heights, sources } = this;
    const { vertexAttributes } = mesh;
    // The first point at a place is the shared vertex, so that vertex has its height. Later ones get their own.
    const isPoint = new Set(mesh.points.map(({ listed }) => listed));
    const taken = new Set<number>();
    for (const { vertex, listed } of mesh.points) {
      if (taken.has(vertex)) continue;
      taken.add(vertex);
      const height = heights[listed];
      if (height !== undefined) vertexAttributes[vertex] = { ...vertexAttributes[vertex], [ALTITUDE]: height };
      else if (sources[listed] === undefined) delete vertexAttributes[vertex]?.[ALTITUDE];
    }

    const given = new Map<string, number>();
    targets.forEach((vertex, listed) => {
      const [key, height] = [`${vertex} ${sources[listed]}`, heights[listed]];
      if (height === undefined || sources[listed] === undefined) return;
      if (!given.has(key)) given.set(key, height);
      else if (given.get(key) !== height && !isPoint.has(listed))
        report.tally("Places where one feature has two heights, of which the first was kept");
    });
    const notes = new Map<number, Attributes>();
    this.eachCorner((vertex, source) => {
      const own = given.get(`${vertex} ${source}`);
      if (source === undefined || own === vertexAttributes[vertex]?.[ALTITUDE]) return;
      if (!notes.has(vertex)) notes.set(vertex, {});
      notes.get(vertex)![source] = own ?? null;
    });
    for (const [vertex, note] of notes) vertexAttributes[vertex] = { ...vertexAttributes[vertex], [HEIGHTS]: note };
  }

  private eachCorner(visit: (vertex: number, source: string | undefined) => void): void {
    const { sides, faceEnds, faceAttributes, lines, points } = this.mesh;
    faceEnds.forEach((end, face) => {
      const source = sourceOf(faceAttributes[face]);
      for (let k = face ? faceEnds[face - 1] : 0; k < end; k += 2) visit(sides[k], source);
    });
    for (const { from, to, attributes } of lines) for (const end of [from, to]) visit(end, sourceOf(attributes));
    for (const { vertex, attributes } of points) visit(vertex, sourceOf(attributes));
  }
}
