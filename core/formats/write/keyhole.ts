import { Partition } from "../../base/partition.js";
import type { Triangle } from "../../geometry/triangulate.js";

/**
 * One ring that runs along a bridge to each hole, around it, and back. The bridges are diagonals of the face's
 * triangles, so they cross nothing.
 */
export function keyhole(rings: number[][], triangles: Triangle[]): number[] {
  const local = new Map([...new Set(rings.flat())].map((vertex, index) => [vertex, index]));
  const key = (from: number, to: number) => local.get(from)! * local.size + local.get(to)!;
  const joined = new Partition();
  const walls = new Set<number>();
  for (const ring of rings)
    ring.forEach((to, k) => {
      walls.add(key(ring.at(k - 1)!, to));
      joined.join(local.get(ring[0])!, local.get(to)!);
    });
  const apexes = new Map<number, number>();
  for (const triangle of triangles)
    triangle.forEach((from, k) => {
      const to = triangle[(k + 1) % 3];
      apexes.set(key(from, to), triangle[(k + 2) % 3]);
      if (joined.join(local.get(from)!, local.get(to)!)) walls.add(key(from, to)).add(key(to, from));
    });

  const path: number[] = [];
  let [from, to] = rings[0];
  while (walls.delete(key(from, to))) {
    path.push(from);
    if (walls.size === 0 && to === path[0]) return path;
    // Turn about the corner, from triangle to triangle, up to the next wall.
    let next = apexes.get(key(from, to));
    while (next !== undefined && !walls.has(key(to, next))) {
      const crossed = key(next, to);
      next = apexes.get(crossed);
      apexes.delete(crossed);
    }
    if (next === undefined) break;
    [from, to] = [to, next];
  }
  // Rings that cross have no proper triangles. Straight bridges still cancel when the file is read.
  return rings.flatMap((ring, k) => (k ? [...ring, ring[0], rings[0][0]] : [...ring, ring[0]])).slice(0, -1);
}
