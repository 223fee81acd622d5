// A room has walls, not triangles. This joins the triangles of each flat side of a solid into one face.
import { addTo } from "../../base/collections.js";
import type { Snapshot } from "../../base/types.js";
import { add, dot, norm, sub, unit } from "../../geometry/vectors.js";
import { assemble } from "../build/assemble.js";
import { Mesh } from "../build/mesh.js";
import { cross } from "../build/surface.js";
import { Report } from "../report.js";
import { addFace, type Sides, takeApart } from "./parts.js";

type Side = [from: number, to: number];

const solidCount = ({ cells }: Snapshot): number => cells.filter(({ dim }) => dim === 3).length;

/** Gives the part back as it is if the joined faces would not bound the same solids. */
export function withFlatFaces(part: Snapshot): Snapshot {
  const tolerance = part.tolerance!;
  const mesh = new Mesh(3);
  const position = (vertex: number) => mesh.coordinates.slice(3 * vertex, 3 * vertex + 3);
  const outlines = flatRegions(takeApart(part, mesh), position, tolerance).map(outlineOf);

  // A corner that only the triangles needed lies on a straight line between its two neighbours.
  const neighbors = new Map<number, number[]>();
  for (const [from, to] of outlines.flat()) addTo(neighbors, from, to);
  const isNeedless = (vertex: number) => {
    const others = neighbors.get(vertex)!;
    if (others.length !== 2) return false;
    const [a, b] = others.map((other) => sub(position(other), position(vertex)));
    return dot(a, b) < 0 && norm(cross(a, b)) <= tolerance * norm(sub(a, b));
  };
  for (const outline of outlines) {
    const next = new Map(outline);
    const sides = outline.filter(([from]) => !isNeedless(from));
    for (const side of sides)
      for (let steps = 0; isNeedless(side[1]) && steps < outline.length; steps++) side[1] = next.get(side[1])!;
    addFace(mesh, { sides });
  }
  const joined = assemble(mesh, { tolerance }, new Report());
  return solidCount(joined) === solidCount(part) ? joined : part;
}

/** Each region grows from its largest face, whose plane is the surest. */
function flatRegions(faces: Sides[], position: (vertex: number) => number[], tolerance: number): Sides[][] {
  const along = new Map<string, Sides[]>();
  for (const face of faces) for (const [from, to] of face.sides) addTo(along, `${from} ${to}`, face);
  const planes = faces.map((face) => {
    const origin = position(face.sides[0][0]);
    const parts = face.sides.map(([from, to]) => cross(sub(position(from), origin), sub(position(to), origin)));
    return { face, origin, normal: parts.reduce<number[]>(add, [0, 0, 0]) };
  });
  const taken = new Set<Sides>();
  const regions: Sides[][] = [];
  for (const { face, origin, normal } of planes.sort((a, b) => norm(b.normal) - norm(a.normal))) {
    if (taken.has(face)) continue;
    const direction = norm(normal) ? unit(normal) : undefined;
    const isInPlane = ({ sides }: Sides) =>
      direction && sides.every(([vertex]) => Math.abs(dot(sub(position(vertex), origin), direction)) <= tolerance);
    const region = [face];
    taken.add(face);
    for (const { sides } of region)
      for (const [from, to] of sides) {
        const [neighbor, ...more] = along.get(`${to} ${from}`) ?? [];
        if (!neighbor || more.length || taken.has(neighbor) || !isInPlane(neighbor)) continue;
        taken.add(neighbor);
        region.push(neighbor);
      }
    regions.push(region);
  }
  return regions;
}

function outlineOf(region: Sides[]): Side[] {
  const all = region.flatMap(({ sides }) => sides);
  const walked = new Set(all.map(([from, to]) => `${from} ${to}`));
  return all.filter(([from, to]) => !walked.has(`${to} ${from}`)).map(([from, to]) => [from, to]);
}
