// The three kinds of mesh in DXF, each as the corners of its facets.
import type { DxfRecord } from "./records.js";

const [CLOSED_IN_M, CLOSED_IN_N] = [1, 32];
const HAS_POSITION = 64;

function cornerOf(entity: DxfRecord, points: number[][], index: number): number[] {
  return points[index] ?? entity.fail("names a vertex that it does not have");
}

/** Its VERTEX records are first the positions, then the facets, whose indices are negative before a hidden side. */
export function facetsOfPolyface(entity: DxfRecord): number[][][] {
  const isPosition = (vertex: DxfRecord) => (vertex.number(70) & HAS_POSITION) !== 0;
  const points = entity.vertices.filter(isPosition).map((vertex) => vertex.point(10));
  return entity.vertices
    .filter((vertex) => !isPosition(vertex))
    .map((facet) => [71, 72, 73, 74].map((code) => Math.abs(facet.number(code))).filter(Boolean))
    .map((indices) => indices.map((index) => cornerOf(entity, points, index - 1)));
}

/** A grid of M by N vertices. */
export function facetsOfPolygonMesh(entity: DxfRecord): number[][][] {
  const [flags, m, n] = [70, 71, 72].map((code) => entity.number(code));
  const points = entity.vertices.map((vertex) => vertex.point(10));
  if (!(m >= 1 && n >= 1 && m * n <= points.length)) entity.fail(`has fewer than ${m} by ${n} vertices`);
  const at = (i: number, j: number) => cornerOf(entity, points, (i % m) * n + (j % n));
  const facets: number[][][] = [];
  for (let i = 0; i < (flags & CLOSED_IN_M ? m : m - 1); i++)
    for (let j = 0; j < (flags & CLOSED_IN_N ? n : n - 1); j++)
      facets.push([at(i, j), at(i + 1, j), at(i + 1, j + 1), at(i, j + 1)]);
  return facets;
}

/** After code 93 comes one list: a facet's count of corners, their indices, the next facet's count, and so on. */
export function facetsOfMesh(entity: DxfRecord): number[][][] {
  const points = entity.points(10);
  const list: number[] = [];
  const length = entity.number(93);
  for (let k = entity.codes.indexOf(93) + 1; entity.codes[k] === 90 && list.length < length; k++)
    list.push(entity.numberAt(k));
  const facets: number[][][] = [];
  for (let at = 0; at < list.length; at += list[at] + 1) {
    if (!(Number.isInteger(list[at]) && list[at] > 0 && at + list[at] < list.length))
      entity.fail("has a broken list of faces");
    facets.push(list.slice(at + 1, at + 1 + list[at]).map((index) => cornerOf(entity, points, index)));
  }
  return facets;
}
