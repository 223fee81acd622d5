import { distance, dot, sub, unit } from "../../geometry/vectors.js";
import { addTo } from "../../kernel/arithmetic.js";
import { ALTITUDE } from "../conventions.js";
import type { Scene } from "./scene.js";

/** Cuts may cross earlier cuts, whose own ends get their altitudes in the pass before. */
const PASSES = 16;

/**
 * The altitude of each vertex of a plan. One that a cut made has none of its own, but lies on a straight line between
 * two that do.
 */
export function altitudesOf({ positions, vertexAttributes, faces, edges }: Scene): (number | undefined)[] {
  const altitudes = vertexAttributes.map(({ [ALTITUDE]: value }) => (typeof value === "number" ? value : undefined));
  if (altitudes.every((altitude) => altitude === undefined)) return altitudes;
  const neighbors = new Map<number, number[]>();
  const link = (a: number, b: number) => {
    if (altitudes[a] === undefined) addTo(neighbors, a, b);
    if (altitudes[b] === undefined) addTo(neighbors, b, a);
  };
  for (const { rings } of faces) for (const ring of rings) ring.forEach((vertex, k) => link(ring.at(k - 1)!, vertex));
  for (const { from, to } of edges) link(from, to);

  const direction = (from: number, to: number) => unit(sub(positions[to], positions[from]));
  const fillFrom = (start: number, first: number): boolean => {
    const run = [first];
    const ahead = direction(start, first);
    while (altitudes[run.at(-1)!] === undefined) {
      const at = run.at(-1)!;
      const next = neighbors.get(at)!.find((other) => dot(direction(at, other), ahead) > 1 - 1e-10);
      if (next === undefined) return false;
      run.push(next);
    }
    const end = run.pop()!;
    const slope = (altitudes[end]! - altitudes[start]!) / distance(positions[start], positions[end]);
    for (const vertex of run)
      altitudes[vertex] = altitudes[start]! + slope * distance(positions[start], positions[vertex]);
    return true;
  };
  for (let pass = 0, filled = true; filled && pass < PASSES; pass++) {
    filled = false;
    for (const [vertex, others] of neighbors)
      for (const other of others)
        if (altitudes[vertex] === undefined && altitudes[other] !== undefined && fillFrom(other, vertex)) filled = true;
  }
  return altitudes;
}
