import type { Attributes, Snapshot, SnapshotCell } from "../../base/types.js";
import type { Report } from "../report.js";
import { Faces } from "./faces.js";
import { splitAtJunctions } from "./junctions.js";
import { Edges, indexOf, type Level, signOf } from "./level.js";
import type { Mesh } from "./mesh.js";
import { polytopeLevels } from "./polytope.js";
import { precisionOf, toleranceFor } from "./precision.js";
import { findSolids } from "./solids.js";
import { Surface } from "./surface.js";
import { warnOfCracks, weld } from "./weld.js";

export interface AssemblyOptions {
  /** Replaces the tolerance found from the file, and welds within it. */
  tolerance?: number;
  /** Set for a map. Its features stay apart even where they coincide, and share all borders within the tolerance. */
  nameFeature?: (face: number) => string;
  /** Called once vertices and borders are shared, with the vertex that stands for each of the listed ones. */
  onShared?: (targets: Int32Array) => void;
}

/** Builds the complex that a file's lists describe. The mesh is used up. */
export function assemble(mesh: Mesh, options: AssemblyOptions, report: Report): Snapshot {
  const isMap = options.nameFeature !== undefined;
  const precision = precisionOf(mesh);
  const tolerance = options.tolerance ?? toleranceFor(precision);
  const { remains, targets } = weld(mesh, isMap ? tolerance : (options.tolerance ?? 0), report, isMap);
  if (isMap) splitAtJunctions(mesh, remains, Math.max(tolerance, precision.noise), precision, report);
  options.onShared?.(targets);
  report.built(0.15);

  // Lines come first, so that an edge which a face shares runs the way the line does.
  const edges = new Edges();
  addLines(mesh, edges, isMap, report);
  const lineCount = edges.count;
  const faces = new Faces(mesh, edges, options.nameFeature, report);
  mesh.sides = [];
  const levels: Level[] = [edges, faces].slice(0, mesh.dimension);
  if (mesh.dimension === 3) levels.push(findSolids(new Surface(mesh.coordinates, edges, faces, precision), report));
  else if (mesh.cellLists.length) levels.push(...polytopeLevels(mesh.cellLists, faces, edges.count, report));
  report.tally("Faces listed in both windings, each kept once", undefined, twoSidedSheets(faces, levels[2]));
  report.built(0.55);

  const usedEdges = new Uint8Array(edges.count).fill(1, 0, lineCount);
  for (const edge of faces.facets) usedEdges[indexOf(edge)] = 1;
  const points = addPoints(mesh, isMap);
  const usedVertices = new Uint8Array(mesh.vertexCount);
  if (mesh.faceEnds.length === 0 && !isMap) usedVertices.set(remains);
  for (const vertex of points) usedVertices[vertex] = 1;
  usedEdges.forEach(
    (used, edge) => used && (usedVertices[edges.start(2 * edge)] = usedVertices[edges.end(2 * edge)] = 1),
  );
  const unused = remains.reduce((count, kept, vertex) => count + (kept && !usedVertices[vertex] ? 1 : 0), 0);
  report.tally(`Vertices dropped because ${isMap ? "they enclose no area" : "nothing uses them"}`, undefined, unused);
  if (!isMap && options.tolerance === undefined) warnOfCracks(mesh, edges, faces, precision, report);

  return {
    format: "geocomplex",
    version: 1,
    dimension: mesh.dimension,
    tolerance,
    cells: listCells(mesh, levels, [usedVertices, usedEdges], report),
  };
}

/** A wall between two solids is rightly listed twice, and is not counted. */
function twoSidedSheets({ twoSided }: Faces, solids?: Level): number {
  const sides = new Set(solids?.facets.filter((face) => twoSided.has(indexOf(face))));
  return [...twoSided].filter((face) => !sides.has(2 * face) || !sides.has(2 * face + 1)).length;
}

function addLines(mesh: Mesh, edges: Edges, keepApart: boolean, report: Report): void {
  for (const { from, to, attributes } of mesh.lines) {
    if (from === to) {
      report.tally("Line segments dropped because they have no length");
      continue;
    }
    const known = edges.count;
    let edge = indexOf(edges.between(from, to));
    if (edge < known && keepApart) edge = edges.addApart(from, to);
    edges.attributes[edge] = merged(edges.attributes[edge], attributes);
  }
}

function addPoints(mesh: Mesh, keepApart: boolean): Set<number> {
  const { vertexAttributes } = mesh;
  const taken = new Set<number>();
  for (const { vertex, listed, attributes } of mesh.points) {
    const own = keepApart && taken.has(vertex) ? listed : vertex;
    vertexAttributes[own] = merged(attributes, vertexAttributes[own]);
    taken.add(own);
  }
  return taken;
}

const merged = (first?: Attributes, second?: Attributes): Attributes | undefined =>
  first && second ? { ...second, ...first } : (first ?? second);

function listCells(mesh: Mesh, levels: Level[], used: Uint8Array[], report: Report): SnapshotCell[] {
  const { coordinates, dimension, vertexAttributes } = mesh;
  const total = levels.reduce((sum, level) => sum + level.count, mesh.vertexCount);
  const cells: SnapshotCell[] = [];
  let facetIds: string[] = [];
  for (let dim = 0; dim <= levels.length; dim++) {
    const level = levels[dim - 1];
    const prefix = "vefs"[dim] ?? `c${dim}-`;
    const first = cells.length;
    facetIds = (dim ? level.attributes : vertexAttributes).map((attributes, index) => {
      if (used[dim]?.[index] === 0) return "";
      const id = prefix + (cells.length - first);
      const cell: SnapshotCell = dim
        ? { id, dim, boundary: level.facetsOf(index).map((facet) => [facetIds[indexOf(facet)], signOf(facet)]) }
        : { id, dim, position: coordinates.slice(index * dimension, (index + 1) * dimension).map((x) => x + 0) };
      if (attributes) cell.attributes = { ...attributes };
      if (cells.push(cell) % 4096 === 0) report.built(0.55 + (0.45 * cells.length) / total);
      return id;
    });
  }
  return cells;
}
